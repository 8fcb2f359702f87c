"""Functions as products of one word in each variable, from their differentials.

The path starts at the tangential base point 0 < first << second << ... << 1. It runs along the
last variable with all others at 0, then along the one before, and so on.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import product
from math import prod
from typing import Any

from sage_mpl.algebra.constants import Constant, Monomial, multiply_monomials
from sage_mpl.algebra.letters import Alphabet, Exponents, coefficients_in
from sage_mpl.algebra.sage_polynomials import (
    function_field,
    polynomial_to_sage,
    scalar_from_sage,
    scalar_to_sage,
)
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Rational, add_entry, add_multiple, add_row
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.periods.period_ring import Period, Periods
from sage_mpl.words.shuffle import Word, shuffle

Product = tuple[tuple[Word, ...], Monomial]  # a word of polynomials for each variable; a constant
PureFunction = dict[Product, Rational]
Function = dict[Product, Scalar]
Legs = dict[int, Exponents]  # a logarithmic form along the leg of each variable


def legs(alphabet: Alphabet, exponents: Exponents) -> Legs:
    """Restrict the form dlog(prod letter^exponent) to each leg of the path."""
    result: Legs = {}
    for letter, power in exponents.items():
        variable = next(i for i, degree in enumerate(letter.degrees) if degree)
        add_row(result, variable, power, {letter: 1})
        if letter is not alphabet.variables[variable]:
            _, at_zero = alphabet.factor(coefficients_in(letter.polynomial, variable)[0])
            for later, form in legs(alphabet, at_zero).items():
                add_row(result, later, power, form)
    return result


class PathIntegrals:
    """
    A family of functions of the ``variables``, each of which has a key.

    ``differential`` gives a function's differential as forms times the keys of simpler functions,
    and ``base_value`` gives its regularised value at the base point.
    """

    def __init__(
        self,
        variables: range,
        differential: Callable[[Any], Iterable[tuple[Legs, Any]]],
        base_value: Callable[[Any], Constant],
    ) -> None:
        self._variables = variables
        self._differential = differential
        self._base_value = base_value
        self._differentials: dict[Hashable, list[tuple[Legs, Any]]] = {}
        self._values: dict[tuple[Hashable, int], PureFunction] = {}

    def __call__(self, key: Hashable, skipped: int = 0) -> PureFunction:
        """Return the function, with its first ``skipped`` variables sent to 0."""
        if (key, skipped) not in self._values:
            self._values[key, skipped] = self._integrate(key, skipped)
        return self._values[key, skipped]

    def _integrate(self, key: Hashable, skipped: int) -> PureFunction:
        if skipped == len(self._variables):
            return {((), monomial): c for monomial, c in self._base_value(key).items()}
        if key not in self._differentials:
            self._differentials[key] = list(self._differential(key))
        start = self(key, skipped + 1).items()
        result: PureFunction = {(((), *words), monomial): c for (words, monomial), c in start}
        for form, simpler in self._differentials[key]:
            for letter, power in form.get(self._variables[skipped], {}).items():
                for ((word, *later), monomial), c in self(simpler, skipped).items():
                    add_entry(result, (((letter, *word), *later), monomial), power * c)
        return result


def times_product(function: Mapping[Product, Rational], factor: Product) -> PureFunction:
    result: PureFunction = {}
    for (words, monomial), c in function.items():
        sign, constant = multiply_monomials(monomial, factor[1])
        shuffles = (shuffle(u, v).items() for u, v in zip(words, factor[0], strict=True))
        terms = {
            (tuple(word for word, _ in choice), constant): prod(count for _, count in choice)
            for choice in product(*shuffles)
        }
        add_multiple(result, sign * c, terms)
    return result


def ring_function(value: Any, alphabet: Alphabet) -> Function:
    """Return the terms of a hyperlogarithm whose variables are those of ``alphabet``."""
    polynomials = {p for words, _ in value._terms for word in words for p in word}
    letters = {
        p: next(iter(scalar_from_sage(alphabet, p).factored().exponents)) for p in polynomials
    }
    return {
        (tuple(tuple(letters[p] for p in word) for word in words), monomial): scalar_from_sage(
            alphabet, coefficient
        )
        for (words, monomial), coefficient in value._terms.items()
    }


def ring_element(function: Function, alphabet: Alphabet, skipped: int = 0) -> Any:
    """Return a hyperlogarithm in all but the first ``skipped`` variables, or else a period."""
    names = alphabet.names[skipped:]
    if not names:
        return _period(function)
    field = function_field(names)
    letters = {letter for words, _ in function for word in words for letter in word}
    images = {a: polynomial_to_sage(alphabet, a.polynomial, field.ring()) for a in letters}
    terms = {
        (tuple(tuple(images[a] for a in word) for word in words), monomial): scalar_to_sage(
            c, field
        )
        for (words, monomial), c in function.items()
    }
    return Hyperlogarithms.from_terms(terms, field, names)


def _period(function: Function) -> Period:
    return Periods().from_constant({monomial: c.number for (_, monomial), c in function.items()})
