"""Interned irreducible polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import methodcaller
from typing import Any

from flint import fmpq_mpoly_ctx, fmpz_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from sage_mpl.algebra.sparse import add_entry
from sage_mpl.seeds import digest

Polynomial = Any  # an fmpz_mpoly

_FINGERPRINT_BASE = 1_000_003
_MOST_TERM_PRODUCTS = 2 * 10**8


def exact_quotient(polynomial: Polynomial, divisor: Polynomial) -> Polynomial | None:
    try:
        return polynomial / divisor
    except DomainError:
        return None


def factors_of(polynomial: Polynomial, squarefree: bool = False) -> list[tuple[Polynomial, int]]:
    """Return the irreducible or the squarefree factors, which are primitive, with their powers."""
    factor = methodcaller("factor_squarefree" if squarefree else "factor")
    try:
        return list(factor(polynomial)[1])
    except OverflowError:  # over ZZ, python-flint sorts the factors by machine integers
        context = polynomial.context()
        rational = fmpq_mpoly_ctx.get(context.names(), "lex").from_dict(polynomial.to_dict())
        return [
            (context.from_dict({monomial: c.numerator for monomial, c in part.terms()}), power)
            for part, power in factor(rational)[1]
        ]


def interruptible_product(left: Polynomial, right: Polynomial) -> Polynomial:
    """Multiply in pieces of seconds at most, since Ctrl-C waits for FLINT to return."""
    if len(left) * len(right) <= _MOST_TERM_PRODUCTS:
        return left * right
    left, right = sorted((left, right), key=len, reverse=True)
    lowest, degrees = left.term_content().degrees(), left.degrees()
    variable = max(range(len(degrees)), key=lambda i: degrees[i] - lowest[i])
    power = left.context().gen(variable) ** ((degrees[variable] + lowest[variable] + 1) // 2)
    high, low = divmod(left, power)
    return interruptible_product(high, right) * power + interruptible_product(low, right)


def last_coefficient(polynomial: Polynomial) -> int:
    """Return the coefficient that dominates near the base point."""
    return int(polynomial.coefficient(len(polynomial) - 1))


def coefficients_in(polynomial: Polynomial, variable: int) -> list[Polynomial]:
    """Return the coefficients of the powers of one variable, from the constant one upwards."""
    degree = int(polynomial.degrees()[variable])
    if degree <= 0:
        return [polynomial]
    generator = polynomial.context().gen(variable)
    half = (degree + 1) // 2
    high, low = divmod(polynomial, generator**half)
    lower = coefficients_in(low, variable)
    lower += [polynomial.context().constant(0)] * (half - len(lower))
    return lower + coefficients_in(high, variable)


class Letter:
    """An irreducible, primitive polynomial that is positive near the base point."""

    def __init__(self, polynomial: Polynomial, number: int, fingerprint: int) -> None:
        self.polynomial = polynomial
        self.number = number
        self.fingerprint = fingerprint  # its value at the alphabet's test point
        self.degrees = tuple(map(int, polynomial.degrees()))

    def __hash__(self) -> int:
        return self.number  # not the address, so that runs repeat

    def __repr__(self) -> str:
        return str(self.polynomial)

    @cached_property
    def digest(self) -> str:
        return digest(str(self.polynomial))

    @cached_property
    def leading_term(self) -> tuple[int, tuple[int, ...]]:
        """The coefficient and the exponents of the term that dominates near the base point."""
        exponents = self.polynomial.monomial(len(self.polynomial) - 1)
        return last_coefficient(self.polynomial), tuple(map(int, exponents))


Exponents = dict[Letter, int]


class Alphabet:
    """The letters in some variables, with the base point 0 < first << second << ... << 1."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = tuple(names)
        self.context = fmpz_mpoly_ctx.get(self.names, "lex")
        self.one = self.context.constant(1)
        self._test_point = [pow(_FINGERPRINT_BASE, i * i + 2, 2**24 - 3) for i in range(len(names))]
        self._letters: dict[int, list[Letter]] = {}
        self._count = 0
        self.variables = [self.intern(generator) for generator in self.context.gens()]

    def fingerprint(self, polynomial: Polynomial) -> int:
        """Return a value that only spares divisions and comparisons which are sure to fail."""
        return int(polynomial(*self._test_point))

    def _find(self, polynomial: Polynomial, fingerprint: int) -> Letter | None:
        known = self._letters.get(fingerprint, ())
        return next((letter for letter in known if letter.polynomial == polynomial), None)

    def intern(self, polynomial: Polynomial) -> Letter:
        """Return the letter of a polynomial that is already irreducible and normalised."""
        fingerprint = self.fingerprint(polynomial)
        letter = self._find(polynomial, fingerprint)
        if letter is None:
            letter = Letter(polynomial, self._count, fingerprint)
            self._count += 1
            self._letters.setdefault(fingerprint, []).append(letter)
        return letter

    def split_monomial(self, polynomial: Polynomial) -> tuple[int, Exponents, Polynomial]:
        """Return the content, the monomial factor and the normalised rest."""
        term = polynomial.term_content()
        if (term.coefficient(0) < 0) != (last_coefficient(polynomial) < 0):
            term = -term
        powers = zip(self.variables, term.monomial(0), strict=True)
        exponents = {letter: int(power) for letter, power in powers if power}
        return int(term.coefficient(0)), exponents, polynomial if term == 1 else polynomial / term

    def divide_out(
        self, polynomial: Polynomial, most: Iterable[tuple[Letter, int]]
    ) -> tuple[Exponents, Polynomial]:
        """Remove each letter as often as it divides, up to the number given with it."""
        found: Exponents = {}
        fingerprint = self.fingerprint(polynomial)
        for letter, count in most:
            for _ in range(count):
                if letter.fingerprint and fingerprint % letter.fingerprint:
                    break
                if (quotient := exact_quotient(polynomial, letter.polynomial)) is None:
                    break
                polynomial, fingerprint = quotient, fingerprint // (letter.fingerprint or 1)
                add_entry(found, letter, 1)
        return found, polynomial

    def divide_out_known(self, polynomial: Polynomial) -> tuple[Exponents, Polynomial]:
        fingerprint, degree = self.fingerprint(polynomial), int(polynomial.total_degree())
        candidates = [
            (letter, degree)
            for value, letters in self._letters.items()
            if value and fingerprint % value == 0
            for letter in letters
        ]
        return self.divide_out(polynomial, candidates) if candidates else ({}, polynomial)

    def factor(self, polynomial: Polynomial) -> tuple[int, Exponents]:
        """Return the content and the letters of a polynomial that is not zero."""
        content, exponents, rest = self.split_monomial(polynomial)
        if rest == 1:
            return content, exponents
        found, rest = self.divide_out_known(rest)
        exponents |= found
        for factor, power in self._irreducible_factors(rest):
            letter = self.intern(factor if last_coefficient(factor) > 0 else -factor)
            add_entry(exponents, letter, int(power))
        return content, exponents

    def _irreducible_factors(self, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
        if polynomial.total_degree() <= 1:
            return [] if polynomial == 1 else [(polynomial, 1)]
        if all(degree % 2 == 0 for degree in polynomial.degrees()):
            try:  # Dodgson's identity makes squares, and a root is far cheaper than a gcd
                root = polynomial.sqrt()
            except DomainError:
                pass
            else:
                root = root if last_coefficient(root) > 0 else -root
                return [(factor, 2 * power) for factor, power in self._irreducible_factors(root)]
        return factors_of(polynomial)
