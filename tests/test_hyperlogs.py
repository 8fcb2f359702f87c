import random

import mpmath
import pytest
from helpers import CC, close, from_mpmath, symbols

from sage_mpl import Hyperlogarithms, MPLError, Periods, exact_integral, hlog
from sage_mpl.all import (
    QQ,
    SR,
    I,
    QQbar,
    TestSuite,
    bernoulli_polynomial,
    dilog,
    factorial,
    latex,
    log,
    oo,
    pi,
    polylog,
    sqrt,
)

x, y, t = symbols("x y t")
H1, H2, P = Hyperlogarithms("x"), Hyperlogarithms("x y"), Periods()


def li(n, z):
    return polylog(n, z)


def five_term_relation():
    u, v = x / (1 - y), y / (1 - x)
    return [li(2, u), li(2, v), -li(2, u * v), -li(2, x), -li(2, y), -log(1 - x) * log(1 - y)]


def kummer_trilogarithm():
    """The Spence-Kummer relation."""
    u, v = x, y
    single = [u * v, u / v, u * (1 - v) ** 2 / (v * (1 - u) ** 2)]
    double = [
        u,
        v,
        u * (1 - v) / (v * (1 - u)),
        u * (1 - v) / (u - 1),
        (1 - v) / (1 - u),
        (1 - v) / (v * (u - 1)),
    ]
    terms = [li(3, z) for z in single] + [-2 * li(3, z) for z in double]
    rest = -(log(v) ** 2) * log((1 - v) / (1 - u)) + pi**2 / 3 * log(v) + log(v) ** 3 / 3
    return [*terms, 2 * SR(3).zeta(), rest]


def kummer_tetralogarithm():
    """Kummer's relation of twenty terms."""
    xi, eta = 1 - x, 1 - y
    groups = {
        1: [
            -(x**2) * y * eta / xi,
            -(y**2) * x * xi / eta,
            x**2 * y / (eta**2 * xi),
            y**2 * x / (xi**2 * eta),
        ],
        -6: [x * y, x * y / (eta * xi), -x * y / eta, -x * y / xi],
        -3: [
            x * eta,
            y * xi,
            x / eta,
            y / xi,
            -x * eta / xi,
            -y * xi / eta,
            -x / (eta * xi),
            -y / (eta * xi),
        ],
        6: [x, y, -x / xi, -y / eta],
    }
    terms = [k * li(4, z) for k, arguments in groups.items() for z in arguments]
    return [*terms, -QQ(3) / 2 * log(xi) ** 2 * log(eta) ** 2]


@pytest.mark.parametrize(
    "relation", [five_term_relation, kummer_trilogarithm, kummer_tetralogarithm]
)
def test_functional_equations_in_two_variables(relation):
    terms = relation()
    assert abs(sum(terms).subs({x: QQ(1) / 9, y: QQ(1) / 3}).n()) < 1e-12
    assert H2(sum(terms)) == 0
    assert H2(sum(terms) + terms[0] / 1000) != 0
    assert H2(sum(terms[1:]) + terms[0].subs({x: x * y})) != 0


@pytest.mark.parametrize("n", range(2, 7))
def test_inversion_and_duplication(n):
    polynomial = bernoulli_polynomial(t, n).subs({t: QQ(1) / 2 + log(x) / (2 * pi * I)})
    inversion = (
        li(n, -x) + (-1) ** n * li(n, -1 / x) + (2 * pi * I) ** n / factorial(n) * polynomial
    )
    assert H1(inversion) == 0 and H1(inversion + log(x) ** n) != 0
    assert H1(li(n, x**2) - 2 ** (n - 1) * (li(n, x) + li(n, -x))) == 0
    assert H1(li(n, x**2) - 2**n * (li(n, x) + li(n, -x))) != 0


def random_function(seed):
    """Return a function without branch points for positive x and y."""
    choose = random.Random(seed)
    positive = [x, y, x / y, x + y, 1 + x, x * y, (1 + y) / (1 + x), 2 * x]
    u, v, w = choose.sample(positive, 3)
    parts = [li(choose.choice([2, 3]), -u), log(v) * li(2, -w), hlog(u, [-1, -3]), log(w) ** 2]
    return sum(choose.choice([1, x, 1 / (1 + y), 3]) * part for part in choose.sample(parts, 2))


@pytest.mark.parametrize("seed", range(8))
def test_the_normal_form_keeps_the_value(seed):
    f = random_function(seed)
    point = {x: QQ(seed + 2) / 3, y: QQ(7) / (seed + 1)}
    expected = f.subs(point).n(digits=40)
    for ring in (H2, Hyperlogarithms("y x")):
        g = ring(f)
        assert close(g(point).n(digits=35), expected)
        assert close(g.evaluate(point, digits=35).mid(), expected)
        assert close(g(x=point[x])(y=point[y]).n(digits=35), expected)
        assert ring(SR(g)) == g


@pytest.mark.parametrize("seed", range(6))
def test_ring_and_calculus_laws(seed):
    f, g = random_function(seed), log(1 + x / y) / (1 + x)
    assert H2(f) * H2(g) == H2(f * g)
    assert H2(Hyperlogarithms("y x")(H2(f))) == H2(f)
    for v in (x, y):
        assert H2(f).derivative(v) == H2(f.derivative(v))
        assert H2(f / (v + 1) ** 2).primitive(v).derivative(v) == H2(f / (v + 1) ** 2)


def test_rings_of_different_variables_do_not_mix_up_their_letters():
    square = H2(log(1 + x)) ** 2
    assert (H1(log(1 + x)) ** 2).derivative(x) == square.derivative(x)
    assert (H1(log(x)) + Hyperlogarithms("y")(log(y))) == H2(log(x * y))


def test_axioms():
    TestSuite(H2).run(raise_on_failure=True)


def test_limits_and_series():
    assert H1(li(3, x)).limit(x, 1) == P.zeta(3)
    assert H1((li(2, x) - x) / x**2).limit(x, 0) == QQ(1) / 4
    assert H1(x * log(1 + 1 / x)).limit(x, oo) == 1
    assert H2((li(2, -x) - li(2, -y)) / (x - y)).limit(x, y) == -log(1 + y) / y
    series = H1(log(x) * log(1 - x) / x**2).series(x, 2)
    logarithm = series.base_ring().gen()
    assert (series.valuation(), series.list()) == (
        -1,
        [logarithm * (QQ(-1) / k) for k in (1, 2, 3)],
    )
    assert H2(log(x + y)).series(y, 3)[2] == H1(-1 / (2 * x**2))


def test_symbols():
    X, Y = H2.function_field().ring().gens()
    assert H2(li(3, -x / y) + pi**2 * log(x)).symbol() == {
        (a, b, c): -sa * sb * sc
        for a, sa in ((X + Y, 1), (Y, -1))
        for b, sb in ((X, 1), (Y, -1))
        for c, sc in ((X, 1), (Y, -1))
    }


@pytest.mark.parametrize(
    "z", ["3", "-4", "1/2 + 2*I", "-3 - I/7", "10^30", "1 + I/10^20", "10^-40"]
)
@pytest.mark.parametrize("side", [1, -1])
def test_values_anywhere_agree_with_mpmath(z, side):
    z = SR(z)
    ball = H1(li(3, x) + x * log(x) * li(2, -x)).evaluate({x: z}, side=side, digits=40)
    with mpmath.workdps(90):
        w = mpmath.mpc(str(z.real().n(300)), str(z.imag().n(300)))
        w += side * abs(w) * mpmath.mpc(0, "1e-80")
        expected = from_mpmath(mpmath.polylog(3, w) + w * mpmath.log(w) * mpmath.polylog(2, -w))
    assert close(ball.mid(), expected, 38)
    assert abs(CC(ball.mid()) - expected) <= 2 * ball.rad() < 1e-39 * abs(expected)


@pytest.mark.parametrize("seed", range(5))
def test_continuation_to_the_physical_region(seed):
    """With all invariants below the real axis, the integral itself is the continuation."""
    choose = random.Random(seed)
    value = exact_integral(log(t + x) / ((t + y) * (t + 1)), [t])
    a, b = (QQ(choose.randint(-40, 10)) / 7 + QQ(1) / 13 for _ in range(2))

    def along_a_ray(p, q):
        ray = mpmath.mpc(1, -1)
        return ray * mpmath.quad(
            lambda s: mpmath.log(ray * s + p) / (ray * s + q) / (ray * s + 1), [0, 1, 5, mpmath.inf]
        )

    for shift in (0, I / 3):
        with mpmath.workdps(30):
            parts = [
                [str(r.n(120)) for r in (SR(c - shift).real(), SR(c - shift).imag())]
                for c in (a, b)
            ]
            expected = along_a_ray(*(mpmath.mpc(*part) for part in parts))
        found = value.evaluate({x: a - shift, y: b - shift}, side=-1, digits=25)
        assert close(found.mid(), from_mpmath(expected), 20)


def test_removable_singularities_give_the_limit():
    f = H2((li(2, -x) - li(2, -y)) / (x - y))
    assert f(x=3, y=3) == P(-log(SR(4)) / 3)
    assert close(f.evaluate({x: I, y: I}, digits=35).mid(), (-log(1 + I) / I).n(digits=40))
    assert close(
        f.evaluate({x: -3, y: -3}, side=-1, digits=35).mid(),
        ((log(SR(2)) - I * pi) / 3).n(digits=40),
    )
    assert H1(li(2, x) + log(x) * log(1 - x))(x=1) == P.zeta(2)


@pytest.mark.parametrize(
    ("f", "point", "cause"),
    [
        (log(1 - x), (1, 1), "singular"),
        (log(x) * y, (0, 1), "singular"),
        (log(x) / (x - y), (2, 2), "singular"),
        (log(x) / (x - y), (I, I), "singular"),
        (x / (x + y), (0, 0), "direction"),
        (log(1 + x**2), (I, 1), "singular"),
        (li(2, x), (2, 1), "branch cut"),
        (log(y), (1, -1), "branch cut"),
        (log(x - 1), (2, 1), "branch cut"),
        (x, (pi, 1), "algebraic"),
        (x, (float("nan"), 1), "number"),
    ],
)
def test_singular_points_raise(f, point, cause):
    with pytest.raises(MPLError, match=cause):
        H2(f).evaluate(dict(zip((x, y), point, strict=True)))


def test_substitution_across_a_cut_is_refused():
    with pytest.raises(MPLError, match="branch cut"):
        H1(log(x - 1))(x=1 + t)


def test_letters_of_higher_degree():
    f = H1(li(2, -(x**2)))
    assert close(f(x=3).n(digits=35), dilog(SR(-9)).n(digits=40))
    assert close(SR(f).subs({x: QQ(1) / 3}).n(digits=35), dilog(-SR(1) / 9).n(digits=40))
    assert f.derivative(x) == -2 * log(1 + x**2) / x


def test_text_and_latex():
    f = H2(li(2, -x) / (x - y) + 3 * log(y) ** 2 - hlog(x, [-1, -y]))
    assert str(f) == "dilog(-x)/(x - y) - hlog(x, [-1, -y]) + 3*log(y)^2"
    assert r"\frac{{\rm Li}_2\left(-x\right)}{x - y}" in latex(f)


def test_algebraic_points():
    golden = (sqrt(SR(5)) - 1) / 2
    expected = pi**2 / 10 - log(golden) ** 2  # Landen
    assert close(H1(li(2, x))(x=golden).n(digits=40), expected.n(digits=45), 38)


def test_sides_that_agree_by_accident_are_a_cut():
    """At x = 2 both sides give (2 pi i)^2, but the formula gives 0."""
    for substitute in (H1(log((1 - x) ** 2) ** 2), H2(y * log((1 - x) ** 2) ** 2)):
        with pytest.raises(MPLError, match="branch cut"):
            substitute(x=2)


def test_equality_across_rings():
    assert H2(log(x + y)) == Hyperlogarithms("y x")(log(x + y)) != H2(log(x + 2 * y))
    assert H1(log(x)) == log(x * y) - log(y) and H1(log(x)) != log(y)
    assert P(I) == I and P(sqrt(SR(2))) == QQbar(2).sqrt() and P(I) - I == 0
