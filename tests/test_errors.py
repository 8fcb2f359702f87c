"""Errors speak of the input as it was typed, and input past a limit is refused at once."""

import pytest

from sage_mpl import (
    DivergentIntegralError,
    FeynmanGraph,
    LimitExceededError,
    MPLError,
    NotLinearlyReducibleError,
    estimate_integral,
    exact_integral,
)
from sage_mpl.all import QQ, SR, dilog, gamma, log, oo, pi, prod, zeta

x, y, z, a, b, eps = SR.var("x y z a b eps")
many = SR.var("t", 30)
TRIANGLE = [(x, 1, y), (y, 1, 3)]


@pytest.mark.parametrize(
    ("f", "variables", "options", "kind", "text"),
    [
        (1 / (x**5 + x + 3), [(x, 1, 3)], {}, LimitExceededError, "of x^5 + x + 3 generate"),
        (1 / (y**5 + y + 3), TRIANGLE, {}, LimitExceededError, "of y^5 + y + 3 generate"),
        (1 / (x**9 + 2), [(x, 1, 3)], {}, NotLinearlyReducibleError, "limit of the degree is 8"),
        (1 / (x**2 + y**2 + 1), TRIANGLE, {}, NotLinearlyReducibleError, ": x^2 + y^2 + 1."),
        (
            1 / (x**2 + y**2 + z**2) / (x + y + z),
            [x, y, z],
            {"projective": True},
            NotLinearlyReducibleError,
            ": x^2 + y^2 + z^2.",
        ),
        (1 / (x - 2), TRIANGLE, {}, DivergentIntegralError, "at x = 2:"),
        ((y - x) ** a / (3 - y), TRIANGLE, {"eps": a}, DivergentIntegralError, "y = 3, and a does"),
        ((x + y - 4) ** a, TRIANGLE, {"eps": a}, MPLError, "base x + y - 4 has a in"),
    ],
)
def test_errors_quote_the_input(f, variables, options, kind, text):
    with pytest.raises(MPLError) as caught:
        exact_integral(f, variables, **options)
    assert caught.type is kind and text in str(caught.value)


@pytest.mark.parametrize(
    ("f", "variables", "limit"),
    [
        (x ** (eps - 400) * log(x) * (1 + x) ** eps, [x], 300),
        (x ** (eps - 301) * log(1 + x + y) / (1 + x + y) ** 3, [y, x], 300),
        (1 / (x**1999 + 1), [x], 1000),
        (1 / (x**1999 + 1), [(x, 0, 1)], 1000),
        (log(x * (x**1999 + 1)), [(x, 0, 1)], 1000),
        (dilog(-(x**1999)), [(x, 0, 1)], 1000),
        (1 / (x**997 + y**997 + 1), [x, y], 1000),
        (1 / (1 + x), [(x, 0, y**1999), (y, 0, 1)], 1000),
        (1 / (x**1999 + y), [(x, 0, 1), (y, 1, 2)], 1000),
        (x**2000, [(x, 0, SR(10) ** 100000)], 10**8),
        (1 / (x**211 + 1), [(x, 1, 3)], 8),
        (x**1000, [(x, 0, y**1000), (y, 0, 1)], 20000),
        (gamma(eps + 10**6), [(x, 0, 1)], 2000),
        (log(x) ** 15 * log(1 + x) ** 15, [(x, 0, 1)], 20),
        ((pi + x + log(2) + zeta(3)) ** 2000, [(x, 0, 1)], 10**7),
        (1 / prod(1 + t**2 for t in many), [(t, -oo, oo) for t in many], 500),
        (prod(log((t - 1) ** 2) / (1 + t) ** 2 for t in many[:10]), many[:10], 500),
    ],
)
def test_input_past_a_limit_is_refused(f, variables, limit):
    with pytest.raises(LimitExceededError, match=rf"the limit is {limit}\b"):
        exact_integral(f, variables, eps=eps)


def test_limits_of_graphs_and_estimates():
    bubble = FeynmanGraph("e11|e|", invariants={"p^2": 1})
    with pytest.raises(LimitExceededError, match="these powers"):
        bubble.integral(powers=[1500, 1500])
    with pytest.raises(LimitExceededError, match="power of a divergence"):
        bubble.estimate(powers=[400, 1])
    with pytest.raises(LimitExceededError, match="samples"):
        bubble.estimate(samples=10**12)
    with pytest.raises(LimitExceededError, match="number of edges is 41"):
        FeynmanGraph([(0, 1)] * 41)


def test_high_powers_that_need_little_work_are_not_refused():
    assert exact_integral(x ** (eps - 400) * log(x), [x], eps=eps).list() == []
    assert exact_integral(1 / (x + y**150) ** 2, [x, (y, 1, oo)]) == QQ(1) / 149
    assert exact_integral((x**300 - 1) / (x**150 - 1), [(x, 0, 1)]) == 1 + QQ(1) / 151


def test_a_scaleless_graph_vanishes_although_a_subgraph_diverges():
    # The bridge carries no momentum, and the massless loop makes the whole scaleless.
    graph = FeynmanGraph([(1, 2), (1, 2), (2, 3), (3, 3)], [(1, "p"), (2, "-p")], None, {"p^2": 1})
    assert graph.integral(order=1).list() == []
    assert not any(graph.estimate(samples=64).values.values())
    massive = FeynmanGraph(graph.edges(), [(1, "p"), (2, "-p")], [0, 0, 0, 1], {"p^2": 1})
    for method in (massive.integral, massive.estimate):
        with pytest.raises(DivergentIntegralError, match="subgraph"):
            method()


@pytest.mark.filterwarnings("error")
def test_a_tuple_alone_is_one_range():
    assert exact_integral(x, (x, a, b))(a=1, b=3) == 4
    assert exact_integral(a * x, (x, a, b))(a=2, b=4) == 12
    assert exact_integral(a * b * x, (x, a, b), parameters=[a, b])(a=1, b=3) == 12
    assert estimate_integral(a * b * x, (x, a, b), at={a: 1, b: 3}).values[0] == pytest.approx(
        12, rel=1e-3
    )


def test_three_symbols_that_all_occur_are_ambiguous():
    f = 1 / (1 + x + a + b) ** 4
    with pytest.warns(UserWarning, match="read as three variables"):
        assert exact_integral(f, (x, a, b)) == exact_integral(f, [x, a, b]) == QQ(1) / 6
    with pytest.warns(UserWarning, match="read as one range"):
        assert exact_integral((x - a) * (b - x), (x, a, b))(a=1, b=7) == 36


@pytest.mark.parametrize(
    "base, exponent",
    [
        (1 + SR(2).sqrt(), 10**9),
        (SR(2), QQ(1) / 1999),
        (1 + pi + log(2) + zeta(3), 1999),
        (1 + x * pi + log(2) + zeta(3), 1999),
    ],
)
def test_huge_powers_of_constants_are_refused(base, exponent):
    with pytest.raises(LimitExceededError):
        exact_integral(base**exponent * x, [(x, 0, 1)])


def test_a_high_degree_is_no_obstacle_where_no_roots_are_needed():
    series = exact_integral(x ** (eps - 1) * (2 + x**101) ** eps, [(x, 0, 1)], eps=eps)
    assert (series[-1], series[0]) == (1, log(2))


def test_a_scaleless_zero_does_not_make_three_variables():
    with pytest.warns(UserWarning, match="one range"):
        assert exact_integral((x + a + b) ** eps, (x, a, b), eps=eps)[0] == b - a
    with pytest.warns(UserWarning, match="read as three variables"):
        assert exact_integral((1 - x) / ((1 + x) * (1 + a) * (1 + b)) ** 3, (x, a, b)) == 0
