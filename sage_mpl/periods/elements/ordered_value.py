"""What a constant result can do as a real number: order, rounding and format strings."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from sage.functions.generalized import sgn
from sage.functions.other import floor
from sage.rings.infinity import AnInfinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeAlgebraElement, Expression, parent
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import from_sage
from sage_mpl.algebra.constants import ONE, Constant, linear_combination
from sage_mpl.errors import MPLError
from sage_mpl.numerics.format_strings import formatted
from sage_mpl.numerics.real_numbers import RealNumber
from sage_mpl.numerics.sage_fields import NotRealError, is_inexact, sage_number
from sage_mpl.periods.elements.equality import is_zero
from sage_mpl.periods.values.vanishing import constant_ball, seems_real


class NotConstantError(MPLError, TypeError):
    """A function was to become a number. Sage expects a ``TypeError`` for that."""


def _real_number(constant: Constant) -> RealNumber:
    return RealNumber(
        partial(constant_ball, constant),
        lambda rational: is_zero(linear_combination([(1, constant), (-from_sage(rational), ONE)])),
    )


def _comparison(operation: Callable[[Any, Any], Any]) -> Any:
    def method(self: OrderedValue, other: Any) -> Any:
        if isinstance(other, Expression):
            return operation(SR(self), other)
        number, other = self._real_number(), sage_number(other)
        if isinstance(other, AnInfinity):
            return operation(0, other)
        if is_inexact(parent(other)):
            return number.is_related(operation, other)
        try:
            difference = self - other
        except TypeError:
            if not isinstance(other, OrderedValue):
                return NotImplemented
            difference = self - self._period(other._given_constant())
        if not isinstance(difference, OrderedValue):
            return NotImplemented
        return operation(difference._real_number(other).compare(0), 0)

    return method


class OrderedValue(CommutativeAlgebraElement):
    """A period or a function. Balls decide the order, and the exact ``==`` decides a tie."""

    def _as_constant(self) -> Constant | None:
        """Return the value, if it depends on no variable."""
        raise NotImplementedError

    def _given_constant(self) -> Constant:
        if (constant := self._as_constant()) is None:
            raise NotConstantError(f"give values for {', '.join(self.parent().variable_names())}")
        return constant

    def _real_number(self, shown: Any = None) -> RealNumber:
        if not seems_real(constant := self._given_constant()):
            raise NotRealError(
                f"{self if shown is None else shown} is not real: take real(), imag() or abs()"
            )
        return _real_number(constant)

    __lt__, __le__, __gt__, __ge__ = map(
        _comparison, [operator.lt, operator.le, operator.gt, operator.ge]
    )

    def sign(self) -> Any:
        """
        Return -1, 0 or 1 for a real value. A function gives a symbolic expression.

        EXAMPLES::

            sage: (Periods().zeta(3) - 6/5).sign()
            1
        """
        if self._as_constant() is None:
            return sgn(SR(self))
        return ZZ(self._real_number().compare(0))

    def floor(self) -> Any:
        """
        Return the largest integer that is not above the value.

        EXAMPLES::

            sage: (10^20*Periods().zeta(3)).floor()
            120205690315959428539
        """
        if self._as_constant() is None:
            return floor(SR(self))
        return self._real_number().rounded(operator.methodcaller("floor"))

    def ceil(self) -> Any:
        """
        Return the smallest integer that is not below the value.

        EXAMPLES::

            sage: Periods().zeta(3).ceil()
            2
        """
        return -(-self).floor()

    def trunc(self) -> Any:
        """
        Round towards 0.

        EXAMPLES::

            sage: (-Periods().zeta(3)).trunc()
            -1
        """
        return self._real_number().rounded(operator.methodcaller("trunc"))

    def round(self, ndigits: int | None = None) -> Any:
        """
        Return the nearest integer, or fraction with that many decimals. Ties go to the even one.

        EXAMPLES::

            sage: Periods().zeta(2).round(), Periods().zeta(2).round(2)
            (2, 41/25)
        """
        digits = self._real_number().nearest(ndigits or 0)
        return digits if ndigits is None else digits / QQ(10) ** ndigits

    __floor__, __ceil__, __trunc__ = floor, ceil, trunc

    def __round__(self, ndigits: int | None = None) -> int | float:
        return int(self.round()) if ndigits is None else float(self.round(ndigits))

    def __int__(self) -> int:
        return int(self.trunc())

    def __abs__(self) -> Any:
        """A function or a complex value gives a symbolic expression."""
        if (constant := self._as_constant()) is None or not seems_real(constant):
            return abs(SR(self))
        return -self if _real_number(constant).bounds(8)[1] < 0 else self

    def __format__(self, specification: str) -> str:
        def parts() -> list[RealNumber]:
            if seems_real(constant := self._given_constant()):
                return [_real_number(constant)]
            value = self._period(constant)
            return [_real_number(part._constant) for part in (value.real(), value.imag())]

        return formatted(self, specification, parts)

    @staticmethod
    def _period(constant: Constant) -> Any:
        from sage_mpl.periods.period_ring import Periods

        return Periods().from_constant(constant)
