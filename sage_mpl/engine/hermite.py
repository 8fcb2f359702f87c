"""Hermite reduction: row * J dx = d(s * J) + sum_sigma c_sigma * J dlog(x - sigma)."""

from __future__ import annotations

from typing import NamedTuple

from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Matrix, Vector, add_matrix, add_multiple, product, ratio, times
from sage_mpl.engine.fiber import Chart, Fiber, Point
from sage_mpl.engine.minimize import regroup
from sage_mpl.engine.principal_parts import principal_part
from sage_mpl.engine.system import Row

# A row whose scalars are not multiplied out: a scalar, and the power of each point's nearness.
_LazyRow = dict[tuple[Scalar, tuple[int, ...]], Vector]
PrincipalPart = dict[int, Row]

_LONGEST_LAZY_ROW = 60  # in addition to twice the dimension


def _times_resolvent(vector: Vector, nilpotent: Matrix, k: int) -> Vector:
    """Return vector * (nilpotent - k)^(-1)."""
    total: Vector = {}
    factor = ratio(-1, k)
    while vector:
        add_multiple(total, factor, vector)
        vector, factor = times(vector, nilpotent), ratio(factor, k)
    return total


class _LocalReduction:
    """Removes the multiple poles in one chart."""

    def __init__(self, chart: Chart, watched: list[Point]) -> None:
        self.chart = chart
        self.watched = watched  # the points where the primitive's value is needed
        self._no_powers = (0,) * len(watched)

    def lazy(self, row: Row) -> _LazyRow:
        return {(scalar, self._no_powers): dict(vector) for scalar, vector in row}

    def row(self, lazy: _LazyRow) -> Row:
        result = []
        products: dict[tuple[int, ...], Scalar] = {}
        for (scalar, powers), vector in lazy.items():
            if powers not in products:
                products[powers] = Scalar(scalar.alphabet)
                for point, power in zip(self.watched, powers, strict=True):
                    if power:
                        products[powers] *= self.chart.nearness(point) ** power
            result.append((scalar * products[powers], vector))
        return result

    def _shortened(self, lazy: _LazyRow) -> _LazyRow:
        fiber = self.chart.fiber
        if len(lazy) <= _LONGEST_LAZY_ROW + 2 * fiber.system.dimension:
            return lazy
        return self.lazy(regroup(fiber.alphabet, self.row(lazy), cancel=False))

    def reduce(
        self, parts: dict[int, _LazyRow]
    ) -> tuple[_LazyRow, dict[int, _LazyRow], list[_LazyRow]]:
        """Return the residue, the primitive s by pole order, and s at the watched points."""
        primitive: dict[int, _LazyRow] = {}
        partial_sums: list[_LazyRow] = [{} for _ in self.watched]
        for order in range(max(parts, default=1), 0, -1):
            pole: _LazyRow = {}
            add_matrix(pole, 1, parts.get(order, {}))
            for point, partial_sum in zip(self.watched, partial_sums, strict=True):
                add_matrix(pole, 1, product(partial_sum, point.residue))
            if order == 1:
                break
            term = {
                key: _times_resolvent(vector, self.chart.residue, order - 1)
                for key, vector in self._shortened(pole).items()
            }
            primitive[order - 1] = term
            for i, partial_sum in enumerate(partial_sums):
                add_matrix(partial_sum, 1, term)
                partial_sums[i] = {
                    (scalar, (*powers[:i], powers[i] + 1, *powers[i + 1 :])): vector
                    for (scalar, powers), vector in self._shortened(partial_sum).items()
                }
        return pole, primitive, partial_sums

    def constant_term(self, primitive: dict[int, _LazyRow]) -> Row:
        """Return the row that gives the term z^0 log(z)^0 of s * J from the limit of J.

        Reducing s J dz/z to a residue c and a new primitive s' shows that this row is c, plus the
        row of s' times the residue of the connection.
        """
        total: _LazyRow = {}
        power: Matrix = {i: {i: 1} for i in range(self.chart.fiber.system.dimension)}
        while power and any(primitive.values()):
            residue, primitive, _ = self.reduce({k + 1: term for k, term in primitive.items()})
            add_matrix(total, 1, product(residue, power))
            power = product(power, self.chart.residue)
        return self.row(total)


class Reduction(NamedTuple):
    """The integral as rows for the K_sigma and for the limits of J at both ends."""

    residues: dict[Point, Row]
    at_zero: Row
    at_infinity: Row
    poles_at_zero: PrincipalPart
    poles_at_infinity: PrincipalPart


def row_times(row: Row, matrix: Matrix) -> Row:
    images = ((scalar, times(vector, matrix)) for scalar, vector in row)
    return [(scalar, image) for scalar, image in images if image]


def _negated(row: Row) -> Row:
    return [(-scalar, vector) for scalar, vector in row]


def hermite_reduce(fiber: Fiber) -> Reduction:
    origin = fiber.origin
    residues: dict[Point, Row] = {point: [] for point in fiber.points}
    boundary: dict[Point | None, Row] = {origin: [], None: []}
    poles = {}
    for point in [*fiber.points, None]:
        chart = Chart(fiber, point)
        poles[point] = principal_part(chart, fiber.system.row)
        local = _LocalReduction(chart, [p for p in chart.others if p.residue or p is origin])
        parts = {order: local.lazy(row) for order, row in poles[point].items()}
        residue, primitive, values = local.reduce(parts)
        if point is not None:
            residues[point] += local.row(residue)
        for other, value in zip(local.watched, values, strict=True):
            residues[other] += _negated(local.row(product(value, other.residue)))
            if other is origin:
                boundary[origin] += local.row(value)
        if point in boundary:
            boundary[point] += local.constant_term(primitive)
    at_zero = _negated(boundary[origin])
    return Reduction(residues, at_zero, boundary[None], poles[origin], poles[None])


def residue_row(chart: Chart) -> Row:
    """Return the row that gives the coefficient of dx/x from the limit of J, at 0 or infinity."""
    local = _LocalReduction(chart, [point for point in chart.others if point.residue])
    poles = principal_part(chart, chart.fiber.system.row)
    higher = {order - 1: local.lazy(row) for order, row in poles.items() if order > 1}
    row = poles.get(1, []) + local.constant_term(higher)
    return row if chart.point else _negated(row)
