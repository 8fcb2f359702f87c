"""Poles in eps beside logarithms and hyperlogarithms, and divergences that cancel in a sum."""

import random
from itertools import permutations

import mpmath
import pytest
from flint import acb, ctx
from helpers import close, series_is, symbols

from sage_mpl import (
    ConditionalConvergenceWarning,
    DivergentIntegralError,
    estimate_integral,
    exact_integral,
    hlog,
    integrate_by_parts,
)
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.all import QQ, SR, dilog, exp, gamma, log, polylog, prod
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.pointwise import expression_ball
from sage_mpl.integrands.reader import Reader
from sage_mpl.integration.divergences.asymptotics import Term
from sage_mpl.integration.divergences.by_parts import convergent_form
from sage_mpl.integration.divergences.regions import Regions
from sage_mpl.integration.domain.ranges import read_ranges
from sage_mpl.integration.problem import Problem

x, y, w, a, eps = symbols("x y w a eps")
UNIT, SQUARE = [(x, 0, 1)], [(x, 0, 1), (y, 0, 1)]
POSITIVE = [x, y, 1 + x, 1 + y, x + y, 1 + x + y, x + 2 * y, SR(2), SR(1)]


def random_function(choose, weight, signs=(-1,)):
    """Return a hyperlogarithm whose singular points on the half-line have the given signs."""

    def letter():
        point = choose.choice(signs) * choose.choice(POSITIVE) / choose.choice(POSITIVE)
        return (point / (1 + point)).factor() if point != -1 else SR(2)

    letters = [choose.choice([letter(), letter(), SR(0), SR(1)]) for _ in range(weight - 1)]
    size = choose.choice([SR(1), x, 1 + y])
    return hlog(size, [size * each for each in [choose.choice([letter()] * 3 + [0]), *letters]])


@pytest.mark.parametrize("seed", range(30))
def test_expansions_along_rays_agree_with_values(seed):
    choose, alphabet = random.Random(seed), Alphabet(["x", "y", "eps"])
    f = Reader(alphabet, "eps")(random_function(choose, 1 + seed % 3, (-1, -1, 1)) + 1)
    ray = {0: choose.choice([-2, -1, 1, 2]), 1: choose.randint(-2, 2)}
    small, depth = QQ(10) ** -12, 3
    # Dividing by powers of x makes the first terms of the expansion diverge.
    shift = -((depth + sum(ray.values())) // ray[0] + (ray[0] > 0))
    f *= Scalar.variable(alphabet, 0) ** shift
    asymptotics = Regions(Scalar.variable(alphabet, 2)).along(ray, 0)
    face, inside = [QQ(1), QQ(7) / 5, QQ(0)], [small ** ray[0], small ** ray[1] * 7 / 5, QQ(0)]
    with ctx.workprec(600):
        scale = acb(10) ** -12
        remainder = expression_ball(f, inside) * scale ** sum(ray.values())
        for term in f:
            for part, power, _, logs in asymptotics.singular_part(Term.of(*term, 2)):
                value = expression_ball(Expression.rational(part.scalar, part.shape), face)
                remainder -= value * scale**power * scale.log() ** logs
        assert abs(remainder) < 1e-4


def by_parts_first(f, variables, order):
    problem = Problem(read_ranges(variables), ["x", "y"], eps=eps, order=order)
    return problem.solve(convergent_form(problem.reader(f), len(variables)))


@pytest.mark.parametrize("seed", range(12))
def test_subtractions_agree_with_integration_by_parts(seed):
    choose = random.Random(seed)
    p, q = (choose.choice([x, y, x + y, 1 + x, 1 + y]) for _ in range(2))
    function = choose.choice([log(p), log(p) * log(q), log(1 + p / q), dilog(-p), dilog(1 - p / q)])
    m, n, k = choose.randint(-2, 0), choose.randint(-1, 0), choose.randint(-1, 0)
    f = x ** (m + eps) * y ** (n + 2 * eps) * (x + y) ** (k + eps) * function
    f *= ((1 + x) * (1 + y)) ** (-1 - 7 * eps)
    expected = by_parts_first(f, [x, y], -1)
    for order in permutations([x, y]):
        assert exact_integral(f, order, eps=eps, order=-1, reorder=False) == expected


@pytest.mark.parametrize("seed", range(6))
def test_a_logarithm_is_an_integral(seed):
    choose = random.Random(seed)
    p = choose.choice([x, y, x + y, x / y, 1 / x, y / (1 + x)])
    m, n = choose.randint(-2, 0), choose.randint(-2, 0)
    f = x ** (m + eps) * y ** (n + 3 * eps) * ((1 + x) * (1 + y)) ** (-1 - 11 * eps)
    assert exact_integral(f * log(1 + p), [x, y], eps=eps) == exact_integral(
        f * p / (1 + w * p), [(w, 0, 1), x, y], eps=eps
    )


@pytest.mark.parametrize("seed", range(12))
def test_sums_that_converge_at_one_only_together(seed):
    """The integral of (x^(s - 1) - 1)/(1 - x) is -psi(s) - gamma, and logs are derivatives."""
    choose = random.Random(seed)
    terms = [
        (choose.randint(1, 4), choose.randint(-1, 1), choose.choice([1, 2, -1]), k % 3)
        for k in range(seed, seed + 3)
    ]
    f = sum(c * (x ** (n - 1 + m * eps) * log(x) ** k - (k == 0)) for c, n, m, k in terms)

    def expected(e):
        return -sum(
            c * (mpmath.psi(k, n + m * e) + (k == 0) * mpmath.euler) for c, n, m, k in terms
        )

    assert series_is(exact_integral(f / (1 - x), UNIT, eps=eps, order=1), expected, 3, 1)


def test_a_sum_keeps_its_pole():
    f = (x ** (eps - 1) - 1 + log(x)) / (1 - x)
    series = exact_integral(f, UNIT, eps=eps, order=1)
    assert series_is(series, lambda e: -mpmath.psi(0, e) - mpmath.euler - mpmath.zeta(2), 1, 1)
    assert estimate_integral(f, UNIT, eps=eps, order=1).agrees_with(series)
    g = f.subs(x=x / (1 + x)) / (1 + x) ** 2
    assert exact_integral(integrate_by_parts(g, [x], eps), [x], eps=eps, order=1) == series


@pytest.mark.parametrize(
    "f",
    [
        (x ** (eps - 1) * log(1 + x + y) - log(2 + y)) * y ** (eps - 1) / (1 - x),
        (x ** (eps - 1) * dilog(-x * y) - dilog(-y)) * y ** (eps - 2) / (1 - x),
        (log(1 + x + y) - log(1 + y) - x / (1 + y)) * y ** (eps - 1) / x**2,
        ((2 * x) ** eps - exp(eps * log(2))) * log(y) * y ** (eps - 1) / (1 - x),
    ],
)
def test_divergences_cancel_between_functions(f):
    series = exact_integral(f, SQUARE, eps=eps, reorder=False)
    half = QQ(1) / 2
    halves = (exact_integral(f, [(x, *e), (y, 0, 1)], eps=eps) for e in [(0, half), (half, 1)])
    for other in exact_integral(f, SQUARE[::-1], eps=eps, reorder=False), sum(halves):
        assert other.exponents() == series.exponents()
        assert all(close(series[k].n(digits=35), other[k].n(digits=35)) for k in other.exponents())


@pytest.mark.parametrize(
    "f, variables",
    [
        (eps**3 * log(1 + x) / (1 - x), UNIT),
        ((gamma(1 + eps) ** 2 / gamma(1 + 2 * eps) - 1) * log(1 + x) / (1 - x), UNIT),
        ((x ** (eps - 1) * log(2 + x) - log(3) * 2**eps) / (1 - x), UNIT),
        ((x**eps - 1) / x, UNIT),
        (x**eps * (polylog(3, -x) + x) / x ** (3 + eps), UNIT),
        (x ** (eps - 1) * (y - x) ** (-eps - 1), [(x, 0, y), (y, 0, 1)]),
        (x**eps / y, [x, (y, 0, 1)]),
        (x**eps * log(x) / y, [x, y]),
        ((x + y) ** (eps - 1) / x, [y, x]),
        ((2 * x - 1) * (1 + y) ** eps / y, SQUARE),
        (prod([x, 1 - x]) ** eps * log(x / (1 - x)) / y, SQUARE),
    ],
)
def test_a_divergence_without_regulator_is_refused(f, variables):
    for order in (-3, 0):
        with pytest.raises(DivergentIntegralError, match="eps does not regulate"):
            exact_integral(f, variables, eps=eps, order=order)
    with pytest.raises(DivergentIntegralError):
        estimate_integral(f, variables, eps=eps)


@pytest.mark.parametrize(
    "f, variables",
    [
        (x**eps * log(x), [x]),
        (x ** (eps - 1) * y ** (eps - 1) * log(1 + y), [x, (y, 0, 1)]),
        ((x + y) ** (eps - 1) * dilog(-x / y), [x, y]),
    ],
)
def test_a_regulated_scaleless_integral_is_zero(f, variables):
    assert exact_integral(f, variables, eps=eps, order=1) == 0


def test_a_convergent_summand_causes_no_refusal():
    f, g = x ** (eps - 1) * y ** (-eps - 1), x**eps * log(x + y)
    values = [exact_integral(h, SQUARE, eps=eps) for h in (f, g, f + g)]
    assert values[0][-2] == -1 and values[0] + values[1] == values[2]


@pytest.mark.parametrize(
    "f, variables",
    [
        (1 / x, UNIT),
        (log(1 + x) / x**2, UNIT),
        (1 / (x + a), [x]),
        ((x - y) / (x + y) ** 3, SQUARE),
    ],
)
def test_an_estimate_needs_absolute_convergence(f, variables):
    with pytest.raises(DivergentIntegralError, match="converge absolutely"):
        estimate_integral(f, variables, at={a: 2} if f.has(a) else {})


def test_an_estimate_takes_divergences_that_cancel():
    f = (log(1 + x) - log(2)) / (1 - x)
    assert estimate_integral(f, UNIT).agrees_with(exact_integral(f, UNIT))


@pytest.mark.parametrize(
    "f, variables",
    [
        ((2 * x - 1) / y + x, SQUARE),
        (log(x) / (1 + x) ** 2 / (1 + y), [x, y]),
        ((x - y) / (x + y) ** 3, [x, (y, 0, 1)]),
        ((1 + log(x)) * log(1 + w) / (1 - y), [*SQUARE, (w, 0, 1)]),
    ],
)
def test_an_inner_zero_hides_nothing_without_eps(f, variables):
    with pytest.raises(DivergentIntegralError, match="an inner integral cancels"):
        exact_integral(f, variables)


def test_conditional_convergence_is_announced():
    for variables, sign in [(SQUARE, -1), (SQUARE[::-1], 1)]:
        with pytest.warns(ConditionalConvergenceWarning, match="= 0 and . = 0"):
            assert exact_integral((x - y) / (x + y) ** 3, variables) == QQ(sign) / 2
