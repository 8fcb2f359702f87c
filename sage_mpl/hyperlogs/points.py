"""Values at any point: regular ones directly, removable singularities as limits."""

from collections.abc import Sequence
from math import prod
from typing import Any

from flint import acb

from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.calculus import derivative, substitute
from sage_mpl.hyperlogs.evaluation import Evaluation, is_regular
from sage_mpl.hyperlogs.normal_form import Terms
from sage_mpl.periods.algebraic import Algebraic, Number, from_sage, to_sage
from sage_mpl.periods.constants import Constant
from sage_mpl.periods.numerics import constant_ball
from sage_mpl.sparse import add_multiple, scaled

_ZERO_TEST_BITS = 100


def _without_poles(
    terms: Terms,
    field: Any,
    point: Sequence[Number],
    sides: Sequence[int],
    direction: Sequence[int],
) -> Evaluation:
    """Apply l'Hopital's rule, which holds on every sheet."""
    values, generators = list(map(to_sage, point)), field.ring().gens()
    orders: dict[Any, int] = {}
    for denominator in {coefficient.denominator() for coefficient in terms.values()}:
        for factor, power in denominator.factor():
            if factor(*values) == 0:
                orders[factor] = max(power, orders.get(factor, 0))
    pole = prod((factor**power for factor, power in orders.items()), start=field.ring().one())
    terms = scaled(pole, terms)
    while pole(*values) == 0:
        if not pole or not Evaluation(terms, field, point, sides).ball(_ZERO_TEST_BITS).contains(0):
            raise MPLError(f"the function is singular at {tuple(values)}")
        pole = sum(
            slope * pole.derivative(x) for slope, x in zip(direction, generators, strict=True)
        )
        slopes: Terms = {}
        for i, slope in enumerate(direction):
            add_multiple(slopes, slope, derivative(terms, field, i) if slope else {})
        terms = slopes
        if not is_regular(terms, field, point):
            raise MPLError(f"cannot take the limit at {tuple(values)}: use limit()")
    return Evaluation(scaled(1 / pole, terms), field, point, sides)


def _resolve(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]
) -> Evaluation | Constant:
    if is_regular(terms, field, point):
        return Evaluation(terms, field, point, sides)
    rational = not any(isinstance(value, Algebraic) for value in point)
    if (any(sides) or not rational) and is_regular(dict.fromkeys(terms, field.one()), field, point):
        first, second = (
            _without_poles(
                terms, field, point, sides, [k * k + k * shift + 1 for k in range(len(point))]
            )
            for shift in (3, 10)
        )
        if not first.ball(_ZERO_TEST_BITS).overlaps(second.ball(_ZERO_TEST_BITS)):
            raise MPLError("the limit at this point depends on the direction")
        return first
    if not rational:
        raise MPLError(
            "a letter vanishes at this irrational point, so the function may be singular"
        )
    values = dict(zip(field.variable_names(), map(to_sage, point), strict=True))
    limit = substitute(terms, field, values, [])
    return {monomial: from_sage(coefficient) for (_, monomial), coefficient in limit.items()}


def exact_value(terms: Terms, field: Any, point: Sequence[Number]) -> Constant:
    resolved = _resolve(terms, field, point, [0] * len(point))
    return resolved.constant() if isinstance(resolved, Evaluation) else resolved


def ball_value(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int], bits: int
) -> acb:
    resolved = _resolve(terms, field, point, sides)
    return (
        resolved.ball(bits) if isinstance(resolved, Evaluation) else constant_ball(resolved, bits)
    )
