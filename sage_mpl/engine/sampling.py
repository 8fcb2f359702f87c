"""Linear relations among rational functions, from their values at random points.

Points and primes come from a hash of the functions, so a run repeats. By the Schwartz-Zippel lemma,
a relation that does not hold survives each spare point with probability at most degree / 2^48.
"""

from collections.abc import Mapping
from math import prod
from random import Random
from typing import Any

from flint import fmpq, nmod_mat

from sage_mpl.algebra.letters import Alphabet, Letter, Polynomial
from sage_mpl.algebra.modular import powers, rational_echelon_form, residue
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Matrix, Rational, Span, Vector
from sage_mpl.engine.system import Connection, Row
from sage_mpl.seeds import digest, seeded

_BITS = 48
_SPARE_POINTS = 2


def _vector_text(vector: Vector) -> str:
    try:
        return str(sorted(vector.items()))
    except ValueError:  # Python refuses to print a very long integer, and FLINT does not
        return str(sorted((i, fmpq(value)) for i, value in vector.items()))


def row_digest(row: Row) -> str:
    """Return a hash of the functions and vectors, which does not depend on their order."""
    numerators = {id(scalar.numerator): scalar.numerator for scalar, _ in row}
    digests = {key: digest(str(numerator)) for key, numerator in numerators.items()}
    texts = (
        f"{fmpq(scalar.number)} {digests[id(scalar.numerator)]} {_vector_text(vector)}"
        f"{sorted([(letter.digest, power) for letter, power in scalar.exponents.items()])}"
        for scalar, vector in row
    )
    return digest("".join(sorted(texts)))


def _matrix_digest(matrix: Mapping[Any, Vector]) -> str:
    return digest("".join(sorted(f"{key}{_vector_text(row)}" for key, row in matrix.items())))


def solution_digest(connection: Connection, values: Mapping[Any, Vector]) -> str:
    matrices = sorted(a.digest + _matrix_digest(matrix) for a, matrix in connection.items())
    return digest("".join([*matrices, _matrix_digest(values)]))


class PointOnPole(ZeroDivisionError):
    """A denominator vanishes at a random point, so another one is needed."""


class Sample:
    """The exact values of polynomials at a growing list of random points."""

    def __init__(self, alphabet: Alphabet, choose: Random) -> None:
        self._choose = choose
        self._variables = len(alphabet.names)
        self._points: list[list[int]] = []
        self._values: dict[int, tuple[Polynomial, list[int]]] = {}

    def number(self) -> int:
        return self._choose.getrandbits(_BITS) + 1

    def values(self, polynomial: Polynomial, count: int) -> list[int]:
        while len(self._points) < count:
            self._points.append([self.number() for _ in range(self._variables)])
        # Keeping the polynomial keeps its address from being reused.
        _, values = self._values.setdefault(id(polynomial), (polynomial, []))
        values += [int(polynomial(*point)) for point in self._points[len(values) : count]]
        return values[:count]

    def exact(self, scalar: Scalar) -> Rational:
        """Return the value at the first point."""
        factors = [(self.values(a.polynomial, 1)[0], k) for a, k in scalar.exponents.items()]
        if any(k < 0 and not value for value, k in factors):
            raise PointOnPole
        letters = prod(fmpq(value) ** k for value, k in factors)
        return scalar.number * letters * self.values(scalar.numerator, 1)[0]

    def residues(self, scalars: list[Scalar], count: int, prime: int) -> nmod_mat:
        """Return the matrix of values, with one row for each point."""
        known: dict[tuple[Letter, int], list[int]] = {}
        entries = []
        for scalar in scalars:
            number = residue(scalar.number, prime)
            column = [number * value for value in self.values(scalar.numerator, count)]
            for key in scalar.exponents.items():
                if key not in known:
                    values = self.values(key[0].polynomial, count)
                    known[key] = powers(values, key[1], prime)
                column = [a * b for a, b in zip(column, known[key], strict=True)]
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
    choose = seeded(row_digest(row))
    sample = Sample(alphabet, choose)
    count = 1 + _SPARE_POINTS

    def modulo(prime: int) -> nmod_mat:
        nonlocal count, sample
        vectors = nmod_mat(len(row), len(columns), prime)
        for i, (_, vector) in enumerate(row):
            for column, value in vector.items():
                vectors[i, position[column]] = residue(value, prime)
        while True:
            try:
                values = sample.residues(scalars, count, prime) * vectors
            except ZeroDivisionError:  # a point on a pole would spoil every prime
                sample = Sample(alphabet, choose)
                raise
            rank = values.rank()
            if rank + _SPARE_POINTS <= count or rank == min(len(row), len(columns)):
                return values
            count = rank + _SPARE_POINTS if rank < count else 2 * count

    return {
        columns[pivot]: {columns[i]: value for i, value in vector.items()}
        for pivot, vector in rational_echelon_form(modulo, choose).items()
    }
