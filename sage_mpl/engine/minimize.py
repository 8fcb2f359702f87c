"""Minimisation, as for a weighted automaton: keep what the row reaches and the values excite."""

from collections.abc import Callable

from sage_mpl.algebra.letters import Alphabet, Letter
from sage_mpl.algebra.scalars import Scalar, scalar_sum, size_of_sum
from sage_mpl.algebra.sparse import Matrix, Span, Vector, add_row, narrow, product, times, transpose
from sage_mpl.engine.sampling import coefficient_span
from sage_mpl.engine.system import Connection, Row, System
from sage_mpl.periods.values.transport import Values

Images = Callable[[Vector], dict[Letter, Vector]]  # a row times each matrix of a connection
BaseValues = Callable[[set[int]], Values]  # right at least in the given coordinates

_LARGE_SUM = 200_000  # terms


def images_under(connection: Connection) -> Images:
    by_row = transpose(connection)

    def images(vector: Vector) -> dict[Letter, Vector]:
        result: dict[Letter, Vector] = {}
        for i, value in vector.items():
            for letter, row in by_row.get(i, {}).items():
                add_row(result, letter, value, row)
        return result

    return images


def regroup(alphabet: Alphabet, row: Row, cancel: bool = True) -> Row:
    """Return the same row with independent vectors, by adding up its scalars."""
    span = Span()
    for _, vector in row:
        span.insert(vector)
    return _form_sums(alphabet, row, span.rows, cancel)


def _form_sums(alphabet: Alphabet, row: Row, basis: Matrix, cancel: bool = True) -> Row:
    sums = (
        (scalar_sum(alphabet, ((v[pivot], s) for s, v in row if pivot in v), cancel), basis[pivot])
        for pivot in sorted(basis)
    )
    return [(scalar, vector) for scalar, vector in sums if scalar]


def _postpone_large_sums(row: Row, basis: Matrix) -> Row:
    """Take the vectors with large sums out of ``basis``, and return their part of the row.

    Each integration removes a variable, after which the same sums are far smaller.
    """
    postponed: dict[Scalar, Vector] = {}
    for pivot in list(basis):
        terms = [(vector[pivot], scalar) for scalar, vector in row if pivot in vector]
        if len(terms) > 1 and size_of_sum([scalar for _, scalar in terms]) > _LARGE_SUM:
            vector = basis.pop(pivot)
            for factor, scalar in terms:
                add_row(postponed, scalar, factor, vector)
    return list(postponed.items())


def _merge_equal_scalars(row: Row) -> Row:
    merged: dict[object, Vector] = {}
    units = {}
    for scalar, vector in row:
        if scalar:
            key = id(scalar.numerator), frozenset(scalar.exponents.items())
            units[key] = scalar
            add_row(merged, key, scalar.number, vector)
    return [(units[key] / units[key].number, vector) for key, vector in merged.items()]  # type: ignore[index]


def _narrowed(matrix: dict) -> dict:
    return {i: {j: narrow(value) for j, value in row.items()} for i, row in matrix.items()}


def minimal_system(
    alphabet: Alphabet, row: Row, images: Images, values: BaseValues, lazy: bool = False
) -> System:
    """Return the smallest equal system. With ``lazy``, very large sums are left as their terms."""
    row = _merge_equal_scalars(row)
    coefficients = coefficient_span(alphabet, row)
    reached = Span(min)
    reached.close(coefficients.values(), lambda vector: images(vector).values())
    basis = reached.rows
    if not basis:
        return System(alphabet)

    # The functions basis * J are numbered by their pivots, where each row shows its coordinates.
    restricted: Connection = {}
    for pivot, vector in basis.items():
        for letter, image in images(vector).items():
            restricted.setdefault(letter, {})[pivot] = {
                j: value for j, value in image.items() if j in basis
            }
    by_column = transpose(basis)
    start = product(values(set(by_column)), by_column)

    excited = Span(max)
    column_images = images_under({a: transpose(matrix) for a, matrix in restricted.items()})
    excited.close(start.values(), lambda vector: column_images(vector).values())
    index = {pivot: i for i, pivot in enumerate(sorted(excited.rows))}
    embedding = transpose({index[pivot]: vector for pivot, vector in excited.rows.items()})
    connection = {
        letter: _narrowed(matrix)
        for letter, rows in restricted.items()
        if (matrix := product({index[i]: r for i, r in rows.items() if i in index}, embedding))
    }
    selection = {pivot: {i: 1} for pivot, i in index.items()}

    projection = product(coefficients, embedding)
    surviving = Span(min)
    for vector in projection.values():
        surviving.insert(vector)
    projected = [(scalar, times(vector, projection)) for scalar, vector in row]
    wanted = _narrowed(surviving.rows)
    postponed = _postpone_large_sums(projected, wanted) if lazy else []
    new_row = _form_sums(alphabet, projected, wanted) + postponed
    new_values = _narrowed(product(start, selection))
    return System(alphabet, len(index), new_row, connection, new_values, not postponed)


def minimize(system: System) -> System:
    images = images_under(system.connection)
    return minimal_system(system.alphabet, system.row, images, lambda _: system.values)
