"""Symbolic expressions and polynomials as operands of functions and of series."""

import operator
from collections.abc import Callable
from typing import Any

from sage.functions.other import Order
from sage.rings.fraction_field import FractionField_generic
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression, SymbolicSeries
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.integrands.variables import normalised, variable_names
from sage_mpl.periods.elements.exact_value import ExactRing
from sage_mpl.periods.elements.precise_expression import plain
from sage_mpl.periods.period_ring import Periods

_LARGEST_POWER = 20  # a higher power of a sum is expanded as any other function is


def rational_function_names(ring: Any) -> tuple[str, ...]:
    """Return the variables of a ring of polynomials or rational functions over QQ, else none."""
    ring = ring.ring() if isinstance(ring, FractionField_generic) else ring
    is_univariate = isinstance(ring, Parent) and hasattr(ring, "cyclotomic_polynomial")
    if is_univariate or isinstance(ring, MPolynomialRing_base):
        return ring.variable_names() if QQ.has_coerce_map_from(ring.base_ring()) else ()
    return ()


def names_in(value: Any) -> list[str]:
    if isinstance(value, LaurentSeries | PowerSeries):
        return [str(value.variable())]
    return variable_names(normalised(value))


def symbolic_series(series: Any, name: str) -> Any:
    """Return one of Sage's series as an expression with an O-term."""
    if str(series.variable()) != name:
        raise MPLError(
            f"cannot combine series in {name} and {series.variable()}: use truncate() and SR on "
            "one of them"
        )
    x, terms = SR.symbol(name), zip(series.exponents(), series.coefficients(), strict=True)
    rest = Order(x ** series.prec()) if series.prec() < Infinity else SR(0)
    return sum((SR(c) * x**k for k, c in terms), rest)


def _is_order_term(term: Any) -> bool:
    return term.operator() == Order


def has_order_term(value: Any) -> bool:
    return isinstance(value, SymbolicSeries) or SR(value).has(Order(SR.wild()))


def without_order_term(value: Any, name: str) -> tuple[Any, Any]:
    """Return the terms of an expression and the exponent of its O-term."""
    if isinstance(value, SymbolicSeries):
        value = sum(value.operands(), SR(0))
    value = plain(value)
    if not has_order_term(value):
        return value, Infinity
    x, terms, prec = SR.symbol(name), [], Infinity
    for term in value.operands() if value.operator() is add_vararg else [value]:
        powers = laurent_coefficients(term.operands()[0], name) if _is_order_term(term) else None
        if powers and all(not c.variables() for c in powers.values()):
            prec = min(prec, *powers)
        elif has_order_term(term):
            raise MPLError(f"cannot handle {term}: an O-term stands alone, and is a power of {x}")
        else:
            terms.append(term)
    return sum(terms, SR(0)), prec


def laurent_coefficients(value: Any, name: str) -> dict[int, Any] | None:
    """Return the coefficients, if an expression is written as a Laurent polynomial."""
    x, operation, operands = SR.symbol(name), value.operator(), value.operands()
    if not value.has(x):
        return {0: value}
    if operation is None:
        return {1: SR(1)}
    if operation is operator.pow and operands[1].is_numeric() and operands[1].pyobject() in ZZ:
        power = int(operands[1])
        if operands[0].is_symbol():
            return {power: SR(1)}
        if not 0 < power <= _LARGEST_POWER:
            return None
        operation, operands = mul_vararg, [operands[0]] * power
    if operation not in (add_vararg, mul_vararg):
        return None
    total = {} if operation is add_vararg else {0: SR(1)}
    for operand in operands:
        if (part := laurent_coefficients(operand, name)) is None:
            return None
        if operation is add_vararg:
            terms = [*total.items(), *part.items()]
        else:
            terms = [(j + k, a * b) for j, a in total.items() for k, b in part.items()]
        total = {}
        for k, c in terms:
            total[k] = total.get(k, 0) + c
    return total


class FunctionRing(ExactRing):
    """A ring of results that depend on parameters."""

    def _combined(self, combine: Callable, value: Any, expression: Any, operation: Any) -> Any:
        """Stay in the ring if the function has no formula, and the operand is a period."""
        try:
            return super()._combined(combine, value, expression, operation)
        except MPLError:
            if not isinstance(expression, Expression) or expression.variables():
                raise
        return combine(value, Periods()(expression))
