"""The precision that a value needs, and FLINT's balls as Sage's numbers."""

from collections.abc import Callable
from typing import Any

from flint import acb, arb, ctx
from sage.arith.numerical_approx import digits_to_bits
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField

from sage_mpl.errors import MPLError
from sage_mpl.numerics.word_balls import PrecisionTooLow

_MOST_BITS = 2**20


def requested_bits(prec: Any, digits: Any) -> int:
    if any(value is not None and not 0 < value <= _MOST_BITS for value in (prec, digits)):
        raise MPLError(f"prec and digits lie between 1 and {_MOST_BITS}")
    return max(2, int(prec or digits_to_bits(digits)))


def refine(evaluate: Callable[[], acb], bits: int, zero_bits: int | None = None) -> acb:
    """Raise the working precision until ``bits`` bits are right, relative to the absolute value.

    With ``zero_bits``, a ball around 0 of radius below 2^-zero_bits is returned too.
    """
    precision = bits + 36
    while precision <= max(_MOST_BITS, 4 * bits):
        with ctx.workprec(precision):
            try:
                value = evaluate()
            except PrecisionTooLow:
                value = acb("nan")
            if value.is_finite():
                if value.is_zero() or value.rad() * 2**bits <= value.abs_lower():
                    return value
                if zero_bits and value.contains(0) and value.rad() * 2**zero_bits < 1:
                    return value
        is_located = value.is_finite() and not value.contains(0)
        if is_located:
            precision += bits - int(value.rel_accuracy_bits()) + 16
        elif zero_bits and value.is_finite():
            mantissa, exponent = value.rad().man_exp()
            precision += min(precision, zero_bits + int(exponent) + mantissa.bit_length() + 64)
        else:
            precision *= 2
    raise MPLError("the precision needed is out of reach: the point may be singular")


def _sage_real(value: arb, bits: int) -> Any:
    def exact(part: arb) -> Any:
        mantissa, exponent = part.man_exp()
        return Integer(int(mantissa)) * Integer(2) ** int(exponent)

    field = RealBallField(bits)
    return field(exact(value.mid())).add_error(field(exact(value.rad())))


def sage_ball(value: acb, bits: int) -> Any:
    return ComplexBallField(bits)(_sage_real(value.real, bits), _sage_real(value.imag, bits))


def approximation(value: acb, bits: int) -> Any:
    """Return a Sage real or complex number. A part whose ball holds 0 is taken as 0."""
    real, imaginary = (
        RealField(bits)(0 if part.contains(0) else _sage_real(part, bits + 16).mid())
        for part in (value.real, value.imag)
    )
    return ComplexField(bits)(real, imaginary) if imaginary else real
