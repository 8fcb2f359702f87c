"""The irreducible factors that a reduction meets, as elements of a polynomial ring of Sage."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd, prod
from typing import Any

from sage.arith.misc import next_prime
from sage.rings.rational_field import QQ

Polynomial = Any  # an element of a multivariate polynomial ring over QQ

_BASE, _MODULUS = 1_000_003, 2**24 - 3  # spread the coordinates of the test point


def _normalised(polynomial: Polynomial) -> Polynomial:
    """Return the multiple with coprime integer coefficients, of which the first is positive."""
    monic = polynomial / polynomial.lc()
    return monic * monic.denominator()


class Factor(int):
    """
    An irreducible polynomial under its number, since Sage hashes a polynomial term by term.

    EXAMPLES::

        sage: from sage_mpl.reduction.factors import FactorTable
        sage: A.<x, y> = QQ[]
        sage: (factor,) = FactorTable(A).factors(x^2 + y)
        sage: factor.polynomial, factor.degrees
        (x^2 + y, (2, 1))
    """

    polynomial: Polynomial
    degrees: tuple[int, ...]
    value: int  # at the test point of its table


class FactorTable:
    """
    The factors other than variables that have occurred in one ring, each once.

    Most brackets are products of known factors. Values at a test point suggest which, and one
    multiplication confirms them. That is far cheaper than factoring, and as exact.

    EXAMPLES::

        sage: from sage_mpl.reduction.factors import FactorTable
        sage: A.<x, y> = QQ[]
        sage: table = FactorTable(A)
        sage: table.factors(x + y) < table.factors(x^2 - y^2)
        True
    """

    def __init__(self, ring: Any) -> None:
        self.ring = ring
        primes = [next_prime(pow(_BASE, i * i + 2, _MODULUS)) for i in range(ring.ngens())]
        self._point, self._ignored = list(map(QQ, primes)), 2 * int(prod(primes))
        self._known: dict[Polynomial, Factor] = {}
        self._by_value: dict[int, list[Factor]] = {}

    def _value(self, polynomial: Polynomial) -> int:
        """Return the value at the test point, without what signs and monomials give to it."""
        value = abs(int(polynomial(*self._point).numerator())) or 1
        while (common := gcd(value, self._ignored)) > 1:
            value //= common
        return value

    def _guess(self, value: int, likely: Iterable[Factor]) -> list[Factor]:
        """Return known factors whose values divide, each as often as it does."""
        if value in self._by_value:
            return self._by_value[value]
        found = []
        for factor in [f for f in likely if value % f.value == 0]:
            while factor.value > 1 and value % factor.value == 0:
                value //= factor.value
                found.append(factor)
        return found + self._by_value.get(value, [])

    def _intern(self, polynomial: Polynomial) -> Factor:
        if polynomial not in self._known:
            factor = self._known[polynomial] = Factor(len(self._known))
            factor.polynomial, factor.value = polynomial, self._value(polynomial)
            factor.degrees = tuple(map(int, polynomial.degrees()))
            self._by_value[factor.value] = [factor]
        return self._known[polynomial]

    def factors(self, polynomial: Polynomial, likely: Iterable[Factor] = ()) -> frozenset[Factor]:
        """
        Return the factors of a polynomial that is not zero. The ``likely`` ones are tried first.

        EXAMPLES::

            sage: from sage_mpl.reduction.factors import FactorTable
            sage: A.<x, y> = QQ[]
            sage: [factor.polynomial for factor in FactorTable(A).factors(3*x*(y - x)^2)]
            [x - y]
        """
        if polynomial.is_term():
            return frozenset()
        value = self._value(polynomial)
        found = self._guess(value, likely)
        product = prod((factor.polynomial for factor in found), start=self.ring.one())
        if product * (polynomial.lt() // product.lt()) != polynomial:
            rest, remainder = polynomial.quo_rem(product)
            if remainder:  # a value divided by accident
                found, rest = [], polynomial
            new = ((_normalised(p), power) for p, power in rest.factor() if not p.is_term())
            found = found + [self._intern(p) for p, power in new for _ in range(power)]
        self._by_value[value] = found
        return frozenset(found)
