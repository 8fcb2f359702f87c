"""Symbolic expressions without variables as constants."""

import operator
from collections.abc import Sequence
from fractions import Fraction
from math import comb
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.real_mpfr import RealField
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.algebra.algebraic_numbers import (
    Algebraic,
    Number,
    as_constant,
    from_sage,
    is_real,
    logarithm,
    number,
)
from sage_mpl.algebra.constants import (
    EULER_GAMMA,
    IMAGINARY_UNIT,
    INVERSE_PI,
    LOG_PI,
    ONE,
    PI,
    Constant,
    linear_combination,
    multiply,
)
from sage_mpl.algebra.sparse import Rational, ratio, scaled
from sage_mpl.errors import MPLError
from sage_mpl.periods.expressions.symbolic_functions import nested_sum
from sage_mpl.periods.values.at_one import zeta
from sage_mpl.periods.values.hlog_values import exact_hlog

_LARGEST_FLOAT_DENOMINATOR = 1024
_NAMED = {"pi": PI, "euler_gamma": EULER_GAMMA}
_MINUS_I: Constant = {(IMAGINARY_UNIT,): -1}


def unsupported(expression: Any) -> MPLError:
    return MPLError(
        f"cannot handle {expression}: use rational functions, log, polylog, hlog, their constants, "
        "and powers or gamma functions of n + m*eps with integer n"
    )


def function_name(expression: Any) -> str | None:
    name = getattr(expression.operator(), "name", None)
    return name() if name else None


def as_hlog(expression: Any) -> tuple[int, Any, list[Any]] | None:
    """Return the sign, argument and letters that write a function as a hyperlogarithm."""
    name, operands = function_name(expression), expression.operands()
    if name == "log" and len(operands) == 1:
        return 1, operands[0], [SR(0)]
    if name == "dilog":
        name, operands = "polylog", [SR(2), *operands]
    if name == "polylog" and operands[0].is_integer() and operands[0].is_numeric():
        if (weight := int(operands[0])) > 0:
            limits.WEIGHT.check(weight)
            return -1, operands[1], [SR(0)] * (weight - 1) + [SR(1)]
    if name == "hlog":
        limits.WEIGHT.check(len(operands) - 1)
        return 1, operands[0], operands[1:]
    return None


def rational_of_float(value: Any) -> Rational:
    """Accept a float only if it is exactly a small fraction."""
    value = RealField(53)(value) if not hasattr(value, "exact_rational") else value
    if value.is_infinity() or value.is_NaN():
        raise MPLError(f"{value} is not a number")
    exact = value.exact_rational()
    if exact.denominator() > _LARGEST_FLOAT_DENOMINATOR or abs(exact) >= 2 ** (value.prec() - 10):
        decimal = Fraction(repr(float(value)))
        fraction = min(decimal, value.simplest_rational(), key=lambda f: len(str(f).rstrip("0")))
        raise MPLError(f"{float(value)} is a float, which is not exact: write {fraction}")
    return from_sage(exact)


def _check_exponent(exponent: Any, power: Any) -> None:
    if not isinstance(exponent, Algebraic):
        limits.DEGREE.check(abs(int(exponent.numerator)), power)
        limits.ROOT.check(int(exponent.denominator), power)


def read_number(expression: Any) -> Number | None:
    """Return an algebraic number, or ``None`` if the expression is something else."""
    value = expression.pyobject() if expression.is_numeric() else expression
    if isinstance(value, float) or hasattr(value, "exact_rational") and hasattr(value, "prec"):
        return rational_of_float(value)
    if isinstance(value, complex) or hasattr(value, "prec") and value is not expression:
        raise MPLError(f"{value} is a float, which is not exact: write it with fractions and I")
    if expression.is_numeric():
        return number(value)
    if expression.operator() in (add_vararg, mul_vararg, operator.pow):
        parts = [read_number(operand) for operand in expression.operands()]
        if all(part is not None for part in parts):
            if expression.operator() is operator.pow:
                _check_exponent(parts[1], expression)
            try:
                return number(expression)
            except (TypeError, ValueError):
                return None
    return None


def inverse(constant: Constant) -> Constant | None:
    """Return the inverse of a rational times powers of pi and square roots, else ``None``."""
    if len(constant) != 1:
        return None
    ((monomial, coefficient),) = constant.items()
    result: Constant = {(): ratio(1, coefficient)}
    for generator in monomial:
        if generator.kind == "sqrt":
            factor: Constant = {(generator,): ratio(1, generator.arguments[0])}
        elif generator in (PI, INVERSE_PI):
            factor = {(INVERSE_PI if generator == PI else PI,): 1}
        elif generator.kind == "algebraic":
            factor = as_constant(1 / generator.arguments[0])
        else:
            return None
        result = multiply(result, factor)
    return result


def constant_power(constant: Constant, power: int) -> Constant | None:
    limits.DEGREE.check(abs(power))
    base = constant if power >= 0 else inverse(constant)
    if base is None:
        return None
    independent = sum(not m or len(m) == 1 and m[0].weight() > 0 for m in base)
    limits.TERMS.check(comb(abs(power) + max(independent, 1) - 1, abs(power)))
    result = ONE
    for _ in range(abs(power)):
        result = multiply(result, base)
    return result


def constant_log(constant: Constant) -> Constant | None:
    """Return the logarithm of a rational times powers of pi and real roots, else ``None``."""
    if len(constant) != 1:
        return None
    ((monomial, coefficient),) = constant.items()
    terms = [(1, logarithm(coefficient))]
    for generator in monomial:
        if generator in (PI, INVERSE_PI):
            terms.append((generator.weight(), {(LOG_PI,): 1}))
        elif generator.kind == "sqrt" and generator != IMAGINARY_UNIT:
            terms.append((ratio(1, 2), logarithm(generator.arguments[0])))
        else:
            return None
    return linear_combination(terms)


def checked_hlog(argument: Number, letters: Sequence[Number]) -> Constant:
    if argument == 0 and any(letter != 0 for letter in letters):
        return {}
    if argument == letters[0]:
        raise MPLError("a logarithm or hlog is taken at its singular point")
    return exact_hlog(argument, tuple(letters))


def _read_function(expression: Any) -> Constant | None:
    name, operands = function_name(expression), expression.operands()
    if parts := as_hlog(expression):
        numbers = [read_number(operand) for operand in [parts[1], *parts[2]]]
        if all(value is not None for value in numbers):
            return scaled(parts[0], checked_hlog(numbers[0], numbers[1:]))
        return constant_log(read_constant(operands[0])) if name == "log" else None
    if name in ("zeta", "mzv") and all(n.is_numeric() and n.pyobject() in ZZ for n in operands):
        limits.DEGREE.check(sum(abs(int(n)) for n in operands))
        single = len(operands) == 1 and int(operands[0]) > 1
        return zeta(int(operands[0])) if single else nested_sum(operands)
    if name in ("arctan", "arg") and (value := read_number(operands[0])) is not None:
        i = number(SR(-1).sqrt())
        point = 1 + i * value if name == "arctan" else value
        imaginary = {m: c for m, c in logarithm(point).items() if IMAGINARY_UNIT in m}
        return multiply(_MINUS_I, imaginary) if name == "arg" or is_real(value) else None
    return None


def read_constant(expression: Any) -> Constant:
    operation, operands = expression.operator(), expression.operands()
    value: Constant | None = None
    if operation is add_vararg:
        return linear_combination((1, read_constant(operand)) for operand in operands)
    if operation is mul_vararg:
        product = ONE
        for operand in operands:
            product = multiply(product, read_constant(operand))
        return product
    if (algebraic := read_number(expression)) is not None:
        return as_constant(algebraic)
    if operation is None and str(expression) in _NAMED and not expression.is_symbol():
        return {(_NAMED[str(expression)],): 1}
    if operation is None and str(expression) == "catalan" and not expression.is_symbol():
        dilog = scaled(-1, exact_hlog(number(SR(-1).sqrt()), (0, 1)))
        return multiply(_MINUS_I, linear_combination([(1, dilog), (ratio(1, 8), zeta(2))]))
    if operation is operator.pow and operands[1].is_numeric() and operands[1].pyobject() in ZZ:
        value = constant_power(read_constant(operands[0]), int(operands[1]))
    elif function_name(expression):
        value = _read_function(expression)
    if value is None:
        raise unsupported(expression)
    return value
