"""The order and the digits of a real number that is known through balls and an exact ``==``."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flint import acb
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from sage_mpl.errors import MPLError
from sage_mpl.numerics.sage_fields import NotRealError, is_enclosing, precision

_FIRST_BITS = 64


def _rational(exact: Any) -> Any:
    mantissa, exponent = exact.man_exp()
    return QQ(int(mantissa)) * QQ(2) ** int(exponent)


class RealNumber:
    """``ball(bits)`` has that many right bits. ``equals(rational)`` raises if it cannot tell."""

    def __init__(self, ball: Callable[[int], acb], equals: Callable[[Any], bool]) -> None:
        self._ball, self._equals = ball, equals

    def bounds(self, bits: int) -> tuple[Any, Any]:
        value = self._ball(bits).real
        middle, radius = _rational(value.mid()), _rational(value.rad())
        return middle - radius, middle + radius

    def compare(self, rational: Any, bits: int = _FIRST_BITS) -> int:
        """Return the sign of this number minus a rational."""
        lower, upper = self.bounds(bits)
        if lower <= rational <= upper and self._equals(rational):
            return 0
        while lower <= rational <= upper:
            bits *= 2
            lower, upper = self.bounds(bits)
        return 1 if rational < lower else -1

    def is_related(self, operation: Callable[[Any, Any], Any], inexact: Any) -> bool:
        """Compare with the exact value of a float, or with every number in a ball."""
        is_ball = is_enclosing(parent(inexact))
        field = ComplexIntervalField if is_ball else ComplexField
        value = field(precision(parent(inexact)))(inexact)
        if not value.imag().is_zero():
            raise NotRealError(f"{inexact} is not real: take real(), imag() or abs()")
        answers = set()
        for end in value.real().endpoints() if is_ball else [value.real()]:
            is_finite = not (end.is_infinity() or end.is_NaN())
            sign = self.compare(end.exact_rational()) if is_finite else -float(end)
            answers.add(bool(operation(sign, 0)))
        if len(answers) > 1:
            raise MPLError(f"cannot compare with {inexact}, in which the value lies")
        return answers.pop()

    def rounded(self, rounding: Callable[[Any], Any], scale: Any = 1) -> Any:
        """Round ``scale`` times the number, by a rule that steps at integers or half way."""
        size = max(map(abs, self.bounds(_FIRST_BITS))) * scale
        bits = _FIRST_BITS + int(size.ceil().nbits())
        lower, upper = (bound * scale for bound in self.bounds(bits))
        if rounding(lower) == rounding(upper):
            return ZZ(rounding(lower))
        step = (lower + upper).round("even") / 2
        return ZZ(rounding(step + QQ((self.compare(step / scale, bits), 4))))

    def nearest(self, decimals: int) -> Any:
        """Return the digits through that decimal place. A tie goes to the even one."""
        return self.rounded(lambda value: value.round("even"), QQ(10) ** decimals)

    def leading_digits(self, count: int) -> tuple[Any, int]:
        """Return that many digits, and the decimal exponent of the first."""
        lower, upper = self.bounds(_FIRST_BITS)
        if lower <= 0 <= upper:
            return ZZ(0), 0
        size = min(abs(lower), abs(upper))
        exponent = int(size.numerator().ndigits() - size.denominator().ndigits()) - 1
        while abs(digits := self.nearest(count - 1 - exponent)) >= 10**count:
            exponent += 1
        return digits, exponent
