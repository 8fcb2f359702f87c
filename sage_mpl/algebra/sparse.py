"""Sparse exact linear algebra.

A vector is a dictionary without zero values, and a matrix is a dictionary of its nonzero rows.
The matrices of this package are graded by weight, so almost all their entries vanish.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeVar

from flint import fmpq

Key = TypeVar("Key", bound=Hashable)
Rational = Any  # a Python integer where possible, since it is faster; otherwise an fmpq
Vector = dict[int, Rational]
Matrix = dict[int, Vector]


def narrow(number: Rational) -> Rational:
    """Return ``number`` as a Python integer if it is one."""
    if type(number) is int:
        return number
    return int(number.numerator) if number.denominator == 1 else number


def ratio(numerator: Rational, denominator: Rational) -> Rational:
    return narrow(fmpq(1) * numerator / denominator)


def add_entry(target: dict[Key, Any], key: Key, value: Any) -> None:
    total = target[key] + value if key in target else value
    if total:
        target[key] = total
    else:
        target.pop(key, None)


def add_multiple(target: dict[Key, Any], factor: Any, source: Mapping[Key, Any]) -> None:
    """Add ``factor * source`` to ``target``, in place."""
    if not factor:
        return
    for key, value in source.items():
        if key in target:
            if total := target[key] + factor * value:
                target[key] = total
            else:
                del target[key]
        else:
            target[key] = factor * value


def scaled(factor: Any, vector: Mapping[Key, Any]) -> dict[Key, Any]:
    return {key: factor * value for key, value in vector.items()} if factor else {}


def add_row(matrix: dict[Key, dict[Any, Any]], key: Key, factor: Any, row: Mapping) -> None:
    """Add ``factor * row`` to the row ``key`` of ``matrix``, in place."""
    target = matrix.setdefault(key, {})
    add_multiple(target, factor, row)
    if not target:
        del matrix[key]


def add_matrix(target: dict[Key, dict[Any, Any]], factor: Any, source: Mapping) -> None:
    for key, row in source.items():
        add_row(target, key, factor, row)


def matrix_sum(terms: Iterable[tuple[Rational, Matrix]]) -> Matrix:
    total: Matrix = {}
    for factor, matrix in terms:
        add_matrix(total, factor, matrix)
    return total


def times(row: Mapping[Any, Any], matrix: Mapping[Any, Mapping[Key, Any]]) -> dict[Key, Any]:
    """Return the row vector ``row * matrix``."""
    product: dict[Key, Any] = {}
    for key, value in row.items():
        if key in matrix:
            add_multiple(product, value, matrix[key])
    return product


def product(left: Mapping[Key, Mapping], right: Mapping) -> dict[Key, dict[Any, Any]]:
    return {key: image for key, row in left.items() if (image := times(row, right))}


def transpose(matrix: Mapping[Any, Mapping[Key, Any]]) -> dict[Key, dict[Any, Any]]:
    columns: dict[Key, dict[Any, Any]] = {}
    for i, row in matrix.items():
        for j, value in row.items():
            columns.setdefault(j, {})[i] = value
    return columns


def dot(left: Mapping[Key, Any], right: Mapping[Key, Any]) -> Any:
    return sum(value * right[key] for key, value in left.items() if key in right)


class Span:
    """A subspace in reduced echelon form: ``rows`` maps each pivot to its basis vector."""

    def __init__(self, choose_pivot: Callable[[Vector], int] = min) -> None:
        self.rows: Matrix = {}
        self._choose_pivot = choose_pivot

    def insert(self, vector: Vector) -> int | None:
        """Add ``vector``, and return the new pivot if the span grew."""
        rows = self.rows
        rest = dict(vector)
        for key, value in vector.items():
            if key in rows:
                add_multiple(rest, -value, rows[key])
        if not rest:
            return None
        pivot = self._choose_pivot(rest)
        inverse = ratio(1, rest[pivot])
        rest = {key: narrow(value * inverse) for key, value in rest.items()}
        for row in rows.values():
            if pivot in row:
                add_multiple(row, -row[pivot], rest)
        rows[pivot] = rest
        return pivot

    def close(self, seeds: Iterable[Vector], images: Callable[[Vector], Iterable[Vector]]) -> None:
        """Grow to the smallest span that holds ``seeds`` and the ``images`` of its vectors."""
        # Depth first, and from unreduced vectors: both keep the entries from swelling on the way.
        waiting = list(seeds)
        while waiting:
            vector = waiting.pop()
            if self.insert(vector) is not None:
                waiting.extend(images(vector))
