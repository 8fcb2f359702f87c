"""Products of gamma functions and exponentials of eps."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage_mpl.algebra.constants import EULER_GAMMA, ONE, Constant, linear_combination, multiply
from sage_mpl.algebra.sparse import Rational, add_multiple, ratio, scaled
from sage_mpl.periods.values.at_one import zeta


def _combined(left: frozenset[Any], factor: int, right: frozenset[Any]) -> frozenset[Any]:
    total = dict(left)
    add_multiple(total, factor, dict(right))
    return frozenset(total.items())


class Prefactor(NamedTuple):
    """The function exp(rate * eps) * prod gamma(1 + m * eps)^power, which is 1 at eps = 0."""

    gammas: frozenset[tuple[Rational, int]] = frozenset()
    rate: frozenset[Any] = frozenset()  # the items of a constant

    def times_power(self, other: Prefactor, power: int = 1) -> Prefactor:
        if not other.gammas and not other.rate:
            return self
        return Prefactor(
            _combined(self.gammas, power, other.gammas), _combined(self.rate, power, other.rate)
        )

    def _log_coefficient(self, k: int) -> Constant:
        moment = sum(power * (-m) ** k for m, power in self.gammas)
        if k == 1:
            return linear_combination([(moment, {(EULER_GAMMA,): 1}), (1, dict(self.rate))])
        return scaled(ratio(moment, k), zeta(k))

    def series(self, count: int) -> list[Constant]:
        logs = {k: self._log_coefficient(k) for k in range(1, count)}
        series = [ONE]
        for n in range(1, count):
            series.append(
                linear_combination(
                    (ratio(k, n), multiply(logs[k], series[n - k])) for k in range(1, n + 1)
                )
            )
        return series
