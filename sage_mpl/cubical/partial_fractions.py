"""Rational functions of one variable in partial fractions, with known simple factors below."""

from collections.abc import Iterator, Mapping, Sequence
from math import comb

from sage_mpl.algebra.letters import Letter, Polynomial, coefficients_in
from sage_mpl.algebra.scalars import Scalar, polynomial_at, scalar_sum
from sage_mpl.cubical.lazy_sums import Sums

Power = tuple[int, int]  # (j, k) is (x - pole_j)^k; k is negative unless the pole is 0
Fractions = dict[Power, Scalar]
Series = list[Scalar]


def _product(left: Series, right: Series) -> Series:
    alphabet = left[0].alphabet
    return [
        scalar_sum(alphabet, ((1, left[k] * right[n - k]) for k in range(n + 1)))
        for n in range(len(left))
    ]


def _inverse_power(ratio: Scalar, power: int, count: int) -> Series:
    """Expand (1 - ratio*t)^(-power)."""
    return [ratio**k * comb(power + k - 1, k) for k in range(count)]


class Poles:
    """The zeros in one variable of some linear polynomials, of which the first is the variable."""

    def __init__(self, variable: int, letters: Sequence[Letter], points: Sequence[Scalar]) -> None:
        self.variable, self.points = variable, points
        self.alphabet = points[0].alphabet
        self._numbers = {letter: j for j, letter in enumerate(letters)}
        self._slopes = [self._coefficients(letter.polynomial)[1].factored() for letter in letters]
        self._distances: dict[tuple[int, int], Scalar] = {}

    def _coefficients(self, polynomial: Polynomial) -> list[Scalar]:
        parts = coefficients_in(polynomial, self.variable)
        return [Scalar.from_polynomial(self.alphabet, part) for part in parts]

    def distance(self, start: int, end: int) -> Scalar:
        if (start, end) not in self._distances:
            self._distances[start, end] = (self.points[end] - self.points[start]).factored()
        return self._distances[start, end]

    def partial_fractions(self, function: Scalar) -> Fractions:
        """Expand head * top(x) / prod (x - pole)^order at each pole and at infinity."""
        head, top, orders = Scalar(self.alphabet, function.number), function.numerator, {}
        for letter, power in function.exponents.items():
            if not letter.degrees[self.variable]:
                head *= Scalar(self.alphabet, 1, {letter: power})
            elif power > 0:
                top = top * letter.polynomial**power
            else:
                orders[self._numbers[letter]] = -power
                head *= self._slopes[self._numbers[letter]] ** power
        coefficients = [head * c for c in self._coefficients(top)]
        fractions = dict(self._polynomial_part(coefficients, orders))
        for pole in orders:
            fractions.update(self._principal_part(coefficients, orders, pole))
        return {power: c for power, c in fractions.items() if c}

    def _polynomial_part(
        self, top: Series, orders: Mapping[int, int]
    ) -> Iterator[tuple[Power, Scalar]]:
        count = len(top) - sum(orders.values())
        if count > 0:
            series = top[::-1][:count]
            for pole in orders.keys() - {0}:
                series = _product(series, _inverse_power(self.points[pole], orders[pole], count))
            yield from (((0, count - 1 - k), c) for k, c in enumerate(series))

    def _principal_part(
        self, top: Series, orders: Mapping[int, int], pole: int
    ) -> Iterator[tuple[Power, Scalar]]:
        count, zero = orders[pole], Scalar(self.alphabet, 0)
        if pole == 0:
            series = (top + [zero] * count)[:count]
        else:
            derivatives = ([c * comb(n, k) for n, c in enumerate(top)][k:] for k in range(count))
            series = [polynomial_at(derivative, self.points[pole]) for derivative in derivatives]
        scale = Scalar(self.alphabet)
        for other in orders.keys() - {pole}:
            scale *= self.distance(other, pole) ** -orders[other]
            ratio = self.distance(pole, other) ** -1
            series = _product(series, _inverse_power(ratio, orders[other], count))
        yield from (((pole, k - count), scale * c) for k, c in enumerate(series))

    def divided(self, fractions: Fractions, pole: int) -> Iterator[tuple[Power, Scalar]]:
        """Yield the terms of a function divided by x - pole."""
        for (j, k), c in fractions.items():
            if j == pole:
                yield (j, k - 1), c
                continue
            # With y = x - pole_j and a distance s, (y^k - s^k)/(y - s) is a geometric sum.
            s = self.distance(j, pole)
            yield (pole, -1), c * s**k
            for n in range(min(k, 0), max(k, 0)):
                yield (j, n), c * s ** (k - 1 - n) * (1 if k > 0 else -1)

    def lowest_terms(self, fractions: Fractions, pole: int) -> dict[int, Scalar]:
        """Return the Laurent series at a pole, through the constant term."""
        series = Sums()
        for (j, k), c in fractions.items():
            if j != pole:
                series.add(0, 1, c * self.distance(j, pole) ** k)
            elif k <= 0:
                series.add(k, 1, c)
        return series.totals()
