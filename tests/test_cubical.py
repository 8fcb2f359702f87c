"""The route through cubical coordinates, against published values and against the engine."""

import random
from itertools import combinations
from math import prod

import pytest

from sage_mpl import (
    BarAlgebra,
    Periods,
    cubical_integrate,
    exact_integral,
    feynman_integrate,
    hlog,
    polynomial_reduction,
)
from sage_mpl.all import QQ, SR, Graph, PolynomialRing, dilog, log, polylog
from sage_mpl.errors import (
    DivergentIntegralError,
    MPLError,
    NotIntegrableError,
    NotLinearlyReducibleError,
    OrderConditionError,
)

pytestmark = pytest.mark.filterwarnings("ignore::sage_mpl.ParameterRangeWarning")

x, y, z, s, t = map(SR.symbol, "xyzst")
X = [SR.symbol(f"x{i}") for i in range(1, 6)]
x1, x2, x3 = X[:3]
zeta, d = Periods().zeta, BarAlgebra(1).d

# Brown, arXiv:1412.6508, appendix 2: denominators, and multiples of zeta(5) and zeta(2)*zeta(3).
CELLULAR = [
    (lambda t1, t2, t3, t4, t5: (t3 - t1) * t3 * t4 * (1 - t4) * (1 - t2) * (t5 - t2), 0, 2),
    (lambda t1, t2, t3, t4, t5: (t4 - t1) * t4 * (1 - t2) * (t5 - t2) * (t5 - t3), 1, 1),
    (lambda t1, t2, t3, t4, t5: (t3 - t1) * (1 - t3) * (1 - t2) * (t5 - t2) * t5 * t4, 9, -4),
    (lambda t1, t2, t3, t4, t5: (t3 - t1) * (t5 - t3) * t5 * t2 * (1 - t2) * (1 - t4), 1, 3),
    (lambda t1, t2, t3, t4, t5: (t3 - t1) * t3 * (1 - t4) * (t4 - t2) * (t5 - t2), 2, 4),
    (lambda t1, t2, t3, t4, t5: (t4 - t1) * (1 - t4) * (1 - t2) * (t5 - t2) * t5 * t3, -8, 5),
]


def over_the_cube(f, variables):
    return exact_integral(f, [(v, 0, 1) for v in variables])


def recurrence(first, second, step, n):
    values = [QQ(first), QQ(second)]
    for k in range(2, n + 1):
        values.append(step(k, values[-1], values[-2]))
    return values[n]


@pytest.mark.parametrize("n", [0, 1, 5, 20])
def test_beukers_for_zeta_two(n):
    """Apery's recurrence, from section 3.3 of Bogner, arXiv:1510.04562."""

    def step(k, u, v):
        return ((11 * k**2 - 11 * k + 3) * u + (k - 1) ** 2 * v) / k**2

    f = (-x1 * (1 - x1) * x2 * (1 - x2)) ** n / (1 - x1 * x2) ** (n + 1)
    expected = recurrence(1, 3, step, n) * zeta(2) - recurrence(0, 5, step, n)
    assert cubical_integrate(f, [x2, x1]) == expected == over_the_cube(f, [x2, x1])


@pytest.mark.parametrize("n", [0, 1, 4, 10])
def test_beukers_for_zeta_three(n):
    def step(k, u, v):
        return ((34 * k**3 - 51 * k**2 + 27 * k - 5) * u - (k - 1) ** 3 * v) / k**3

    top = x2 ** (2 * n + 1) * (x1 * (1 - x1) * (1 - x2) * x3 * (1 - x3)) ** n
    f = top / ((1 - x1 * x2) * (1 - x2 * x3)) ** (n + 1)
    expected = 2 * recurrence(1, 5, step, n) * zeta(3) - 2 * recurrence(0, 6, step, n)
    assert cubical_integrate(f, [x3, x2, x1]) == expected == over_the_cube(f, [x3, x2, x1])


@pytest.mark.parametrize(("denominator", "a", "b"), CELLULAR)
def test_cellular_integrals(denominator, a, b):
    jacobian = prod(v**i for i, v in enumerate(X))
    cubical = cubical_integrate(jacobian / denominator(*(prod(X[i:]) for i in range(5))), X[::-1])
    simplex = [(v, 0, bound) for v, bound in zip(X, [*X[1:], 1], strict=True)]
    expected = a * zeta(5) + b * zeta(2) * zeta(3)
    assert cubical == expected == exact_integral(1 / denominator(*X), simplex)


@pytest.mark.parametrize(("loops", "period"), [(3, 6 * zeta(3)), (4, 20 * zeta(5))])
def test_zigzags(loops, period):
    """Brown and Schnetz, arXiv:1208.1890."""
    edges = [(i, j) for i, j in combinations(range(loops + 1), 2) if j - i <= 2] + [(0, loops)]
    a = dict(zip(edges, PolynomialRing(QQ, len(edges), "a").gens(), strict=True))
    trees = (tree for tree in combinations(edges, loops) if Graph(list(tree)).is_tree())
    kirchhoff = sum(prod(a[e] for e in edges if e not in tree) for tree in trees)
    reduction = polynomial_reduction([kirchhoff], list(a.values()))
    *variables, last = next(filter(reduction.check_order, reduction.iter_orders()))
    assert feynman_integrate(1 / kirchhoff**2, variables, [last])({last: 1}) == period
    assert exact_integral(1 / kirchhoff**2, list(a.values()), projective=True) == period


@pytest.mark.parametrize("seed", range(24))
def test_random_cubical_integrands(seed):
    rng = random.Random(seed)
    m = rng.randint(2, 4)
    products = [prod(X[i:j]) for i, j in combinations(range(m + 1), 2)]
    f = prod(v ** rng.randint(0, 2) for v in X[:m])
    for p in rng.sample([p for p in products if p not in X], min(m - 1, 2)):
        order = rng.randint(1, 3)  # the numerator keeps the integral finite
        f *= (1 - rng.choice(p.variables())) ** order / (1 - p) ** order
    p = rng.choice(products)
    f *= rng.choice([log(p), log(1 - p), dilog(p), log(1 - p) * log(X[m - 1]), polylog(3, p)])
    variables = X[:m][::-1]
    partial = cubical_integrate(f, variables[:-1])
    assert partial == over_the_cube(f, variables[:-1])
    assert cubical_integrate(partial, [x1]) == cubical_integrate(f, variables)
    assert cubical_integrate(f, variables) == over_the_cube(f, variables)


# Their roots meet every kind of corner: equal limits, nested distances, and scales other than 1.
LINEAR = [x + p for p in (1, s, t, 1 + s, 1 + t, 1 + s + t, 1 + 3 * s * t, 2 * s * t, t + s, 1 / t)]
LINEAR += [x + 1 + 2 * s**2, x + 1 - t**2, 3 * s**2 * x + 1, x + t + 5 * t**2]


@pytest.mark.parametrize("seed", range(40))
def test_random_hyperlogarithms_with_parameters(seed):
    rng = random.Random(seed)
    while True:
        p, q, *others = rng.sample(LINEAR, 4)
        if polynomial_reduction([p, q, *others], [x]).check_order([x], [s, t]):
            break
    roots = [0, *(-r.subs({x: 0}) / r.diff(x) for r in (q, *others))]
    word = [rng.choice(roots) for _ in range(rng.randint(1, 3))]
    f = hlog(x, word) * x ** (power := rng.randint(0, 1)) / (p ** (power + 1) * q)
    assert feynman_integrate(f, [x], [s, t]) == exact_integral(f, [x], parameters=[s, t])


@pytest.mark.parametrize(
    "others", [(1, 1 + 2 * t, 1 + 2 * t + 5 * s), (2 / t, 3 / s, 1 - 3 * t**2)]
)
def test_constants_at_a_nested_corner(others):
    """Three coordinates tend to 1 at different speeds, and with scales that give logarithms."""
    p, q, r = others
    f = hlog(x, [-q, -p, -r, 0]) / ((x + 3 * s * t) * (x + p))
    assert feynman_integrate(f, [x], [s, t]) == exact_integral(f, [x], parameters=[s, t])


@pytest.mark.parametrize("seed", range(12))
def test_random_feynman_integrands(seed):
    rng = random.Random(seed)
    mixed = [1 + x + y, x + y, 1 + x * y, x + y + x * y, 1 + y + z, 1 + x + y + z, x + z + x * y]
    while True:
        p, q = rng.sample(mixed, 2)
        if polynomial_reduction([p, q, 1 + x, 1 + y, 1 + z], [x, y, z]).check_order([x, y, z]):
            break
    f = log(rng.choice([p, x, 1 + y])) * prod(p.variables()) / (q * p)
    f *= x * y * z / ((1 + x) * (1 + y) * (1 + z)) ** 3
    assert feynman_integrate(f, [x, y, z]) == exact_integral(f, [x, y, z])


def test_bar_words_in_feynman_parameters():
    u, f = 1 + x + y, x + s
    algebra = BarAlgebra([d(u) / u, d(f) / f, d(x) / x, d(x) / f])
    weight = 1 / (u**2 * (1 + x) * (1 + y))
    pairs = [
        (algebra.bar(d(u) / u) * algebra.bar(d(f) / f), log(u) * log(f)),
        (algebra.bar(d(x) / x, d(x) / f), -dilog(-x / s)),
    ]
    for word, function in pairs:
        expected = exact_integral(function * weight, [y, x])
        assert feynman_integrate(word * weight, [y, x], [s]) == expected
    with pytest.raises(NotIntegrableError):
        feynman_integrate(algebra.bar(d(u) / u, d(f) / f) * weight, [y, x], [s])


def test_words_in_cubical_coordinates():
    algebra = BarAlgebra(3)
    word = algebra(dilog(x1 * x2 * x3))
    assert cubical_integrate(word / x3, [x3]) == algebra(polylog(3, x1 * x2))
    assert cubical_integrate(word / x1, [x1]) == algebra(polylog(3, x2 * x3))
    assert cubical_integrate(word / (x1 * x2 * x3), [x3, x2, x1]) == zeta(5)
    assert cubical_integrate(0, [x]) == 0 == feynman_integrate(0, [x])


@pytest.mark.parametrize(
    ("integrate", "f", "variables", "place"),
    [
        (cubical_integrate, 1 / x, [x], "x = 0"),
        (cubical_integrate, log(1 - x) / x**2, [x], "x = 0"),
        (cubical_integrate, log(x) / (1 - x) ** 2, [x], "x = 1"),
        (cubical_integrate, 1 / (1 - x * y) ** 2, [y, x], "x = 1"),
        (feynman_integrate, 1 / (1 + x), [x], r"x = \+Infinity"),
        (feynman_integrate, log(x) / x, [x], "x = 0"),
        (feynman_integrate, 1 / (1 + x + y) ** 2, [x, y], r"y = \+Infinity"),
        (feynman_integrate, x, [x, y], r"x = \+Infinity"),
    ],
)
def test_divergent_integrals(integrate, f, variables, place):
    with pytest.raises(DivergentIntegralError, match=place):
        integrate(f, variables)


@pytest.mark.parametrize(
    ("integrate", "f", "variables"),
    [
        (cubical_integrate, 1 / (1 + x), [x]),
        (cubical_integrate, log(1 + x), [x]),
        (cubical_integrate, 1 / ((1 - x1 * x2) * (1 - x2 * x3)), [x2]),
        (feynman_integrate, 1 / ((x + 1) * (x + 2)), [x]),
        (feynman_integrate, log(x) / ((x - 1) * (x + 1)), [x]),
        (feynman_integrate, 1 / ((x + s) * (x + 2 * s)), [x]),
        (feynman_integrate, log(x + 1) * log(x + 1 + s) / ((x + s) * (x + 1 + 2 * s)), [x]),
        (feynman_integrate, (1 - y) / ((x + 1 - y) * (1 + y)) ** 2, [x, y]),
    ],
)
def test_conditions_point_to_exact_integral(integrate, f, variables):
    with pytest.raises(OrderConditionError, match="exact_integral"):
        integrate(f, variables)


def test_other_bad_input():
    with pytest.raises(NotLinearlyReducibleError):
        feynman_integrate(1 / (1 + x**2), [x])
    for call in [
        lambda: feynman_integrate(1 / (x + s) ** 2, [x], []),
        lambda: feynman_integrate(1 / (x + s) ** 2, [x], [x, s]),
        lambda: feynman_integrate("x", [x]),
        lambda: cubical_integrate(x, []),
        lambda: cubical_integrate(x, [(x, 0, 1)]),
        lambda: cubical_integrate(x.sin(), [x]),
    ]:
        with pytest.raises(MPLError):
            call()
