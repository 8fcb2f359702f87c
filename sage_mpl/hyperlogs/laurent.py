"""Laurent series in eps over the rings of results."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from typing import Any

from sage.categories.action import Action
from sage.rings.infinity import Infinity
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.structure.element import coercion_model, parent
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.engine.letters import Alphabet
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.expression import Expression
from sage_mpl.hyperlogs.normal_form import constants_by_order, terms_by_order
from sage_mpl.hyperlogs.prefactors import Prefactor
from sage_mpl.hyperlogs.reading import Reader, natural_order, variable_name, variable_names
from sage_mpl.hyperlogs.ring import Hyperlogarithms
from sage_mpl.hyperlogs.systems import SystemBuilder, valuation
from sage_mpl.periods.ring import ExactRing, Periods

Summand = tuple[Prefactor, dict[int, Any]]  # a prefactor times coefficients, by order in eps


def coefficients_of(system: Any, names: Iterable[str]) -> dict[int, Any]:
    """Return the value of a system in these parameters, by order."""
    if not (names := list(names)):
        return {k: Periods().from_constant(c) for k, c in constants_by_order(system).items()}
    field = Hyperlogarithms(names).function_field()
    by_order = terms_by_order(system, field)
    return {k: Hyperlogarithms.from_terms(terms, field, names) for k, terms in by_order.items()}


def add_up(summands: Iterable[Summand], order: int) -> dict[int, Any]:
    """Return the coefficients through ``order`` that do not vanish."""
    total: dict[int, Any] = {}
    for prefactor, coefficients in summands:
        lowest = min(coefficients, default=order)
        factors = list(map(Periods().from_constant, prefactor.series(order + 1 - lowest)))
        for k, coefficient in coefficients.items():
            for j in range(order + 1 - k):
                total[k + j] = total.get(k + j, 0) + coefficient * factors[j]
    return {k: value for k, value in total.items() if not value._seems_to_vanish()}


def laurent_series(coefficients: Mapping[int, Any], ring: Any, name: str, prec: Any) -> Series:
    series = SeriesRing(ring, name)
    orders = range(min(coefficients, default=0), max(coefficients, default=0) + 1)
    powers = series.power_series_ring()([ring(coefficients.get(k, 0)) for k in orders])
    return series.element_class(series, powers, orders.start).add_bigoh(prec)


def _names(ring: Any) -> tuple[str, ...]:
    return () if ring is Periods() else ring.variable_names()


class Series(LaurentSeries):
    """
    A Sage Laurent series, whose coefficients are periods or functions of the parameters.

    A symbolic operand is expanded as far as needed.

    EXAMPLES::

        sage: a, eps = var('a eps')
        sage: S = exact_integral(x^(eps - 1), [(x, 0, a)], eps=eps); S
        eps^-1 + log(a) + O(eps)
        sage: S*gamma(1 + eps)/2
        1/2*eps^-1 + (1/2*log(a) - 1/2*euler_gamma) + O(eps)
    """

    def _by_order(self) -> dict[int, Any]:
        return dict(zip(map(int, self.exponents()), self.coefficients(), strict=True))

    def _mapped(self, function: Any) -> Series:
        ring = function(self.base_ring().zero()).parent()
        values = {k: function(c) for k, c in self._by_order().items()}
        return laurent_series(values, ring, self.parent().variable_name(), self.prec())

    def subs(self, values: Mapping[Any, Any] | None = None, **more: Any) -> Series:
        """
        Substitute for parameters in each coefficient.

        EXAMPLES::

            sage: a, eps = var('a eps')
            sage: exact_integral(x^(eps - 1), [(x, 0, a)], eps=eps).subs(a=2)
            eps^-1 + log(2) + O(eps)
        """
        values = {variable_name(name): value for name, value in (values or {}).items()} | more
        if unknown := set(values) - set(_names(self.base_ring())):
            raise MPLError(f"{min(unknown)} is not a parameter of this series")
        return self._mapped(lambda coefficient: coefficient(values)) if values else self

    substitute = subs

    def __call__(self, *arguments: Any, **values: Any) -> Any:
        if arguments and isinstance(arguments[0], Mapping) or values and not arguments:
            return self.subs(*arguments, **values)
        return LaurentSeries.__call__(self, *arguments, **values)

    def derivative(self, *variables: Any) -> Any:
        """
        Differentiate by parameters, or by the variable of the series.

        EXAMPLES::

            sage: a, eps = var('a eps')
            sage: exact_integral(x^(eps - 1), [(x, 0, a)], eps=eps).derivative(a)
            1/a + O(eps)
        """
        series = self
        for name in map(variable_name, variables or [self.parent().variable_name()]):
            if name == self.parent().variable_name():
                series = LaurentSeries.derivative(series)
            elif self.base_ring() is Periods():
                raise MPLError(f"{name} is not a parameter of this series")
            else:
                series = series._mapped(operator.methodcaller("derivative", name))
        return series

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: None = None
    ) -> Any:
        """
        Return the series with numerical coefficients.

        EXAMPLES::

            sage: eps = var('eps')
            sage: exact_integral(x^(eps - 1), [(x, 0, 2)], eps=eps).n(digits=5)
            1.0000*eps^-1 + 0.69315 + O(eps)
        """
        values = {k: c.n(prec, digits) for k, c in self._by_order().items()}
        field = parent(sum(values.values(), Periods().zero().n(prec, digits)))
        ring = LaurentSeriesRing(field, self.parent().variable_name())
        return sum((ring(c).shift(k) for k, c in values.items()), ring.zero()).add_bigoh(
            self.prec()
        )

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, LaurentSeries):
            return self * other.inverse()
        return self * ~(Periods()(other) if Periods().has_coerce_map_from(parent(other)) else other)

    def inverse(self) -> Series:
        """
        Return the inverse, if the leading coefficient has one.

        EXAMPLES::

            sage: eps = var('eps')
            sage: exact_integral(x^(eps - 1), [(x, 0, 2)], eps=eps).inverse()
            eps - log(2)*eps^2 + O(eps^3)
        """
        if not (terms := self._by_order()):
            raise ZeroDivisionError("the series is 0 as far as it is known")
        lowest = min(terms)
        prec = self.prec() - lowest if self.prec() < Infinity else self.parent().default_prec()
        inverse = [~terms[lowest]]
        for n in range(1, prec):
            inverse.append(
                -inverse[0] * sum(terms.get(lowest + n - k, 0) * c for k, c in enumerate(inverse))
            )
        values = dict(enumerate(inverse, start=-lowest))
        return laurent_series(
            values, self.base_ring(), self.parent().variable_name(), prec - lowest
        )

    def _expansion(self, value: Any, is_factor: bool) -> Series:
        """Expand a symbolic expression so far that combining it with this series loses nothing."""
        eps, known = self.parent().variable_name(), _names(self.base_ring())
        names = [*known, *sorted(set(variable_names(value)) - {*known, eps}, key=natural_order)]
        alphabet = Alphabet([*names, eps])
        expression = Reader(alphabet, eps)(value)
        prec = self.prec() if self.prec() < Infinity else self.parent().default_prec()
        if is_factor:
            lowest = max((valuation(scalar, len(names)) for _, scalar in expression), default=0)
            prec += max(lowest, 0) - min(self._by_order(), default=prec)
        limits.EXPANSION.check(prec)
        builder = SystemBuilder(alphabet, len(names), int(prec) - 1)
        summands = (
            (shape.prefactor, coefficients_of(builder(Expression.rational(scalar, shape)), names))
            for shape, scalar in expression
        )
        return laurent_series(
            add_up(summands, int(prec) - 1), Hyperlogarithms.with_variables(names), eps, prec
        )


class _SymbolicArithmetic(Action):
    def _act_(self, value: Any, series: Series) -> Any:
        operation = self.operation()
        other = series._expansion(value, operation in (operator.mul, operator.truediv))
        return operation(*((other, series) if self.is_left() else (series, other)))


class SeriesRing(LaurentSeriesRing):
    """
    The parent of :class:`Series`.

    EXAMPLES::

        sage: eps = var('eps')
        sage: exact_integral(x^eps, [(x, 0, 1)], eps=eps).parent()
        Laurent Series Ring in eps over Ring of periods
    """

    Element = Series

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Any:
        if other is SR and operation in (
            operator.add,
            operator.sub,
            operator.mul,
            operator.truediv,
        ):
            return _SymbolicArithmetic(SR, self, not self_on_left, operation)
        return None

    def _pushout_(self, other: Any) -> SeriesRing | None:
        is_alike = isinstance(other, SeriesRing) and other.variable_name() == self.variable_name()
        base = other.base_ring() if is_alike else other
        if not isinstance(base, ExactRing):
            return None
        return SeriesRing(
            coercion_model.common_parent(self.base_ring(), base), self.variable_name()
        )
