"""Cut the domain where the integrand may be singular, so that it is analytic inside each cell.

A pole on the path then lies on the boundary of a cell, where the test for divergence sees it.
"""

from collections.abc import Iterator

from flint import ctx
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from sage_mpl import limits
from sage_mpl.engine.letters import Letter, coefficients_in
from sage_mpl.engine.scalars import Scalar
from sage_mpl.errors import DivergentIntegralError, MPLError
from sage_mpl.hyperlogs.expression import Expression, Hlog
from sage_mpl.integration.pointwise import expression_ball
from sage_mpl.integration.ranges import Cell
from sage_mpl.integration.signs import Signs, restricted
from sage_mpl.periods.algebraic import to_sage


def _zeros(scalar: Scalar) -> list[Letter]:
    return [letter for letter, power in scalar.factored().exponents.items() if power > 0]


def _branch_points(function: Hlog) -> Iterator[Letter]:
    if not function.letters[-1]:
        yield from function.argument.exponents
    for letter in filter(None, function.letters):
        yield from _zeros(letter / function.argument)
        yield from _zeros(letter / function.argument - 1)


def _critical_letters(integrand: Expression) -> Iterator[Letter]:
    for _, scalar in integrand:
        yield from (letter for letter, power in scalar.exponents.items() if power < 0)
    yield from _branch_letters(integrand)


def _branch_letters(integrand: Expression) -> Iterator[Letter]:
    for base in integrand.bases():
        yield from base.exponents
    for function in integrand.functions():
        yield from _branch_points(function)


def _has_a_pole(integrand: Expression, letter: Letter, variable: int, point: dict) -> bool:
    """Tell whether the leading pole survives at a zero of the letter on the given line."""
    order = max(-scalar.exponents.get(letter, 0) for _, scalar in integrand)
    if order <= 0 or integrand.bases() and len(integrand.terms) > 1:
        return False
    residue = integrand * Scalar(integrand.alphabet, 1, {letter: order})
    line = QQ["t"](list(map(to_sage, restricted(letter.polynomial, variable, point).coeffs())))
    for root in line.roots(AA, multiplicities=False):
        values = [to_sage(point[i]) if i in point else root for i in range(len(point) + 1)]
        try:
            with ctx.workprec(200):
                if root > 0 and not expression_ball(residue, values).contains(0):
                    return True
        except ZeroDivisionError:
            continue
    return False


class _Cutter:
    def __init__(self, signs: Signs) -> None:
        self.signs = signs
        self._positive: set[Letter] = set()

    def _refusal(self, cell: Cell, letter: Letter) -> MPLError:
        name = cell.original_name(letter)
        zero = self.signs.find_zero(letter)
        if zero is None:
            return MPLError(f"cannot tell whether {name} vanishes in the domain or on its boundary")
        if _has_a_pole(cell.integrand, letter, *zero):
            return DivergentIntegralError(
                f"the integrand has a pole in the domain, where {name} = 0"
            )
        return MPLError(
            f"{name} vanishes inside the domain and is not linear there: change variables, or "
            "split the range so that it vanishes on the boundary only"
        )

    def find_cut(self, cell: Cell, letter: Letter) -> tuple[int, Scalar] | None:
        """Return a variable and a positive point where it must be cut for this letter."""
        signs, alphabet = self.signs, self.signs.alphabet
        if letter in self._positive or not signs.moves(letter):
            return None
        variable = next(i for i, degree in enumerate(letter.degrees) if degree)
        linear = letter.degrees[variable] == 1
        if not signs.is_positive(letter, thorough=not linear):
            if not linear:
                raise self._refusal(cell, letter)
            constant, slope = (
                Scalar.from_polynomial(alphabet, part).factored()
                for part in coefficients_in(letter.polynomial, variable)
            )
            for factor in [*constant.exponents, *slope.exponents]:
                if not signs.moves(factor):
                    signs.assume_positive(factor.polynomial)
                elif cut := self.find_cut(cell, factor):
                    return cut
            if constant.number * slope.number < 0:
                return variable, -constant / slope
        self._positive.add(letter)
        return None


def _check_bases(cell: Cell, signs: Signs) -> None:
    for base in cell.integrand.bases():
        if base.number < 0 and any(map(signs.moves, base.exponents)):
            raise MPLError(
                f"the base {cell.in_original_variables(base)} has eps in its exponent, and is "
                "negative in the domain or in a part of it: write the power of its negative with "
                "the phase you mean"
            )


def analytic_cells(cells: list[Cell], signs: Signs) -> list[Cell]:
    cutter, waiting = _Cutter(signs), cells[::-1]
    finished: list[Cell] = []
    while waiting:
        limits.CELLS.check(len(waiting) + len(finished))
        cell = waiting.pop()
        cuts = (cutter.find_cut(cell, a) for a in dict.fromkeys(_critical_letters(cell.integrand)))
        if cut := next(filter(None, cuts), None):
            waiting += cell.split(*cut)[::-1]
        else:
            _check_bases(cell, signs)
            for letter in _branch_letters(cell.integrand):
                if not signs.moves(letter):
                    signs.assume_positive(letter.polynomial)
            finished.append(cell)
    return finished
