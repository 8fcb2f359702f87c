"""Algebraic numbers that hash and print quickly, for use as letters."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_mpl.algebra.constants import (
    I_PI,
    IMAGINARY_UNIT,
    Constant,
    Generator,
    linear_combination,
    rational,
    rational_log,
    rational_sqrt,
)
from sage_mpl.algebra.sparse import Rational, narrow

Number = Any  # a Rational or an Algebraic


def from_sage(value: Any) -> Rational:
    value = QQ(value)
    return narrow(fmpq(int(value.numerator()), int(value.denominator())))


def to_sage(value: Number) -> Any:
    if isinstance(value, Algebraic):
        return value.value
    return QQ((int(value.numerator), int(value.denominator)))


@lru_cache(maxsize=2**10)
def _roots(coefficients: tuple[int, ...]) -> list[Any]:
    return sorted(QQ["x"](list(coefficients)).roots(QQbar, multiplicities=False))


def _root_index(value: Any, roots: list[Any]) -> int:
    """Return the nearest root, at a precision that sets the others well apart.

    Sage 9.5 inverts complex intervals without enclosing the result, so its ``==`` can miss a root.
    """
    bits = 64
    while True:
        field = ComplexIntervalField(bits)
        centre = value.interval(field).center()
        distances = [abs(root.interval(field).center() - centre) for root in roots]
        if sorted(distances)[1] * 2 ** (bits // 2) > 1 + abs(centre):
            return distances.index(min(distances))
        bits *= 2


def number(value: Any) -> Number:
    """Return the canonical form of an element of ``QQbar``."""
    if value in QQ:
        return from_sage(value)
    value = QQbar(value)
    polynomial = value.minpoly()
    if polynomial.degree() == 1:
        return from_sage(-polynomial[0])
    coefficients = tuple(map(int, polynomial * polynomial.denominator()))
    return Algebraic(coefficients, _root_index(value, _roots(coefficients)))


@lru_cache(maxsize=2**12)
def _combine(operation: Callable[[Any, Any], Any], left: Number, right: Number) -> Number:
    return number(operation(to_sage(left), to_sage(right)))


def _operator_pair(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    return (
        lambda self, other: _combine(operation, self, other),
        lambda self, other: _combine(operation, other, self),
    )


class Algebraic:
    """An irrational root, counted by real and then imaginary part, of a minimal polynomial."""

    def __init__(self, coefficients: tuple[int, ...], index: int) -> None:
        self.coefficients, self.index = coefficients, index
        self.value = _roots(coefficients)[index]

    __add__, __radd__ = _operator_pair(operator.add)
    __sub__, __rsub__ = _operator_pair(operator.sub)
    __mul__, __rmul__ = _operator_pair(operator.mul)
    __truediv__, __rtruediv__ = _operator_pair(operator.truediv)

    def __neg__(self) -> Number:
        return self * -1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Algebraic) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.coefficients, self.index))

    def __reduce__(self) -> tuple[Any, ...]:
        return Algebraic, (self.coefficients, self.index)

    def __repr__(self) -> str:
        return f"root({list(self.coefficients)},{self.index})".replace(" ", "")

    def quadratic_parts(self) -> tuple[Rational, Constant] | None:
        """Return the rational and the irrational part, if the degree is two."""
        if len(self.coefficients) != 3:
            return None
        c, b, a = self.coefficients
        root = rational_sqrt(b * b - 4 * a * c)
        return fmpq(-b, 2 * a), linear_combination([(fmpq(2 * self.index - 1, 2 * a), root)])


def is_real(value: Number) -> bool:
    return not isinstance(value, Algebraic) or value.value.imag() == 0


def is_positive(value: Number) -> bool:
    return is_real(value) and real_part(value) > 0


def is_on_path(value: Number) -> bool:
    return is_real(value) and 0 < real_part(value) < 1


def real_part(value: Number) -> Any:
    """Return the real part as a Sage number, for comparisons."""
    return to_sage(value).real()


def absolute(value: Number) -> Number:
    return number(value.value.abs()) if isinstance(value, Algebraic) else abs(value)


def quotient(numerator: Number, denominator: Number) -> Number:
    value = (fmpq(numerator) if type(numerator) is int else numerator) / denominator
    return value if isinstance(value, Algebraic) else narrow(value)


def as_constant(value: Number) -> Constant:
    if not isinstance(value, Algebraic):
        return rational(value)
    if parts := value.quadratic_parts():
        return rational(parts[0]) | parts[1]
    return {(Generator("algebraic", value),): 1}


@lru_cache(maxsize=2**12)
def logarithm(value: Number) -> Constant:
    """Return the principal logarithm."""
    if not isinstance(value, Algebraic):
        return rational_log(value)
    norm = number(value.value.norm())
    if isinstance(norm, Algebraic):
        size = absolute(value)
        sign, size = (1, size) if real_part(size) > 1 else (-1, 1 / size)
        modulus: Constant = {(Generator("log", size),): sign}
    else:
        modulus = linear_combination([(fmpq(1, 2), rational_log(norm))])
    direction = value.value / value.value.abs()
    turns = direction.rational_argument()
    if turns is not None:
        return linear_combination([(1, modulus), (2 * from_sage(turns), I_PI)])
    sign = 1 if direction.imag() > 0 else -1
    angle = Generator("arg", number(direction**sign))
    return linear_combination([(1, modulus), (sign, {(angle, IMAGINARY_UNIT): 1})])


def _real_ball(interval: Any) -> arb:
    lower, upper = (arb(from_sage(end.exact_rational())) for end in interval.endpoints())
    return lower.union(upper) * arb(1, arb(2) ** -ctx.prec)


def ball(value: Number) -> acb:
    """Return an enclosure at FLINT's working precision."""
    if not isinstance(value, Algebraic):
        return acb(fmpz(value) if type(value) is int else value)
    # The spare bits are given up, since the intervals of Sage 9.5 can be a little too narrow.
    interval = value.value.interval(ComplexIntervalField(ctx.prec + 32))
    return acb(_real_ball(interval.real()), 0 if is_real(value) else _real_ball(interval.imag()))
