"""The fibration basis: products of one word for each variable.

The letters of a variable are irreducible polynomials P in it and in the later variables. A word
is the iterated integral of the forms dlog(P) from 0, with the later variables held fixed. A linear
P with the root sigma is thus the letter sigma of G.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from sage_mpl.algebra.constants import Constant, Monomial, untag
from sage_mpl.algebra.letters import Alphabet, Letter, coefficients_in
from sage_mpl.algebra.sage_polynomials import polynomial_to_sage, scalar_to_sage
from sage_mpl.algebra.scalars import Scalar, scalar_sum
from sage_mpl.algebra.sparse import (
    Matrix,
    Vector,
    add_entry,
    add_matrix,
    dot,
    product,
    ratio,
    transpose,
)
from sage_mpl.engine.fiber import add_dlog
from sage_mpl.engine.system import Connection, System
from sage_mpl.words.shuffle import Word

Words = tuple[Word, ...]
Terms = dict[tuple[Words, Monomial], Any]  # the coefficients are Sage rational functions


def restriction_to_zero(alphabet: Alphabet, connection: Connection, variable: int) -> Connection:
    """Return the connection of the regularised limit where the first variable is 0."""
    restricted: Connection = {}
    for letter, matrix in connection.items():
        lowest = coefficients_in(letter.polynomial, variable)[0]
        add_dlog(restricted, Scalar.from_polynomial(alphabet, lowest), matrix)
    return restricted


def _fibration(system: System, variables: Sequence[int]) -> list[Connection]:
    """Return the part of the connection along each variable, with the earlier ones at 0."""
    connection, fibres = system.connection, []
    for variable in variables:
        fibres.append({a: matrix for a, matrix in connection.items() if a.degrees[variable]})
        connection = restriction_to_zero(system.alphabet, connection, variable)
    return fibres


def paths(rows: Matrix, fibres: Sequence[Connection]) -> Iterator[tuple[Words, Matrix]]:
    if not fibres:
        yield (), rows
        return
    stack: list[tuple[tuple[Letter, ...], Matrix]] = [((), rows)]
    while stack:
        word, rows = stack.pop()
        for later, image in paths(rows, fibres[1:]):
            yield (word, *later), image
        for letter, matrix in fibres[0].items():
            if image := product(rows, matrix):
                stack.append(((*word, letter), image))


def constants_by_order(system: System) -> dict[int, Constant]:
    """Return the value of a system without variables."""
    result: dict[int, Constant] = {}
    for tagged, values in system.values.items():
        order, monomial = untag(tagged)
        value = sum(scalar.number * dot(vector, values) for scalar, vector in system.row)
        add_matrix(result, 1, {order: {monomial: value}} if value else {})
    return result


def terms_by_order(system: System, field: Any) -> dict[int, Terms]:
    """Return the normal form in the variables of ``field``, for each tagged order in eps."""
    alphabet = system.alphabet
    fibres = _fibration(system, [alphabet.names.index(name) for name in field.variable_names()])
    letters = {
        letter: polynomial_to_sage(alphabet, letter.polynomial, field.ring())
        for fibre in fibres
        for letter in fibre
    }
    sums: dict[frozenset[Any], Any] = {}

    def coefficient(weights: Vector) -> Any:
        scale = weights[min(weights)]
        key = frozenset((i, str(ratio(weight, scale))) for i, weight in weights.items())
        if key not in sums:
            terms = ((ratio(weight, scale), system.row[i][0]) for i, weight in weights.items())
            sums[key] = scalar_to_sage(scalar_sum(alphabet, terms), field)
        return sums[key] * field.base_ring()((int(scale.numerator), int(scale.denominator)))

    values = transpose(system.values)
    result: dict[int, Terms] = {}
    for words, rows in paths(dict(enumerate(vector for _, vector in system.row)), fibres):
        converted = tuple(tuple(letters[letter] for letter in word) for word in words)
        for tagged, weights in transpose(product(rows, values)).items():
            order, monomial = untag(tagged)
            add_entry(result.setdefault(order, {}), (converted, monomial), coefficient(weights))
    return result
