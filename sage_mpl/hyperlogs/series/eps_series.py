"""Laurent series in eps over the rings of results."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from typing import Any

from sage.categories.pushout import CompletionFunctor
from sage.misc.derivative import multi_derivative
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import Expression as SymbolicExpression
from sage.structure.element import coercion_model, parent
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.engine.builder import SystemBuilder
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.hyperlogs.functions.operands import (
    laurent_coefficients,
    names_in,
    rational_function_names,
    symbolic_series,
    without_order_term,
)
from sage_mpl.hyperlogs.roots.radical_ring import RadicalHyperlogarithms
from sage_mpl.hyperlogs.series.exact_series import ExactSeries
from sage_mpl.hyperlogs.series.summands import add_up, coefficients_of
from sage_mpl.integrands.eps_factors import valuation
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.reader import Reader
from sage_mpl.integrands.variables import natural_order, variable_name, variable_names
from sage_mpl.numerics.sage_fields import is_enclosing, is_inexact, precision
from sage_mpl.periods.elements.comparands import Comparands
from sage_mpl.periods.elements.equality import formally
from sage_mpl.periods.elements.exact_value import ARITHMETIC, Arithmetic, ExactRing
from sage_mpl.periods.elements.subs_arguments import is_substitution, substitutions
from sage_mpl.periods.period_ring import Periods


def laurent_series(coefficients: Mapping[int, Any], ring: Any, name: str, prec: Any) -> Series:
    return series_in(SeriesRing(ring, name), coefficients, prec)


@formally
def series_in(ring: SeriesRing, coefficients: Mapping[int, Any], prec: Any) -> Series:
    orders = range(min(coefficients, default=0), max(coefficients, default=0) + 1)
    powers = ring.power_series_ring()([ring.base_ring()(coefficients.get(k, 0)) for k in orders])
    return ring.element_class(ring, powers, orders.start).add_bigoh(prec)


def _names(ring: Any) -> tuple[str, ...]:
    return () if ring is Periods() else ring.variable_names()


class Series(ExactSeries):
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

    def __reduce__(self) -> tuple[Any, ...]:
        return series_in, (self.parent(), self._by_order(), self.prec())

    def _mapped(self, function: Any) -> Series:
        ring = function(self.base_ring().zero()).parent()
        values = {k: function(c) for k, c in self._by_order().items()}
        return laurent_series(values, ring, self.variable(), self.prec())

    def subs(self, values: Any = None, *others: Any, **more: Any) -> Any:
        """
        Substitute for parameters in each coefficient, or for the variable of the series.

        The values are given as equations, dictionaries, lists of these, or keywords.

        EXAMPLES::

            sage: a, eps = var('a eps')
            sage: S = exact_integral(x^(eps - 1), [(x, 0, a)], eps=eps)
            sage: S.subs(a == 2)
            eps^-1 + log(2) + O(eps)
            sage: S.subs(eps=2*eps)
            1/2*eps^-1 + log(a) + O(eps)
        """
        given, name = substitutions([values, *others, more]), self.variable()
        parameters = {key: value for key, value in given.items() if key != name}
        if unknown := set(parameters) - set(self.parent()._parameters()):
            raise MPLError(f"{min(unknown)} is not a parameter of this series")
        for key, value in parameters.items():
            if name in names_in(value):
                raise MPLError(
                    f"the value of {key} holds {name}, which changes the expansion: substitute "
                    "it before expanding"
                )
        series = self._mapped(lambda value: value(parameters)) if parameters else self
        return series._composed(given[name]) if name in given else series

    substitute = subs

    def __call__(self, *arguments: Any, **values: Any) -> Any:
        if len(arguments) == 1 and not is_substitution(arguments[0]):
            return self.subs({self.variable(): arguments[0]}, values)
        return self.subs(*arguments, values)

    def _composed(self, value: Any) -> Any:
        """Put a value in for the variable of the series."""
        terms, prec = self._by_order().items(), self.prec()
        if isinstance(value, SymbolicExpression) and value.is_numeric():
            value = value.pyobject()
        if prec == Infinity and is_inexact(field := parent(value)):
            number = field if is_enclosing(field) else operator.methodcaller("n", precision(field))
            return sum(number(c) * value**k for k, c in terms)
        if prec == Infinity and not isinstance(value, LaurentSeries | PowerSeries):
            return sum((c * value**k for k, c in terms), self.base_ring().zero())
        if not names_in(value) and value == 0 and min(self.valuation(), prec - 1) >= 0:
            return self[0]
        inner = self._inner_series(value)
        if prec < Infinity and not 0 < inner.valuation() < Infinity:
            raise MPLError(
                f"{value} does not tend to 0, so O({self.variable()}^{prec}) is not small there: "
                "use truncate() first"
            )
        total = sum((inner**k * c for k, c in terms), inner.parent().zero())
        return total.add_bigoh(prec * inner.valuation()) if prec < Infinity else total

    def _inner_series(self, value: Any) -> Series:
        """Return a value as a series in this variable, or else in the only one that it has."""
        names = set(names_in(value))
        one = SeriesRing(
            self.base_ring(), names.pop() if len(names) == 1 else self.variable()
        ).one()
        if isinstance(value, LaurentSeries | PowerSeries):
            return one * value
        length = self.prec() - min(self._by_order(), default=self.prec())
        return one.add_bigoh(length + 1) * SR(value) if names_in(value) else one

    def _own_derivative(self) -> Series:
        values = {k - 1: k * c for k, c in self._by_order().items()}
        return series_in(self.parent(), values, self.prec() - 1)

    def _derivative(self, variable: Any = None) -> Series:
        name = self.variable() if variable is None else variable_name(variable)
        if name == self.variable():
            return self._own_derivative()
        if name not in self.parent()._parameters():
            raise MPLError(f"{name} is not a parameter of this series")
        return self._mapped(operator.methodcaller("derivative", name))

    def derivative(self, *variables: Any) -> Any:
        """
        Differentiate by parameters, or by the variable of the series. A number repeats a variable.

        EXAMPLES::

            sage: a, eps = var('a eps')
            sage: exact_integral(x^(eps - 1), [(x, 0, a)], eps=eps).derivative(a)
            1/a + O(eps)
        """
        return multi_derivative(self, variables)

    def integral(self) -> Series:
        """
        Integrate by the variable of the series.

        EXAMPLES::

            sage: eps = var('eps')
            sage: exact_integral(x^eps, [(x, 0, 1)], eps=eps, order=1).integral()
            eps - 1/2*eps^2 + O(eps^3)
        """
        if self.prec() < 0 or self[-1]:
            raise _LogarithmError(f"the integral may hold log({self.variable()})")
        values = {k + 1: c / (k + 1) for k, c in self._by_order().items() if k != -1}
        return series_in(self.parent(), values, self.prec() + 1)

    def change_ring(self, R: Any) -> Any:
        """
        Convert the coefficients.

        EXAMPLES::

            sage: eps = var('eps')
            sage: exact_integral(x^eps, [(x, 0, 1)], eps=eps).change_ring(RBF)
            1.000000000000000 + O(eps)
        """
        return series_in(self.parent().change_ring(R), self._by_order(), self.prec())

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
        values = {k: self._number(c, prec, digits) for k, c in self._by_order().items()}
        field = parent(sum(values.values(), Periods().zero().n(prec, digits)))
        ring = LaurentSeriesRing(field, self.parent().variable_name())
        return sum((ring(c).shift(k) for k, c in values.items()), ring.zero()).add_bigoh(
            self.prec()
        )

    def _number(self, coefficient: Any, prec: int | None, digits: int | None) -> Any:
        if any((values := self._values(coefficient)).keys()):
            raise MPLError(f"the coefficient {coefficient} is no number")
        return values[0].n(prec, digits)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, LaurentSeries | PowerSeries):
            return self * ~(other if isinstance(other, Series) else self.parent().one() * other)
        return self * ~(Periods()(other) if Periods().has_coerce_map_from(parent(other)) else other)

    def _div_(self, other: Series) -> Series:
        return self * ~other

    def __invert__(self) -> Series:
        return self.inverse()

    def __pow__(self, power: Any, modulus: None = None) -> Series:
        is_inverted = power in ZZ and power < 0
        base, power = (self.inverse(), -power) if is_inverted else (self, power)
        return formally(LaurentSeries.__pow__)(base, power, modulus)

    @formally
    def _inverse_from(self, leading: Any, lowest: int) -> Series:
        terms = self._by_order()
        prec = self.prec() - lowest if self.prec() < Infinity else self.parent().default_prec()
        inverse = [~leading]
        for n in range(1, prec):
            inverse.append(
                -inverse[0] * sum(terms.get(lowest + n - k, 0) * c for k, c in enumerate(inverse))
            )
        return series_in(self.parent(), dict(enumerate(inverse, start=-lowest)), prec - lowest)

    def inverse(self) -> Series:
        """
        Return the inverse, if the leading coefficient has one.

        EXAMPLES::

            sage: eps = var('eps')
            sage: exact_integral(x^(eps - 1), [(x, 0, 2)], eps=eps).inverse()
            eps - log(2)*eps^2 + O(eps^3)
        """
        terms, lowest = self._by_order(), self.valuation()
        if lowest == Infinity:
            raise ZeroDivisionError("the series is 0 as far as it is known")
        if any((leading := self._values(terms[lowest])).keys()):
            raise MPLError(f"the leading coefficient {terms[lowest]} has no inverse")
        if self.prec() == Infinity and len(terms) == 1:
            return series_in(self.parent(), {-lowest: ~leading[0]}, Infinity)
        return self._inverse_from(leading[0], lowest)


class _LogarithmError(MPLError, ArithmeticError):
    """Sage's series raise an ``ArithmeticError`` here."""


class _Completion(CompletionFunctor):
    """Sage's completion, except that it gives this ring where it would give its plain twin."""

    def __init__(self, completion: Any, ring: SeriesRing) -> None:
        super().__init__(completion.p, completion.prec)
        self._ring = ring

    def _apply_functor(self, polynomials: Any) -> Any:
        if polynomials is LaurentSeriesRing.construction(self._ring)[1]:
            return self._ring
        return super()._apply_functor(polynomials)


class SeriesRing(LaurentSeriesRing):
    """
    The parent of :class:`Series`.

    EXAMPLES::

        sage: eps = var('eps')
        sage: exact_integral(x^eps, [(x, 0, 1)], eps=eps).parent()
        Laurent Series Ring in eps over Ring of periods
    """

    Element = Series

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        # Sage makes the class of the elements before it knows the category.
        for name in ("element_class", "_abstract_element_class"):
            self.__dict__.pop(name, None)
        self._one_element = self.element_class(self, self.power_series_ring().one())
        if self.variable_name() in self._parameters():
            raise MPLError(f"the coefficients of a series in {self.variable_name()} cannot hold it")

    def construction(self) -> tuple[Any, Any]:
        """
        Return the completion that makes this ring from the Laurent polynomials.

        EXAMPLES::

            sage: ring = exact_integral(x^var('eps'), [(x, 0, 1)], eps=eps).parent()
            sage: completion, polynomials = ring.construction()
            sage: completion(polynomials) is ring
            True
        """
        completion, polynomials = super().construction()
        return _Completion(completion, self), polynomials

    def _value_ring(self) -> Any:
        """Return the ring of periods or functions that the coefficients are made of."""
        return self.base_ring()

    def _over(self, values: Any) -> SeriesRing:
        return SeriesRing(values, self.variable_name())

    def _parameters(self) -> tuple[str, ...]:
        return _names(self._value_ring())

    def _names_with(self, value: Any) -> list[str]:
        new = set(variable_names(value)) - {*self._parameters(), self.variable_name()}
        return [*self._parameters(), *sorted(new, key=natural_order)]

    def _expansion(self, value: Any, prec: int, is_relative: bool) -> Series:
        eps, names = self.variable_name(), self._names_with(value)
        alphabet = Alphabet([*names, eps])
        expression = Reader(alphabet, eps)(value)
        if is_relative:
            prec += max([0, *(valuation(scalar, len(names)) for _, scalar in expression)])
        limits.EXPANSION.check(prec)
        builder = SystemBuilder(alphabet, len(names), int(prec) - 1)
        summands = (
            (shape.prefactor, coefficients_of(builder(Expression.rational(scalar, shape)), names))
            for shape, scalar in expression
        )
        ring = Hyperlogarithms.with_variables(names)
        return laurent_series(add_up(summands, int(prec) - 1), ring, eps, prec)

    def _from_powers(self, powers: Mapping[int, Any], names: list[str]) -> Series:
        ring = Hyperlogarithms.with_variables(names)
        if isinstance(self._value_ring(), RadicalHyperlogarithms):
            ring = RadicalHyperlogarithms(names)
        return series_in(self._over(ring), {k: ring(c) for k, c in powers.items()}, Infinity)

    def _series_of(self, value: Any, prec: Any, is_relative: bool = False) -> Series:
        """Return an expression as a series, which is exact if it is a Laurent polynomial.

        Otherwise it has the precision ``prec``, which may count from the leading order.
        """
        if isinstance(origin := getattr(value, "_origin", None), Series):
            if origin.variable() == self.variable_name():
                return origin
        value, known = without_order_term(value, self.variable_name())
        if (powers := laurent_coefficients(value, self.variable_name())) is not None:
            return self._from_powers(powers, self._names_with(value)).add_bigoh(known)
        if prec == Infinity:
            prec = self.default_prec() if known == Infinity else known
        return self._expansion(value, prec, is_relative).add_bigoh(known)

    def _element_constructor_(self, x: Any, n: int = 0, prec: Any = Infinity) -> Series:
        if isinstance(x, SymbolicExpression) or self._holds_the_variable(parent(x)):
            x = self._series_of(SR(x), prec - n)
        elif isinstance(x, LaurentSeries) and x.variable() != self.variable_name():
            raise MPLError(f"{x} is not a series in {self.variable_name()}")
        return formally(super()._element_constructor_)(x, n).add_bigoh(prec)

    def _holds_the_variable(self, other: Any) -> bool:
        is_function = isinstance(other, ExactRing) and other is not Periods()
        return is_function and self.variable_name() in other.variable_names()

    def _combined(self, combine: Callable, series: Series, value: Any, operation: Any) -> Series:
        try:
            operand = self._operand(series, value, operation)
        except MPLError as error:
            if not isinstance(value, SymbolicExpression) or value.variables():
                raise
            raise MPLError(
                f"{value} cannot be a coefficient of this series: combine it with "
                "SR(series.truncate(n)) instead"
            ) from error
        return combine(series, operand)

    def _operand(self, series: Series, value: Any, operation: Any) -> Series:
        """Expand a value so far that combining it with the series loses nothing."""
        if not self._is_expanded(parent(value)):
            values = coercion_model.common_parent(self._value_ring(), value.parent())
            return series_in(self._over(values), {0: values(value)}, Infinity)
        if isinstance(value, LaurentSeries | PowerSeries):
            value = symbolic_series(value, self.variable_name())
        if operation in (operator.add, operator.sub) or series.prec() == Infinity:
            return self._series_of(SR(value), series.prec())
        length = series.prec() - min(series._by_order(), default=series.prec())
        return self._series_of(SR(value), length, is_relative=True)

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Any:
        if operation not in ARITHMETIC:
            return None
        if self._is_expanded(other) or isinstance(other, ExactRing):
            return Arithmetic(other, self, not self_on_left, operation)
        return None

    def _is_expanded(self, other: Any) -> bool:
        """Tell whether Sage's own arithmetic with a ring could put eps into a coefficient."""
        if isinstance(other, LaurentSeriesRing | PowerSeriesRing_generic):
            return other.variable_name() != self.variable_name() or other.base_ring() is SR
        if rational_function_names(other):
            return not self.has_coerce_map_from(other)
        return other is SR or self._holds_the_variable(other)

    def change_ring(self, R: Any) -> Any:
        """
        Return the ring of series with other coefficients.

        EXAMPLES::

            sage: eps = var('eps')
            sage: exact_integral(x^eps, [(x, 0, 1)], eps=eps).parent().change_ring(QQ)
            Laurent Series Ring in eps over Rational Field
        """
        kind = SeriesRing if isinstance(R, ExactRing) else LaurentSeriesRing
        return kind(R, self.variable_name())

    def _pushout_(self, other: Any) -> Any:
        if self._is_expanded(other):
            return Comparands(self, other)
        is_alike = isinstance(other, SeriesRing) and other.variable_name() == self.variable_name()
        values = other._value_ring() if is_alike else other
        if not isinstance(values, ExactRing):
            return Comparands(self, other) if is_inexact(other) else None
        # Of a series with logarithms and one without, the first holds both.
        richer = other if is_alike and other.base_ring() is not values else self
        return richer._over(coercion_model.common_parent(self._value_ring(), values))
