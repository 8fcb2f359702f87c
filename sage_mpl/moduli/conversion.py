"""From functions as they are written to the fibration basis, without the engine.

A product of hyperlogarithms is differentiated down to constants and integrated again along the
path of :mod:`sage_mpl.moduli.fibration`. Its regularised limit at the base point fixes the
constant of each integration.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

from sage.structure.element import parent

from sage_mpl import limits
from sage_mpl.algebra.constants import ONE, Constant, multiply, multiply_monomials
from sage_mpl.algebra.letters import Alphabet, Exponents
from sage_mpl.algebra.scalars import Scalar, scalar_sum
from sage_mpl.algebra.sparse import Rational, add_multiple, add_row
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.hyperlogs.functions.hyperlogarithm import Hyperlogarithm
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.hyperlogs.normal_form.terms import NormalFormExpression
from sage_mpl.hyperlogs.values.continuation import Continuation, converted_terms
from sage_mpl.integrands.expression import Expression, Hlog
from sage_mpl.integrands.reader import Reader
from sage_mpl.integrands.variables import normalised
from sage_mpl.moduli.base_limits import BaseLimits
from sage_mpl.moduli.fibration import (
    Function,
    Legs,
    PathIntegrals,
    Product,
    legs,
    ring_element,
    ring_function,
)
from sage_mpl.words.shuffle import Word

Factors = tuple[Word, ...]  # sorted; each lists the numbers of an argument and of its letters


class _Products:
    """Products of hyperlogarithms, whose arguments and letters are numbered points."""

    def __init__(self, alphabet: Alphabet, functions: Sequence[Hlog]) -> None:
        self._alphabet = alphabet
        scalars = [Scalar(alphabet, 0), *(a for function in functions for a in function.scalars)]
        points = {a.key(): a for a in scalars}
        numbers = {key: i for i, key in enumerate(points)}
        self._points = list(points.values())
        self.factors = {f: tuple(numbers[a.key()] for a in f.scalars) for f in functions}
        self._differences: dict[tuple[int, int], Exponents] = {}
        self._differentials: dict[Word, list[tuple[Legs, Word]]] = {}
        self._base_values: dict[Word, Constant] = {}
        self._limits = BaseLimits(self._points, self.factors.values())
        variables = range(len(alphabet.names))
        self.in_words = PathIntegrals(variables, self._differential, self._base_value)

    def _dlog(self, i: int, j: int) -> Exponents:
        """Return the dlog of the difference of two points, which is left out if they are equal."""
        i, j = sorted((i, j))
        if (i, j) not in self._differences:
            self._differences[i, j] = (self._points[i] - self._points[j]).factored().exponents
        return self._differences[i, j]

    def _differential_of_factor(self, factor: Word) -> list[tuple[Legs, Word]]:
        """Each letter drops out, with the dlog of the ratio of its distances to its neighbours."""
        if factor not in self._differentials:
            forms: dict[Word, Exponents] = {}
            for i, after in enumerate([*factor[2:], 0], 1):
                form = dict(self._dlog(factor[i - 1], factor[i]))
                add_multiple(form, -1, self._dlog(after, factor[i]))
                add_row(forms, factor[:i] + factor[i + 1 :], 1, form)
            self._differentials[factor] = [(legs(self._alphabet, f), w) for w, f in forms.items()]
        return self._differentials[factor]

    def _differential(self, factors: Factors) -> Iterator[tuple[Legs, Factors]]:
        for factor, power in Counter(factors).items():
            others = list(factors)
            others.remove(factor)
            for form, shorter in self._differential_of_factor(factor):
                multiple = {i: {a: power * c for a, c in leg.items()} for i, leg in form.items()}
                yield multiple, tuple(sorted([*others, shorter] if shorter[1:] else others))

    def _base_value(self, factors: Factors) -> Constant:
        for factor in set(factors) - self._base_values.keys():
            self._base_values[factor] = self._limits(factor[0], factor[1:])
        return reduce(multiply, map(self._base_values.__getitem__, factors), ONE)


def expression_function(expression: Expression) -> Function:
    """Return an expression that is free of eps in the fibration basis of its alphabet."""
    products = _Products(expression.alphabet, expression.functions())
    sums: dict[Product, list[tuple[Rational, Scalar]]] = {}
    for shape, scalar in expression:
        limits.WEIGHT.check(sum(len(f.letters) * power for f, power in shape.functions))
        factors = (products.factors[f] for f, power in shape.functions for _ in range(power))
        for (words, monomial), c in products.in_words(tuple(sorted(factors))).items():
            sign, constant = multiply_monomials(monomial, shape.constant)
            sums.setdefault((words, constant), []).append((sign * c, scalar))
    totals = {key: scalar_sum(expression.alphabet, terms) for key, terms in sums.items()}
    return {key: total for key, total in totals.items() if total}


def _terms(expression: Expression, field: Any) -> Terms:
    return ring_element(expression_function(expression), expression.alphabet)._terms


def _has_the_order_of(ring: Any, value: Any) -> bool:
    return isinstance(value, Hyperlogarithm) and ring.has_coerce_map_from(value.parent())


def as_function(value: Any, alphabet: Alphabet) -> Function:
    """Return anything that stands for a function in the fibration basis of ``alphabet``."""
    value, ring = normalised(value), Hyperlogarithms(list(alphabet.names))
    if _has_the_order_of(ring, value):
        return ring_function(ring(value), alphabet)
    expression = Reader(alphabet)(value)
    if isinstance(expression, NormalFormExpression):
        # In another order, the base point may lie past the zero of a letter.
        if Continuation.of(expression, lambda scalar: scalar).crossings:
            terms = converted_terms(expression, ring.function_field(), _terms)
            return ring_function(ring.element_class(ring, terms), alphabet)
    return expression_function(expression)


def as_hyperlogarithm(value: Any, names: Sequence[str]) -> Any:
    """Return what ``Hyperlogarithms.with_variables(names)(value)`` does, by the paper's means."""
    value, ring = normalised(value), Hyperlogarithms.with_variables(names)
    if not names or ring.has_coerce_map_from(parent(value)):
        return ring(value)
    alphabet = Alphabet(names)
    return ring_element(as_function(value, alphabet), alphabet)
