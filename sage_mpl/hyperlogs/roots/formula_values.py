"""Enclosures of a formula with square roots, at a point that may lie on its branch cuts.

The side of every root and letter is read off at a point that is shifted by a tiny imaginary part.
"""

import operator
from collections.abc import Mapping, Sequence
from functools import cache, partial
from math import prod
from typing import Any

from flint import acb
from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import QQbar
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_mpl.algebra.algebraic_numbers import (
    Number,
    ball,
    is_on_path,
    is_positive,
    number,
    quotient,
    to_sage,
)
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.values.path_values import height
from sage_mpl.hyperlogs.values.sides import Ranking, cut_error, ranked, settle, warn_of_doubts
from sage_mpl.numerics.constant_balls import constant_balls
from sage_mpl.numerics.precision import refine
from sage_mpl.periods.expressions.constant_reader import as_hlog, read_constant
from sage_mpl.periods.values.hlog_values import hlog_balls

_GAP_BITS = 100  # between two imaginary parts, beyond those that the coordinates need
_COMPARISON_BITS = 64


class FormulaValue:
    """Evaluates at algebraic numbers. A division by zero raises ``ZeroDivisionError``.

    The first entry of ``sides`` has the largest imaginary part. ``drift`` is the sign of a real
    shift that is smaller still.
    """

    def __init__(
        self, point: Mapping[str, Number], sides: Mapping[str, int], drift: int = 1
    ) -> None:
        gap = _GAP_BITS + 8 * max(map(height, point.values()))
        # A square root can halve the order of a shift, so each is below the square of the last.
        orders = [gap * (2 ** min(k, 3) * 3 + 2 * k) for k in range(len(point) + 1)]
        self._shifted = shifted = ComplexField(orders[-1] + 4 * gap)
        self._noise = shifted(2).real() ** -(orders[-1] + 2 * gap)
        *sizes, smallest = (shifted(2) ** -order for order in orders)
        self._point = {
            name: (
                QQbar(to_sage(point[name])),
                shifted(to_sage(point[name])) + side * size * shifted.gen() + drift * smallest,
            )
            for (name, side), size in zip(sides.items(), sizes, strict=True)
        }
        self._known: dict[str, tuple[Any, Any]] = {}
        self.touches_a_cut = False

    def _algebraic(self, formula: Any) -> tuple[Any, Any]:
        """Return the exact value and the shifted one."""
        if (text := str(formula)) not in self._known:
            self._known[text] = self._point[text] if formula.is_symbol() else self._compute(formula)
        return self._known[text]

    def _compute(self, formula: Any) -> tuple[Any, Any]:
        if not formula.variables():
            value = QQbar(formula.pyobject() if formula.is_numeric() else formula)
            return value, self._shifted(value)
        if formula.operator() is not operator.pow:
            combine = sum if formula.operator() is add_vararg else prod
            exact, shifted = zip(*map(self._algebraic, formula.operands()), strict=True)
            return combine(exact), combine(shifted)
        base, exponent = formula.operands()[0], formula.operands()[1].pyobject()
        value, near = self._algebraic(base)
        if exponent.denominator() == 2:
            if value.real() < 0 and value.imag() == 0:
                side = self._side(near)
                value, near = side * value.sqrt(), side * self._shifted.gen() * (-near).sqrt()
            else:
                value, near = value.sqrt(), near.sqrt()
        elif exponent.denominator() > 2:
            raise MPLError(f"cannot evaluate {formula}: only square roots are known")
        if exponent < 0 and value == 0:
            raise ZeroDivisionError
        return value ** exponent.numerator(), near ** exponent.numerator()

    def _side(self, shifted: Any) -> int:
        self.touches_a_cut = True
        return -1 if shifted.imag() < -self._noise * abs(shifted) else 1

    def _function(self, argument: Any, letters: list[Any]) -> acb:
        exact, near = self._algebraic(argument)
        z = number(exact)
        if z == 0 and not letters[-1].is_trivial_zero():
            return acb(0)
        word: list[Number] = []
        sides: dict[Number, int] = {}
        for letter in letters:
            value, shifted = self._algebraic(letter)
            word.append(ratio := quotient(number(value), z))
            if is_on_path(ratio):
                side = self._side(shifted / near)
                if sides.setdefault(ratio, side) != side:  # two letters pinch the path
                    raise ZeroDivisionError
        if word[0] == 1 or word[-1] == 0 and not letters[-1].is_trivial_zero():
            raise ZeroDivisionError
        log = ball(z).log()
        if word[-1] == 0 and is_positive(-z) and self._side(near) < 0:
            log = log.conjugate()
        return hlog_balls([tuple(word)], log, sides)[tuple(word)]

    def __call__(self, formula: Any) -> acb:
        """Return an enclosure at FLINT's working precision."""
        operation = formula.operator()
        if not formula.variables():
            return constant_balls([read_constant(formula)])[0]
        if parts := as_hlog(formula):
            return parts[0] * self._function(parts[1], parts[2])
        if operation in (add_vararg, mul_vararg):
            return (sum if operation is add_vararg else prod)(map(self, formula.operands()))
        if (
            operation is operator.pow
            and (power := formula.operands()[1].pyobject()) > 0
            and power.denominator() == 1
        ):
            return self(formula.operands()[0]) ** int(power)
        return ball(number(self._algebraic(formula)[0]))


def formula_ball(
    formula: Any, names: Sequence[str], point: Sequence[Number], sides: Sequence[int], bits: int
) -> acb:
    """Return the value, with the sides 1, -1 or 0 for the variables."""
    coordinates, bits = dict(zip(names, point, strict=True)), max(bits, _COMPARISON_BITS)

    @cache
    def value(ranking: Ranking) -> tuple[acb, bool]:
        shifts = {names[k]: side for k, side in ranking[:-1]}
        value_of = FormulaValue(coordinates, shifts, ranking[-1][1])
        try:
            return refine(partial(value_of, formula), bits, 4 * bits), value_of.touches_a_cut
        except ZeroDivisionError:
            raise MPLError(
                "the formula is singular at this point, even if the function is not: put the "
                "numbers into the integral"
            ) from None

    result, touches_a_cut = value(ranked(sides))
    if touches_a_cut:
        verdict = settle(sides, lambda first, second: value(first)[0].overlaps(value(second)[0]))
        if verdict is None:
            raise cut_error(names, sides)
        warn_of_doubts(names, sides, verdict.doubtful)
    return result
