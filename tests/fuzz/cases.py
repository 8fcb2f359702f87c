"""The kinds of case, and how each is judged."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

from flint import acb

from fuzz.calls import Integral, run
from fuzz.oracles import Inaccurate, Oracle, precision
from sage_mpl import DivergentIntegralError, ParameterRangeWarning


class Wrong(Exception):
    """The package has given an answer that is false."""


class Result(NamedTuple):
    coefficients: dict  # by order in eps
    has_range: bool  # whether the package warned that it holds for some parameters only


def as_ball(number):
    return acb(str(number.real()), str(number.imag()))


def _number(value, at, digits):
    if not hasattr(value, "evaluate"):
        return as_ball(value.n(digits=digits))
    point = {name: run(at[name]) for name in value.parent().variable_names()}
    return as_ball(value.evaluate(point, digits=digits).mid())


def numbers(value, integral, digits):
    if integral.order is not None and value.prec() != integral.order + 1:
        raise Wrong(f"the series ends with O(eps^{value.prec()})")
    if integral.order is None:
        terms = [(0, value)]
    else:
        terms = zip(map(int, value.exponents()), value.coefficients(), strict=True)
    return {k: _number(c, integral.at, digits + 10) for k, c in terms}


def integrate(integral, digits, finish=lambda value: value):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value = finish(run(str(integral)))
        except DivergentIntegralError as error:
            raise Wrong(f"it converges, but: {error}") from None
    has_range = any(issubclass(warning.category, ParameterRangeWarning) for warning in caught)
    return Result(numbers(value, integral, digits), has_range)


def difference(found, expected, digits, rough=None):
    """
    Describe the lowest order at which two series differ, if there is one.

    The difference must far exceed that between ``expected`` and a ``rough`` version of it.
    """
    for k in sorted({*found, *expected}):
        left, right = found.get(k, acb(0)).mid(), expected.get(k, acb(0)).mid()
        if rough and k in rough and abs(left - right) < 100 * abs(rough[k].mid() - right):
            continue
        if not abs(left - right) < (1 + abs(right)) * 10.0**-digits:
            shown = (z.str(min(digits, 25), radius=False) for z in (left, right, left - right))
            return "eps^{} has {} for {}, off by {}".format(k, *shown)
    return None


def _accuse(message, results):
    if any(result.has_range for result in results):
        raise Inaccurate("the point may be outside the range that a warning states")
    raise Wrong(message)


@dataclass
class Known:
    """An integral that converges, or that eps regulates, and an oracle for its value."""

    integral: Integral
    oracle: Oracle

    def __str__(self):
        return str(self.integral)

    def check(self):
        digits, (quick, thorough), _ = self.oracle.method
        with precision(quick.bits):
            expected = self.oracle.coefficients(self.integral.order, quick)
            result = integrate(self.integral, digits)
            if not difference(result.coefficients, expected, digits):
                return
            better = self.oracle.coefficients(self.integral.order, thorough)
            if message := difference(result.coefficients, better, digits, rough=expected):
                _accuse(message, [result])
            if difference(result.coefficients, better, digits):
                raise Inaccurate("the oracle has not converged")


@dataclass
class Divergent:
    """An integral with a divergence that eps does not regulate."""

    integral: Integral

    def __str__(self):
        return str(self.integral)

    def check(self):
        try:
            value = run(str(self.integral))
        except DivergentIntegralError:
            return
        raise Wrong(f"it diverges, but has the value {str(value)[:100]}")


@dataclass
class Law:
    """A convergent integral, and others that add up to it."""

    whole: Integral
    parts: list
    digits = 25

    def __str__(self):
        return "\n".join([str(self.whole), "# is the sum of", *map(str, self.parts)])

    def _whole(self):
        return integrate(self.whole, self.digits)

    def check(self):
        with precision(300):
            whole, parts = self._whole(), [integrate(part, self.digits) for part in self.parts]
            orders = {k for part in parts for k in part.coefficients}
            total = {k: sum(part.coefficients.get(k, 0) for part in parts) for k in orders}
            if message := difference(whole.coefficients, total, self.digits):
                _accuse(message, [whole, *parts])


class Substitution(Law):
    """The values of the parameters are put into the result exactly, and not as numbers."""

    def _whole(self):
        def put_in(value):
            return value({name: run(number) for name, number in self.whole.at.items()})

        return integrate(self.whole, self.digits, put_in)
