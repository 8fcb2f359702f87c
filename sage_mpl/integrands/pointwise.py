"""Numerical values of an expression at one point."""

from collections.abc import Sequence
from math import prod
from typing import Any

from flint import acb

from sage_mpl.algebra.algebraic_numbers import Number, ball, is_on_path, number, quotient
from sage_mpl.algebra.letters import Polynomial
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.integrands.expression import Expression, Hlog
from sage_mpl.numerics.constant_balls import constant_balls
from sage_mpl.periods.values.hlog_values import hlog_balls


def balanced_sum(values: Sequence[Any]) -> Any:
    """Add in a shallow tree, since Sage walks a sum of algebraic numbers by recursion."""
    if len(values) <= 2:
        return sum(values)
    half = len(values) // 2
    return balanced_sum(values[:half]) + balanced_sum(values[half:])


def _polynomial_value(polynomial: Polynomial, point: Sequence[Any]) -> Any:
    return balanced_sum(
        [
            int(coefficient)
            * prod(x ** int(power) for x, power in zip(point, monomial, strict=True))
            for monomial, coefficient in polynomial.terms()
        ]
    )


def scalar_value(scalar: Scalar, point: Sequence[Any]) -> Number:
    top, bottom = (_polynomial_value(part, point) for part in scalar.fraction())
    return quotient(number(top), number(bottom))


def _function_ball(function: Hlog, point: Sequence[Any]) -> acb:
    argument, *letters = (scalar_value(scalar, point) for scalar in function.scalars)
    if argument == letters[0]:
        raise ZeroDivisionError
    word = tuple(quotient(letter, argument) for letter in letters)
    sides = dict.fromkeys(filter(is_on_path, word), 1)
    return hlog_balls([word], ball(argument).log(), sides)[word]


def expression_ball(expression: Expression, point: Sequence[Any]) -> acb:
    """Return the value at a point of Sage's algebraic numbers, without the factors in eps."""
    functions = {function: _function_ball(function, point) for function in expression.functions()}
    constants = constant_balls({shape.constant: 1} for shape, _ in expression)
    return sum(
        (
            ball(scalar_value(scalar, point))
            * constant
            * prod(functions[f] ** k for f, k in shape.functions)
            for (shape, scalar), constant in zip(expression, constants, strict=True)
        ),
        acb(0),
    )
