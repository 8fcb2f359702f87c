"""The Hopf algebra of words in any letters."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from itertools import count, product
from math import prod
from typing import Any

from sage.algebras.free_algebra import FreeAlgebra, FreeAlgebra_generic
from sage.algebras.shuffle_algebra import ShuffleAlgebra
from sage.categories.action import Action
from sage.categories.homset import Hom
from sage.categories.hopf_algebras import HopfAlgebras
from sage.categories.morphism import SetMorphism
from sage.categories.sets_cat import Sets
from sage.categories.tensor import tensor
from sage.combinat.free_module import CombinatorialFreeModule
from sage.misc.cachefunc import cached_method
from sage.rings.rational_field import QQ
from sage.sets.family import Family
from sage.structure.element import parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.errors import MPLError
from sage_mpl.moduli import evaluation, forms
from sage_mpl.moduli.coefficients import (
    as_coefficient,
    coefficient_ring,
    common_ring,
    ring_variables,
    sorted_names,
)
from sage_mpl.moduli.element import BarWord
from sage_mpl.moduli.forms import FreeLetter, Letter, LogLetter
from sage_mpl.moduli.maps import FormSpace, WordMap, numbered_letters
from sage_mpl.words.shuffle import Combination, Word, shuffle

WORDS = limits.Limit("number of words", 10**6)


class WordIndices(UniqueRepresentation, Parent):
    """The tuples of integers below ``size``, which index words."""

    def __init__(self, size: int) -> None:
        self._size = size
        category = Sets().Enumerated()
        Parent.__init__(self, category=category.Infinite() if size else category.Finite())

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


class SymbolicArithmetic(Action):
    """Arithmetic between words and a symbolic expression, which becomes a coefficient."""

    def _act_(self, expression: Any, word: BarWord) -> Any:
        scalar = as_coefficient(expression)
        return self.operation()(*((scalar, word) if self.is_left() else (word, scalar)))


class WordAlgebra(CombinatorialFreeModule):
    """
    Words with the shuffle product and deconcatenation. See :func:`BarAlgebra`.

    EXAMPLES::

        sage: BarAlgebra('u, v').bar('u')^2
        2*[u|u]
    """

    Element = BarWord

    @staticmethod
    def __classcall__(cls: Any, letters: tuple[Any, ...], base_ring: Any) -> Any:
        if (ring := coefficient_ring(base_ring)) is None:
            raise MPLError(
                f"{base_ring} is no ring of coefficients: use QQ, Multizetas(QQ), Periods(), "
                "rational functions over QQ or Hyperlogarithms"
            )
        return UniqueRepresentation.__classcall__(cls, letters, ring)

    def __init__(self, description: tuple[Any, ...], base_ring: Any) -> None:
        self._description = description
        self._letters = self._make_letters()
        self._numbers = {letter: i for i, letter in enumerate(self._letters)}
        category = HopfAlgebras(base_ring).Commutative().WithBasis().Graded().Connected()
        CombinatorialFreeModule.__init__(
            self, base_ring, WordIndices(len(self._letters)), category=category
        )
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

    def _two_form_vanishes(self, two_form: evaluation.TwoForm) -> bool:
        return evaluation.two_form_vanishes(self._log_letters(), two_form)

    def _repr_(self) -> str:
        letters = ", ".join(letter.text() for letter in self._letters) or "no letter"
        return f"Bar algebra on {letters} over {self.base_ring()}"

    def _repr_term(self, word: Word) -> str:
        return f"[{'|'.join(self._letter_texts(False)[i] for i in word)}]" if word else "1"

    def _latex_term(self, word: Word) -> str:
        letters = r" \,\middle|\, ".join(self._letter_texts(True)[i] for i in word)
        return rf"\left[{letters}\right]" if word else "1"

    @cached_method
    def _letter_texts(self, is_latex: bool) -> list[str]:
        return [letter.text(is_latex) for letter in self._letters]

    # The structure, which the category extends by linearity.

    def one_basis(self) -> Word:
        return ()

    def degree_on_basis(self, word: Word) -> int:
        return len(word)

    def product_on_basis(self, left: Word, right: Word) -> BarWord:
        return self._from_dict(dict(shuffle(left, right)), coerce=True)

    def coproduct_on_basis(self, word: Word) -> Any:
        cuts = ((word[:i], word[i:]) for i in range(len(word) + 1))
        return self.tensor_square().sum_of_monomials(cuts)

    def counit_on_basis(self, word: Word) -> Any:
        return self.base_ring()(0 if word else 1)

    def antipode_on_basis(self, word: Word) -> BarWord:
        return self.term(word[::-1], self.base_ring()((-1) ** len(word)))

    def _an_element_(self) -> BarWord:
        return self.monomial(self._indices.an_element()) + 2

    def some_elements(self) -> list[BarWord]:
        return [self.zero(), self.one(), *list(self.basis(1))[:2], self.an_element()]

    def basis(self, weight: int | None = None) -> Any:
        """
        Return all words, or those of one length.

        EXAMPLES::

            sage: list(BarAlgebra('u, v').basis(2))
            [[u|u], [u|v], [v|u], [v|v]]
        """
        if weight is None:
            return Family(self._indices, self.monomial, lazy=True)
        WORDS.check(len(self._letters) ** checked_weight(weight))
        return Family(list(product(range(len(self._letters)), repeat=weight)), self.monomial)

    # Coercion and conversion.

    def construction(self) -> None:
        return None

    def change_ring(self, ring: Any) -> WordAlgebra:
        """
        Return the algebra of the same words with other coefficients.

        EXAMPLES::

            sage: BarAlgebra(1).change_ring(Periods())
            Bar algebra of M_{0,4} in (x1) over Ring of periods
        """
        return self._reduction[0](self._description, ring)

    def _has_letters_of(self, other: WordAlgebra) -> bool:
        return other._numbers.keys() <= self._numbers.keys()

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, WordAlgebra):
            if not self._has_letters_of(other):
                return False
            other = other.base_ring()
        return bool(self.base_ring().has_coerce_map_from(other))

    def _pushout_(self, other: Any) -> WordAlgebra | None:
        is_algebra = isinstance(other, WordAlgebra)
        scalars = other.base_ring() if is_algebra else coefficient_ring(other)
        if scalars is None or (ring := common_ring(self.base_ring(), scalars)) is None:
            return None
        if not is_algebra or self._has_letters_of(other):
            return self.change_ring(ring)
        if other._has_letters_of(self):
            return other.change_ring(ring)
        letters = {*self._letters, *other._letters}
        return algebra_of_letters(letters, ring) if len(set(map(type, letters))) == 1 else None

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Any:
        if other is SR and operation in (operator.add, operator.sub, operator.mul):
            return SymbolicArithmetic(SR, self, not self_on_left, operation)
        return None

    def _element_constructor_(self, value: Any) -> BarWord:
        source = parent(value)
        if isinstance(source, WordAlgebra):
            return self._from_words(value._words(), source._letters, self._numbers)
        if isinstance(source, FreeAlgebra_generic | ShuffleAlgebra):
            spelled = {_spelling(w): c for w, c in value.monomial_coefficients().items()}
            names = {name: name for word in spelled for name in word}
            return self._from_words(
                spelled, names, {a: i for i, a in enumerate(self._letter_names())}
            )
        if self.base_ring().has_coerce_map_from(source):
            return self._from_dict({(): self.base_ring()(value)})
        return self._from_function(value)

    def _from_function(self, value: Any) -> BarWord:
        return self._from_words({(): as_coefficient(value)}, (), {})

    def _from_words(self, words: Combination, letters: Any, numbers: dict[Any, int]) -> BarWord:
        """Translate words through their ``letters`` into the ``numbers`` of this algebra."""
        images = {i: numbers.get(letters[i]) for word in words for i in word}
        for i, image in images.items():
            if image is None:
                text = letters[i] if isinstance(letters[i], str) else letters[i].text()
                raise MPLError(f"{text} is not a letter of the {self}")
        try:
            terms = {tuple(map(images.get, w)): self.base_ring()(c) for w, c in words.items()}
        except TypeError:
            raise MPLError(
                f"a coefficient is not in {self.base_ring()}: use change_ring()"
            ) from None
        return self._from_dict(terms)

    def _letter_names(self) -> list[str]:
        numbered = enumerate(self._letters)
        return [a.name if isinstance(a, FreeLetter) else f"w{i}" for i, a in numbered]

    def _convert_into(self, algebra: Any, monomial: Any) -> Any:
        def convert(element: BarWord) -> Any:
            return algebra._from_dict({monomial(w): c for w, c in element._words().items()})

        algebra.register_conversion(SetMorphism(Hom(self, algebra, Sets()), convert))
        return algebra

    @cached_method
    def free_algebra(self) -> Any:
        """
        Return Sage's free algebra in the same letters. Elements convert both ways.

        On M_{0,n}, ``w2`` is dx2/x2 and ``w1_2`` is d(x1*x2)/(1 - x1*x2).

        EXAMPLES::

            sage: B = BarAlgebra(1)
            sage: A = B.free_algebra(); A
            Free Algebra on 2 generators (w1, w1_1) over Rational Field
            sage: w1, w1_1 = A.gens()
            sage: B(w1*w1_1)
            [dx1/x1|dx1/(1 - x1)]
            sage: A(B(w1)*B(w1_1))
            w1*w1_1 + w1_1*w1
        """
        algebra = FreeAlgebra(self.base_ring(), len(self._letters), self._letter_names())
        monoid = algebra.monoid()
        return self._convert_into(algebra, lambda w: prod(map(monoid.gen, w), start=monoid.one()))

    @cached_method
    def shuffle_algebra(self) -> Any:
        """
        Return Sage's shuffle algebra in the same letters. Elements convert both ways.

        EXAMPLES::

            sage: B = BarAlgebra('u, v'); S = B.shuffle_algebra()
            sage: B(S(B.bar('u', 'v'))*S(B.bar('u')))
            2*[u|u|v] + [u|v|u]
        """
        names = self._letter_names()
        algebra = ShuffleAlgebra(self.base_ring(), names)
        return self._convert_into(algebra, lambda w: algebra.basis().keys()([names[i] for i in w]))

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

    def _require_constant_coefficients(self) -> None:
        if ring_variables(self.base_ring()):
            raise MPLError("a derivative is not linear over functions: use constant coefficients")

    def differential_map(self) -> WordMap:
        """
        Return d, which splits off the leftmost letter.

        EXAMPLES::

            sage: B = BarAlgebra('u, v')
            sage: B.differential_map()(B.bar('u', 'v', 'v'))
            u # [v|v]
        """
        self._require_constant_coefficients()
        return WordMap(
            "Differential",
            (self, "differential_map"),
            self,
            tensor([self.forms(), self]),
            lambda word: {(word[0], word[1:]): 1} if word else {},
        )


def algebra_of_letters(letters: Iterable[Letter], base_ring: Any = QQ) -> WordAlgebra:
    letters = set(letters)
    if len(set(map(type, letters))) > 1:
        raise MPLError("free letters and 1-forms do not mix")
    return WordAlgebra(tuple(sorted(letters, key=lambda letter: letter.sorting_key())), base_ring)


def checked_weight(weight: Any) -> int:
    if not hasattr(weight, "__index__") or weight < 0:
        raise MPLError(f"a weight is an integer that is not negative, not {weight}")
    limits.WEIGHT.check(weight)
    return int(weight)


def _by_length(word: Word) -> tuple[int, Word]:
    return len(word), word


def _spelling(word: Any) -> tuple[str, ...]:
    """Return the names in a word of a free monoid or of a shuffle algebra."""
    return tuple(map(str, word.to_list() if hasattr(word, "to_list") else word))
