"""Decide whether an integrand has terms z^(-k) log(z)^l with k > 0 at an end of the path.

Their coefficients are functions of the other variables. Each is tested on a random vector of the
space that the limit of J and its derivatives span, at a random point. A hash of the
integrand chooses both.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from sage_mpl.algebra.constants import Constant, Monomial, untag
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import (
    Vector,
    add_matrix,
    add_multiple,
    add_row,
    matrix_sum,
    product,
    ratio,
    scaled,
    times,
    transpose,
)
from sage_mpl.engine.fiber import Chart
from sage_mpl.engine.hermite import PrincipalPart
from sage_mpl.engine.sampling import PointOnPole, Sample, row_digest, solution_digest
from sage_mpl.engine.system import Connection
from sage_mpl.periods.values.transport import Values
from sage_mpl.periods.values.vanishing import is_in_basis, seems_to_vanish
from sage_mpl.seeds import seeded

_Column = dict[int, Constant]


def _random_solution(sample: Sample, connection: Connection, values: Values) -> _Column:
    """Return a random vector in the span of the values of a solution."""
    parts = {monomial: untag(monomial) for monomial in values}
    independent = all(is_in_basis(g) for _, monomial in parts.values() for g in monomial)
    by_order = {order: sample.number() for order, _ in parts.values()}
    merged: dict[Monomial, Vector] = {}
    for monomial, (order, constant) in parts.items():
        if independent:
            add_row(merged, (), sample.number(), values[monomial])
        else:
            add_row(merged, constant, by_order[order], values[monomial])
    total: _Column = {}
    level = transpose(merged)
    while level:
        add_matrix(total, 1, level)
        level = product(matrix_sum((sample.number(), m) for m in connection.values()), level)
    return total


def _frobenius_series(
    chart: Chart, value: Callable[[Scalar], Any], limit: _Column, count: int
) -> list[list[_Column]]:
    """Return the coefficients of z^k log(z)^l / l! in J, by k and then by l."""
    first = []
    while limit:
        first.append(limit)
        limit = product(chart.residue, limit)
    series = [first]
    others = [(p.residue, value(chart.nearness(p))) for p in chart.others if p.residue]
    sums: list[list[_Column]] = [[{} for _ in first] for _ in others]
    for k in range(1, count):
        level: list[_Column] = [{} for _ in range(len(first) + 1)]
        for power in reversed(range(len(first))):
            source: _Column = {}
            add_matrix(source, -1, level[power + 1])
            for (residue, nearness), partial in zip(others, sums, strict=True):
                add_matrix(partial[power], 1, series[-1][power])
                partial[power] = {i: scaled(nearness, c) for i, c in partial[power].items()}
                add_matrix(source, -1, product(residue, partial[power]))
            factor = ratio(1, k)
            while source:
                add_matrix(level[power], factor, source)
                source, factor = product(chart.residue, source), ratio(factor, k)
        series.append(level[:-1])
    return series


def singular_coefficients(
    chart: Chart, poles: PrincipalPart, limit: _Column, value: Callable[[Scalar], Any]
) -> Iterator[tuple[int, Constant]]:
    """Yield each k with the coefficients of log(z)^l dz / z^k, from the highest k."""
    rows: dict[int, Vector] = {}
    for order, row in poles.items():
        for scalar, vector in row:
            add_row(rows, order, value(scalar), vector)
    highest = max(poles, default=0)
    series = _frobenius_series(chart, value, limit, highest)
    for order in range(highest, 0, -1):
        for power in range(len(series[0])):
            coefficient: Constant = {}
            for k in range(highest - order + 1):
                add_multiple(coefficient, 1, times(rows.get(order + k, {}), series[k][power]))
            yield order, coefficient


def order_of_divergence(
    chart: Chart, poles: PrincipalPart, connection: Connection, values: Values
) -> int:
    """Return the largest k with a term dz / z^k, or 0 if the integral converges here."""
    choose = seeded(
        sorted((order, row_digest(row)) for order, row in poles.items()),
        solution_digest({point.letter: point.residue for point in chart.fiber.points}, {}),
        solution_digest(connection, values),
    )
    while True:
        sample = Sample(chart.fiber.alphabet, choose)
        limit = _random_solution(sample, connection, values)
        coefficients = singular_coefficients(chart, poles, limit, sample.exact)
        with suppress(PointOnPole):
            return next((order for order, c in coefficients if not seems_to_vanish(c)), 0)
