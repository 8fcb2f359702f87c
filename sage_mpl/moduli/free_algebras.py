"""
The conversions between words and Sage's ``FreeAlgebra`` and ``ShuffleAlgebra``.

Letters are matched by name, so it does not matter who made Sage's algebra, or when.

EXAMPLES::

    sage: A.<v, u, w> = FreeAlgebra(QQ)
    sage: B = BarAlgebra('u, v')
    sage: A(B.bar('u', 'v')), B(v*u)
    (u*v, [v|u])
"""

from __future__ import annotations

from itertools import groupby
from typing import Any

from sage.algebras.free_algebra import FreeAlgebra_generic
from sage.algebras.shuffle_algebra import ShuffleAlgebra
from sage.categories.algebras import Algebras
from sage.categories.modules_with_basis import ModulesWithBasis
from sage.categories.sets_with_partial_maps import SetsWithPartialMaps
from sage.modules.with_basis.morphism import ModuleMorphism
from sage.structure.richcmp import op_EQ, op_NE

from sage_mpl.errors import MPLError
from sage_mpl.moduli.element import BarWord
from sage_mpl.moduli.word_space import WordSpace

SAGE_ALGEBRAS = (FreeAlgebra_generic, ShuffleAlgebra)


def _names(algebra: Any) -> list[str]:
    return list(map(str, algebra.variable_names()))


class _Conversion(ModuleMorphism):
    """A map that keeps the spelling of each word."""

    def __init__(self, domain: Any, codomain: Any) -> None:
        ring = domain.base_ring()
        if ring is not codomain.base_ring() or not set(_names(domain)) <= set(_names(codomain)):
            category = SetsWithPartialMaps()
        elif isinstance(domain, ShuffleAlgebra) or isinstance(codomain, ShuffleAlgebra):
            category = Algebras(ring).WithBasis()
        else:
            category = ModulesWithBasis(ring)
        ModuleMorphism.__init__(self, domain, codomain, category=category)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.domain(), self.codomain())

    def _richcmp_(self, other: Any, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return isinstance(other, _Conversion) == (op == op_EQ)

    def __hash__(self) -> int:
        return hash((self.domain(), self.codomain()))

    def __bool__(self) -> bool:
        return True


class Lift(_Conversion):
    """
    The conversion of words into a free algebra or a shuffle algebra of Sage.

    EXAMPLES::

        sage: FreeAlgebra(QQ, 2, 'u, v').convert_map_from(BarAlgebra('u'))
        Lift morphism:
          From: Bar algebra on u over Rational Field
          To:   Free Algebra on 2 generators (u, v) over Rational Field
    """

    def _repr_type(self) -> str:
        return "Lift"

    def _call_(self, element: BarWord) -> Any:
        algebra, ring = self.codomain(), self.codomain().base_ring()
        names = _names(algebra)
        places = [names.index(name) for name in self.domain().variable_names()]
        try:
            terms = {word: ring(c) for word, c in element._words().items()}
        except TypeError:
            raise MPLError(f"a coefficient of {element} is not in {ring}") from None
        return algebra._from_dict(
            {self._monomial([places[i] for i in word]): c for word, c in terms.items()}
        )

    def _monomial(self, places: list[int]) -> Any:
        algebra = self.codomain()
        if isinstance(algebra, ShuffleAlgebra):
            return algebra.indices()([algebra.variable_names()[i] for i in places])
        return algebra.monoid()([(i, len(list(run))) for i, run in groupby(places)])


class Retraction(_Conversion):
    """
    The conversion from a free algebra or a shuffle algebra of Sage into words.

    EXAMPLES::

        sage: retraction = BarAlgebra('u, v').convert_map_from(ShuffleAlgebra(QQ, 'uv'))
        sage: retraction.category_for()
        Category of algebras with basis over Rational Field
    """

    def _repr_type(self) -> str:
        return "Retraction"

    def _call_(self, element: Any) -> BarWord:
        own, theirs = set(self.codomain().variable_names()), set(_names(self.domain()))
        # The names w0, w1, ... are positions, and w1 also names a form on M_{0,n}.
        if own != theirs and (self.codomain()._names_are_positions() or "w0" in theirs - own):
            raise MPLError(
                f"the letters of {self.domain()} are not those of the {self.codomain()}: convert "
                "into the algebra that the word was lifted from first"
            )
        is_free = isinstance(self.domain(), FreeAlgebra_generic)
        spelled = {
            tuple(map(str, word.to_list() if is_free else word)): c
            for word, c in element.monomial_coefficients().items()
        }
        numbers = {name: i for i, name in enumerate(self.codomain().variable_names())}
        names = {name: name for name in _names(self.domain())}
        return self.codomain()._from_words(spelled, names, numbers)


def _register_lifts(algebra_class: type[Any]) -> None:
    """
    Let all algebras of a class find the lifts, through Sage's hook for conversions.

    ``register_conversion`` serves one pair of parents, and only until a first attempt has failed.
    """
    inherited = algebra_class._convert_map_from_

    def convert_map_from(algebra: Any, source: Any) -> Any:
        if isinstance(source, WordSpace):
            own, theirs = set(source.variable_names()), set(_names(algebra))
            if own == theirs or own < theirs and not source._names_are_positions():
                return Lift(source, algebra)
        return inherited(algebra, source)

    algebra_class._convert_map_from_ = convert_map_from


for _algebra_class in SAGE_ALGEBRAS:
    _register_lifts(_algebra_class)
