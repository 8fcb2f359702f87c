"""The sets of morphisms that start from an algebra of words."""

from __future__ import annotations

from typing import Any

from sage.categories.map import Map
from sage.categories.morphism import Morphism
from sage.categories.rings import Rings
from sage.rings.homset import RingHomset_generic
from sage.structure.richcmp import op_EQ, op_NE


class AlgebraHomset(RingHomset_generic):
    """
    Morphisms from an algebra of words. Those that preserve more structure belong to it too.

    EXAMPLES::

        sage: B = BarAlgebra(2); F, Psi = B.fiber(), B.symbol_map()
        sage: Psi in Hom(F, B, Algebras(QQ)), Psi in Hom(F, B, HopfAlgebras(QQ))
        (True, False)
    """

    def __contains__(self, morphism: Any) -> bool:
        return (
            isinstance(morphism, Map)
            and morphism.domain() is self.domain()
            and morphism.codomain() is self.codomain()
            and morphism.category_for().is_subcategory(self.homset_category())
        )

    def _an_element_(self) -> Any:
        if self.is_endomorphism_set():
            return self.identity()
        return self.__make_element_class__(ConstantTerm)(self)


class ConstantTerm(Morphism):
    """
    The morphism that sends each word but the empty one to 0.

    EXAMPLES::

        sage: B = BarAlgebra('u, v')
        sage: Hom(B, BarAlgebra(1)).an_element()(B.bar('u') + 2)
        2
    """

    def _repr_type(self) -> str:
        return "Constant term"

    def _call_(self, element: Any) -> Any:
        return self.codomain()(element.counit())

    def _richcmp_(self, other: Any, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return isinstance(other, ConstantTerm) == (op == op_EQ)

    def __hash__(self) -> int:
        return hash(self.parent())


def algebra_homset(domain: Any, codomain: Any, category: Any) -> AlgebraHomset:
    """
    Serve as the ``_Hom_`` of an algebra of words.

    EXAMPLES::

        sage: B = BarAlgebra('u')
        sage: Hom(B, B, Rings())
        Set of Homomorphisms from Bar algebra on u over Rational Field to Bar algebra on u ...
    """
    if category is not None and not category.is_subcategory(Rings()):
        raise TypeError  # which makes Sage build its general homset
    return AlgebraHomset(domain, codomain, category=category)
