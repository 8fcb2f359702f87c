"""The Hopf algebra of words in any letters."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from sage.algebras.free_algebra import FreeAlgebra
from sage.algebras.shuffle_algebra import ShuffleAlgebra
from sage.categories.action import Action
from sage.categories.fields import Fields
from sage.categories.hopf_algebras import HopfAlgebras
from sage.categories.integral_domains import IntegralDomains
from sage.categories.tensor import tensor
from sage.combinat.words.lyndon_word import LyndonWords
from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.moduli import word_functions as evaluation
from sage_mpl.moduli.coefficients import (
    as_coefficient,
    coefficient_ring,
    common_ring,
    ring_variables,
)
from sage_mpl.moduli.element import BarWord
from sage_mpl.moduli.forms import Letter
from sage_mpl.moduli.free_algebras import SAGE_ALGEBRAS, Lift, Retraction
from sage_mpl.moduli.homsets import algebra_homset
from sage_mpl.moduli.maps import WordMap
from sage_mpl.moduli.tensors import word_tensor
from sage_mpl.moduli.word_space import WORDS, WordSpace, checked_weight
from sage_mpl.moduli.word_space import WordIndices as WordIndices  # where pickles look for it
from sage_mpl.words.shuffle import Word, shuffle


class SymbolicArithmetic(Action):
    """
    Arithmetic between words and a symbolic expression, which becomes a coefficient.

    EXAMPLES::

        sage: x*BarAlgebra('u').gen() + 1/x
        1/x + x*[u]
    """

    def _act_(self, expression: Any, word: BarWord) -> Any:
        scalar = as_coefficient(expression)
        return self.operation()(*((scalar, word) if self.is_left() else (word, scalar)))


class WordAlgebra(WordSpace):
    """
    Words with the shuffle product and deconcatenation. See :func:`BarAlgebra`.

    EXAMPLES::

        sage: BarAlgebra('u, v').bar('u')^2
        2*[u|u]
    """

    Element = BarWord
    tensor = word_tensor
    _Hom_ = algebra_homset

    @staticmethod
    def __classcall__(cls: Any, letters: tuple[Any, ...], base_ring: Any) -> Any:
        if (ring := coefficient_ring(base_ring)) is None:
            raise MPLError(
                f"{base_ring} is no ring of coefficients: use QQ, Multizetas(QQ), Periods(), "
                "rational functions over QQ or Hyperlogarithms"
            )
        return UniqueRepresentation.__classcall__(cls, letters, ring)

    def __init__(self, description: tuple[Any, ...], base_ring: Any) -> None:
        category = HopfAlgebras(base_ring).Commutative().WithBasis().Graded().Connected()
        WordSpace.__init__(self, description, base_ring, category)

    def _two_form_vanishes(self, two_form: evaluation.TwoForm) -> bool:
        return evaluation.two_form_vanishes(self._log_letters(), two_form)

    def _repr_(self) -> str:
        letters = ", ".join(letter.text() for letter in self._letters) or "no letter"
        return f"Bar algebra on {letters} over {self.base_ring()}"

    # The structure, which the category extends by linearity.

    def one_basis(self) -> Word:
        """
        Return the empty word. A word is a tuple of positions in ``gens()``.

        EXAMPLES::

            sage: BarAlgebra('u, v').one_basis()
            ()
        """
        return ()

    def degree_on_basis(self, word: Word) -> int:
        """
        Return the length of a word.

        EXAMPLES::

            sage: BarAlgebra('u, v').degree_on_basis((0, 1, 1))
            3
        """
        return len(word)

    def product_on_basis(self, left: Word, right: Word) -> BarWord:
        """
        Return the shuffle product of two words.

        EXAMPLES::

            sage: BarAlgebra('u, v').product_on_basis((0, 1), (1,))
            2*[u|v|v] + [v|u|v]
        """
        return self._from_dict(dict(shuffle(left, right)), coerce=True)

    def coproduct_on_basis(self, word: Word) -> Any:
        """
        Return the sum of the ways to cut a word in two.

        EXAMPLES::

            sage: BarAlgebra('u, v').coproduct_on_basis((0, 1))
            1 # [u|v] + [u] # [v] + [u|v] # 1
        """
        cuts = ((word[:i], word[i:]) for i in range(len(word) + 1))
        return self.tensor_square().sum_of_monomials(cuts)

    def counit_on_basis(self, word: Word) -> Any:
        """
        Return 1 for the empty word, and 0 for the others.

        EXAMPLES::

            sage: B = BarAlgebra('u, v')
            sage: B.counit_on_basis(()), B.counit_on_basis((0,))
            (1, 0)
        """
        return self.base_ring()(0 if word else 1)

    def antipode_on_basis(self, word: Word) -> BarWord:
        """
        Return the reversed word, with a sign for each letter.

        EXAMPLES::

            sage: BarAlgebra('u, v').antipode_on_basis((0, 0, 1))
            -[v|u|u]
        """
        return self.term(word[::-1], self.base_ring()((-1) ** len(word)))

    def lyndon_generators(self, weight: int) -> list[BarWord]:
        """
        Return the Lyndon words of one length. The algebra is the polynomial ring in all of them.

        EXAMPLES::

            sage: BarAlgebra('u, v').lyndon_generators(3)
            [[u|u|v], [u|v|v]]
        """
        WORDS.check(self.ngens() ** checked_weight(weight))
        words = LyndonWords(self.ngens(), weight) if weight and self.ngens() else []
        return [self.monomial(tuple(int(letter) - 1 for letter in word)) for word in words]

    def characteristic(self) -> Any:
        """
        Return 0.

        EXAMPLES::

            sage: BarAlgebra(1).characteristic()
            0
        """
        return ZZ.zero()

    def is_field(self, proof: bool = True) -> bool:
        """
        Tell whether there is no letter, and the coefficients are a field.

        EXAMPLES::

            sage: BarAlgebra(1).is_field(), BarAlgebra(0).is_field()
            (False, True)
        """
        return not self._letters and self.base_ring() in Fields()

    def is_integral_domain(self, proof: bool = True) -> bool:
        """
        Tell whether the coefficients have no divisors of zero, for then the words have none.

        EXAMPLES::

            sage: BarAlgebra(1).is_integral_domain()
            True
        """
        ring = self.base_ring()
        return ring in IntegralDomains() or bool(ring.is_integral_domain(proof))

    def _an_element_(self) -> BarWord:
        return self.monomial(self._indices.an_element()) + 2

    def some_elements(self) -> list[BarWord]:
        """
        Return the elements that ``TestSuite`` tries.

        EXAMPLES::

            sage: BarAlgebra('u, v').some_elements()
            [0, 1, [u], [v], 2 + [u|v]]
        """
        return [self.zero(), self.one(), *self.gens()[:2], self.an_element()]

    # Coercion and conversion.

    def construction(self) -> None:
        """
        Return ``None``, since common parents are found from the letters, without a functor.

        EXAMPLES::

            sage: BarAlgebra(1).construction() is None
            True
        """
        return

    def change_ring(self, ring: Any) -> WordAlgebra:
        """
        Return the algebra of the same words with other coefficients.

        EXAMPLES::

            sage: BarAlgebra(1).change_ring(Periods())
            Bar algebra of M_{0,4} in (x1) over Ring of periods
        """
        return self._with(self._description, ring)

    def _with(self, description: tuple[Any, ...], ring: Any) -> Any:
        """Return another algebra of the same kind."""
        return self._reduction[0](description, ring)

    def _has_letters_of(self, other: WordAlgebra) -> bool:
        return other._numbers.keys() <= self._numbers.keys()

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, WordAlgebra):
            if not self._has_letters_of(other):
                return False
            other = other.base_ring()
        return bool(self.base_ring().has_coerce_map_from(other))

    def _convert_map_from_(self, other: Any) -> Retraction | None:
        return Retraction(other, self) if isinstance(other, SAGE_ALGEBRAS) else None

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
        if isinstance(value, str) and value in self.variable_names():
            return self.gen(self.variable_names().index(value))
        if self.base_ring().has_coerce_map_from(source):
            return self._from_dict({(): self._coefficient(value)})
        return self._from_function(value)

    def _from_function(self, value: Any) -> BarWord:
        return self._from_words({(): as_coefficient(value)}, (), {})

    # Sage's algebras in the same letters.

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
        return FreeAlgebra(self.base_ring(), self.ngens(), self.variable_names())

    @cached_method
    def shuffle_algebra(self) -> Any:
        """
        Return Sage's shuffle algebra in the same letters. Elements convert both ways.

        EXAMPLES::

            sage: B = BarAlgebra('u, v'); S = B.shuffle_algebra()
            sage: B(S(B.bar('u', 'v'))*S(B.bar('u')))
            2*[u|u|v] + [u|v|u]
        """
        return ShuffleAlgebra(self.base_ring(), list(self.variable_names()))

    @cached_property
    def lift(self) -> Lift:
        """
        The conversion into ``free_algebra()``. It is linear, but changes the product.

        EXAMPLES::

            sage: B = BarAlgebra('u, v')
            sage: B.lift(B.bar('u', 'v') + 2)
            2 + u*v
            sage: B.lift == B.free_algebra().convert_map_from(B)
            True
        """
        return self.free_algebra().convert_map_from(self)

    @cached_property
    def retract(self) -> Retraction:
        """
        The conversion from ``free_algebra()``, which is the inverse of ``lift``.

        EXAMPLES::

            sage: B = BarAlgebra('u, v'); u, v = B.free_algebra().gens()
            sage: B.retract(u*v - v^2)
            [u|v] - [v|v]
        """
        return self.convert_map_from(self.free_algebra())

    # The differential.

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
    """
    Return the algebra of some letters, whatever their order.

    EXAMPLES::

        sage: from sage_mpl.moduli.forms import FreeLetter
        sage: from sage_mpl.moduli.hopf import algebra_of_letters
        sage: algebra_of_letters(map(FreeLetter, 'vu'))
        Bar algebra on u, v over Rational Field
    """
    letters = set(letters)
    if len(set(map(type, letters))) > 1:
        raise MPLError("free letters and 1-forms do not mix")
    return WordAlgebra(tuple(sorted(letters, key=lambda letter: letter.sorting_key())), base_ring)
