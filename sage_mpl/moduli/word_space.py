"""The vector space of words in some letters: its basis, its generators and how they print."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, product
from math import prod
from typing import Any

from sage.categories.sets_cat import Sets
from sage.combinat.free_module import CombinatorialFreeModule
from sage.misc.cachefunc import cached_method
from sage.misc.prandom import randrange
from sage.rings.rational_field import QQ
from sage.sets.family import Family
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.moduli import forms
from sage_mpl.moduli.coefficients import (
    sorted_names,
)
from sage_mpl.moduli.conversion import as_hyperlogarithm
from sage_mpl.moduli.element import BarWord
from sage_mpl.moduli.forms import FreeLetter, Letter, LogLetter
from sage_mpl.moduli.maps import FormSpace, numbered_letters
from sage_mpl.words.shuffle import Combination, Word

WORDS = limits.Limit("number of words", 10**6)


class GeneratorIndexError(MPLError, IndexError):
    """
    No generator has this index. Sage's own algebras raise an ``IndexError`` for that.

    EXAMPLES::

        sage: BarAlgebra(1).gen(2)
        Traceback (most recent call last):
        ...
        GeneratorIndexError: there is no generator 2 among 2, from 0
    """


class WordIndices(UniqueRepresentation, Parent):
    """
    The tuples of integers below ``size``, which index words.

    EXAMPLES::

        sage: BarAlgebra('u, v').indices()
        Words in 2 letters
    """

    def __init__(self, size: int) -> None:
        self._size = size
        category = Sets().Enumerated()
        category = category.Infinite() if size else category.Finite()
        Parent.__init__(self, category=category)

    def _repr_(self) -> str:
        return f"Words in {self._size} letters"

    def __contains__(self, word: Any) -> bool:
        return isinstance(word, tuple) and all(letter in range(self._size) for letter in word)

    def __call__(self, word: Any) -> Word:
        if word not in self:
            raise MPLError(f"{word} is not a tuple of numbers below {self._size}")
        return tuple(map(int, word))

    def __iter__(self) -> Iterator[Word]:
        for length in count() if self._size else [0]:
            yield from product(range(self._size), repeat=length)

    def _an_element_(self) -> Word:
        return tuple(range(self._size)[-2:])

    def subset(self, size: int) -> list[Word]:
        """
        Return the words of one length.

        EXAMPLES::

            sage: BarAlgebra('u, v').indices().subset(2)
            [(0, 0), (0, 1), (1, 0), (1, 1)]
        """
        WORDS.check(self._size ** checked_weight(size))
        return list(product(range(self._size), repeat=size))


class WordSpace(CombinatorialFreeModule):
    """
    The combinations of words, before they have a product.

    EXAMPLES::

        sage: B = BarAlgebra('u, v'); u, v = B.gens()
        sage: B.bar('u', 'v') - 2*v
        -2*[v] + [u|v]
    """

    def __init__(self, description: tuple[Any, ...], base_ring: Any, category: Any) -> None:
        self._description = description
        self._letters = self._make_letters()
        self._numbers = {letter: i for i, letter in enumerate(self._letters)}
        indices = WordIndices(len(self._letters))
        CombinatorialFreeModule.__init__(self, base_ring, indices, category=category)
        self._assign_names(tuple(self._letter_names()), normalize=False)
        self.print_options(sorting_key=_by_length)

    def _make_letters(self) -> tuple[Letter, ...]:
        return self._description

    def _log_letters(self) -> tuple[LogLetter, ...]:
        letters = tuple(letter for letter in self._letters if isinstance(letter, LogLetter))
        if len(letters) < len(self._letters):
            raise MPLError("free letters stand for no forms, so their words are no functions")
        return letters

    def _variables(self) -> tuple[str, ...]:
        return sorted_names(name for letter in self._log_letters() for name in letter.variables)

    def _letter_names(self) -> list[str]:
        numbered = enumerate(self._letters)
        return [a.name if isinstance(a, FreeLetter) else f"w{i}" for i, a in numbered]

    def _names_are_positions(self) -> bool:
        """Tell whether a name stands for another letter once there are more letters."""
        return any(isinstance(letter, LogLetter) for letter in self._letters)

    def _repr_term(self, word: Word) -> str:
        return f"[{'|'.join(self._letter_texts(False)[i] for i in word)}]" if word else "1"

    def _latex_term(self, word: Word) -> str:
        letters = r" \,\middle|\, ".join(self._letter_texts(True)[i] for i in word)
        return rf"\left[{letters}\right]" if word else "1"

    @cached_method
    def _letter_texts(self, is_latex: bool) -> list[str]:
        return [letter.text(is_latex) for letter in self._letters]

    def _coefficient(self, value: Any) -> Any:
        ring = self.base_ring()
        if isinstance(ring, Hyperlogarithms):  # whose own conversion would call the engine
            return as_hyperlogarithm(value, ring.variable_names())
        return ring(value)

    def _from_words(self, words: Combination, letters: Any, numbers: dict[Any, int]) -> BarWord:
        """Translate words through their ``letters`` into the ``numbers`` of this algebra."""
        images = {i: numbers.get(letters[i]) for word in words for i in word}
        for i, image in images.items():
            if image is None:
                text = letters[i] if isinstance(letters[i], str) else letters[i].text()
                raise MPLError(f"{text} is not a letter of the {self}")
        try:
            terms = {tuple(map(images.get, w)): self._coefficient(c) for w, c in words.items()}
        except TypeError:
            raise MPLError(
                f"a coefficient is not in {self.base_ring()}: use change_ring()"
            ) from None
        return self._from_dict(terms)

    # The basis and the generators.

    def basis(self, weight: int | None = None) -> Any:
        """
        Return all words, or those of one length.

        EXAMPLES::

            sage: list(BarAlgebra('u, v').basis(2))
            [[u|u], [u|v], [v|u], [v|v]]
        """
        if weight is None:
            return Family(self._indices, self.monomial, lazy=True)
        return Family(self._indices.subset(weight), self.monomial)

    @cached_method
    def gens(self) -> tuple[BarWord, ...]:
        """
        Return the words of one letter, as Sage's ``ShuffleAlgebra`` does.

        They generate all words by concatenation. For the shuffle product, see
        ``lyndon_generators()``.

        EXAMPLES::

            sage: B = BarAlgebra(1); B.gens()
            ([dx1/x1], [dx1/(1 - x1)])
            sage: B.variable_names()
            ('w1', 'w1_1')
            sage: BarAlgebra(2).fiber().gens()
            ([dx2/x2], [dx2/(1 - x2)], [x1*dx2/(1 - x1*x2)])
        """
        return tuple(self.monomial((i,)) for i in range(self.ngens()))

    def gen(self, index: int = 0) -> BarWord:
        """
        Return one of ``gens()``.

        EXAMPLES::

            sage: BarAlgebra(2).gen(4)
            [d(x1*x2)/(1 - x1*x2)]
        """
        if index not in range(self.ngens()):
            raise GeneratorIndexError(f"there is no generator {index} among {self.ngens()}, from 0")
        return self.gens()[int(index)]

    def ngens(self) -> int:
        """
        Return the number of letters.

        EXAMPLES::

            sage: BarAlgebra(3).ngens()
            9
        """
        return len(self._letters)

    def algebra_generators(self) -> Any:
        """
        Return ``gens()`` as a family.

        EXAMPLES::

            sage: BarAlgebra('u, v').algebra_generators()[1]
            [v]
        """
        return Family(self.gens())

    def gens_dict(self) -> dict[str, BarWord]:
        """
        Return ``gens()`` by the names that ``inject_variables()`` gives them.

        EXAMPLES::

            sage: BarAlgebra(1).gens_dict()
            {'w1': [dx1/x1], 'w1_1': [dx1/(1 - x1)]}
        """
        return dict(zip(self.variable_names(), self.gens(), strict=True))

    def random_element(self, weight: int = 3, terms: int = 3) -> BarWord:
        """
        Return a rational combination of at most ``terms`` words of at most this weight.

        EXAMPLES::

            sage: BarAlgebra(2).random_element(4).weight() <= 4
            True
        """
        longest = checked_weight(weight) if self._letters else 0
        lengths = (randrange(longest + 1) for _ in range(terms))
        words = (tuple(randrange(self.ngens()) for _ in range(length)) for length in lengths)
        return self._from_dict({word: QQ.random_element() for word in words}, coerce=True)

    # Words and forms.

    d = staticmethod(forms.d)

    def bar(self, *letters: Any) -> BarWord:
        """
        Return the word of some 1-forms or free letters. It is linear in each of them.

        EXAMPLES::

            sage: B = BarAlgebra(2)
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: B.bar(3*dx1/x1 + dx2/x2, B.d(x1*x2)/(x1*x2 - 1))
            -3*[dx1/x1|d(x1*x2)/(1 - x1*x2)] - [dx2/x2|d(x1*x2)/(1 - x1*x2)]
            sage: B.bar(dx1/(1 + x1))
            Traceback (most recent call last):
            ...
            MPLError: dx1/(x1 + 1) is not a combination of the letters dx1/x1, ...
        """
        combinations = [numbered_letters(self._numbers, letter) for letter in letters]
        WORDS.check(prod(map(len, combinations)))
        terms = {
            tuple(number for number, _ in choice): prod((c for _, c in choice), start=QQ(1))
            for choice in product(*(combination.items() for combination in combinations))
        }
        return self._from_dict(terms, coerce=True)

    def letters(self) -> list[Any]:
        """
        Return the letters, as 1-forms or as symbols.

        EXAMPLES::

            sage: BarAlgebra(1).letters()
            [dx1/x1, -dx1/(x1 - 1)]
        """
        return [a.form() if isinstance(a, LogLetter) else SR.symbol(a.name) for a in self._letters]

    def forms(self) -> FormSpace:
        """
        Return the span of the letters.

        EXAMPLES::

            sage: BarAlgebra(3).forms().dimension()
            9
        """
        return FormSpace(self._letters, self.base_ring())


def checked_weight(weight: Any) -> int:
    """
    Return a weight as an ``int``, if it is within the limit.

    EXAMPLES::

        sage: from sage_mpl.moduli.word_space import checked_weight
        sage: checked_weight(-1)
        Traceback (most recent call last):
        ...
        MPLError: a weight is an integer that is not negative, not -1
    """
    if not hasattr(weight, "__index__") or weight < 0:
        raise MPLError(f"a weight is an integer that is not negative, not {weight}")
    limits.WEIGHT.check(weight)
    return int(weight)


def _by_length(word: Word) -> tuple[int, Word]:
    return len(word), word
