"""Systems for the functions that integrands are made of, and their sums and products."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce

from sage_mpl.algebra.constants import (
    Constant,
    divided_powers,
    linear_combination,
    multiply_monomials,
    rational_log,
    tag,
)
from sage_mpl.algebra.letters import Alphabet, Letter
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Rational, Vector, add_matrix, add_row, transpose
from sage_mpl.engine.base_values import leading_term
from sage_mpl.engine.fiber import add_dlog
from sage_mpl.engine.minimize import minimize
from sage_mpl.engine.system import Connection, Row, System
from sage_mpl.periods.values.transport import Values, add_constant_multiple


def rational_function(scalar: Scalar) -> System:
    return System(scalar.alphabet, 1, [(scalar, {0: 1})], {}, {(): {0: 1}})


def times_constant(system: System, constant: Constant) -> System:
    values: Values = {}
    add_constant_multiple(values, constant, system.values)
    return replace(system, values=values)


def system_sum(alphabet: Alphabet, systems: Iterable[System]) -> System:
    row: Row = []
    connection: Connection = {}
    values: Values = {}
    offset = 0
    for system in systems:

        def shifted(vector: Vector, offset: int = offset) -> Vector:
            return {i + offset: value for i, value in vector.items()}

        row += [(scalar, shifted(vector)) for scalar, vector in system.row]
        for letter, matrix in system.connection.items():
            connection.setdefault(letter, {}).update(
                shifted({i: shifted(r) for i, r in matrix.items()})
            )
        add_matrix(values, 1, {m: shifted(vector) for m, vector in system.values.items()})
        offset += system.dimension
    return minimize(System(alphabet, offset, row, connection, values))


def _tensor_product(left: System, right: System) -> System:
    size = right.dimension

    def tensor(u: Vector, v: Vector) -> Vector:
        return {i * size + j: a * b for i, a in u.items() for j, b in v.items()}

    connection: Connection = {}
    for letter, matrix in left.connection.items():
        connection[letter] = {
            i * size + j: tensor(row, {j: 1}) for i, row in matrix.items() for j in range(size)
        }
    for letter, matrix in right.connection.items():
        for i in range(left.dimension):
            block = {i * size + j: tensor({i: 1}, row) for j, row in matrix.items()}
            add_matrix(connection.setdefault(letter, {}), 1, block)
    values: Values = {}
    for m, u in left.values.items():
        for n, v in right.values.items():
            factor, monomial = multiply_monomials(m, n)
            add_row(values, monomial, factor, tensor(u, v))
    row = [(r * s, tensor(u, v)) for r, u in left.row for s, v in right.row]
    system = System(left.alphabet, left.dimension * size, row, connection, values)
    return minimize(system) if min(left.dimension, size) > 1 else system


def system_product(systems: Iterable[System]) -> System:
    return reduce(_tensor_product, systems)


def _shift(size: int) -> dict[int, Vector]:
    return {i: {i + 1: 1} for i in range(size - 1)}


def divided_log_power(argument: Scalar, power: int) -> System:
    """Return log(argument)^power / power!, with the principal value near the base point."""
    alphabet, argument = argument.alphabet, argument.factored()
    connection: Connection = {}
    add_dlog(connection, argument, _shift(power + 1))
    powers = divided_powers(rational_log(leading_term(argument)[0]), power + 1)
    values = transpose(dict(enumerate(reversed(powers))))
    return System(alphabet, power + 1, [(Scalar(alphabet), {0: 1})], connection, values)


def expansion(
    coefficients: Sequence[Scalar], powers: Mapping[Letter, Rational], rate: Constant, orders: range
) -> System:
    """Expand eps^orders.start * sum_j coefficients[j] eps^j * prod letter^(power * eps).

    A further factor is exp(rate * eps). Each order solves the same system from its own base value,
    which a tag marks.
    """
    size = len(orders)
    connection = {a: {i: {i + 1: power} for i in range(size - 1)} for a, power in powers.items()}
    logs = ((power, rational_log(letter.leading_term[0])) for letter, power in powers.items())
    start = divided_powers(linear_combination([(1, rate), *logs]), size)
    values: Values = {}
    for k, order in enumerate(orders):
        vectors = transpose({k - j: constant for j, constant in enumerate(start[: k + 1])})
        add_constant_multiple(values, {tag(order): 1}, vectors)
    row = [(scalar, {j: 1}) for j, scalar in enumerate(coefficients[:size]) if scalar]
    return System(coefficients[0].alphabet, size, row, connection if size > 1 else {}, values)
