"""Values of symbolic expressions without variables, however much their terms cancel."""

import operator
from contextlib import suppress
from math import prod
from typing import Any

from flint import acb, ctx
from sage.functions.other import Order, arg
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_mpl.errors import MPLError
from sage_mpl.periods import numerics
from sage_mpl.periods.constants import Constant
from sage_mpl.periods.fields import (
    NotRealError,
    flint_ball,
    in_field,
    is_enclosing,
    is_real_field,
    precision,
)
from sage_mpl.periods.reading import read_constant
from sage_mpl.periods.series_method import PrecisionTooLow


def _not_real(field: Any) -> NotRealError:
    return NotRealError(f"the value is not real, so it is not in {field}: use a complex field")


def constant_in_field(constant: Constant, field: Any) -> Any:
    value = numerics.constant_ball(constant, precision(field) + 8)
    if is_real_field(field) and not value.imag.is_zero():
        is_strict = is_enclosing(field) or numerics.is_reduced(constant)
        if not value.imag.contains(0) or is_strict and not numerics.seems_real(constant):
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
        self._zero_bits = numerics.VANISHING_BITS + 4 * len(str(expression))

    def _constant(self, expression: Any) -> Constant | None:
        if (text := str(expression)) not in self._constants:
            self._constants[text] = None
            with suppress(MPLError):
                self._constants[text] = read_constant(expression)
        return self._constants[text]

    def _enclosure(self, expression: Any) -> acb:
        if (constant := self._constant(expression)) is not None:
            return numerics.constant_balls([constant])[0]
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

        return numerics.refine(enclosure, bits, zero_bits)

    def ball(self, bits: int) -> acb:
        if (constant := self._constant(self._expression)) is not None:
            return numerics.constant_ball(constant, bits)
        return self._refined(acb, bits)

    def in_field(self, field: Any) -> Any:
        if (constant := self._constant(self._expression)) is not None:
            return constant_in_field(constant, field)
        value = self.ball(precision(field) + 8)
        if is_real_field(field) and not value.imag.is_zero():
            if not self._refined(operator.attrgetter("imag"), 8).contains(0):
                raise _not_real(field)
        return in_field(value, field)
