"""The expansion of a term along a ray, in powers of lambda and of its logarithm.

Each x_i becomes lambda^(w_i) x_i, and then one variable, the unit, is set to 1. The coefficients
are terms of the same kind, on a face with one variable less.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import perm
from typing import Any, NamedTuple

from sage_mpl.algebra.constants import linear_combination
from sage_mpl.algebra.letters import Letter, Polynomial
from sage_mpl.algebra.scalars import Scalar, scalar_sum
from sage_mpl.algebra.sparse import Rational, ratio
from sage_mpl.integrands.eps_factors import LetterPowers, letter_powers
from sage_mpl.integrands.expression import Expression, Hlog, Shape
from sage_mpl.integration.divergences.hlog_limits import regularised_limit

Weights = dict[int, int]  # a ray, by variable
_Graded = tuple[int, dict[int, Scalar]]  # the lowest power of lambda, and the parts from there on
_LogSeries = dict[tuple[int, int], Expression]  # by the powers of lambda and of its logarithm


class Term(NamedTuple):
    """A rational function times powers in eps and a shape, to be integrated over ``variables``."""

    scalar: Scalar
    powers: LetterPowers
    shape: Shape  # without its powers
    variables: tuple[int, ...]
    residues: frozenset[tuple[int, bool]] = frozenset()  # not integrated; True is for infinity

    @classmethod
    def of(cls, shape: Shape, scalar: Scalar, count: int) -> Term:
        rest = shape._replace(powers=frozenset())
        return cls(scalar, letter_powers(shape), rest, tuple(range(count)))

    def key(self) -> tuple[Any, ...]:
        """Return what terms must share to be added."""
        powers, rate = (frozenset(part.items()) for part in self.powers)
        return self.variables, self.residues, self.shape, powers, rate


class Coefficient(NamedTuple):
    """The term times lambda^(power + rate * eps) log(lambda)^logs dlambda/lambda."""

    term: Term
    power: int
    rate: Rational
    logs: int


class Asymptotics:
    """Expands terms along one ray."""

    def __init__(self, eps: Scalar, ray: Weights, unit: int, faces: dict[Any, _Graded]) -> None:
        self.eps, self.alphabet, self.unit = eps, eps.alphabet, unit
        self.weights = [(i, w) for i, w in ray.items() if w]
        self._faces = faces  # shared with the other rays, since few variables are in each letter
        self._series: dict[tuple[Hlog, int], _LogSeries] = {}

    def _graded(self, polynomial: Polynomial) -> _Graded:
        parts: dict[int, dict[tuple[int, ...], int]] = {}
        unit = self.unit
        for monomial, coefficient in polynomial.terms():
            degree = int(sum(w * monomial[i] for i, w in self.weights))
            parts.setdefault(degree, {})[(*monomial[:unit], 0, *monomial[unit + 1 :])] = coefficient
        lowest, context = min(parts), self.alphabet.context
        return lowest, {
            degree - lowest: Scalar.from_polynomial(self.alphabet, context.from_dict(part))
            for degree, part in parts.items()
        }

    def _graded_letter(self, letter: Letter) -> _Graded:
        key = letter, self.unit, tuple((i, w) for i, w in self.weights if letter.degrees[i])
        if key not in self._faces:
            lowest, parts = self._graded(letter.polynomial)
            self._faces[key] = lowest, parts | {0: parts[0].factored()}
        return self._faces[key]

    def _leading(self, factored: Scalar) -> tuple[int, Scalar]:
        order, head = 0, Scalar(self.alphabet, factored.number)
        for letter, power in factored.exponents.items():
            lowest, parts = self._graded_letter(letter)
            order, head = order + power * lowest, head * parts[0] ** power
        return order, head

    def _product(self, left: Sequence[Scalar], right: Sequence[Scalar]) -> list[Scalar]:
        return [
            scalar_sum(self.alphabet, ((1, left[j] * right[k - j]) for j in range(k + 1)))
            for k in range(len(left))
        ]

    def _power_series(self, parts: dict[int, Scalar], exponent: Scalar, count: int) -> list[Scalar]:
        """Return the series of (polynomial / its lowest part)^exponent, by Euler's recurrence."""
        series = [Scalar(self.alphabet)]
        for k in range(1, count):
            terms = (
                (ratio(1, k), (exponent * j + (j - k)) * part * series[k - j])
                for j, part in parts.items()
                if 0 < j <= k
            )
            series.append(scalar_sum(self.alphabet, terms) / parts[0])
        return series

    def _scalar_series(
        self, scalar: Scalar, powers: Mapping[Letter, Rational], highest: int
    ) -> dict[int, Scalar]:
        """Expand a scalar times (letter / its lowest part)^(power * eps) through lambda^highest."""
        lowest, numerator = self._graded(scalar.numerator)
        order, head = self._leading(Scalar(self.alphabet, scalar.number, scalar.exponents))
        count = highest + 1 - lowest - order
        series = [numerator.get(k, head * 0) for k in range(count)]
        for letter in dict.fromkeys([*scalar.exponents, *powers]) if count > 1 else ():
            if len(parts := self._graded_letter(letter)[1]) > 1:
                exponent = self.eps * powers.get(letter, 0) + scalar.exponents.get(letter, 0)
                series = self._product(series, self._power_series(parts, exponent, count))
        return {k: head * c for k, c in enumerate(series, start=lowest + order) if c}

    def _collected(self, parts: Iterable[tuple[tuple[int, int], Expression]]) -> _LogSeries:
        groups: dict[tuple[int, int], list[Expression]] = {}
        for key, part in parts:
            groups.setdefault(key, []).append(part)
        sums = {key: Expression.sum(self.alphabet, group) for key, group in groups.items()}
        return {key: total for key, total in sums.items() if total}

    def _shape_series(self, shape: Shape, highest: int) -> _LogSeries:
        rest = shape._replace(functions=frozenset())
        series = {(0, 0): Expression.rational(Scalar(self.alphabet), rest)}
        for function in Counter(dict(shape.functions)).elements():
            series = self._collected(
                ((j + k, m + n), left * right)
                for (j, m), left in series.items()
                for (k, n), right in self._function_series(function, highest).items()
                if j + k <= highest
            )
        return series

    def _function_series(self, function: Hlog, highest: int) -> _LogSeries:
        """Integrate the expansion of the derivative along the ray, which has a lower weight."""
        if (function, highest) not in self._series:
            whole = Expression.hlog(function.argument, function.letters)
            moving = [i for i, _ in self.weights if any(s.depends_on(i) for s in function.scalars)]
            flow = Expression.sum(
                self.alphabet,
                (
                    whole.derivative(i) * (Scalar.variable(self.alphabet, i) * w)
                    for i, w in self.weights
                    if i in moving
                ),
            )
            parts = [((0, 0), regularised_limit(function, self._leading) if moving else whole)]
            for shape, scalar in flow:
                for j, factor in self._scalar_series(scalar, {}, highest).items():
                    for (k, logs), value in self._shape_series(shape, highest).items():
                        if j + k <= highest:
                            parts += _primitive(value * factor, j + k, logs)
            self._series[function, highest] = self._collected(parts)
        return self._series[function, highest]

    def singular_part(
        self, term: Term, lowest: int | None = None, highest: int = 0
    ) -> Iterator[Coefficient]:
        """Yield the coefficients of the powers that diverge, or of those in a range."""
        powers, constant_rate = term.powers
        measure = sum(w for _, w in self.weights)
        scalars = self._scalar_series(term.scalar, powers, highest - measure)
        if not scalars:
            return
        graded = [(self._graded_letter(letter), power) for letter, power in powers.items()]
        rate = sum(power * order for (order, _), power in graded)
        face = LetterPowers.of((parts[0], power) for (_, parts), power in graded)
        face = face._replace(rate=linear_combination([(1, constant_rate), (1, face.rate)]))
        variables = tuple(i for i in term.variables if i != self.unit)
        functions = self._shape_series(term.shape, highest - measure - min(scalars))
        series = self._collected(
            ((j + k + measure, logs), value * scalar)
            for (k, logs), value in functions.items()
            for j, scalar in scalars.items()
            if j + k + measure <= highest and (lowest is None or j + k + measure >= lowest)
        )
        for (power, logs), value in series.items():
            for shape, scalar in value:
                reduced = scalar_sum(self.alphabet, [(1, scalar)])
                coefficient = Term(reduced, face, shape, variables, term.residues)
                yield Coefficient(coefficient, power, rate, logs)


def _primitive(
    value: Expression, power: int, logs: int
) -> Iterator[tuple[tuple[int, int], Expression]]:
    """Integrate value * lambda^power log(lambda)^logs dlambda/lambda."""
    if not power:
        yield (0, logs + 1), value * ratio(1, logs + 1)
        return
    for k in range(logs + 1):
        yield (power, logs - k), value * ratio((-1) ** k * perm(logs, k), power ** (k + 1))
