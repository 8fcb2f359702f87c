"""Published values."""

import random
from math import comb, prod

import pytest
from helpers import close, symbols

from sage_mpl import FeynmanGraph, Hyperlogarithms, Periods, exact_integral
from sage_mpl.all import QQ, SR, dilog, log, oo, pi, polylog

P = Periods()
z = P.zeta
x, y, a, b, eps = symbols("x y a b eps")
L = P(log(SR(2)))


@pytest.mark.parametrize("n", [0, 1, 4, 12])
def test_beukers_integrals_give_aperys_numbers(n):
    """The formulas of Apery's proof, as in van der Poorten's report on it."""
    x1, x2, x3 = symbols("x1 x2 x3")
    f = x2 ** (2 * n + 1) * (x1 * (1 - x1) * (1 - x2) * x3 * (1 - x3)) ** n
    f /= ((1 - x1 * x2) * (1 - x2 * x3)) ** (n + 1)
    weights = [(comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)]
    harmonic = sum(QQ(1) / m**3 for m in range(1, n + 1))
    tails = [
        sum(QQ((-1) ** (m - 1)) / (2 * m**3 * comb(n, m) * comb(n + m, m)) for m in range(1, k + 1))
        for k in range(n + 1)
    ]
    expected = 2 * sum(w * (z(3) - harmonic - t) for w, t in zip(weights, tails, strict=True))
    assert exact_integral(f, [(x3, 0, 1), (x2, 0, 1), (x1, 0, 1)]) == expected


def test_cellular_integrals():
    """Brown, arXiv:1412.6508, appendix 2; Brown and Zudilin, arXiv:2210.03391."""
    t1, t2, t3, t4, t5 = t = symbols("t1 t2 t3 t4 t5")
    simplex = [(u, 0, v) for u, v in zip(t, [*t[1:], 1], strict=True)]
    form = 1 / ((t3 - t1) * t3 * (1 - t4) * (t4 - t2) * (t5 - t2))
    leading = 2 * z(5) + 4 * z(2) * z(3)
    assert exact_integral(form, simplex) == leading
    edges = t1 * (t2 - t1) * (t3 - t2) * (t4 - t3) * (t5 - t4) * (1 - t5)
    assert exact_integral(edges * form**2, simplex) == 21 * leading - 101 * z(2) - QQ(87) / 2


@pytest.mark.parametrize("loops", range(3, 7))
def test_zigzags(loops):
    """Brown and Schnetz, arXiv:1208.1890."""
    edges = [(i, j) for j in range(loops + 1) for i in (j - 2, j - 1) if i >= 0] + [(0, loops)]
    first, _ = FeynmanGraph(edges).symanzik_polynomials()
    factor = 4 * QQ(comb(2 * loops - 2, loops - 1)) / loops
    factor *= 1 - QQ(1 - (-1) ** loops) / 2 ** (2 * loops - 3)
    value = exact_integral(first**-2, first.parent().gens(), projective=True, reorder=False)
    assert value == factor * z(2 * loops - 3)


@pytest.mark.parametrize("seed", range(3))
def test_wheel_in_a_random_order(seed):
    edges = [(0, i) for i in range(1, 6)] + [(i, i % 5 + 1) for i in range(1, 6)]
    random.Random(seed).shuffle(edges)
    first, _ = FeynmanGraph(edges).symanzik_polynomials()
    assert exact_integral(SR(first) ** -2, first.parent().gens(), projective=True) == 70 * z(7)


def test_ising_integrals():
    """Bailey, Borwein and Crandall; the values as in Panzer, arXiv:1403.3385."""

    def ising(n):
        t = symbols(" ".join(f"t{i}" for i in range(n - 1)))
        u = [prod(t[i:j]) for i in range(n) for j in range(i + 1, n)]
        return exact_integral(2 * prod((1 - v) / (1 + v) for v in u) ** 2, [(s, 0, 1) for s in t])

    assert ising(2) == 6 - 8 * L
    assert ising(3) == 32 * L**2 - 12 * z(2) - 8 * L + 10
    rational = 42 - 124 * z(2) - 992 * z(1, -3) - 74 * z(3) - QQ(318) / 5 * z(2) ** 2
    logs = -40 * L + 464 * L**2 + 80 * L * z(2) + QQ(512) / 3 * L**4 - 256 * L**2 * z(2)
    assert ising(5) == rational + logs + 464 * L * z(3)


def test_soft_integral():
    """Anastasiou, Duhr, Dulat and Mistlberger, arXiv:1302.4379, (D.45)."""
    f = x**eps * (1 + x) ** (3 * eps - 2) * y**-eps * (1 + y) ** (-4 * eps - 2)
    f *= a ** (2 * eps) * (1 + a) ** (-eps - 1) * (1 + y + a + x * a) ** (-2 * eps - 1)
    series = exact_integral(f, [x, y, a], eps=eps, order=2)
    assert series.list() == [
        (2 * z(2) - 2) / 3,
        -5 * z(3) + (4 * z(2) + 5) / 3,
        QQ(745) / 12 * z(4) - 10 * z(3) - QQ(32) / 3 * z(2) - QQ(157) / 6,
    ]


def test_two_loop_triangle():
    """Bogner, arXiv:1510.04562, appendix A. The number is from quadrature."""
    x1, x2, x3, x4, x5, x6 = symbols("x1 x2 x3 x4 x5 x6")
    u = x1 * x4 + (x1 + x4) * (x2 + x3)
    f = x2 * x3 * (x1 + x4) + x1 * x4 * (x3 * (1 + x5) * (1 + x6) + x2 * x5 * x6)
    integrand = u ** (3 * eps - 2) * f ** (-2 * eps)
    series = exact_integral(integrand, [x1, x2, x3, x4], projective=True, eps=eps, order=1)
    assert (series.valuation(), series[-1], series[0]) == (-1, 1, 5)
    value = series[1](x5=QQ(1) / 3, x6=QQ(7) / 5)
    assert close(value.n(digits=25), "9.94901807042999728644", 20)
    assert "hlog" not in str(SR(series[1])) and "dilog" in str(series[1])


def test_one_loop_triangle_is_the_bloch_wigner_function():
    x1, x2, x3 = symbols("x1 x2 x3")
    f = 1 / ((x1 + x2 + x3) * (x1 * x2 + a * b * x1 * x3 + (1 + a) * (1 + b) * x2 * x3))
    expected = (2 * dilog(-a) - 2 * dilog(-b) + log(a * b) * log((1 + a) / (1 + b))) / (b - a)
    assert exact_integral(f, [x1, x2, x3], projective=True) == Hyperlogarithms("a b")(expected)


@pytest.mark.parametrize(
    ("f", "limits", "expected"),
    [
        (dilog(x) / (1 + x) ** 2, (0, 1), log(SR(2)) ** 2 / 2),
        (log(x) / (x**2 - 1), (0, oo), pi**2 / 4),
        (log(x) / (1 + x) ** 2, (0, oo), 0),
        (log(x) ** 2 / (x - 1) ** 2, (0, oo), 2 * pi**2 / 3),
        (log((1 - x) ** 2), (0, 3), 4 * log(SR(2)) - 6),
        (log(1 - x), (0, 2), -2 + SR(-1).sqrt() * pi),
        (dilog(1 - x) / (1 + x) ** 2, (0, oo), -(pi**2) / 12),
        ((polylog(3, x) - SR(3).zeta()) / (1 - x), (0, 1), -(pi**4) / 72),
        (1 / (1 - x) ** 2, (-oo, 0), 1),
        (x * log(x**2), (-1, 2), 4 * log(SR(2)) - QQ(3) / 2),
    ],
)
def test_elementary_integrals(f, limits, expected):
    assert exact_integral(f, [(x, *limits)]) == P(expected)


def test_a_joint_scaling_makes_the_integrand_linear():
    """In polar coordinates the radial integral is 1, which leaves cos(phi) sin(phi)."""
    f = x * y / ((x**2 + y**2) * (x**2 + y**2 + x + y)) * (x + y) / (x**2 + y**2 + x + y)
    assert exact_integral(f, [x, y]) == QQ(1) / 2
