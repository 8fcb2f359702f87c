"""The kinds of input that users give, and the variables in them."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.infinity import Infinity
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.periods.period_ring import Period, Periods


def _is_rational_function(value: Any) -> bool:
    ring = value.parent() if hasattr(value, "parent") else None
    ring = ring.ring() if isinstance(ring, FractionField_generic) else ring
    return isinstance(ring, MPolynomialRing_base) and QQ.has_coerce_map_from(ring.base_ring())


def normalised(value: Any) -> Any:
    """Return a symbolic expression, a period, a rational function or a hyperlogarithm."""
    if hasattr(value, "hyperlogarithm"):
        value = value.hyperlogarithm()
    if hasattr(value, "_expression") or isinstance(value, Period) or _is_rational_function(value):
        return value
    if isinstance(value, Fraction):
        return SR(QQ((value.numerator, value.denominator)))
    if isinstance(value, str):
        raise MPLError(f"{value!r} is text: read it with sage_mpl.formats.parse first")
    if hasattr(value, "parent") and Periods().has_coerce_map_from(value.parent()):
        return Periods()(value)
    try:
        return SR(value)
    except TypeError:
        raise MPLError(f"{value!r} is not an expression") from None


def variable_names(value: Any) -> list[str]:
    """Return the names in something that :func:`normalised` returned."""
    if isinstance(value, Period):
        return []
    if hasattr(value, "_expression"):
        return list(value.parent().variable_names())
    parts = [value.numerator(), value.denominator()] if _is_rational_function(value) else [value]
    return [str(v) for part in parts if hasattr(part, "variables") for v in part.variables()]


def variable_name(variable: Any) -> str:
    """Return the name of a symbol or a generator, or the name itself."""
    name = str(variable)
    if not name.isidentifier() or not name.isascii():
        raise MPLError(f"{variable} is not a variable: use a symbol or a name of ASCII letters")
    if getattr(variable, "parent", lambda: None)() is SR and not variable.is_symbol():
        raise MPLError(f"{variable} is a constant: declare it with var('{name}') to vary it")
    return name


def natural_order(name: str) -> tuple[str, int, str]:
    """Sort x2 before x10."""
    stem = name.rstrip("0123456789")
    return stem, int(name[len(stem) :] or -1), name


def infinite_sign(value: Any) -> int:
    """Return 1 for plus infinity, -1 for minus infinity, and otherwise 0."""
    if isinstance(value, float) and abs(value) == float("inf"):
        return 1 if value > 0 else -1
    if getattr(value, "parent", lambda: None)() not in (SR, Infinity.parent()):
        return 0
    return int(SR(value).is_positive_infinity()) - int(SR(value).is_negative_infinity())
