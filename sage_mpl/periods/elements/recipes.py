"""How a symbolic expression was made from functions, whose formulas know nothing of sheets.

A formula in principal values equals its function only up to the first zero of a letter. So an
expression keeps a twin, in which each function is a formal call. Sage substitutes in the twin and
differentiates it, and a call goes back to its ring once a value is needed.
"""

from __future__ import annotations

import operator
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import reduce
from math import prod
from typing import Any, NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import function as formal_function
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.periods.expressions.symbolic_functions import exact_number, symbolic_number

_CALL = formal_function("mpl_result")  # its first argument tells which function is meant
_COMPARED_BITS = 60


class Call(NamedTuple):
    function: Any
    arguments: dict[str, Any]

    def formula(self) -> Any:
        return self.function._as_symbolic().substitute(**self.arguments)

    def is_constant(self) -> bool:
        return not any(value.variables() for value in self.arguments.values())

    def element(self) -> Any:
        """Return the function of the variables in the arguments."""
        changed = {name: value for name, value in self.arguments.items() if str(value) != name}
        return self.function(changed) if changed else self.function

    def value(self) -> Any:
        """Return a formula for the function's value at constant arguments."""
        try:
            with suppress(_NotAlgebraic):
                return self.function(_algebraic(self.arguments))._as_symbolic()
            formula = self.formula()
            point = {name: value.n(2 * _COMPARED_BITS) for name, value in self.arguments.items()}
            value = self.function.evaluate(point, prec=_COMPARED_BITS).mid()
            if abs(value - formula.n(4 * _COMPARED_BITS)) > abs(value) * 2 ** (
                -_COMPARED_BITS // 2
            ):
                raise MPLError("the function has another value here, which evaluate() gives")
        except MPLError as error:
            warnings.warn(f"taking the principal value of the formula: {error}", stacklevel=2)
        return self.formula()


def product_of(calls: Sequence[Call]) -> Any:
    """Multiply the functions in one ring."""
    elements = [call.element() for call in calls]
    try:
        return prod(elements)
    except TypeError:  # their rings order the variables differently
        names = dict.fromkeys(name for each in elements for name in each.parent()._names or ())
        ring = next(each.parent() for each in elements if each.parent()._names)
        return prod(map(ring.with_variables(list(names)), elements))


class _NotAlgebraic(Exception):
    pass


def _algebraic(point: dict[str, Any]) -> dict[str, Any]:
    try:
        return {name: symbolic_number(exact_number(value)) for name, value in point.items()}
    except MPLError:
        raise _NotAlgebraic from None


def _is_call(expression: Any) -> bool:
    operation = expression.operator()
    function = operation.function() if isinstance(operation, FDerivativeOperator) else operation
    return str(function) == _CALL.name()


def _has_calls(expression: Any) -> bool:
    return _is_call(expression) or any(map(_has_calls, expression.operands()))


class Recipe(NamedTuple):
    expression: Any
    functions: dict[int, Any]

    @classmethod
    def of(cls, function: Any) -> Recipe | None:
        if not (names := (function := function._in_fewest_variables()).parent()._names):
            return None
        return cls(_CALL(id(function), *map(SR.symbol, names)), {id(function): function})

    def __reduce__(self) -> tuple[Any, ...]:
        """Store symbols for the calls: Sage 9.5 crashes on a formal function from a pickle."""
        calls: list[Call] = []

        def symbol(call: Call, _: Any) -> Any:
            calls.append(call)
            return _stand_in(len(calls))

        return _restored, (self._replaced(self.expression, symbol), calls)

    def _call(self, expression: Any) -> Call | None:
        if not _is_call(expression):
            return None
        operation, operands = expression.operator(), expression.operands()
        function = self.functions[int(operands[0].pyobject())]
        names = function.parent().variable_names()
        for position in (
            operation.parameter_set() if isinstance(operation, FDerivativeOperator) else ()
        ):
            function = function.derivative(names[position - 1])
        return Call(function, dict(zip(names, operands[1:], strict=True)))

    def _replaced(self, expression: Any, image: Callable[[Call, Any], Any]) -> Any:
        if (call := self._call(expression)) is not None:
            return image(call, expression)
        if not _has_calls(expression):
            return expression
        return expression.operator()(*(self._replaced(a, image) for a in expression.operands()))

    def with_values(self) -> tuple[Any, Recipe | None] | None:
        """Return the formula and the recipe with constant calls made, if there are any."""
        made = self._replaced(
            self.expression, lambda c, same: c.value() if c.is_constant() else same
        )
        if made.is_trivially_equal(self.expression):
            return None
        formula = self._replaced(made, lambda call, _: call.formula())
        return formula, self._replace(expression=made) if _has_calls(made) else None

    def products(self, expression: Any = None) -> list[tuple[Any, list[Call]]]:
        """Return the expression as a sum of cofactors times calls."""
        expression = self.expression if expression is None else expression
        operation, operands = expression.operator(), expression.operands()
        if (call := self._call(expression)) is not None:
            return [(SR(1), [call])]
        if operation is operator.pow and str(operands[1]).isdigit():
            operation, operands = mul_vararg, [operands[0]] * int(operands[1])
        if not _has_calls(expression) or operation not in (add_vararg, mul_vararg):
            return [(self._replaced(expression, lambda call, _: call.formula()), [])]
        parts = map(self.products, operands)
        if operation is add_vararg:
            return [term for part in parts for term in part]
        return reduce(lambda u, v: [(a * b, c + d) for a, c in u for b, d in v], parts)


def _stand_in(number: int) -> Any:
    return SR.symbol(f"{_CALL.name()}_{number}")


def _restored(expression: Any, calls: Sequence[Call]) -> Recipe:
    twins = {
        _stand_in(number): _CALL(id(call.function), *call.arguments.values())
        for number, call in enumerate(calls, 1)
    }
    return Recipe(expression.substitute(twins), {id(c.function): c.function for c in calls})


def applied(operation: Callable[..., Any], *operands: Any) -> Recipe | None:
    """Return the recipe of an operation on symbolic expressions, if one of them has one."""
    recipes = [getattr(operand, "_recipe", None) for operand in operands]
    if not any(recipes):
        return None
    twins = (
        Expression(SR, SR(operand)) if recipe is None else recipe.expression
        for operand, recipe in zip(operands, recipes, strict=True)
    )
    functions = {key: f for recipe in filter(None, recipes) for key, f in recipe.functions.items()}
    return Recipe(operation(*twins), functions)
