"""A common parent for comparisons that Sage would otherwise answer without asking a result.

If two parents have no common one, Sage's ``==`` says ``False``. A coercion into ``SR`` or a field
of floats would cure that, but would change the arithmetic of other rings as well.
"""

from __future__ import annotations

from typing import Any

from sage.categories.sets_cat import Sets
from sage.structure.element import Element, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE, revop, richcmp
from sage.structure.unique_representation import UniqueRepresentation

from sage_mpl.periods.elements.ordered_value import OrderedValue


class _Comparand(Element):
    def __init__(self, both: Comparands, value: Any) -> None:
        Element.__init__(self, both)
        self._value = value

    def _add_(self, other: _Comparand) -> None:
        parents = " and ".join(str(parent(each._value)) for each in (self, other))
        raise TypeError(f"there is no arithmetic between {parents}: convert first, as with n()")

    _sub_ = _mul_ = _div_ = _add_

    def _richcmp_(self, other: _Comparand, operation: int) -> bool:
        result, foreign = self._value, other._value
        if parent(result) is not self.parent().ring:
            result, foreign, operation = foreign, result, revop(operation)
        if operation not in (op_EQ, op_NE) and not isinstance(result, OrderedValue):
            raise TypeError(f"{self._value} and {other._value} are not ordered")
        return bool(richcmp(result, foreign, operation))


class Comparands(UniqueRepresentation, Parent):
    """The elements of a ring of results and of another parent, compared by the result's ``==``."""

    Element = _Comparand

    def __init__(self, ring: Any, other: Any) -> None:
        self.ring, self._other = ring, other
        Parent.__init__(self, category=Sets())

    def _repr_(self) -> str:
        return f"{self.ring} or {self._other}"

    def _coerce_map_from_(self, other: Any) -> bool:
        return other is self.ring or other is self._other

    def _element_constructor_(self, value: Any) -> _Comparand:
        return self.element_class(self, value)
