"""One integration over (0, infinity), and residues at its ends."""

from sage_mpl.algebra.sparse import add_row
from sage_mpl.engine.base_values import influencing, integrate_base_values
from sage_mpl.engine.end_points import order_of_divergence
from sage_mpl.engine.fiber import Chart, Fiber, Point, Singularity
from sage_mpl.engine.gauss_manin import GaussManin
from sage_mpl.engine.hermite import PrincipalPart, Reduction, hermite_reduce, residue_row, row_times
from sage_mpl.engine.minimize import minimal_system
from sage_mpl.engine.system import Row, System
from sage_mpl.periods.values.transport import Values


class Divergence(Exception):
    """The integrand behaves like dz / z^order at one end."""

    def __init__(self, variable: int, at_infinity: bool, order: int) -> None:
        super().__init__(variable, at_infinity, order)
        self.variable, self.at_infinity, self.order = variable, at_infinity, order


def _support(poles: PrincipalPart) -> set[int]:
    return {i for row in poles.values() for _, vector in row for i in vector}


def check_convergence(fiber: Fiber, reduction: Reduction) -> None:
    """Raise :class:`Divergence` unless the integral converges at both ends."""
    if poles := reduction.poles_at_zero:
        chart = Chart(fiber, fiber.origin)
        if order := order_of_divergence(
            chart, poles, fiber.connection_at_zero, fiber.system.values
        ):
            raise Divergence(fiber.variable, False, order)
    if poles := reduction.poles_at_infinity:
        connection = fiber.connection_at_infinity
        matrices = [*connection.values(), *(point.residue for point in fiber.points)]
        wanted = influencing(matrices, _support(poles))
        _, limit = integrate_base_values(fiber.points, fiber.system.values, {}, wanted)
        if order := order_of_divergence(Chart(fiber, None), poles, connection, limit):
            raise Divergence(fiber.variable, True, order)


def _assemble(fiber: Fiber, residues: dict[Point, Row], at_zero: Row, at_infinity: Row) -> System:
    """Return the sum of the rows times K_sigma and times the two limits of J."""
    blocks = GaussManin(fiber)
    row = blocks.place_row(at_zero + at_infinity, blocks.limit_block)
    for point in fiber.points:
        part = residues.get(point, []) + row_times(at_infinity, point.residue)
        row += blocks.place_row(part, point.index)

    def base_values(coordinates: set[int]) -> Values:
        wanted: dict[Singularity, set[int]] = {}
        for coordinate in coordinates:
            i, block = divmod(coordinate, blocks.stride)
            if block != blocks.limit_block:
                wanted.setdefault(fiber.points[block], set()).add(i)
        integrals, _ = integrate_base_values(fiber.points, fiber.system.values, wanted)
        parts = {point.index: integrals[point] for point in fiber.points}
        total: Values = {}
        for block, values in (parts | {blocks.limit_block: fiber.system.values}).items():
            for monomial, vector in values.items():
                add_row(total, monomial, 1, blocks.place(vector, block))
        return total

    return minimal_system(fiber.alphabet, row, blocks.images, base_values, lazy=True)


def pushforward(system: System, variable: int, check: bool = True) -> System:
    """Integrate the first remaining variable from 0 to infinity.

    Without ``check``, divergent terms are dropped, which gives the regularised integral.
    """
    fiber = Fiber(system, variable)
    reduction = hermite_reduce(fiber)
    if check:
        check_convergence(fiber, reduction)
    return _assemble(fiber, reduction.residues, reduction.at_zero, reduction.at_infinity)


def end_residue(system: System, variable: int, at_infinity: bool) -> System:
    """Return the coefficient of dx/x, without logarithms, in the expansion at 0 or infinity."""
    fiber = Fiber(system, variable)
    row = residue_row(Chart(fiber, None if at_infinity else fiber.origin))
    return _assemble(fiber, {}, *(([], row) if at_infinity else (row, [])))
