"""Seeded random integrands against quadrature and against the laws of integration."""

import random
from itertools import permutations

import mpmath
import pytest
from helpers import close, from_mpmath, series_is, symbols
from scipy.integrate import dblquad

from sage_mpl import estimate_integral, exact_integral
from sage_mpl.all import QQ, SR, dilog, gamma, log, polylog, prod

x, y, w, a, eps = symbols("x y w a eps")


def number(value):
    return mpmath.mpf(int(value.numerator())) / int(value.denominator())


@pytest.mark.parametrize("seed", range(20))
def test_one_variable_agrees_with_quadrature(seed):
    choose = random.Random(seed)
    p, q, r, lower, length = (QQ(choose.randint(1, 7)) / choose.randint(1, 3) for _ in range(5))
    m, n, k, weight = (choose.randint(0, 3) for _ in range(4))
    lower *= seed % 2

    def f(x, log, polylog, number):
        rational = x**m / (x + number(p)) ** (n + 1) / (x + 1) ** k
        return rational * log(x / (x + number(q))) * polylog(weight % 2 + 1, -number(r) * x)

    value = exact_integral(f(x, log, polylog, QQ), [(x, lower, lower + length)])
    with mpmath.workdps(22):
        ends = [number(lower), number(lower + length)]
        expected = mpmath.quad(lambda t: f(t, mpmath.log, mpmath.polylog, number), ends)
    assert close(value.n(digits=25), from_mpmath(expected), 16)


@pytest.mark.parametrize("seed", range(10))
def test_two_variables_agree_with_quadrature(seed):
    choose = random.Random(seed)
    p, q, m, n, k = (choose.randint(1, 3) for _ in range(5))

    def f(x, y, log):
        return (x - q * y) ** m * log(p + x + y) / ((1 + q * x + y) ** n * (2 + x) ** k)

    value = exact_integral(f(x, y, log), [(x, y, 1 + 2 * y), (y, 0, 1)])
    expected, _ = dblquad(
        lambda s, t: f(s, t, mpmath.fp.log), 0, 1, lambda t: t, lambda t: 1 + 2 * t
    )
    assert close(value.n(), expected, 8)


def cubical_integrand(choose):
    """Return a function on M_{0,6}, which is reducible in every order."""
    coordinates = [x, y, w, x * y, y * w, x * y * w]
    poles = prod((1 - c) ** -choose.randint(0, 1) for c in coordinates[3:])
    zeros = prod(c ** choose.randint(0, 1) * (1 - c) ** choose.randint(1, 2) for c in (x, y, w))
    u, v = choose.sample(coordinates, 2)
    return poles * zeros * choose.choice([log(u), dilog(u), 1 - 3 * u]) * log(1 - v)


@pytest.mark.parametrize("seed", range(6))
def test_all_orders_agree(seed):
    f = cubical_integrand(random.Random(seed))
    first, *others = (
        exact_integral(f, [(v, 0, 1) for v in order], reorder=False)
        for order in permutations([x, y, w])
    )
    assert first and all(value == first for value in others)


@pytest.mark.parametrize("seed", range(8))
def test_derivative_commutes_with_the_integral(seed):
    choose = random.Random(seed)
    factors = [x + a, 1 + x + y, y + a, 1 + y, a + x + y, 1 + x]
    f = (
        prod(p ** -choose.randint(1, 2) for p in choose.sample(factors, 3))
        / ((1 + x) * (1 + y)) ** 2
    )
    f *= log(choose.choice(factors) / choose.choice([x, y, a]))
    value = exact_integral(f, [x, y], parameters=[a])
    assert value.derivative(a) == exact_integral(f.derivative(a), [x, y], parameters=[a])
    at = QQ(choose.randint(1, 9)) / 4
    assert close(value(a=at).n(digits=25), exact_integral(f.subs(a=at), [x, y]).n(digits=25), 20)


@pytest.mark.parametrize("seed", range(12))
def test_dirichlet_integrals_are_continued_in_eps(seed):
    choose = random.Random(seed)
    exponents = [(choose.randint(-2, 2), choose.choice([1, 2, 3, 5])) for _ in range(4)]
    if seed % 2:  # a partial integral whose divergence eps does not regulate
        exponents[:2] = [(0, 1), (0, -1)]
    p = [n + m * eps for n, m in exponents]
    f = x ** (p[0] - 1) * y ** (p[1] - 1) * w ** (p[2] - 1) * (1 + x + y + w) ** -sum(p).expand()

    def expected(e):
        values = [n + m * e for n, m in exponents]
        return mpmath.gammaprod(values, [sum(values)])

    assert series_is(exact_integral(f, [x, y, w], eps=eps, order=1, reorder=False), expected, 4, 1)


@pytest.mark.parametrize("seed", range(6))
def test_nested_divergences_in_every_order(seed):
    choose = random.Random(seed)
    factors = [x, y, w, x + y, x + y + w, 1 + x + y + w]
    powers = [choose.randint(-1, 0) + choose.choice([1, 2]) * eps for _ in factors[:-1]]
    powers.append(-3 - sum(powers).subs(eps=0) - 23 * eps)
    f = prod(p**k for p, k in zip(factors, powers, strict=True))
    first, *others = (
        exact_integral(f, list(order), eps=eps, reorder=False) for order in permutations([x, y, w])
    )
    assert all(series == first for series in others)
    assert estimate_integral(f, [x, y, w], eps=eps).agrees_with(first)


def test_poles_in_eps_with_logarithms():
    series = exact_integral(
        x ** (eps - 1) * log(x) ** 2 * (1 - x) ** eps, [(x, 0, 1)], eps=eps, order=1
    )
    assert series_is(series, lambda e: mpmath.diff(lambda t: mpmath.beta(t, 1 + e), e, 2), 3, 1)


def test_terms_that_converge_only_together():
    f = ((1 + x) ** eps - 1) / x
    series = exact_integral(f, [(x, 0, 1)], eps=eps, order=2)
    assert series[1] == exact_integral(log(1 + x) / x, [(x, 0, 1)])
    with_log = exact_integral(f * log(2 + x), [(x, 0, 1)], eps=eps, order=1)
    assert with_log[1] == exact_integral(log(1 + x) * log(2 + x) / x, [(x, 0, 1)])


def test_a_pole_meets_a_vanishing_coefficient():
    """Expanding first would give 0: the integrand is O(eps), but its integral is not."""
    f = (x**eps - x ** (2 * eps)) / x
    assert series_is(exact_integral(f, [(x, 0, 1)], eps=eps), lambda e: 1 / (2 * e), 1, 0)
    f = (x - y) / (x + y) ** 3 * y**eps
    series = exact_integral(f, [(y, 0, 1), (x, 0, 1)], eps=eps)
    assert series[0] == -QQ(1) / 2  # the inner integral adds -(eps/2 + ...) x^(eps - 1)


def test_prefactors_are_expanded_far_enough():
    f = (
        gamma(eps) ** 2
        * gamma(-2 - 3 * eps)
        / gamma(2 + eps)
        * (4 * SR.pi()) ** eps
        / (1 - 2 * eps)
    )

    def expected(e):
        g = mpmath.gamma
        prefactor = g(e) ** 2 * g(-2 - 3 * e) / g(2 + e) * (4 * mpmath.pi) ** e / (1 - 2 * e)
        return prefactor * 3**e * mpmath.beta(e, 1 - 2 * e)

    series = exact_integral(f * (3 * x) ** eps / x * (1 + x) ** (eps - 1), [x], eps=eps, order=2)
    assert series_is(series, expected, 4, 2)
