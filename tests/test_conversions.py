"""Results keep their digits in balls, in intervals and in symbolic expressions."""

import operator

import mpmath
import pytest
from helpers import close, from_mpmath, symbols
from sage.rings.complex_arb import CBF, ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.real_arb import RBF, RealBallField
from sage.rings.real_mpfi import RIF, RealIntervalField

from sage_mpl import Hyperlogarithms, MPLError, Periods, exact_integral, hlog, mzv
from sage_mpl.all import QQ, SR, I, dumps, e, gamma, loads, log, pi, polylog, sqrt

x, a, eps = symbols("x a eps")
P = Periods()
UNIT = [(x, 0, 1)]
FIELDS = [RealBallField, ComplexBallField, RealIntervalField, ComplexIntervalField]
FINE = ComplexBallField(500)


def cancelling_value():
    with mpmath.workdps(50):
        return from_mpmath(mpmath.quad(lambda u: u**40 / (3 + u), [0, 0.5, 0.9, 1]))


@pytest.mark.parametrize("bits", [10, 53, 200])
@pytest.mark.parametrize("kind", FIELDS)
def test_enclosures(kind, bits):
    third, zeta = QQ(1) / 3, FINE(3).zeta()
    radicals = exact_integral(1 / (x**2 + a), [x]).parent()
    for value, expected in (
        (P.zeta(3), zeta),
        (Hyperlogarithms("x")(P.zeta(3)), zeta),
        (radicals(sqrt(SR(2))), FINE(2).sqrt()),
        (mzv(1, 2), zeta),
        (hlog(third, [0, 0, 1]), -FINE(third).polylog(3)),
        (SR(P(polylog(3, SR(third)))), FINE(third).polylog(3)),
        (P.zeta(3) * e, zeta * FINE(1).exp()),
    ):
        found = FINE(kind(bits)(value))
        assert found.overlaps(expected) and found.rad() < 2.0 ** (6 - bits), value


def test_a_function_of_balls_holds_all_its_values():
    found = FINE(hlog(RIF(0.25, 0.3), [0, 1]))
    assert all(found.overlaps(-FINE(z).polylog(2)) for z in (0.25, 0.28, 0.3))


@pytest.mark.parametrize("field", [RBF, RIF, float])
def test_a_complex_value_is_not_made_real(field):
    for value in (P(log(SR(-2))), P(1 + I / 2**200), SR(P(1 + I / 2**200)), P.zeta(3) * I * e):
        with pytest.raises(MPLError, match="not real"):
            field(value)
    assert CBF(P(log(SR(-2)))).overlaps(CBF(-2).log())


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_with_constants_keeps_its_digits(operation):
    function = exact_integral(x**40 / (a + x), UNIT)
    period, value = function(a=3), cancelling_value()
    for constant in (pi, sqrt(SR(2)), SR(I), log(SR(2)), e, gamma(SR(1) / 3)):
        for step in (1, -1):
            expected = operation(*(value, constant.n(200))[::step])
            assert close(operation(*(period, constant)[::step]).n(), expected, 14)
            assert close(operation(*(function, constant)[::step])(a=3).n(), expected, 14)


def test_digits_survive_further_steps():
    period, value = exact_integral(x**40 / (3 + x), UNIT), cancelling_value() * pi.n(200)
    product = period * pi
    for found in (2 * product / 2, -abs(product) * -1, sqrt(product**2), loads(dumps(product))):
        assert close(found.n(), value, 14) and close(float(found), value, 14)
    assert close((0.3 * product).n(), 0.3 * value, 14)
    assert close((period * x).subs(x=pi).n(), value, 14)
    assert 0 < product < QQ(1) / 50 and product == period * P(pi)
    series = exact_integral(x ** (40 + eps) / (3 + x), UNIT, eps=eps)
    assert close((pi * series).n()[0], value, 14)


def test_a_series_becomes_an_expression():
    series = exact_integral(x ** (eps - 1), [(x, 0, a)], eps=eps, order=1)
    terms = 1 / eps + log(a) + eps * log(a) ** 2 / 2
    assert (SR(series.truncate(2)) - terms).is_trivial_zero()
    assert str(SR(series) - terms) == "Order(eps^2)"
    assert series.parent()(SR(series) + 0).prec() == 2
