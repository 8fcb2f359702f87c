"""Rational points at which polynomials have the signs that they have at the base point."""

from collections.abc import Iterable, Mapping
from math import prod

from flint import fmpq

from sage_mpl.algebra.letters import Polynomial

Point = dict[int, fmpq]  # values of variables, by their position in the alphabet
Terms = dict[tuple[int, ...], int]


def terms_of(polynomial: Polynomial) -> Terms:
    return {tuple(map(int, monomial)): int(c) for monomial, c in polynomial.terms()}


def _coefficients(polynomial: Polynomial, variables: list[int]) -> Iterable[Terms]:
    """Return the polynomials in ``variables`` that multiply the monomials in the others."""
    groups: dict[tuple[int, ...], Terms] = {}
    for monomial, c in terms_of(polynomial).items():
        key = tuple(power for i, power in enumerate(monomial) if i not in variables)
        groups.setdefault(key, {})[monomial] = c
    return groups.values()


def near_base_point(polynomials: Iterable[Polynomial], start: Mapping[int, fmpq]) -> Point:
    """Halve coordinates until each lowest term outweighs the terms of the other sign.

    This holds for each coefficient of the variables that ``start`` does not have.
    """
    point, variables = dict(start), sorted(start)
    groups = [terms for each in polynomials for terms in _coefficients(each, variables)]
    for i in reversed(variables):
        later = [j for j in variables if j >= i]
        for terms in groups:
            lowest = min(terms)
            rivals = [m for m in terms if m[:i] == lowest[:i] and terms[m] * terms[lowest] < 0]
            while abs(terms[lowest]) <= sum(
                abs(terms[m]) * prod(point[j] ** (m[j] - lowest[j]) for j in later) for m in rivals
            ):
                point[i] /= 2
    return point
