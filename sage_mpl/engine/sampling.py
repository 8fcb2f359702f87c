"""Linear relations among rational functions, from their values at random points.

The points are seeded, so a run repeats. By the Schwartz-Zippel lemma, a relation that does not
hold survives each spare point with probability at most degree / 2^48.
"""

import random
from math import prod

from flint import fmpq, nmod_mat

from sage_mpl.engine.letters import Alphabet, Letter, Polynomial
from sage_mpl.engine.scalars import Scalar
from sage_mpl.engine.system import Row
from sage_mpl.modular import rational_echelon_form, residue
from sage_mpl.sparse import Matrix, Rational, Span

_BITS = 48
_SPARE_POINTS = 2


class Sample:
    """The exact values of polynomials at a growing list of random points."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._random = random.Random(len(alphabet.names))
        self._variables = len(alphabet.names)
        self._points: list[list[int]] = []
        self._values: dict[int, tuple[Polynomial, list[int]]] = {}

    def number(self) -> int:
        return self._random.getrandbits(_BITS) + 1

    def values(self, polynomial: Polynomial, count: int) -> list[int]:
        while len(self._points) < count:
            self._points.append([self.number() for _ in range(self._variables)])
        # Keeping the polynomial keeps its address from being reused.
        _, values = self._values.setdefault(id(polynomial), (polynomial, []))
        values += [int(polynomial(*point)) for point in self._points[len(values) : count]]
        return values[:count]

    def exact(self, scalar: Scalar) -> Rational:
        """Return the value at the first point."""
        powers = scalar.exponents.items()
        letters = prod(fmpq(self.values(a.polynomial, 1)[0]) ** power for a, power in powers)
        return scalar.number * letters * self.values(scalar.numerator, 1)[0]

    def residues(self, scalars: list[Scalar], count: int, prime: int) -> nmod_mat:
        """Return the matrix of values, with one row for each point."""
        powers: dict[tuple[Letter, int], list[int]] = {}
        entries = []
        for scalar in scalars:
            number = residue(scalar.number, prime)
            column = [number * value for value in self.values(scalar.numerator, count)]
            for key in scalar.exponents.items():
                if key not in powers:
                    values = self.values(key[0].polynomial, count)
                    powers[key] = [pow(value, key[1], prime) for value in values]
                column = [a * b for a, b in zip(column, powers[key], strict=True)]
            entries += [value % prime for value in column]
        return nmod_mat(len(scalars), count, entries, prime).transpose()


def coefficient_span(alphabet: Alphabet, row: Row) -> Matrix:
    """Return, in echelon form, the smallest rational subspace that holds all values of ``row``."""
    if len(row) <= 1:
        span = Span()
        span.close((vector for scalar, vector in row if scalar), lambda _: ())
        return span.rows
    scalars = [scalar for scalar, _ in row]
    columns = sorted({column for _, vector in row for column in vector})
    position = {column: i for i, column in enumerate(columns)}
    sample = Sample(alphabet)
    count = 1 + _SPARE_POINTS

    def modulo(prime: int) -> nmod_mat:
        nonlocal count
        vectors = nmod_mat(len(row), len(columns), prime)
        for i, (_, vector) in enumerate(row):
            for column, value in vector.items():
                vectors[i, position[column]] = residue(value, prime)
        while True:
            values = sample.residues(scalars, count, prime) * vectors
            rank = values.rank()
            if rank + _SPARE_POINTS <= count or rank == min(len(row), len(columns)):
                return values
            count = rank + _SPARE_POINTS if rank < count else 2 * count

    return {
        columns[pivot]: {columns[i]: value for i, value in vector.items()}
        for pivot, vector in rational_echelon_form(modulo).items()
    }
