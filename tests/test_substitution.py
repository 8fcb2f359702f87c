"""Substitution in results, and the variable of a series."""

import random

import pytest
from helpers import symbols

from sage_mpl import Hyperlogarithms, MPLError, Periods, exact_integral
from sage_mpl.all import QQ, SR, LaurentSeriesRing, dilog, log, pi

x, a, b, eps = symbols("x a b eps")
P, H = Periods(), Hyperlogarithms


def expand(f, order=1):
    return exact_integral(f, [], eps=eps, order=order)


def results():
    """Yield values in a and b, each with its value at a = 1, b = 3."""
    yield H("a, b")(log(a + b)), P(log(SR(4)))
    yield exact_integral(1 / (x**2 + a + b), [x]), P(pi / 4)
    yield expand((a + b) ** eps / eps), expand(4**eps / eps)
    yield H("x, a, b")(log(x) / (a + b)).series(x, 2), log(x) / 4
    yield P.zeta(3), P.zeta(3)


def test_the_usual_forms():
    for value, expected in results():
        for method in (value, value.subs, value.substitute):
            assert method(a == 1, b == 3) == expected
            assert method([a == 1, b == P(3)]) == expected
            assert method({a: 1}, b=3) == expected
            assert method([a == 1], {"b": 3}) == expected


def test_no_argument_is_ignored():
    for value, _ in results():
        for arguments in ([0], [a < 1], [2 * a == 1], [pi == 3], [a == 1, {a: 2}], [False]):
            with pytest.raises(MPLError):
                value.subs(*arguments, b=3)


def test_eps_stays_out_of_the_coefficients():
    formula = a**eps / eps
    series = expand(formula)
    for factor in (
        H("eps")(1 + eps),
        QQ["b, eps"].gen(1) + 1,
        LaurentSeriesRing(SR, "eps")([1, 1]),
    ):
        for product in (series * factor, factor * series):
            assert product.prec() == 2 and product[0] == log(a) + 1
    for attempt in (
        lambda: series.subs(a=1 + eps),
        lambda: series.subs(a=H("eps")(eps)),
        lambda: series.change_ring(H("a, eps")),
        lambda: series * H("a")(log(a)).series(a),
    ):
        with pytest.raises(MPLError, match="eps"):
            attempt()


def test_substitution_for_eps():
    series = expand(a**eps / eps)
    for image in (2 * eps, -eps, eps * b):
        assert series.subs(eps == image) * image == expand(1 + image * log(a))
    assert series(eps + eps**2)[0] == log(a) - 1
    assert series.truncate(1).subs(a=2, eps=QQ(1) / 10) == 10 + log(SR(2))
    with pytest.raises(MPLError, match="truncate"):
        series(QQ(1) / 10)


@pytest.mark.parametrize("seed", range(4))
def test_calculus_commutes_with_expansion(seed):
    choose = random.Random(seed)
    parts = [log(x), dilog(-x), log(x + a), 1 / x, x, log(x) ** 2]
    formula = sum(choose.choice(parts) * choose.choice(parts) for _ in range(3))
    f = H("x, a")(formula)
    series = f.series(x, 3)
    assert series == formula and series != formula + x**2 * log(x)
    assert series.derivative() == f.derivative(x).series(x, 2) and series.derivative().prec() == 2
    assert series.derivative(x, 2, a) == f.derivative(x, 2).derivative(a).series(x, 1)
    assert series.integral() == f.primitive(x).series(x, 4)
    assert series.subs(a=2) == f(a=2).series(x, 3)
    assert series * log(x) / x == H("x, a")(formula * log(x) / x).series(x, 2)


def test_the_logarithm_follows_its_variable():
    series = H("x")(log(x) * dilog(x)).series(x, 2)
    assert str(SR(series.truncate(2))) == "x*log(x)"
    assert series.truncate(2)(x=2 * a) == 2 * a * log(2 * a)
    with pytest.raises(MPLError, match="log_x"):
        series(2 * series.parent().gen())
