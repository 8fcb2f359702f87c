"""Transport a solution of dJ = sum_c A_c dlog(y - c) J along the real line, from 0 to infinity.

Values at both ends are regularised in the coordinates y and 1/y. The path passes below every
positive point. Operators act on row vectors, so they are the transposes of the A_c.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations, pairwise

from sage_mpl.algebra.algebraic_numbers import (
    Number,
    absolute,
    is_on_path,
    is_positive,
    is_real,
    logarithm,
    quotient,
    real_part,
)
from sage_mpl.algebra.constants import I_PI, ONE, Constant, Monomial, multiply, multiply_monomials
from sage_mpl.algebra.sparse import Matrix, Vector, add_row, matrix_sum, ratio, scaled, times
from sage_mpl.periods.values.at_one import LYNDON_LENGTH, through_lyndon_words, value_at_one
from sage_mpl.words.shuffle import Word

Values = dict[Monomial, Vector]  # a vector of constants, by monomial
Operators = Mapping[Number, Matrix]
INFINITY = None


def add_constant_multiple(target: Values, constant: Constant, values: Values) -> None:
    for left, factor in constant.items():
        for right, vector in values.items():
            sign, monomial = multiply_monomials(left, right)
            add_row(target, monomial, sign * factor, vector)


def _apply(values: Values, operator: Matrix) -> Values:
    return {m: image for m, vector in values.items() if (image := times(vector, operator))}


def _exponential(constant: Constant, operator: Matrix, values: Values) -> Values:
    if not constant:
        return values
    total: Values = {}
    power, k = ONE, 0
    while values:
        add_constant_multiple(total, power, values)
        k += 1
        power, values = scaled(ratio(1, k), multiply(power, constant)), _apply(values, operator)
    return total


def _images(vector: Vector, operators: Operators) -> Iterator[tuple[Word, Vector]]:
    """Yield each word with its image of ``vector``, as long as that is not zero."""
    stack: list[tuple[Word, Vector]] = [((), vector)]
    while stack:
        word, vector = stack.pop()
        yield word, vector
        for letter, operator in operators.items():
            if image := times(vector, operator):
                stack.append(((letter, *word), image))


def _sum_over_words(
    operators: Operators, values: Values, value: Callable[[Word], Constant]
) -> Values:
    total: Values = {}
    for monomial, start in values.items():
        column: Values = {}
        for word, vector in _images(start, operators):
            for factor, coefficient in value(word).items():
                add_row(column, factor, coefficient, vector)
        add_constant_multiple(total, {monomial: 1}, column)
    return total


def _difference(left: Number | None, right: Number | None) -> Number:
    """Return the determinant of two points of the projective line."""
    return 1 if left is INFINITY else -1 if right is INFINITY else left - right


def _cross_ratio(y: Number, zero: Number, one: Number, pole: Number) -> Number:
    """Return the image of ``y`` under the Moebius map with that zero, one and pole."""
    if y == zero:
        return 0
    numerator = _difference(y, zero) * _difference(one, pole)
    return quotient(numerator, _difference(y, pole) * _difference(one, zero))


def _segment(
    residues: Operators, start: Number, end: Number, pole: Number, values: Values
) -> Values:
    """Transport between neighbouring points, in the coordinate that sends ``pole`` to infinity."""

    def log_slope(zero: Number, one: Number) -> Constant:
        slope = quotient(_difference(one, pole), _difference(zero, pole) * _difference(one, zero))
        return logarithm(absolute(slope))

    operators = {
        _cross_ratio(point, start, end, pole): operator
        for point, operator in residues.items()
        if point != pole and operator
    }
    values = _exponential(scaled(-1, log_slope(start, end)), residues[start], values)
    values = _sum_over_words(operators, values, value_at_one)
    return _exponential(log_slope(end, start), residues[end], values)


def _turned(operators: Operators, unit: Number, values: Values) -> Values:
    """Transport in the coordinate y / unit, which puts the path below the real line."""
    values = _exponential(logarithm(unit), operators.get(0, {}), values)
    values = _by_segments({quotient(c, unit): a for c, a in operators.items()}, values)
    return _exponential(logarithm(unit), matrix_sum((-1, a) for a in operators.values()), values)


def _by_segments(operators: Operators, values: Values) -> Values:
    points = [c for c in operators if c != 0]
    if points and not is_real(first := points[0]) and all(is_real(c / first) for c in points):
        return _turned(operators, first if first.value.imag() > 0 else -first, values)
    residues = {0: {}, **operators, INFINITY: matrix_sum((-1, a) for a in operators.values())}
    real = sorted((c for c in operators if c != 0 and is_real(c)), key=real_part)
    path = [0, *filter(is_positive, real), INFINITY]
    circle = path + [c for c in real if not is_positive(c)]
    if len(circle) == 2:
        circle.append(-1)
    for i, (start, end) in enumerate(pairwise(path)):
        values = _segment(residues, start, end, circle[(i + 2) % len(circle)], values)
        if end is not INFINITY:
            values = _exponential(I_PI, residues[end], values)
    return values


def _is_tabulated(points: list[Number]) -> bool:
    """Tell whether these points, with 0 and infinity, are at most three or are harmonic."""
    return len(points) <= 2 and all(
        a == -1 * b or a == 2 * b or b == 2 * a for a, b in combinations(points, 2)
    )


def _shifts(word: Word) -> dict[Number, Matrix]:
    """Return the system whose coordinates are the suffixes of ``word``, from the longest."""
    shifts: dict[Number, Matrix] = {}
    for position, letter in enumerate(word):
        shifts.setdefault(letter, {})[position + 1] = {position: 1}
    return shifts


def _first_coordinate(values: Values) -> Constant:
    return {monomial: vector[0] for monomial, vector in values.items() if 0 in vector}


@lru_cache(maxsize=2**16)
def half_line_value(word: Word) -> Constant:
    """Return the regularised G(word; infinity). The result is shared: do not change it."""
    if not word:
        return ONE
    if len(word) == 1 and is_positive(word[0]):
        return scaled(-1, logarithm(word[0])) | I_PI
    if len(word) == 1:
        return scaled(-1, logarithm(-word[0])) if word[0] != 0 else {}
    if len(word) <= LYNDON_LENGTH and not _is_tabulated(list(set(word) - {0})):
        if (value := through_lyndon_words(word, half_line_value)) is not None:
            return value
    return _first_coordinate(_by_segments(_shifts(word), {(): {len(word): 1}}))


def transport(operators: Operators, values: Values) -> Values:
    """Return the regularised value at infinity of the solution with these ``values`` at 0."""
    operators = {point: operator for point, operator in operators.items() if operator}
    points = [point for point in operators if point != 0]
    if not points:
        return values
    if _is_tabulated(points):
        return _by_segments(operators, values)
    # One change of coordinate for all words would hide the known values among unknown ones.
    return _sum_over_words(operators, values, half_line_value)


@lru_cache(maxsize=2**14)
def path_value(word: Word) -> Constant:
    """Return the regularised G(word; 1) for any letters. The path passes below those on it."""
    inside = sorted(filter(is_on_path, set(word)), key=real_part)
    if not inside:
        return value_at_one(word)
    if len(word) <= LYNDON_LENGTH and (value := through_lyndon_words(word, path_value)) is not None:
        return value
    shifts = {0: {}, 1: {}, **_shifts(word)}
    values: Values = {(): {len(word): 1}}
    for start, end in pairwise([0, *inside, 1]):
        values = _segment(shifts, start, end, INFINITY, values)
        if end != 1:
            values = _exponential(I_PI, shifts[end], values)
    return _first_coordinate(values)
