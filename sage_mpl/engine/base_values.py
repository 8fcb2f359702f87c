"""The values at the base point of the functions that one integration creates.

Near the base point each singular point is a number times a monomial. The path from 0 to infinity
meets one such scale after the other; at each, the smaller points have merged into 0 and the larger
ones are out of sight.
"""

from collections.abc import Iterable, Mapping, Sequence

from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Matrix, Rational, add_matrix, add_row, narrow, ratio, transpose
from sage_mpl.engine.fiber import Singularity
from sage_mpl.periods.values.transport import Values, transport


def leading_term(scalar: Scalar) -> tuple[Rational, tuple[int, ...]]:
    """Return the coefficient and the exponents of a factored scalar near the base point."""
    coefficient, exponents = scalar.number, [0] * len(scalar.alphabet.names)
    for letter, power in scalar.exponents.items():
        number, monomial = letter.leading_term
        coefficient = (
            coefficient * number**power if power > 0 else ratio(coefficient, number**-power)
        )
        exponents = [a + power * b for a, b in zip(exponents, monomial, strict=True)]
    return narrow(coefficient), tuple(exponents)


def _scales(points: Sequence[Singularity]) -> list[dict[Rational, list[Singularity]]]:
    """Group the points by monomial, from the smallest, and then by coefficient."""
    scales: dict[tuple[int, ...], dict[Rational, list[Singularity]]] = {}
    for point in points:
        coefficient, exponents = leading_term(point.position)
        scales.setdefault(exponents, {}).setdefault(coefficient, []).append(point)
    return [scales[exponents] for exponents in sorted(scales, reverse=True)]


def influencing(matrices: Sequence[Matrix], coordinates: Iterable[int]) -> set[int]:
    """Return the coordinates that the given ones depend on."""
    found = set(coordinates)
    for i in sorted({i for matrix in matrices for i in matrix}):
        if i in found:
            found.update(j for matrix in matrices for j in matrix.get(i, ()))
    return found


def integrate_base_values(
    singularities: Sequence[Singularity],
    values: Values,
    wanted: Mapping[Singularity, set[int]],
    wanted_at_infinity: Iterable[int] = (),
) -> tuple[dict[Singularity, Values], Values]:
    """Return the K_sigma and the limit of J at infinity, in the wanted coordinates.

    The first singularity is at 0. Leaving out the other coordinates keeps constants of
    needlessly high weight from arising.
    """
    matrices = [point.residue for point in singularities]
    needed = influencing(matrices, set(wanted_at_infinity).union(*wanted.values()))
    size = max(needed, default=0) + 1
    residues = {
        point: transpose({i: row for i, row in point.residue.items() if i in needed})
        for point in singularities
    }
    current: Values = {}
    for monomial, vector in values.items():
        add_row(current, monomial, 1, {i: a for i, a in vector.items() if i in needed})
    integrals: dict[Singularity, Values] = {point: {} for point in singularities}
    passed = [singularities[0]]
    for scale in _scales(singularities[1:]):
        classes = {0: passed, **scale}
        operators: dict[Rational, Matrix] = {}
        for block, (position, points) in enumerate(classes.items(), start=1):
            copied = set().union(*(wanted.get(point, ()) for point in points))
            operators[position] = {i: {block * size + i: 1} for i in sorted(copied)}
            for point in points:
                add_matrix(operators[position], 1, residues[point])
        blocks: list[Values] = [{} for _ in range(len(classes) + 1)]
        for monomial, vector in transport(operators, current).items():
            for coordinate, value in vector.items():
                block, i = divmod(coordinate, size)
                blocks[block].setdefault(monomial, {})[i] = narrow(value)
        current = blocks[0]
        for points, increment in zip(classes.values(), blocks[1:], strict=True):
            for point in points:
                add_matrix(integrals[point], 1, increment)
        passed = [point for points in classes.values() for point in points]
    return integrals, current
