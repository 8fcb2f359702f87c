"""Values of symbolic expressions without variables, however much their terms cancel."""

import operator
from contextlib import suppress
from math import prod
from typing import Any

from flint import acb, ctx
from sage.functions.other import Order, arg
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_mpl.algebra.constants import Constant
from sage_mpl.errors import MPLError
from sage_mpl.numerics.constant_balls import constant_balls
from sage_mpl.numerics.precision import refine
from sage_mpl.numerics.sage_fields import (
    NotRealError,
    flint_ball,
    in_field,
    is_enclosing,
    is_real_field,
    precision,
)
from sage_mpl.numerics.word_balls import PrecisionTooLow
from sage_mpl.periods.expressions.constant_reader import read_constant
from sage_mpl.periods.values.vanishing import VANISHING_BITS, constant_ball, is_reduced, seems_real


def _not_real(field: Any) -> NotRealError:
    return NotRealError(f"the value is not real, so it is not in {field}: use a complex field")


def constant_in_field(constant: Constant, field: Any) -> Any:
    value = constant_ball(constant, precision(field) + 8)
    if is_real_field(field) and not value.imag.is_zero():
        is_strict = is_enclosing(field) or is_reduced(constant)
        if not value.imag.contains(0) or is_strict and not seems_real(constant):
            raise _not_real(field)
    return in_field(value, field)


class ExpressionValue:
    """The value of an expression whose parts are periods, or numbers that Sage can enclose.

    Anything else raises ``TypeError``.
    """

    def __init__(self, expression: Any) -> None:
        self._expression = expression
        self._constants: dict[str, Constant | None] = {}
        # A digit is under four bits, and the text has all the digits that could cancel.
        self._zero_bits = VANISHING_BITS + 4 * len(str(expression))

    def _constant(self, expression: Any) -> Constant | None:
        if (text := str(expression)) not in self._constants:
            self._constants[text] = None
            with suppress(MPLError):
                self._constants[text] = read_constant(expression)
        return self._constants[text]

    def _enclosure(self, expression: Any) -> acb:
        if (constant := self._constant(expression)) is not None:
            return constant_balls([constant])[0]
        operation, operands = expression.operator(), expression.operands()
        if operation in (add_vararg, mul_vararg):
            return (sum if operation is add_vararg else prod)(map(self._enclosure, operands))
        if operation is operator.pow:
            return self._enclosure(operands[0]) ** self._enclosure(operands[1])
        if operation == Order:
            raise TypeError(f"{expression} has no value: truncate the series first")
        if operation == arg:
            return acb(self._enclosure(operands[0]).arg())
        try:
            return flint_ball(expression, ctx.prec)
        except MPLError:
            raise PrecisionTooLow from None

    def _refined(self, part: Any, bits: int) -> acb:
        zero_bits = self._zero_bits + 2 * bits

        def enclosure() -> acb:
            if ctx.prec > 4 * zero_bits:  # on a cut or a pole, no precision helps
                raise TypeError(f"cannot enclose {self._expression}")
            return acb(part(self._enclosure(self._expression)))

        return refine(enclosure, bits, zero_bits)

    def ball(self, bits: int) -> acb:
        if (constant := self._constant(self._expression)) is not None:
            return constant_ball(constant, bits)
        return self._refined(acb, bits)

    def in_field(self, field: Any) -> Any:
        if (constant := self._constant(self._expression)) is not None:
            return constant_in_field(constant, field)
        value = self.ball(precision(field) + 8)
        if is_real_field(field) and not value.imag.is_zero():
            if not self._refined(operator.attrgetter("imag"), 8).contains(0):
                raise _not_real(field)
        return in_field(value, field)
