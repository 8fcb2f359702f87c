"""Results act as Sage's own numbers do, and their parents as Sage's own parents."""

import math
import operator
import random
from fractions import Fraction

import mpmath
import pytest

from sage_mpl import Hyperlogarithms, MPLError, Periods, exact_integral
from sage_mpl.all import (
    CBF,
    CC,
    CDF,
    QQ,
    RBF,
    RDF,
    RIF,
    RR,
    SR,
    Infinity,
    RealField,
    dilog,
    e,
    exp,
    floor,
    log,
    pi,
    sin,
    sqrt,
)
from sage_mpl.all import TestSuite as Suite
from sage_mpl.hyperlogs.roots.radical_ring import RadicalHyperlogarithms
from sage_mpl.hyperlogs.series.eps_series import SeriesRing

x, a, b = SR.var("x a b")
P, H = Periods(), Hyperlogarithms("a")
ZETA = P.zeta(3)
THIRD = QQ((1, 3))
HIDDEN_ZERO = P(dilog(THIRD) + dilog(2 * THIRD) + log(THIRD) * log(2 * THIRD) - pi**2 / 6)
SMALL = float(mpmath.quad(lambda t: t**40 / (3 + t), [0, 0.5, 1]))
ORDERS = [operator.lt, operator.le, operator.gt, operator.ge]


@pytest.fixture(scope="module")
def cancelling():
    """A function whose terms are 10^21 times as large as its value ``SMALL`` at a = 3."""
    return exact_integral(x**40 / (a + x), [(x, 0, 1)])


@pytest.mark.parametrize("order", ORDERS)
def test_order_with_every_kind_of_number(order, cancelling):
    kinds = [Fraction, float, QQ, RR, RDF, RBF, RIF, SR, lambda v: P(QQ(v)), lambda v: H(QQ(v))]
    others = [kind(value) for kind in kinds for value in (2.0**-8, 2.0**-7)]
    for value in (cancelling(a=3), H(cancelling(a=3))):
        for other in [*others, 0, 1, pi / 500, e / 500, Infinity, -Infinity, math.inf]:
            assert bool(order(value, other)) == order(SMALL, float(other))
            assert bool(order(other, value)) == order(float(other), SMALL)


@pytest.mark.parametrize("order", ORDERS)
def test_ties_are_exact(order):
    assert bool(order(P.zeta(2), pi**2 / 6)) == order(P(1) / 2, 0.5) == order(0, 0)
    assert order(ZETA, ZETA + QQ(10) ** -500) == order(0, 1)
    for left, right in [(P(log(-2)), 1), (ZETA, 1j), (HIDDEN_ZERO, 0), (ZETA, RBF(ZETA))]:
        with pytest.raises(MPLError):
            order(left, right)
    with pytest.raises(MPLError, match="give values for a"):
        order(H(a), 1)


def test_rounding(cancelling):
    value = cancelling(a=3)
    assert abs(-value) == value and (-value).sign() == -1 and P(0).sign() == 0
    assert floor(10**6 * value) == math.floor(10**6 * SMALL) and round(value, 7) == round(SMALL, 7)
    assert (3 - value**40).floor() == 2 and (3 + value**40).ceil() == 4
    for tenths in range(-30, 31, 5):
        for rounding in (math.floor, math.ceil, int, round):
            assert rounding(P(tenths) / 10) == rounding(tenths / 10)
    assert float(abs(P(log(-2)))) == pytest.approx(math.hypot(math.log(2), math.pi))
    with pytest.raises(MPLError):
        HIDDEN_ZERO.floor()


def test_formats_are_those_of_floats():
    choose = random.Random(1)
    for _ in range(600):
        number = choose.choice([0, 1, -1, 2.5, 9.9999999, 0.125, choose.uniform(-9, 9)])
        number *= 10.0 ** choose.randint(-7, 8)
        options = [["", "*<", "^", "0=", ">"], ["", "+", " "], ["", "14"], ["", ","]]
        parts = [*map(choose.choice, options), choose.choice(["", ".0", ".2", ".25"])]
        if parts[0] == "0=" or choose.random() < 0.2:
            parts[3] = ""
        specification = "".join(parts) + choose.choice("eEfgG")
        assert format(P(RR(number).exact_rational()), specification) == format(
            number, specification
        )


def test_formats_have_right_digits(cancelling):
    with mpmath.workdps(220):
        assert f"{ZETA:.200f}" == mpmath.nstr(mpmath.zeta(3), 201, strip_zeros=False)
    assert f"{cancelling(a=3) * pi:.9e}" == f"{SMALL * math.pi:.9e}"
    assert f"{P(log(-2)):.3f}" == f"{complex(math.log(2), math.pi):.3f}"
    assert (f"{ZETA}", f"{ZETA:>8}", f"{-ZETA:08.2f}") == ("zeta(3)", " zeta(3)", "-0001.20")


@pytest.mark.parametrize("kind", [float, complex, RR, RDF, CC, CDF, RBF, CBF, RealField(99)])
def test_arithmetic_with_floats_keeps_their_kind(kind, cancelling):
    value, number = cancelling(a=3), kind(0.5)
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        for result, expected in [
            (operation(value, number), operation(SMALL, 0.5)),
            (operation(number, value), operation(0.5, SMALL)),
        ]:
            assert type(result) is type(number + number)
            assert complex(result) == pytest.approx(expected, rel=1e-12)
    assert complex(P(log(-1)) * number) == pytest.approx(0.5j * math.pi)


def test_mpmath_numbers():
    with mpmath.workdps(50):
        near = mpmath.zeta(3) + mpmath.mpf(10) ** -40
        assert near > ZETA and ZETA < near and ZETA != near and P(1) / 2 == mpmath.mpf(0.5)
        assert mpmath.almosteq(ZETA - near, -(10.0**-40), 1e-8, 0)
        assert mpmath.almosteq(ZETA * mpmath.mpc(0, 2), 2j * mpmath.zeta(3))


def test_chains_of_symbolic_constants_keep_their_digits(cancelling):
    p = cancelling(a=3)
    for result, expected in [
        (e * (p * pi), math.e * SMALL * math.pi),
        (e ** (p * pi), math.exp(SMALL * math.pi)),
        (sqrt(2) * (p * pi) * sqrt(3), math.sqrt(6) * SMALL * math.pi),
        (sin(p) * p ** QQ((1, 2)) * 2**p, math.sin(SMALL) * SMALL**0.5 * 2**SMALL),
        (sin(p * pi), math.sin(SMALL * math.pi)),
        (exp(p) + log(p) + sqrt(p), math.exp(SMALL) + math.log(SMALL) + math.sqrt(SMALL)),
        ((cancelling * e).subs(a=3.0), SMALL * math.e),
        ((cancelling * b).subs(a == 3.0).subs(b=2), 2 * SMALL),
        ((pi * cancelling).expand()(a=3), SMALL * math.pi),
    ]:
        assert float(result) == pytest.approx(expected, rel=1e-12)


def test_a_function_times_a_symbolic_constant_is_symbolic():
    f = H(log(a) / (a - 1))
    product = pi * f
    assert product.variables() == (a,) and product.coefficient(pi) == f
    assert float(product.diff(a, a)(a=2)) == pytest.approx(math.pi * (2 * math.log(2) - 1.25))
    assert float(product(a=e)) == pytest.approx(math.pi / (math.e - 1))
    assert (product + f)(a=1) == pi + 1 and H(product) == f * P(pi)
    with pytest.warns(UserWarning, match="branch cut"):
        assert complex((pi * H(log(1 - a)))(a=2)) == pytest.approx(1j * math.pi**2)


def test_formulas_with_radicals_are_not_unequal_without_proof():
    root = RadicalHyperlogarithms("a")(sqrt(a))
    assert root * b != sqrt(a + 1) * b and root * (b + 1) == sqrt(a) * b + sqrt(a)
    with pytest.raises(MPLError, match="cannot prove"):
        bool(root * b * (dilog(root) + dilog(-root)) == sqrt(a) * b * dilog(a) / 2)


def test_a_series_names_the_constant_that_it_cannot_hold():
    series = H(log(1 + a)).series(a, 3)
    with pytest.raises(MPLError, match="e cannot be a coefficient"):
        series * e
    assert float((SR(series.truncate(2)) * e)(a=1)) == pytest.approx(math.e)


def test_sage_series_warn_of_logarithms():
    with pytest.warns(UserWarning, match="log_a is a constant"):
        H(a * log(a)).series(a, 3).power_series()


@pytest.mark.parametrize("ring", [P, H, RadicalHyperlogarithms("a")], ids=str)
def test_parents_pass_their_suites(ring):
    logarithmic = Hyperlogarithms("x")(log(x)).series(x).parent()._over(ring)
    for each in (ring, SeriesRing(ring, "eps"), logarithmic):
        Suite(each).run(raise_on_failure=True)
