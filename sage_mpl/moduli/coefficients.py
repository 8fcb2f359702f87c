"""The rings that the coefficients of words lie in.

They are ``QQ``, ``Multizetas(QQ)``, ``Periods()``, fields of rational functions over ``QQ``, and
rings of hyperlogarithms, which hold the products of constants and rational functions.
"""

from collections.abc import Iterable
from typing import Any

from sage.modular.multiple_zeta import Multizetas
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, parent
from sage.symbolic.ring import SR

from sage_mpl.algebra.sage_polynomials import function_field
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.integrands.variables import natural_order, normalised, variable_names
from sage_mpl.moduli.conversion import as_hyperlogarithm
from sage_mpl.periods.period_ring import Periods

_LARGEST_WEIGHT_IN_SAGE = 17  # where the tables of Multizetas end


def sorted_names(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(names), key=natural_order))


def field_of(names: Iterable[str]) -> Any:
    return function_field(sorted_names(names))


def _is_ring_of_rational_functions(ring: Any) -> bool:
    ring = ring.ring() if isinstance(ring, FractionField_generic) else ring
    univariate = hasattr(ring, "zero") and isinstance(ring.zero(), Polynomial)
    polynomials = univariate or isinstance(ring, MPolynomialRing_base)
    return polynomials and QQ.has_coerce_map_from(ring.base_ring())


def coefficient_ring(ring: Any) -> Any:
    """Return the smallest ring of coefficients that holds ``ring``, or ``None``."""
    if isinstance(ring, Periods | Hyperlogarithms) or ring is Multizetas(QQ):
        return ring
    if _is_ring_of_rational_functions(ring):
        return field_of(ring.variable_names())
    return QQ if hasattr(ring, "category") and QQ.has_coerce_map_from(ring) or ring is int else None


def ring_variables(ring: Any) -> tuple[str, ...]:
    varies = isinstance(ring, Hyperlogarithms | FractionField_generic)
    return ring.variable_names() if varies else ()


def common_ring(left: Any, right: Any) -> Any:
    """Return a ring of coefficients that holds two of them, or ``None``."""
    for small, large in ((left, right), (right, left)):
        if large.has_coerce_map_from(small):
            return large
    names = sorted_names([*ring_variables(left), *ring_variables(right)])
    if isinstance(left, FractionField_generic) and isinstance(right, FractionField_generic):
        return function_field(names)
    ring = Hyperlogarithms(list(names))
    return ring if ring.has_coerce_map_from(left) and ring.has_coerce_map_from(right) else None


def rational_function(value: Any) -> Any:
    """Return a rational function over ``QQ``, in a field that has the variables which occur."""
    value = normalised(value)
    field = field_of(variable_names(value))
    if _is_ring_of_rational_functions(parent(value)):
        return field(value) if field.ngens() else field(QQ(value))
    exact = as_hyperlogarithm(value, field.variable_names())
    if exact.weight() == 0:
        try:
            return field(SR(exact)) if field.ngens() else field(QQ(exact))
        except TypeError:
            pass
    raise MPLError(f"{value} is not a rational function over QQ")


def as_coefficient(value: Any) -> Any:
    """Return a scalar as an element of a ring of coefficients."""
    if (ring := coefficient_ring(parent(value))) is not None:
        return ring(value)
    if not isinstance(value, Expression):
        raise MPLError(f"{value!r} is not an exact number or function")
    try:
        function = rational_function(value)
    except MPLError:
        names = sorted_names(variable_names(value))
        return narrowed(as_hyperlogarithm(value, names))
    return function if value.variables() else QQ(function)


def narrowed(value: Any) -> Any:
    """Move a period into ``QQ`` or ``Multizetas(QQ)`` if it lies there."""
    if parent(value) is not Periods() or value.weight() > _LARGEST_WEIGHT_IN_SAGE:
        return value
    try:
        return QQ(value) if value._constant.keys() <= {()} else value.multizeta()
    except MPLError:
        return value
