"""The functions of other programs, as symbolic expressions in this package's conventions."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from sage.functions.gamma import gamma, psi
from sage.functions.log import polylog
from sage.functions.other import Order
from sage.functions.transcendental import zeta
from sage.rings.rational_field import QQ
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.errors import MPLError
from sage_mpl.periods.expressions.polylogs import hpl, multiple_polylog
from sage_mpl.periods.expressions.symbolic_functions import hlog, mzv


class DivergentSum(MPLError):
    """A sum that is well formed, but has no value."""


def combined(operation: Callable[[Any, Any], Any], values: list[Any]) -> Any:
    """Combine in a balanced tree, since Sage copies a whole sum to add one term to it."""
    while len(values) > 1:
        values = [*map(operation, values[::2], values[1::2]), *values[len(values) // 2 * 2 :]]
    return values[0]


def _digits(value: Any) -> int:
    """Bound the digits of the number that Sage takes out of a power of this value."""
    if value.is_numeric():
        number = value.pyobject()
        return QQ(number).height().ndigits() if number in QQ else len(str(number))
    if value.operator() is operator.pow:
        return _digits(value.operands()[0])
    if value.operator() in (add_vararg, mul_vararg):
        return max(map(_digits, value.operands()))
    return 0


def raised(base: Any, exponent: Any) -> Any:
    if base.operator() == Order:
        return Order(raised(base.operands()[0], exponent))
    if exponent.is_numeric():
        size = int(abs(exponent.pyobject()))
        limits.DEGREE.check(size)
        if size > 1 and not base.is_symbol():
            limits.DIGITS.check(size * _digits(base))
    return base**exponent


def _bounded(value: Any) -> Any:
    """Refuse a number at which Sage would compute a huge factorial or Bernoulli number."""
    if value.is_numeric():
        limits.DEGREE.check(int(abs(value.pyobject())))
    return value


def gamma_function(z: Any) -> Any:
    if (value := gamma(_bounded(z))).is_infinity():
        raise MPLError("the gamma function has a pole here")
    return value


def polygamma(n: Any, z: Any) -> Any:
    if int(n) < 0:
        raise MPLError("the order of the polygamma function cannot be negative")
    limits.WEIGHT.check(int(n))
    return psi(n, _bounded(z)) if int(n) else psi(_bounded(z))


def riemann_zeta(s: Any) -> Any:
    return zeta(_bounded(s))


def classical_polylog(n: Any, z: Any) -> Any:
    limits.WEIGHT.check(abs(int(n)))
    return polylog(n, z)


def hyperlog(z: Any, letters: Sequence[Any]) -> Any:
    limits.WEIGHT.check(len(letters))
    return hlog(z, list(letters))


def letters_then_argument(*arguments: Any) -> Any:
    return hyperlog(arguments[-1], arguments[:-1])


def ascending_zeta(*indices: Any) -> Any:
    """Return the sum over k1 < ... < kr. A negative index alternates in sign."""
    integers = list(map(int, indices))
    limits.DEGREE.check(sum(map(abs, integers)))
    if 0 in integers or integers[-1:] == [1]:
        raise DivergentSum("this sum diverges: check the order of its indices")
    if len(integers) == 1 and integers[0] > 0:
        return zeta(SR(integers[0]))
    return mzv(*map(SR, integers)) if integers else SR(1)


def descending_zeta(indices: Sequence[Any], signs: Sequence[Any] | None = None) -> Any:
    """Return the sum over k1 > ... > kr, whose signs are given apart from the indices."""
    signs = [1] * len(indices) if signs is None else list(map(int, signs))
    if any(int(index) < 1 for index in indices):
        raise MPLError("the indices must be positive: write an alternating sum as a polylogarithm")
    if len(signs) != len(indices) or not set(signs) <= {1, -1}:
        raise MPLError("each index needs one sign, 1 or -1")
    return ascending_zeta(*[n * sign for n, sign in zip(indices, signs, strict=True)][::-1])


def descending_polylog(indices: Sequence[Any], arguments: Sequence[Any]) -> Any:
    return multiple_polylog(indices[::-1], arguments[::-1])


def nielsen(n: Any, p: Any, z: Any) -> Any:
    if int(n) < 1 or int(p) < 1:
        raise MPLError("the indices of Nielsen's polylogarithm are positive")
    limits.WEIGHT.check(int(n + p))
    return hpl([n + 1] + [1] * (int(p) - 1), z)


def sided_hyperlog(letters: Sequence[Any], sides: Sequence[Any], z: Any) -> Any:
    if list(map(int, sides)) != [1] * len(letters):
        raise MPLError("hlog gives every letter on the path +i0, so each side must be 1")
    return hyperlog(z, letters)


def series_data(x: Any, at: Any, coefficients: Sequence[Any], *orders: Any) -> Any:
    first, last, step = (_bounded(order) for order in orders)
    terms = (c * (x - at) ** ((first + k) / step) for k, c in enumerate(coefficients))
    return sum(terms, Order((x - at) ** (last / step)))
