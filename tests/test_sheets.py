"""A result keeps its sheet and its digits inside a symbolic expression."""

from copy import copy

import mpmath
import pytest
from helpers import close, symbols
from sage.misc.persist import dumps, loads
from scipy.integrate import dblquad

from sage_mpl import Hyperlogarithms, MPLError, estimate_integral, exact_integral, hlog
from sage_mpl.all import QQ, SR, exp, gamma, log, pi

pytestmark = pytest.mark.filterwarnings("ignore::sage_mpl.ParameterRangeWarning")

x, a, b, t, eps = symbols("x a b t eps")
UNIT = [(x, 0, 1)]


@pytest.fixture(scope="module")
def g():
    """Return log(1 + a - b)/(a - b), whose formula is off by 2 pi i for b > 1."""
    return exact_integral(1 / (1 + (a - b) * x), UNIT)


@pytest.mark.parametrize(
    "build",
    [
        lambda f: f * a,
        lambda f: (f / (16 * pi**2 * a) + b).expand(),
        lambda f: (f * pi) ** 2,
        lambda f: abs(f / log(2)),
        lambda f: exp(f * a),
        lambda f: (f * a * b).diff(a),
        lambda f: (SR(f) * f).diff(b, 2),
        lambda f: loads(dumps(f * pi)),
        lambda f: loads(dumps((f * f * a).diff(a) + (f * b).diff(b))),
        lambda f: copy(f * pi),
        lambda f: ((f + eps) * (1 + a * eps)).expand().coefficient(eps, 1),
        lambda f: (f * gamma(eps)).subs(eps=3),
    ],
)
def test_values_past_a_spurious_letter(g, build):
    expected = build(log(1 + a - b) / (a - b)).subs(a=3, b=2).n(digits=40)
    value = build(g)
    for found in value.subs(a=3, b=2), value(b=2)(a=3), value.subs(a == t + 1, b == t)(t=2):
        assert close(found.n(digits=35), expected)


def test_a_series_keeps_the_sheets_of_its_coefficients():
    series = SR(exact_integral(x**eps / (1 + (a - b) * x), UNIT, eps=eps, order=1))
    assert series.coefficient(eps, 0).subs(a=3, b=2) == log(2)
    with pytest.raises(MPLError, match="not known"):
        (series / eps**2).expand().coefficient(eps, 0)


def test_a_transcendental_point_warns_where_the_formula_fails(g):
    assert close((g * a)(a=pi / 4, b=QQ(1) / 2).n(), (a * log(a + 0.5) / (a - 0.5))(a=pi / 4), 12)
    with pytest.warns(UserWarning, match="another value"):
        (g * a)(a=pi, b=2)


@pytest.mark.parametrize(
    "build", [lambda f, a, b: f * a, lambda f, a, b: (f + b) * f / a, lambda f, a, b: f * pi]
)
def test_as_an_integrand(g, build):
    def function(v, u):
        return float(build(float(mpmath.log1p(u - v)) / (u - v), u, v))

    domain = [(b, 2, QQ(5) / 2), (a, 3, 4)]
    expected = dblquad(function, 3, 4, 2, 2.5)[0]
    f = build(g, a, b)
    assert close(exact_integral(f, domain).n(), expected, 9)
    assert abs(estimate_integral(f, domain, samples=256).values[0] - expected) < 0.1


def test_an_estimate_at_a_parameter_keeps_the_sheet(g):
    expected = mpmath.quad(lambda v: mpmath.log(4 - v) / (3 - v), [2, 2.5])
    estimate = estimate_integral(g, [(b, 2, QQ(5) / 2)], at={a: 3}, samples=1024)
    assert abs(estimate.values[0] - expected) < 1e-2


def test_a_factor_chooses_no_side():
    with pytest.raises(MPLError, match="branch cut"):
        exact_integral(Hyperlogarithms([x])(log(x - 1)) * x, [(x, 1, 2)])


def test_parts_keep_their_digits():
    series = exact_integral(x ** (40 + eps) / (3 + x), UNIT, eps=eps, order=1)
    expected = mpmath.quad(lambda u: u**40 / (3 + u), [0, 0.9, 1])
    product = series[0] * pi
    assert product.is_positive() and not product.is_negative()
    assert close(hlog(series[0], [1]).n(), mpmath.log1p(-expected), 12)
    for value in copy(product) / pi, SR(series.truncate(2)).list(eps)[0]:
        assert close(value.n(), expected, 12)
