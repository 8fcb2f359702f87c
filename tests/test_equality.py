"""``==``, ``!=``, ``bool``, ``is_zero`` and ``hash`` agree, or raise."""

import random
from fractions import Fraction

import pytest
from helpers import symbols
from sage.modular.multiple_zeta import Multizeta
from sage.rings.qqbar import QQbar

from sage_mpl import Hyperlogarithms, MPLError, Periods, exact_integral
from sage_mpl.all import QQ, RR, SR, ZZ, dilog, dumps, e, gamma, loads, log, pi, polylog, sin, sqrt

x, y, s, t, eps = symbols("x y s t eps")
P, H = Periods(), Hyperlogarithms
UNIT = [(x, 0, 1)]
CUBE_ROOT = P(QQbar(2) ** (QQ(1) / 3))
PROVED_ZERO = CUBE_ROOT**3 - 2
# Ramanujan's relation, which no rewriting rule of the ring knows
LEFT, RIGHT = dilog(SR(1) / 3) - dilog(SR(1) / 9) / 6, pi**2 / 18 - log(SR(3)) ** 2 / 6
HIDDEN_ZERO = P(LEFT - RIGHT)
BETA = gamma(eps) * gamma(1 + eps) / gamma(1 + 2 * eps)


def beta_series():
    return exact_integral(x ** (eps - 1) * (1 - x) ** eps, UNIT, eps=eps, order=2)


def radical(variable=s):
    return exact_integral(1 / (1 + variable * x * (1 - x)), UNIT)


def assert_equal(left, right, is_hashed_alike=True):
    assert left == right and right == left
    assert not left != right and not right != left
    assert not is_hashed_alike or len({left, right}) == 1


def assert_different(left, right):
    assert left != right and right != left
    assert not left == right and not right == left
    assert len({left, right}) == 2


def one_of_each_kind():
    return [P.zeta(3), H("x")(log(x)), radical(), beta_series(), H("x")(log(x)).series(x, 2)]


def test_a_proved_zero_is_zero_in_every_way():
    for value in one_of_each_kind():
        zero = value * CUBE_ROOT**3 - value * 2
        assert zero.is_zero() and not zero and value and not value.is_zero()
        assert_equal(zero, 0)
        assert_equal(zero + 5, ZZ(5))
        assert_equal(zero + value, value)


def test_what_is_undecided_raises_but_can_be_computed_with():
    for value in one_of_each_kind():
        zero = loads(dumps(value * HIDDEN_ZERO))
        assert str(zero * zero + zero) and zero + 1 != 0
        for question in (bool, lambda v: v.is_zero(), lambda v: v == 0, lambda v: v in {0}):
            with pytest.raises(MPLError, match="cannot prove"):
                question(zero)
    with pytest.raises(MPLError, match="cannot prove"):
        bool(LEFT == P(RIGHT))
    with pytest.raises(MPLError, match="cannot prove"):
        P(LEFT) in {P(RIGHT)}  # noqa: B015


def test_periods_and_other_numbers():
    assert_equal(CUBE_ROOT**3 / 3, QQ(2) / 3)
    assert_equal(CUBE_ROOT**4, QQbar(16) ** (QQ(1) / 3))
    assert_equal(P(pi), pi)
    assert_equal(P.zeta(1, 2), Multizeta(3), False)
    assert_equal(P(log(SR(6))), log(SR(6)), False)
    assert_equal(P(1) / 2, RR(0.5), False)
    assert P(1) / 2 == Fraction(1, 2) and ~CUBE_ROOT * CUBE_ROOT == 1 and CUBE_ROOT**3 in ZZ
    for other in (e, sin(SR(1)), x, RR(3), "pi", None):
        assert_different(P(pi), other)
    with pytest.raises(MPLError, match="not exact"):
        assert P(pi) == pi.n()


def test_small_numbers_are_not_zero():
    def li(z):
        return P(polylog(3, SR(z)))

    z, step = QQ(1) / 5, QQ(2) ** -1500
    slope = dilog(SR(z)).n(100) / z
    for value, expected in (
        (li(z) * step, li(z).n(100) * step),
        (li(z + step) - li(z), slope * step),
    ):
        assert value and abs(exact_integral(value, UNIT).n() / expected - 1) < 1e-14


def test_integers_too_large_to_factor():
    p, q = ZZ(2) ** 107 - 1, ZZ(2) ** 127 - 1
    assert_equal(P(log(SR(p * p * q))) - P(log(SR(q))), 2 * P(log(SR(p))))
    assert_equal(P(sqrt(SR(p * q))), P(sqrt(SR(p))) * P(sqrt(SR(q))))
    assert_different(P(log(SR(p * q))), P(log(SR(p * q + 2))))


@pytest.mark.parametrize("seed", range(4))
def test_functions_across_rings(seed):
    choose = random.Random(seed)
    parts = [dilog(-x / y), log(x + y), log(x) * log(1 + y), x / (x + 2 * y), pi * log(y)]
    formula = sum(choose.randint(1, 9) * part for part in choose.sample(parts, 3))
    f = H("x, y")(formula)
    for ring in (H("y, x"), H("x, t, y"), H("y, t, x")):
        assert_equal(f, ring(formula))
        assert_equal(ring(formula), formula, False)
        assert_different(f, ring(formula + log(x)))


def test_a_cut_between_the_base_points_is_not_crossed_silently():
    with pytest.raises(MPLError, match="side of a cut"):
        assert H("x, y")(log(y - x)) == H("y, x")(log(y - x))


def test_functions_and_polynomials():
    for variable in (QQ["x, y"].gen(0), QQ["x"].gen(), x):
        assert_equal(H("x")(x), variable, False)
    assert_equal(H("x")(pi), H("y")(pi))
    assert (H("x")(log(x)) * PROVED_ZERO + 1).constant_value() == 1


def test_products_with_symbolic_variables():
    product = H("x")(dilog(x)) * y
    assert product == y * (pi**2 / 6 - dilog(1 - x) - log(x) * log(1 - x))
    assert product != y * dilog(1 - x)
    assert H("x")(log(x)) / (1 + sqrt(SR(2))) == H("x")(log(x) * (sqrt(SR(2)) - 1))


def test_radicals():
    ring = radical().parent()
    assert_equal(ring(sqrt(s) + 1) * ring(sqrt(s) - 1), H("t, s")(s - 1))
    assert_different(radical(s), radical(t))
    assert radical() * ring(s - QQ(101) / 997 / 17) and radical() / 2**3000
    for formula in (s ** (QQ(1) / 3), sin(s), 1 / log(s)):
        with pytest.raises(MPLError, match="cannot handle"):
            ring(formula)


def test_series_and_expressions():
    series = beta_series()
    assert_equal(series, BETA + eps**3, False)
    assert_equal(series, series.add_bigoh(1))
    assert_equal(series, SR(series) + 0, False)
    assert_different(series, BETA + eps**2)
    assert_different(series.truncate(3), SR(series.truncate(3)) + eps**30)
    assert (series * PROVED_ZERO + eps).valuation() == 1
    with pytest.raises(MPLError, match="cannot prove"):
        assert series.parent().one() == 1 / (1 + eps**30)
