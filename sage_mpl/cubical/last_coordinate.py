"""The integral over the last cubical coordinate, from 0 to 1.

Partial fractions and integration by parts leave forms of the fibre, whose primitives are
concatenations. The integral is the difference of the limits of the primitive at both ends.
"""

from collections.abc import Iterator
from math import perm

from flint import fmpq

from sage_mpl.algebra.scalars import Scalar
from sage_mpl.cubical.chart import Chart
from sage_mpl.cubical.lazy_sums import Sums
from sage_mpl.cubical.partial_fractions import Fractions, Poles
from sage_mpl.errors import DivergentIntegralError, MPLError
from sage_mpl.moduli.fibration import Function, Product, times_product
from sage_mpl.moduli.word_calculus import dlog_sign
from sage_mpl.periods.values.vanishing import is_reduced
from sage_mpl.words.shuffle import Word

Integrand = dict[tuple[Word, Product], Scalar]  # a word on the fibre; a factor that is free of x_m
Primitive = list[tuple[Word, Product, Fractions]]
LogSeries = dict[tuple[int, int], Scalar]  # (n, k) is t^n * log(t)^k


def _poles(chart: Chart) -> Poles:
    """Return the poles of the letters on the fibre: 0, then 1, then further and further out."""
    alphabet, variable = chart.alphabet, chart.variable
    x, letters = Scalar.variable(alphabet, variable), [alphabet.variables[variable]]
    for p in chart.products[1:]:
        letters += [a for a in (1 - p * x).factored().exponents if a.degrees[variable]]
    return Poles(variable, letters, [Scalar(alphabet, 0), *(p**-1 for p in chart.products[1:])])


def _primitive(integrand: Integrand, poles: Poles) -> Primitive:
    """Integrate the longest words first, since integration by parts leaves shorter ones."""
    longest = max((len(word) for word, _ in integrand), default=0)
    waiting: list[dict[tuple[Word, Product], Sums]] = [{} for _ in range(longest + 1)]
    for (word, factor), coefficient in integrand.items():
        sums = waiting[len(word)][word, factor] = Sums()
        for power, c in poles.partial_fractions(coefficient).items():
            sums.add(power, 1, c)
    primitive: Primitive = []
    for terms in reversed(waiting):
        for (word, factor), sums in terms.items():
            rational: Fractions = {}
            for (pole, k), c in sums.totals().items():
                if k == -1:
                    primitive.append(((pole, *word), factor, {(0, 0): c * dlog_sign((pole,))}))
                else:
                    rational[pole, k + 1] = c / (k + 1)
            primitive.append((word, factor, rational))
            if word and rational:
                remainder = waiting[len(word) - 1].setdefault((word[1:], factor), Sums())
                for power, c in poles.divided(rational, word[0]):
                    remainder.add(power, -dlog_sign(word[:1]), c)
    return primitive


class _End:
    """Expansions at x_m = 0 or x_m = 1, in the distance t from there."""

    def __init__(self, chart: Chart, poles: Poles, end: int) -> None:
        self._chart, self._poles, self._end = chart, poles, end
        self._direction = -1 if end else 1
        self._series: dict[tuple[Word, int], LogSeries] = {}

    def _times_letter(self, series: LogSeries, pole: int, order: int) -> LogSeries:
        """Multiply by the letter's coefficient of dt, through t^(order - 1)."""
        sign = dlog_sign((pole,))
        if pole == self._end:
            return {(n - 1, k): c * sign for (n, k), c in series.items()}
        place = self._poles.distance(self._end, pole) * self._direction
        product = Sums()
        for (n, k), c in series.items():
            for more in range(order - n):
                product.add((n + more, k), -sign, c * place ** (-1 - more))
        return product.totals()

    def _word_series(self, word: Word, order: int) -> LogSeries:
        """Return the iterated integral from this end, through t^order."""
        if not word:
            return {(0, 0): Scalar(self._chart.alphabet)}
        if (word, order) not in self._series:
            integral, inner = Sums(), self._word_series(word[1:], order)
            for (n, k), c in self._times_letter(inner, word[0], order).items():
                if n == -1:
                    integral.add((0, k + 1), fmpq(1, k + 1), c)
                    continue
                for i in range(k + 1):
                    integral.add(
                        (n + 1, k - i), fmpq((-1) ** i * perm(k, i), (n + 1) ** (i + 1)), c
                    )
            self._series[word, order] = integral.totals()
        return self._series[word, order]

    def _terms(self, word: Word, fractions: Fractions) -> Iterator[tuple[int, int, Word, Scalar]]:
        """Yield the terms that do not tend to 0, each with the word that runs up to this end."""
        laurent = self._poles.lowest_terms(fractions, self._end)
        order = -min(laurent, default=0)
        for cut in range(len(word) + 1) if self._end else [len(word)]:
            for (n, k), c in self._word_series(word[:cut], order).items():
                for power, r in laurent.items():
                    if n + power <= 0:
                        yield n + power, k, word[cut:], c * r * self._direction ** abs(power)

    def limit(self, primitive: Primitive, place: str) -> Function:
        """Return the limit of the primitive. ``place`` names this end to the user."""
        terms = Sums()
        for word, factor, fractions in primitive:
            for n, k, rest, c in self._terms(word, fractions):
                terms.add((n, k, rest, factor), 1, c)
        series = Sums()
        for (n, k, rest, factor), c in terms.totals().items():
            for key, count in times_product(self._chart.value_at_one(rest), factor).items():
                series.add((n, k, key), count, c)
        totals = series.totals()
        singular = {monomial: 1 for n, k, (_, monomial) in totals if n or k}
        if singular and not is_reduced(singular):
            raise MPLError(
                f"cannot prove that the integral converges at {place}, since no basis is known for "
                "its constants: try exact_integral"
            )
        if singular:
            raise DivergentIntegralError(f"the integral diverges at {place}")
        return {key: c for (_, _, key), c in totals.items()}


def integrate_last_coordinate(integrand: Integrand, chart: Chart, upper: str) -> Function:
    """Return the integral in the later variables. ``upper`` is the user's name for x_m = 1."""
    poles, name = _poles(chart), chart.alphabet.names[chart.variable]
    primitive, total = _primitive(integrand, poles), Sums()
    for end, sign, place in ((0, -1, "0"), (1, 1, upper)):
        for key, c in _End(chart, poles, end).limit(primitive, f"{name} = {place}").items():
            total.add(key, sign, c)
    return total.totals()
