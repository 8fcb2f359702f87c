"""Cut the domain where the integrand may be singular, so that it is analytic inside each cell.

A pole on the path then lies on the boundary of a cell, where the test for divergence sees it.
"""

from collections import Counter
from collections.abc import Iterator
from math import prod

from sage_mpl import limits
from sage_mpl.algebra.letters import Letter, coefficients_in
from sage_mpl.algebra.positivity.verdicts import (
    Outcome,
    has_one_sign,
    signed_facets,
    used_variables,
)
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.integrands.assumptions import check_region
from sage_mpl.integrands.expression import Expression, Hlog
from sage_mpl.integration.domain.inner_zeros import negative_base, refusal
from sage_mpl.integration.domain.ranges import Cell
from sage_mpl.integration.domain.signs import Signs

Cut = tuple[int, Scalar]  # a variable, and a positive point of its range

_MOST_CHANGES = 6  # for each variable


class _NoCut(Exception):
    """A letter is not known to be positive, and no rational cut removes its zeros."""


def _zeros(scalar: Scalar) -> list[Letter]:
    return [letter for letter, power in scalar.factored().exponents.items() if power > 0]


def _branch_points(function: Hlog) -> Iterator[Letter]:
    if not function.letters[-1]:
        yield from function.argument.exponents
    for letter in filter(None, function.letters):
        yield from _zeros(letter / function.argument)
        yield from _zeros(letter / function.argument - 1)


def critical_letters(integrand: Expression) -> Iterator[Letter]:
    for _, scalar in integrand:
        yield from (letter for letter, power in scalar.exponents.items() if power < 0)
    yield from _branch_letters(integrand)


def _branch_letters(integrand: Expression) -> Iterator[Letter]:
    for base in integrand.bases():
        yield from base.exponents
    for function in integrand.functions():
        yield from _branch_points(function)


class _Cutter:
    def __init__(self, signs: Signs) -> None:
        self.signs = signs
        self._positive: set[Letter] = set()

    def _cut_at_face(self, letter: Letter) -> Cut | None:
        """Return a cut that brings the zeros on a face into a corner of the new cells."""
        variables = [i for i in used_variables(letter.polynomial) if i < self.signs.count]
        for _, face in signed_facets(letter.polynomial, variables):
            for factor in self.signs.alphabet.factor(face)[1]:
                if cut := self.find_cut(factor):
                    return cut
        return None

    def find_cut(self, letter: Letter) -> Cut | None:
        """Return where to cut for this letter, or ``None`` if it is positive on all faces."""
        signs, alphabet = self.signs, self.signs.alphabet
        if letter in self._positive or not signs.moves(letter):
            return None
        variable = next(i for i, degree in enumerate(letter.degrees) if degree)
        if letter.degrees[variable] > 1:
            outcome = signs.judge(letter).outcome
            if outcome is Outcome.ZERO_ON_FACE and (cut := self._cut_at_face(letter)):
                return cut
            if outcome is not Outcome.POSITIVE:
                raise _NoCut
        elif not signs.has_positive_coefficients(letter):
            constant, slope = (
                Scalar.from_polynomial(alphabet, part).factored()
                for part in coefficients_in(letter.polynomial, variable)
            )
            for factor in [*constant.exponents, *slope.exponents]:
                if not signs.moves(factor):
                    signs.assume_positive(factor.polynomial)
                elif cut := self.find_cut(factor):
                    return cut
            if constant.number * slope.number < 0:
                return variable, -constant / slope
        self._positive.add(letter)
        return None

    def first_cut(self, cell: Cell) -> Cut | None:
        for letter in dict.fromkeys(critical_letters(cell.integrand)):
            try:
                cut = self.find_cut(letter)
            except _NoCut:
                raise refusal(cell, letter, self.signs) from None
            if cut and len(cell.changes) > _MOST_CHANGES * self.signs.count:
                if self.signs.judge(letter).outcome is Outcome.ZERO_ON_FACE:  # it may never end
                    raise refusal(cell, letter, self.signs)
            if cut:
                return cut
        return None


def _check_bases(cell: Cell, signs: Signs) -> None:
    for base in cell.integrand.bases():
        if base.number < 0 and any(map(signs.moves, base.exponents)):
            for letter in base.exponents:
                if not signs.moves(letter):
                    signs.assume_positive(letter.polynomial)
            raise negative_base(cell, base, signs.proviso())


def _fewest_pieces(cell: Cell, signs: Signs) -> int:
    """Count the boxes between the cuts at numbers."""
    cuts = Counter(
        letter.degrees
        for letter in set(critical_letters(cell.integrand))
        if sum(letter.degrees) == 1 and signs.moves(letter) and not has_one_sign(letter.polynomial)
    )
    return prod(count + 1 for count in cuts.values())


def analytic_cells(cells: list[Cell], signs: Signs) -> list[Cell]:
    limits.CELLS.check(sum(_fewest_pieces(cell, signs) for cell in cells))
    cutter, waiting = _Cutter(signs), cells[::-1]
    finished: list[Cell] = []
    while waiting:
        limits.CELLS.check(len(waiting) + len(finished))
        cell = waiting.pop()
        if cut := cutter.first_cut(cell):
            waiting += cell.split(*cut)[::-1]
        else:
            _check_bases(cell, signs)
            for letter in _branch_letters(cell.integrand):
                if not signs.moves(letter):
                    signs.assume_positive(letter.polynomial)
            finished.append(cell)
    check_region(signs.assumptions, signs.alphabet.names, signs.count)
    return finished
