"""Between FLINT's balls and Sage's fields of floats, balls and intervals."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath  # type: ignore[import-untyped]
from flint import acb, arb, ctx
from sage.rings import abc
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import parent as parent_of

from sage_mpl.algebra.algebraic_numbers import from_sage
from sage_mpl.errors import MPLError
from sage_mpl.numerics.precision import approximation, sage_ball

_REAL_ENCLOSING = (abc.RealBallField, abc.RealIntervalField)
_ENCLOSING = (*_REAL_ENCLOSING, abc.ComplexBallField, abc.ComplexIntervalField)
_REAL = (*_REAL_ENCLOSING, abc.RealField, abc.RealDoubleField)
_INEXACT = (*_ENCLOSING, *_REAL, abc.ComplexField, abc.ComplexDoubleField)


class NotRealError(MPLError, TypeError):
    """A complex number was to become a real one. Sage expects a ``TypeError`` for that."""


def is_enclosing(field: Any) -> bool:
    return isinstance(field, _ENCLOSING)


def is_real_field(field: Any) -> bool:
    return field is float or isinstance(field, _REAL)


def is_inexact(field: Any) -> bool:
    return field is float or field is complex or isinstance(field, _INEXACT)


def is_mpmath(kind: Any) -> bool:
    return isinstance(kind, type) and (hasattr(kind, "_mpf_") or hasattr(kind, "_mpc_"))


def sage_number(value: Any) -> Any:
    """Return a number of Python, NumPy or mpmath as Sage's, and anything else as it is."""
    if isinstance(value, Fraction):
        return QQ((value.numerator, value.denominator))
    if not is_mpmath(type(value)):
        return py_scalar_to_element(value)
    parts = [part._mpf_ for part in (value.real, value.imag)]
    if not mpmath.isfinite(value):
        return ComplexField(53)(complex(value))
    field = ComplexField(max(mpmath.mp.prec, *(bits for *_, bits in parts)))
    return field(*((-1) ** sign * int(man) * QQ(2) ** int(exp) for sign, man, exp, _ in parts))


def like(number: Any, convert: Callable[[Any], Any]) -> Any:
    """Convert a value to the kind of a float or ball, or else to the complex kind."""
    field = parent_of(number)
    try:
        return convert(field)
    except NotRealError:
        return convert(complex if field is float else field.complex_field())


def precision(field: Any) -> int:
    return int(field.precision()) if isinstance(field, _INEXACT) else 53


def _flint_real(value: Any) -> arb:
    if not value.is_finite():
        raise MPLError(f"{value} is not a number")
    mantissa, exponent = value.mid().sign_mantissa_exponent()[1:]
    middle = arb((int(mantissa) * int(value.mid().sign()), int(exponent)))
    return middle + arb(0, arb(from_sage(value.rad().exact_rational()))) if value.rad() else middle


def flint_ball(value: Any, bits: int | None = None) -> acb:
    """Return an enclosure of anything that Sage can enclose."""
    field = getattr(value, "parent", lambda: None)()
    value = ComplexBallField(bits or (precision(field) if is_inexact(field) else ctx.prec))(value)
    return acb(_flint_real(value.real()), _flint_real(value.imag()))


def in_field(value: acb, field: Any) -> Any:
    """Convert a ball. For a real field, the caller has checked that the value is real."""
    bits = precision(field)
    if is_real_field(field):
        value = acb(value.real)
    if not is_enclosing(field):
        return field(approximation(value, bits))
    ball = sage_ball(value, bits + 8)
    if isinstance(field, abc.ComplexIntervalField):
        return field(*map(field.real_field(), (ball.real(), ball.imag())))
    return field(ball.real() if is_real_field(field) else ball)


def in_parent(value: acb, parent: Any) -> Any:
    """Return the value of a symbolic function, which may be complex even if ``parent`` is real."""
    if is_enclosing(parent):
        is_complex = is_real_field(parent) and not value.imag.is_zero()
        return in_field(value, parent.complex_field() if is_complex else parent)
    number = approximation(value, precision(parent))
    if parent is float:
        return float(number) if number.imag() == 0 else complex(number)
    return complex(number) if parent is complex else number
