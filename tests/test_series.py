import mpmath
import pytest
from helpers import series_is, symbols

from sage_mpl import Hyperlogarithms, MPLError, Periods, exact_integral
from sage_mpl.all import QQ, dumps, gamma, loads, log, pi

x, a, b, eps = symbols("x a b eps")


def expand(f, order=1):
    return exact_integral(f, [], eps=eps, order=order)


def power(bound):
    return exact_integral(x ** (eps - 1), [(x, 0, bound)], eps=eps, order=1)


def test_arithmetic_with_numbers_and_symbolic_expressions():
    series = power(2)
    assert series_is(series / 2, lambda e: 2**e / e / 2, 1, 1)
    assert series_is(
        pi * series * gamma(eps), lambda e: mpmath.pi * 2**e / e * mpmath.gamma(e), 2, 0
    )
    assert series_is(
        series / gamma(eps) - 3**eps, lambda e: 2**e / e / mpmath.gamma(e) - 3**e, 0, 2
    )
    assert series_is(series / power(3), lambda e: (mpmath.mpf(2) / 3) ** e, 0, 2)
    assert series_is(series / Periods().zeta(2), lambda e: 2**e / e / mpmath.zeta(2), 1, 1)


def test_parameters():
    assert power(a) * power(b) == expand((a * b) ** eps / eps**2, 0)
    assert (
        power(2) * log(a)
        == power(2) * Hyperlogarithms("a")(log(a))
        == expand(2**eps * log(a) / eps)
    )
    assert power(a).subs(a=2) == power(a).subs({a: 2}) == power(a)(a=2) == power(2)
    assert power(a).subs(a=2).base_ring() is Periods()
    assert power(a).derivative(a) == expand(a ** (eps - 1))
    assert power(a).derivative(eps)[-2] == -1
    assert loads(dumps(power(a))).subs(a=QQ(1) / 2) == power(QQ(1) / 2)
    with pytest.raises(MPLError, match="b is not a parameter"):
        power(a).subs(b=2)
