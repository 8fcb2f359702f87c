"""A system seen as a function of one variable x: its singular points and its local charts."""

from __future__ import annotations

from functools import cached_property

from sage_mpl.algebra.letters import Letter, coefficients_in
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Matrix, add_matrix, matrix_sum
from sage_mpl.engine.system import Connection, System


class Singularity:
    """A term ``residue * dlog(x - position)`` of a connection."""

    def __init__(self, position: Scalar, residue: Matrix) -> None:
        self.position, self.residue = position, residue


class Point(Singularity):
    """The zero of the letter ``slope * (x - position)``."""

    def __init__(self, system: System, letter: Letter, variable: int, index: int) -> None:
        self.letter, self.index = letter, index
        self.constant_part, self.linear_part = coefficients_in(letter.polynomial, variable)
        self.slope = Scalar.from_polynomial(system.alphabet, self.linear_part).factored()
        constant = Scalar.from_polynomial(system.alphabet, self.constant_part).factored()
        super().__init__(-constant / self.slope, system.connection.get(letter, {}))

    def __hash__(self) -> int:
        return self.index


def add_dlog(connection: Connection, function: Scalar, matrix: Matrix) -> None:
    """Add ``matrix * dlog(function)`` to a connection, in place."""
    for letter, power in function.factored().exponents.items():
        add_matrix(connection.setdefault(letter, {}), power, matrix)
        if not connection[letter]:
            del connection[letter]


class Fiber:
    """The connection as sum_sigma A_sigma dlog(x - sigma) + B. The point 0 comes first."""

    def __init__(self, system: System, variable: int) -> None:
        self.system, self.variable, self.alphabet = system, variable, system.alphabet
        letters = dict.fromkeys([self.alphabet.variables[variable], *system.letters()])
        moving = [letter for letter in letters if letter.degrees[variable]]
        self.points = [Point(system, letter, variable, i) for i, letter in enumerate(moving)]
        self.origin = self.points[0]
        self.point_of = {point.letter: point for point in self.points}
        self._zeros = dict(self.point_of)
        self._differences: dict[tuple[Point, Point], Scalar] = {}

    def zero_of(self, letter: Letter) -> Point:
        """Return the point of any letter that is linear in x, also if nothing is singular there."""
        if letter not in self._zeros:
            self._zeros[letter] = Point(self.system, letter, self.variable, len(self._zeros))
        return self._zeros[letter]

    def difference(self, left: Point, right: Point) -> Scalar:
        """Return the difference of two positions, factored."""
        if right is self.origin:
            return left.position
        if left.index < right.index:
            return -self.difference(right, left)
        if (left, right) not in self._differences:
            self._differences[left, right] = (left.position - right.position).factored()
        return self._differences[left, right]

    @cached_property
    def connection_at_infinity(self) -> Connection:
        """The part B, which is the connection of the regularised limit at infinity."""
        connection = {
            letter: matrix_sum([(1, matrix)])
            for letter, matrix in self.system.connection.items()
            if letter not in self.point_of
        }
        for point in self.points:
            add_dlog(connection, point.slope, point.residue)
        return connection

    @cached_property
    def connection_at_zero(self) -> Connection:
        connection = {a: matrix_sum([(1, m)]) for a, m in self.connection_at_infinity.items()}
        for point in self.points[1:]:
            add_dlog(connection, point.position, point.residue)
        return connection


class Chart:
    """The coordinate z = x - sigma at a point, or z = 1/x if the point is ``None``."""

    def __init__(self, fiber: Fiber, point: Point | None) -> None:
        self.fiber, self.point = fiber, point
        if point is None:
            self.residue = matrix_sum((-1, other.residue) for other in fiber.points)
            self.others = fiber.points[1:]
        else:
            self.residue = point.residue
            self.others = [other for other in fiber.points if other is not point]

    def nearness(self, other: Point) -> Scalar:
        """Return 1/z at another point."""
        if self.point is None:
            return other.position
        return self.fiber.difference(other, self.point) ** -1
