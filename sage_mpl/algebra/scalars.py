"""Rational functions as a number, times powers of letters, times one unfactored polynomial."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import comb, lcm, prod
from typing import Any

from flint import fmpq

from sage_mpl.algebra.letters import Alphabet, Exponents, Letter, Polynomial, interruptible_product
from sage_mpl.algebra.sparse import Rational, add_multiple, narrow, ratio, scaled


class Scalar:
    """The function ``number * prod(letter^exponent) * numerator``. It never changes."""

    __slots__ = ("alphabet", "exponents", "number", "numerator")

    def __init__(
        self,
        alphabet: Alphabet,
        number: Rational = 1,
        exponents: Exponents | None = None,
        numerator: Polynomial | None = None,
    ) -> None:
        self.alphabet = alphabet
        self.number = number
        self.exponents = exponents or {}
        self.numerator = alphabet.one if numerator is None else numerator

    @classmethod
    def from_polynomial(cls, alphabet: Alphabet, polynomial: Polynomial) -> Scalar:
        if polynomial.is_zero():
            return cls(alphabet, 0)
        content, exponents, rest = alphabet.split_monomial(polynomial)
        return cls(alphabet, content, exponents, None if rest.is_one() else rest)

    @classmethod
    def variable(cls, alphabet: Alphabet, index: int) -> Scalar:
        return cls(alphabet, 1, {alphabet.variables[index]: 1})

    def is_factored(self) -> bool:
        return self.numerator is self.alphabet.one

    def is_number(self) -> bool:
        return not self.number or (self.is_factored() and not self.exponents)

    def factored(self) -> Scalar:
        """Return the same function, as a product of letters alone."""
        if self.is_factored():
            return self
        content, exponents = self.alphabet.factor(self.numerator)
        add_multiple(exponents, 1, self.exponents)
        return Scalar(self.alphabet, self.number * content, exponents)

    def key(self) -> tuple[Any, ...]:
        """Return something hashable that is equal for equal functions."""
        factored = self.factored()
        number = factored.number
        return int(number.numerator), int(number.denominator), frozenset(factored.exponents.items())

    def __bool__(self) -> bool:
        return bool(self.number)

    def __mul__(self, other: Any) -> Scalar:
        if not isinstance(other, Scalar):
            if not other:
                return Scalar(self.alphabet, 0)
            return Scalar(self.alphabet, self.number * other, self.exponents, self.numerator)
        if not self.number or not other.number:
            return Scalar(self.alphabet, 0)
        exponents = dict(self.exponents)
        add_multiple(exponents, 1, other.exponents)
        if self.is_factored() or other.is_factored():
            numerator = other.numerator if self.is_factored() else self.numerator
        else:
            numerator = interruptible_product(self.numerator, other.numerator)
        return Scalar(self.alphabet, self.number * other.number, exponents, numerator)

    __rmul__ = __mul__

    def __neg__(self) -> Scalar:
        return self * -1

    def __add__(self, other: Any) -> Scalar:
        other = other if isinstance(other, Scalar) else Scalar(self.alphabet, other)
        return scalar_sum(self.alphabet, [(1, self), (1, other)])

    __radd__ = __add__

    def __sub__(self, other: Any) -> Scalar:
        return self + -other

    def __rsub__(self, other: Any) -> Scalar:
        return -self + other

    def __pow__(self, power: int) -> Scalar:
        if power == 1:
            return self
        base = self.factored()
        number = narrow(fmpq(base.number) ** power)
        return Scalar(self.alphabet, number, scaled(power, base.exponents))

    def __truediv__(self, other: Any) -> Scalar:
        return self * (other**-1 if isinstance(other, Scalar) else ratio(1, other))

    def depends_on(self, variable: int) -> bool:
        return self.numerator.degrees()[variable] > 0 or any(
            letter.degrees[variable] for letter in self.exponents
        )

    def derivative(self, variable: int) -> Scalar:
        alphabet = self.alphabet
        head = Scalar(alphabet, self.number, self.exponents)
        terms = [(1, head * Scalar.from_polynomial(alphabet, self.numerator.derivative(variable)))]
        for letter, power in self.exponents.items():
            slope = Scalar.from_polynomial(alphabet, letter.polynomial.derivative(variable))
            terms.append((power, self * slope * Scalar(alphabet, 1, {letter: -1})))
        return scalar_sum(alphabet, terms)

    def fraction(self) -> tuple[Polynomial, Polynomial]:
        """Return the expanded numerator and denominator."""
        top = self.numerator * self.number.numerator
        bottom = self.alphabet.one * self.number.denominator
        for letter, power in self.exponents.items():
            if power > 0:
                top = top * letter.polynomial**power
            else:
                bottom = bottom * letter.polynomial**-power
        return top, bottom

    def __repr__(self) -> str:
        top, bottom = self.fraction()
        return str(top) if bottom == 1 else f"({top})/({bottom})"


def _horner(terms: list[tuple[Exponents, Polynomial]], letters: Sequence[Letter]) -> Polynomial:
    """Add up polynomials times powers of letters, with the first letter outermost."""
    if not letters:
        return sum((polynomial for _, polynomial in terms[1:]), terms[0][1])
    letter, rest = letters[0], letters[1:]
    groups: dict[int, list[tuple[Exponents, Polynomial]]] = {}
    for term in terms:
        groups.setdefault(term[0].get(letter, 0), []).append(term)
    powers = sorted(groups, reverse=True)
    total = None
    for power, lower in zip(powers, [*powers[1:], 0], strict=True):
        part = _horner(groups[power], rest)
        total = part if total is None else total + part
        if power > lower:
            total = interruptible_product(total, letter.polynomial ** (power - lower))
    return total


def scalar_sum(
    alphabet: Alphabet, terms: Iterable[tuple[Rational, Scalar]], cancel: bool = True
) -> Scalar:
    """Return a linear combination. Common factors are found by trial division, never by a gcd."""
    terms = [(factor * scalar.number, scalar) for factor, scalar in terms]
    terms = [term for term in terms if term[0]]
    if not terms:
        return Scalar(alphabet, 0)
    if len(terms) == 1:
        number, scalar = terms[0]
        total = Scalar(alphabet, number, scalar.exponents, scalar.numerator)
        return _cancelled(total) if cancel else total
    letters = {letter for _, scalar in terms for letter in scalar.exponents}
    common = {a: low for a in letters if (low := min(s.exponents.get(a, 0) for _, s in terms))}
    denominator = lcm(*(int(number.denominator) for number, _ in terms))
    parts = []
    for number, scalar in terms:
        exponents = dict(scalar.exponents)
        add_multiple(exponents, -1, common)
        parts.append((exponents, scalar.numerator * (number * denominator).numerator))
    varying = {letter for exponents, _ in parts for letter in exponents}
    order = sorted(varying, key=lambda letter: (-len(letter.polynomial), letter.number))
    total = Scalar.from_polynomial(alphabet, _horner(parts, order))
    total *= Scalar(alphabet, ratio(1, denominator), common)
    return _cancelled(total) if cancel else total


def size_of_sum(scalars: Sequence[Scalar]) -> int:
    """Return a bound on the number of terms in the numerator of a linear combination."""
    letters = {letter for scalar in scalars for letter in scalar.exponents}
    common = {a: min(scalar.exponents.get(a, 0) for scalar in scalars) for a in letters}
    highest, total = [0] * len(scalars[0].alphabet.names), 0
    for scalar in scalars:
        degrees, terms = list(map(int, scalar.numerator.degrees())), len(scalar.numerator)
        for letter, lowest in common.items():
            if power := scalar.exponents.get(letter, 0) - lowest:
                degrees = [a + power * b for a, b in zip(degrees, letter.degrees, strict=True)]
                terms *= comb(len(letter.polynomial) + power - 1, power)
        highest, total = list(map(max, highest, degrees)), total + terms
    return min(total, prod(degree + 1 for degree in highest))


def _cancelled(scalar: Scalar) -> Scalar:
    if scalar.is_factored():
        return scalar
    found, rest = scalar.alphabet.divide_out_known(scalar.numerator)
    if not found:
        return scalar
    add_multiple(found, 1, scalar.exponents)
    return Scalar(scalar.alphabet, scalar.number, found, None if rest == 1 else rest)


def polynomial_at(polynomial_coefficients: Sequence[Scalar], point: Scalar) -> Scalar:
    """Return the sum of ``coefficient * point^k``."""
    terms = [(1, c * point**k) for k, c in enumerate(polynomial_coefficients) if c]
    return scalar_sum(point.alphabet, terms)
