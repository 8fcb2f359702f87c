"""Series of functions at 0, whose coefficients are polynomials in the logarithm of the variable."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.hyperlogs.functions.operands import names_in
from sage_mpl.hyperlogs.series.eps_series import Series, SeriesRing, series_in
from sage_mpl.periods.elements.equality import formally
from sage_mpl.periods.elements.subs_arguments import substitutions

Table = dict[int, dict[int, Any]]  # by power of the variable, then of its logarithm


def _ring(values: Any, name: str) -> LogSeriesRing:
    return LogSeriesRing(PolynomialRing(values, 1, f"log_{name}"), name)


@formally
def log_series(table: Mapping[int, Mapping[int, Any]], values: Any, name: str, prec: Any) -> Any:
    ring = _ring(values, name)
    polynomials = {
        k: ring.base_ring()({(power,): values(c) for power, c in row.items() if c})
        for k, row in table.items()
    }
    return series_in(ring, polynomials, prec)


def _add(table: Table, k: int, power: int, value: Any) -> None:
    row = table.setdefault(k, {})
    row[power] = row.get(power, 0) + value


class LogSeries(Series):
    """
    A series in x, in which ``log_x`` stands for log(x). Its O-term holds up to powers of log(x).

    EXAMPLES::

        sage: S = Hyperlogarithms('x')(log(x)*dilog(x)).series(x, 3); S
        log_x*x + 1/4*log_x*x^2 + O(x^3)
        sage: S.derivative()
        (log_x + 1) + (1/2*log_x + 1/4)*x + O(x^2)
        sage: SR(S)
        1/4*x^2*log(x) + x*log(x) + Order(x^3)
    """

    def _values(self, coefficient: Any) -> dict[int, Any]:
        return {int(power[0]): value for power, value in coefficient.dict().items()}

    def _terms(self) -> list[tuple[int, int, Any]]:
        return [
            (k, power, value)
            for k, coefficient in self._by_order().items()
            for power, value in self._values(coefficient).items()
        ]

    def _new(self, table: Table, prec: Any) -> LogSeries:
        return log_series(table, self.parent()._value_ring(), self.variable(), prec)

    def _mapped(self, function: Any) -> LogSeries:
        table: Table = {}
        for k, power, value in self._terms():
            _add(table, k, power, function(value))
        values = function(self.parent()._value_ring().zero()).parent()
        return log_series(table, values, self.variable(), self.prec())

    def _own_derivative(self) -> LogSeries:
        table: Table = {}
        for k, power, value in self._terms():
            _add(table, k - 1, power, k * value)
            if power:
                _add(table, k - 1, power - 1, power * value)
        return self._new(table, self.prec() - 1)

    def integral(self) -> LogSeries:
        """
        Return the primitive that has no constant term.

        EXAMPLES::

            sage: Hyperlogarithms('x')(log(x)*(1 + 1/x)).series(x, 1).integral()
            1/2*log_x^2 + (log_x - 1)*x + O(x^2)
        """
        table: Table = {}
        for k, logs, value in self._terms():
            if k == -1:
                _add(table, 0, logs + 1, value / (logs + 1))
                continue
            for power in range(logs, -1, -1):
                value /= k + 1
                _add(table, k + 1, power, value)
                value *= -power
        return self._new(table, self.prec() + 1)

    def _without_logarithms(self) -> Series:
        if any(power and value for _, power, value in self._terms()):
            raise MPLError(
                f"this would leave log_{self.variable()} as it is: substitute in the function, "
                "and expand again"
            )
        values = {k: value for k, power, value in self._terms() if not power}
        ring = SeriesRing(self.parent()._value_ring(), self.variable())
        return series_in(ring, values, self.prec())

    def subs(self, values: Any = None, *others: Any, **more: Any) -> Any:
        """
        Substitute for parameters, for ``log_x``, or in a truncated series for its variable.

        EXAMPLES::

            sage: S = Hyperlogarithms('x')(log(x)*dilog(x)).series(x, 3)
            sage: S.truncate(3).subs(x == 1/2)
            -9/16*log(2)
        """
        given, name = substitutions([values, *others, more]), self.variable()
        if (logarithm := given.pop(f"log_{name}", None)) is None:
            return super().subs(given)
        if (SR(logarithm) - SR.symbol(name).log()).is_trivial_zero():
            return super().subs(given)
        if name in names_in(logarithm):
            raise MPLError(f"the value of log_{name} holds {name}, which changes the expansion")
        zero = SeriesRing(self.parent()._value_ring(), name).zero()
        terms = (
            (zero + value).shift(k) * (logarithm**power if power else 1)
            for k, power, value in self._terms()
        )
        return sum(terms, zero).add_bigoh(self.prec()).subs(given)

    substitute = subs

    def _composed(self, value: Any) -> Any:
        if self.prec() < Infinity or not any(power for _, power, _ in self._terms()):
            return self._without_logarithms()._composed(value)
        name = self.variable()
        function = Hyperlogarithms([name, *self.parent()._parameters()])(SR(self))
        return function({name: value})

    def _warn_of_logarithms(self) -> None:
        if any(power for _, power, _ in self._terms()):
            name = self.variable()
            warnings.warn(
                f"log_{name} is a constant to Sage's own rings: differentiate, integrate and "
                f"substitute for {name} before converting",
                stacklevel=3,
            )

    def power_series(self) -> Any:
        """
        Return Sage's power series. It takes ``log_x`` for a constant, and a warning says so.

        EXAMPLES::

            sage: Hyperlogarithms('x')(dilog(x)).series(x, 3).power_series()
            x + 1/4*x^2 + O(x^3)
        """
        self._warn_of_logarithms()
        return super().power_series()

    def laurent_polynomial(self) -> Any:
        """
        Return the known terms as Sage's Laurent polynomial, with the same warning.

        EXAMPLES::

            sage: Hyperlogarithms('x')(dilog(x)).series(x, 3).laurent_polynomial()
            x + 1/4*x^2
        """
        self._warn_of_logarithms()
        return super().laurent_polynomial()

    def verschiebung(self, n: int) -> Series:
        """
        Put x^n for x, in a series in which no logarithm occurs.

        EXAMPLES::

            sage: Hyperlogarithms('x')(dilog(x)).series(x, 3).verschiebung(2)
            x^2 + 1/4*x^4 + O(x^6)
        """
        return self._without_logarithms().verschiebung(n)

    V = verschiebung

    def reverse(self, precision: int | None = None) -> Series:
        """
        Return the inverse under composition, of a series in which no logarithm occurs.

        EXAMPLES::

            sage: Hyperlogarithms('x')(dilog(x)).series(x, 3).reverse()
            x - 1/4*x^2 + O(x^3)
        """
        return self._without_logarithms().reverse(precision)


class LogSeriesRing(SeriesRing):
    """
    The parent of :class:`LogSeries`.

    EXAMPLES::

        sage: Hyperlogarithms('x')(log(x)).series(x).parent()
        Laurent Series Ring in x over Multivariate Polynomial Ring in log_x over Ring of periods
    """

    Element = LogSeries

    def _value_ring(self) -> Any:
        return self.base_ring().base_ring()

    def _over(self, values: Any) -> LogSeriesRing:
        return _ring(values, self.variable_name())

    def _series_of(self, value: Any, prec: Any, is_relative: bool = False) -> Series:
        name = self.variable_name()
        if value.has(logarithm := SR.symbol(f"log_{name}")):
            value = value.subs({logarithm: SR.symbol(name).log()})
        return super()._series_of(value, prec, is_relative)

    def _expansion(self, value: Any, prec: int, is_relative: bool) -> Series:
        name = self.variable_name()
        function = Hyperlogarithms([name, *self._names_with(value)])(value)
        series = function.series(name, prec)
        if is_relative and (lowest := min(series._by_order(), default=prec)) > 0:
            return function.series(name, prec + lowest)
        return series
