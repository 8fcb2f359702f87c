"""Constants as polynomials in named generators, with rational coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpz

from sage_mpl.algebra.sparse import Rational, add_entry, add_multiple, scaled

_FACTORING_BITS = 120  # above this, only small prime factors are split off


class Generator(str):
    """A named constant. It is its own text, so it sorts and hashes quickly."""

    kind: str
    arguments: tuple[Any, ...]

    def __new__(cls, kind: str, *arguments: Any) -> Generator:
        text = f"{kind}({','.join(map(str, arguments))})" if arguments else kind
        generator = super().__new__(cls, text)
        generator.kind, generator.arguments = kind, arguments
        return generator

    def __reduce__(self) -> tuple[Any, ...]:
        return Generator, (self.kind, *self.arguments)

    def weight(self) -> int:
        if self.kind == "zeta":
            return sum(map(abs, self.arguments))
        if self.kind == "G":
            return len(self.arguments)
        return -1 if self.kind == "1/pi" else int(self.kind not in ("sqrt", "algebraic"))


Monomial = tuple[Generator, ...]  # sorted, with repetitions
Constant = dict[Monomial, Rational]

PI = Generator("pi")
INVERSE_PI = Generator("1/pi")
LOG_PI = Generator("log(pi)")
IMAGINARY_UNIT = Generator("sqrt", -1)
EULER_GAMMA = Generator("euler_gamma")

ONE: Constant = {(): 1}
I_PI: Constant = {(PI, IMAGINARY_UNIT): 1}


def rational(number: Rational) -> Constant:
    return {(): number} if number else {}


def weight(monomial: Monomial) -> int:
    return sum(generator.weight() for generator in monomial)


@lru_cache(maxsize=2**16)
def multiply_monomials(left: Monomial, right: Monomial) -> tuple[int, Monomial]:
    """Return the product as an integer and a monomial in which no square root repeats."""
    factor = 1
    generators = [*left, *right]
    for generator in left:
        if generator.kind == "sqrt" and generator in right:
            factor *= generator.arguments[0]
            generators = [other for other in generators if other != generator]
    while INVERSE_PI in generators and PI in generators:
        generators.remove(INVERSE_PI)
        generators.remove(PI)
    return factor, tuple(sorted(generators))


def multiply(left: Mapping[Monomial, Any], right: Mapping[Monomial, Any]) -> Constant:
    result: Constant = {}
    for u, a in left.items():
        for v, b in right.items():
            factor, monomial = multiply_monomials(u, v)
            add_entry(result, monomial, a * b * factor)
    return result


def linear_combination(terms: Iterable[tuple[Rational, Constant]]) -> Constant:
    result: Constant = {}
    for factor, constant in terms:
        add_multiple(result, factor, constant)
    return result


def divided_powers(constant: Constant, count: int) -> list[Constant]:
    """Return ``constant^k / k!`` for ``k < count``."""
    powers = [ONE]
    for k in range(1, count):
        powers.append(scaled(fmpq(1, k), multiply(powers[-1], constant)))
    return powers[:count]


def _factorisation(integer: fmpz) -> list[tuple[int, int]]:
    small = integer.bit_length() <= _FACTORING_BITS
    factors = integer.factor() if small else integer.factor_smooth(24)
    return [(int(prime), int(exponent)) for prime, exponent in factors]


def rational_log(number: Rational) -> Constant:
    """Return the principal logarithm, in the logarithms of primes and i*pi."""
    number = fmpq(number)
    result = dict(I_PI) if number < 0 else {}
    for sign, integer in ((1, abs(number.numerator)), (-1, number.denominator)):
        for prime, exponent in _factorisation(integer):
            add_entry(result, (Generator("log", prime),), sign * exponent)
    return result


def rational_sqrt(number: Rational) -> Constant:
    """Return the principal square root, in the square roots of primes and -1."""
    number = fmpq(number)
    if not number:
        return {}
    roots = [IMAGINARY_UNIT] if number < 0 else []
    factor = fmpq(1, number.denominator)
    for prime, exponent in _factorisation(abs(number.numerator) * number.denominator):
        factor *= prime ** (exponent // 2)
        roots += [Generator("sqrt", prime)] * (exponent % 2)
    return {tuple(sorted(roots)): factor}


def tag(order: int) -> Monomial:
    """Return the marker of one order in eps, which the engine carries like a constant."""
    return (Generator("tag", order),)


def untag(monomial: Monomial) -> tuple[int, Monomial]:
    order = sum(generator.arguments[0] for generator in monomial if generator.kind == "tag")
    return order, tuple(generator for generator in monomial if generator.kind != "tag")
