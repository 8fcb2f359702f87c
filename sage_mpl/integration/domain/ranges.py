"""Ranges of integration, and their change to (0, infinity)."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity

from sage_mpl import limits
from sage_mpl.algebra.letters import Alphabet, Letter, Polynomial, coefficients_in
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.substitution import substitution
from sage_mpl.errors import MPLError, abridged
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.reader import Reader
from sage_mpl.integrands.variables import infinite_sign, normalised, variable_name, variable_names


class Range(NamedTuple):
    name: str
    lower: Any = 0
    upper: Any = Infinity

    def is_half_line(self) -> bool:
        return infinite_sign(self.upper) > 0 and not infinite_sign(self.lower) and self.lower == 0

    def names_in_bounds(self) -> list[str]:
        finite = (bound for bound in (self.lower, self.upper) if not infinite_sign(bound))
        return [name for bound in finite for name in variable_names(normalised(bound))]


def _is_range(entry: Any) -> bool:
    """Tell a triple (x, a, b) from three variables."""
    if not isinstance(entry, tuple | list) or len(entry) != 3:
        return False
    bounds = entry[1:]
    return not any(isinstance(b, tuple | list) for b in entry) and not all(
        isinstance(b, str) or str(b).isidentifier() for b in bounds
    )


def is_triple_of_symbols(variables: Any) -> bool:
    """Tell whether this may be one range as well as three variables."""
    return (
        isinstance(variables, tuple)
        and len(variables) == 3
        and not any(isinstance(bound, str) for bound in variables[1:])
        and all(str(entry).isidentifier() for entry in variables)
    )


def may_be_variables(triple: Sequence[Any], names: Collection[str], fixed: Collection[str]) -> bool:
    """Tell whether three symbols differ, are among an integrand's names, and are not fixed."""
    return len(set(map(str, triple)) & set(names) - set(fixed)) == 3


def read_ranges(variables: Any) -> list[Range]:
    if isinstance(variables, str):
        variables = variables.replace(",", " ").split()
    if _is_range(variables) or not isinstance(variables, tuple | list):
        variables = [variables]
    ranges = []
    for entry in variables:
        if not isinstance(entry, tuple | list):
            ranges.append(Range(variable_name(entry)))
        elif len(entry) == 3:
            ranges.append(Range(variable_name(entry[0]), entry[1], entry[2]))
        else:
            raise MPLError(f"a range is a variable or (variable, lower, upper), not {entry}")
    names = [each.name for each in ranges]
    for i, each in enumerate(ranges):
        if each.name in names[:i]:
            raise MPLError(f"the variable {each.name} is repeated")
        if inner := set(each.names_in_bounds()) & set(names[: i + 1]):
            raise MPLError(
                f"the bounds of {each.name} depend on {min(inner)}: list the variables innermost "
                "first, so that bounds depend on later ones only"
            )
    return ranges


def _linear_parts(alphabet: Alphabet, polynomial: Polynomial, variable: int) -> list[Scalar]:
    parts = [*coefficients_in(polynomial, variable), alphabet.one * 0]
    return [Scalar.from_polynomial(alphabet, part) for part in parts[:2]]


@dataclass(frozen=True)
class Cell:
    """An integral over the positive orthant of the first variables of its alphabet."""

    integrand: Expression
    changes: tuple[tuple[int, Scalar], ...] = ()  # the Moebius maps that led here

    def changed(self, variable: int, value: Scalar, sign: int = 1) -> Cell:
        """Return the cell after the change of one variable, which ``sign`` orients."""
        jacobian = value.derivative(variable) * sign
        integrand = self.integrand.mapped(substitution(variable, value)) * jacobian
        return Cell(integrand, (*self.changes, (variable, value)))

    def in_original_variables(self, scalar: Scalar) -> Scalar:
        alphabet = scalar.alphabet
        for variable, value in reversed(self.changes):
            (b, a), (d, c) = (_linear_parts(alphabet, p, variable) for p in value.fraction())
            x = Scalar.variable(alphabet, variable)
            scalar = substitution(variable, (d * x - b) / (a - c * x))(scalar)
        return scalar.factored()

    def original_name(self, letter: Letter) -> str:
        """Return the polynomial in the user's variables that vanishes where a letter does."""
        function = self.in_original_variables(Scalar(self.integrand.alphabet, 1, {letter: 1}))
        zeros = [factor for factor, power in function.exponents.items() if power > 0]
        inner = next(i for i, degree in enumerate(letter.degrees) if degree)
        # The other zeros are factors of bounds, which are free of the innermost variable.
        return abridged(
            max(zeros, key=lambda a: (a.degrees[inner], sum(a.degrees)), default=letter)
        )

    def end_name(self, variable: int, at_infinity: bool) -> str:
        """Describe one end of a variable's range as an equation in the user's variables."""
        alphabet = self.integrand.alphabet
        function = self.in_original_variables(Scalar.variable(alphabet, variable))
        top, bottom = function.fraction()[:: -1 if at_infinity else 1]
        constant, slope = _linear_parts(alphabet, top, variable)
        if slope:
            return f"{alphabet.names[variable]} = {(-constant / slope).factored()}"
        sign = (_linear_parts(alphabet, bottom, variable)[1] / constant).number
        return f"{alphabet.names[variable]} = {'+' if sign > 0 else '-'}Infinity"

    def split(self, variable: int, point: Scalar) -> list[Cell]:
        """Cut the range of a variable at a positive point."""
        x = Scalar.variable(point.alphabet, variable)
        return [
            self.changed(variable, point * x / (x + 1)),
            self.changed(variable, point * (x + 1)),
        ]


def _half_lines(reader: Reader, each: Range, x: Scalar) -> list[tuple[Scalar, int]]:
    """Return maps from (0, infinity), with orientations, that add up to the range."""
    signs = infinite_sign(each.lower), infinite_sign(each.upper)
    lower, upper = (
        x * 0 if sign else reader.scalar(bound, f"a bound of {each.name}")
        for bound, sign in zip((each.lower, each.upper), signs, strict=True)
    )
    if not any(signs):
        return [((lower + upper * x) / (x + 1), 1)] if upper - lower else []
    if signs[0] == signs[1]:
        return []
    start = lower + upper
    return [(start + x * sign, way) for sign, way in zip(signs, (-1, 1), strict=True) if sign]


def _degree(scalar: Scalar, variable: int) -> int:
    """Return the larger of the degrees of numerator and denominator."""
    degrees = [letter.degrees[variable] * power for letter, power in scalar.exponents.items()]
    top = int(scalar.numerator.degrees()[variable]) + sum(d for d in degrees if d > 0)
    return max(top, -sum(d for d in degrees if d < 0))


def degree_in(integrand: Expression, variable: int) -> int:
    """Return the highest degree of the rational function of a term."""
    return max((_degree(scalar, variable) for _, scalar in integrand), default=0)


def orthant_cells(reader: Reader, integrand: Expression, ranges: Sequence[Range]) -> list[Cell]:
    variables = [Scalar.variable(reader.alphabet, i) for i in range(len(ranges))]
    maps = {
        i: _half_lines(reader, each, variables[i])
        for i, each in enumerate(ranges)
        if not each.is_half_line()
    }
    limits.CELLS.check(prod(map(len, maps.values())))
    cells = [Cell(integrand)] if all(maps.values()) else []
    for i, pieces in maps.items():
        steepest = max((_degree(v, j) for v, _ in pieces for j in range(len(ranges))), default=0)
        numbers = (c for v, _ in pieces for part in v.fraction() for c in part.coeffs())
        digits = max((c.bit_length() for c in numbers), default=0) * 3 // 10
        for degree in (degree_in(cell.integrand, i) for cell in cells):
            limits.TOTAL_DEGREE.check(steepest * degree)
            limits.POWER_DIGITS.check(digits * degree, f"the bounds of {ranges[i].name}")
        cells = [cell.changed(i, value, sign) for cell in cells for value, sign in pieces]
    return cells
