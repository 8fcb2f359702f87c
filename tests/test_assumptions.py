"""Sage's assumptions are never contradicted in silence."""

import pytest

from sage_mpl.all import (
    QQ,
    SR,
    FeynmanGraph,
    Job,
    MPLError,
    ParameterRangeWarning,
    assume,
    estimate_integral,
    exact_integral,
    exp,
    feynman_integrate,
    forget,
    log,
    pi,
    run_batch,
    sqrt,
)

x, a, b, k, eps = SR.var("x a b k eps")
INTEGRAND = b / (x + a) ** 2


@pytest.fixture(autouse=True)
def without_assumptions():
    yield
    forget()


@pytest.mark.parametrize(
    "relations",
    [
        [a < 0],
        [a <= 0],
        [a == 0],
        [a == -2],
        [a < -1],
        [-a > 0],
        [a + 1 < 0],
        [a + b < 0],
        [a * b < 0],
        [a / b < 0],
        [1 / a < 0],
        [a == -b],
        [a < -pi],
        [a < -0.5],
        [a**3 - a**2 + a < 0],
        [a + b < 1, b > 2],
        [a < k, k < 0],
        [a * sqrt(b) < -1],
        [exp(a) < 1],
        [log(1 + a) < 0],
        [a, "imaginary"],
    ],
    ids=str,
)
def test_a_contradiction_is_refused(relations):
    assume(*relations)
    with pytest.raises(MPLError, match="parameters are positive"):
        exact_integral(INTEGRAND, [x])


@pytest.mark.parametrize(
    "relations",
    [
        [a > 0],
        [a >= 0],
        [a > -1, a < 1],
        [a != 0],
        [a == 2],
        [a == b],
        [a > b + 5],
        [a**2 > 4],
        [a < sqrt(SR(2))],
        [log(a) < 0],
        [x < 0],
        [x + a < 0],
        [k < 0],
        [a > k, k < 0],
        [eps < 0],
        [a, "integer"],
        [a, "real"],
    ],
    ids=str,
)
def test_a_compatible_assumption_changes_nothing(relations):
    assume(*relations)
    assert exact_integral(INTEGRAND, [x], eps=eps)[0](a=2, b=3) == QQ((3, 2))


def test_every_source_of_parameters_is_checked():
    bubble = FeynmanGraph("e11|e|", invariants={"p^2": "a"})
    assume(b > 1, a < 0)
    for call in (
        lambda: exact_integral(x, [(x, 0, a)]),
        lambda: estimate_integral(1 / (x + a) ** 2, [x], at={a: 1}),
        bubble.integral,
        lambda: bubble.estimate(at={a: 1}),
    ):
        with pytest.raises(MPLError, match="assumption that a < 0:"):
            call()


@pytest.mark.parametrize(
    ("f", "relations"),
    [
        (1 / (1 - a * x), [a > 1]),
        (1 / (1 - a * x), [a == 1]),
        (1 / (1 - a * x), [a**2 > 4]),
        (1 / (1 - a * x), [a > k, k > 2]),
        (1 / (1 - a * b * x), [a > 1, b > 1]),
        (1 / (x + a - b) ** 2, [a > b]),
    ],
    ids=str,
)
def test_an_assumption_outside_the_range_is_refused(f, relations):
    assume(*relations)
    with pytest.raises(MPLError, match="contradicts the assumption"):
        exact_integral(f, [(x, 0, 1)])


def test_an_assumption_that_meets_the_range_is_accepted():
    assume(a > b)
    with pytest.warns(ParameterRangeWarning):
        value = exact_integral(1 / (x + a - b) ** 2, [x], parameters=[b, a])
    assert value(a=3, b=1) == QQ((1, 2))


def test_a_job_keeps_the_assumptions_that_it_was_made_under(tmp_path):
    assume(a < 0)
    first = Job(exact_integral, INTEGRAND, [x])
    forget()
    second = Job(exact_integral, 2 * INTEGRAND, [x])
    results = run_batch([first, second], tmp_path, workers=1)
    assert "a < 0" in str(results.failures[0]) and results[1] == 2 * b / a


def test_the_route_of_the_paper_minds_assumptions():
    assume(a < 0)
    with pytest.raises(MPLError, match="a < 0"):
        feynman_integrate(INTEGRAND, [x])
