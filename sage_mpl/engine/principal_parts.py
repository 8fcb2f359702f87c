"""Principal parts of the form ``row * dx`` in a chart."""

from sage_mpl.algebra.letters import Polynomial, coefficients_in
from sage_mpl.algebra.scalars import Scalar, scalar_sum
from sage_mpl.engine.fiber import Chart, Point
from sage_mpl.engine.system import Row


def _taylor_coefficients(chart: Chart, coefficients: list[Polynomial], count: int) -> list[Scalar]:
    """Return the first coefficients in z of a polynomial in x, times z^degree at infinity."""
    alphabet, point = chart.fiber.alphabet, chart.point
    if point is None or point is chart.fiber.origin:
        ordered = coefficients if point else coefficients[::-1]
        return [Scalar.from_polynomial(alphabet, c) for c in ordered[:count]]
    # Synthetic division in w = slope * x keeps everything polynomial.
    work, power = [], alphabet.one
    for coefficient in reversed(coefficients):
        work.append(coefficient * power)
        power = power * point.linear_part if len(work) < len(coefficients) else power
    series: list[Scalar] = []
    while work and len(series) < count:
        for i in range(1, len(work)):
            work[i] = work[i] - work[i - 1] * point.constant_part
        lowest = Scalar.from_polynomial(alphabet, work.pop())
        series.append(lowest * point.slope ** -len(work))
    return series


def _times_binomial(series: list[Scalar], nearness: Scalar, power: int, count: int) -> list[Scalar]:
    """Multiply by (1 - nearness * z)^power."""
    factors = [Scalar(nearness.alphabet)]
    for j in range(1, count if power < 0 else min(count, power + 1)):
        factors.append(factors[-1] * nearness * (j - 1 - power) / j)
    return [
        scalar_sum(
            nearness.alphabet,
            ((1, series[k - j] * f) for j, f in enumerate(factors) if 0 <= k - j < len(series)),
            cancel=False,
        )
        for k in range(count)
    ]


class _SplitScalar:
    """A scalar as head * polynomial(x) * prod (x - sigma)^power, with a head free of x."""

    def __init__(self, chart: Chart, scalar: Scalar) -> None:
        fiber = chart.fiber
        self.powers: dict[Point, int] = {}
        fixed, polynomial = {}, scalar.numerator
        for letter, power in scalar.exponents.items():
            if letter.degrees[fiber.variable] == 1:
                self.powers[fiber.zero_of(letter)] = power
            elif letter.degrees[fiber.variable]:
                polynomial = polynomial * letter.polynomial**power
            else:
                fixed[letter] = power
        self.coefficients = coefficients_in(polynomial, fiber.variable)
        self.head = Scalar(fiber.alphabet, scalar.number, fixed)
        for point, power in self.powers.items():
            self.head *= point.slope**power


def _pole_order(chart: Chart, scalar: Scalar) -> int:
    if chart.point is not None:
        return -scalar.exponents.get(chart.point.letter, 0)
    variable = chart.fiber.variable
    degree = sum(letter.degrees[variable] * power for letter, power in scalar.exponents.items())
    return degree + int(scalar.numerator.degrees()[variable]) + 2


def principal_part(chart: Chart, row: Row) -> dict[int, Row]:
    """Return the coefficients of dz / z^k for k > 0, by k."""
    parts: dict[int, Row] = {}
    for scalar, vector in row:
        order = _pole_order(chart, scalar)
        if order <= 0:
            continue
        split = _SplitScalar(chart, scalar)
        head = split.head if chart.point else -split.head
        series = _taylor_coefficients(chart, split.coefficients, order)
        for other, power in split.powers.items():
            if other is not (chart.point or chart.fiber.origin):
                nearness = chart.nearness(other)
                if chart.point:
                    head *= (-nearness) ** -power
                if order > 1:
                    series = _times_binomial(series, nearness, power, order)
        for k, coefficient in enumerate(series):
            if coefficient:
                parts.setdefault(order - k, []).append((head * coefficient, vector))
    return parts
