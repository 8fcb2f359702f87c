"""Enclosures of a formula with square roots, at a point that may lie on its branch cuts.

The side of every root and letter is read off at a point that is shifted by a tiny imaginary part.
"""

import operator
from collections.abc import Mapping
from math import prod
from typing import Any

from flint import acb
from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import QQbar
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_mpl.periods.algebraic import (
    Number,
    ball,
    is_on_path,
    is_positive,
    number,
    quotient,
    to_sage,
)
from sage_mpl.periods.hlog_values import hlog_balls
from sage_mpl.periods.numerics import constant_balls
from sage_mpl.periods.reading import as_hlog, read_constant

_SHIFTED = ComplexField(600)
_SHIFT = _SHIFTED(0, 1) / 2**200


class FormulaValue:
    """Evaluates at algebraic numbers. A division by zero raises ``ZeroDivisionError``."""

    def __init__(self, point: Mapping[str, Number], sides: Mapping[str, int]) -> None:
        # Unequal shifts keep a ratio of two variables off the real line.
        self._point = {
            name: (
                QQbar(to_sage(value)),
                _SHIFTED(to_sage(value)) + sides[name] * _SHIFT * (k + 7) ** 0.5,
            )
            for k, (name, value) in enumerate(point.items())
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
            return value, _SHIFTED(value)
        if formula.operator() is not operator.pow:
            combine = sum if formula.operator() is add_vararg else prod
            exact, shifted = zip(*map(self._algebraic, formula.operands()), strict=True)
            return combine(exact), combine(shifted)
        base, exponent = formula.operands()[0], formula.operands()[1].pyobject()
        value, near = self._algebraic(base)
        if exponent.denominator() == 2:
            value, near = value.sqrt(), near.sqrt()
            value = min((value, -value), key=lambda root: abs(_SHIFTED(root) - near))
        if exponent < 0 and value == 0:
            raise ZeroDivisionError
        return value ** exponent.numerator(), near ** exponent.numerator()

    def _side(self, shifted: Any) -> int:
        self.touches_a_cut = True
        return -1 if shifted.imag() < 0 else 1

    def _function(self, argument: Any, letters: list[Any]) -> acb:
        exact, near = self._algebraic(argument)
        z = number(exact)
        if z == 0 and not letters[-1].is_trivial_zero():
            return acb(0)
        word, sides = [], {}
        for letter in letters:
            value, shifted = self._algebraic(letter)
            word.append(ratio := quotient(number(value), z))
            if is_on_path(ratio):
                sides[ratio] = self._side(shifted / near)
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
