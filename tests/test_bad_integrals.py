import signal
import threading

import mpmath
import pytest
from helpers import symbols

from sage_mpl import (
    DivergentIntegralError,
    FeynmanGraph,
    LimitExceededError,
    MPLError,
    NotLinearlyReducibleError,
    ParameterRangeWarning,
    Periods,
    exact_integral,
)
from sage_mpl.all import QQ, SR, dilog, graphs, log, oo, polylog, sin, sqrt

x, y, w, a, eps = symbols("x y w a eps")
square = [(x, 0, 1), (y, 0, 1)]


@pytest.mark.parametrize(
    ("f", "variables", "place"),
    [
        (1 / (1 - x * y) ** 2, square, "y = 1"),
        (log(1 + x) / (1 + x), [x], r"x = \+Infinity"),
        (1 / (1 - x), [(x, -oo, 0)], "x = -Infinity"),
        (1 / (1 - x**2), [(x, 0, 3)], "x = 1"),
        (1 / (x - y) ** 2, square, "x = y"),
        (1 / (x - y + 1) / (1 + x + y) ** 4, [x, y], "x = y - 1"),
        (log(x) / (x - 1) ** 2, [x], "x = 1"),
        (log(x) / (x**2 - 2), [(x, 1, 2)], r"x\^2"),
        (1 / (1 - x**2 - y**2), square, r"y\^2"),
        (dilog(x) / (1 - x), [(x, 0, 1)], "x = 1"),
        ((log(1 + x) - x) / x**3, [(x, 0, 1)], "x = 0"),
        (log(x) / (x + a), [x], "Infinity"),
        (1 / (1 + x**3 + y**3 + w**3), [x, y, w], "Infinity"),
        (SR(1), [x], "Infinity"),
        (1 / x, [(x, -1, 1)], "x = 0"),
    ],
)
def test_divergences_are_found_and_placed(f, variables, place):
    with pytest.raises(DivergentIntegralError, match=place):
        exact_integral(f, variables)


def test_a_hidden_relation_is_no_divergence():
    third = QQ(1) / 3
    value = SR.pi() ** 2 / 18 - log(SR(3)) ** 2 / 6 + dilog(SR(1) / 9) / 6  # Li2(1/3), by Ramanujan
    found = exact_integral((dilog(x) - value) / (x - third), [(x, 0, third)])
    expected = mpmath.quad(
        lambda t: (mpmath.polylog(2, t) - float(value)) / (t - 1 / 3),
        [0, 1 / 3],
        method="gauss-legendre",
    )
    assert abs(found.n() - float(expected)) < 1e-10


@pytest.mark.parametrize(
    "f",
    [(1 + x) ** (eps - 2) / x, (1 + x) ** (eps - 2) / x**2, log(x + 2) / x / (1 + x) ** (2 + eps)],
)
def test_unregulated_divergences(f):
    with pytest.raises(DivergentIntegralError, match="x = 0"):
        exact_integral(f, [x], eps=eps)


def test_no_reordering_without_absolute_convergence():
    blocked = 1 / (w + 1 + x**2) ** 2  # not linear in x, which comes first
    ranges = [*square, (w, 0, 1)]
    with pytest.raises(NotLinearlyReducibleError, match="absolute convergence"):
        exact_integral((x - y) / (x + y) ** 3 * blocked, ranges)


def test_the_search_finds_another_order():
    f = (1 - 2 * x) * x / (x**2 * y + x * y + 1) ** 2 / (1 + x) ** 3
    with pytest.raises(NotLinearlyReducibleError, match="reorder=False"):
        exact_integral(f, [x, y], reorder=False)
    assert exact_integral(f, [x, y]) == exact_integral((1 - 2 * x) / (1 + x) ** 4, [x])


def test_an_elliptic_integral_names_its_polynomial():
    with pytest.raises(NotLinearlyReducibleError, match=r"x\^2\*y"):
        exact_integral(1 / ((x + y + 1) * (x * y + x + y) + 3 * x * y), [x, y])


@pytest.mark.parametrize(
    ("f", "variables", "options", "cause"),
    [
        (sin(x), [x], {}, r"sin\(x\)"),
        (sqrt(x), [(x, 0, 1)], {}, r"sqrt\(x\)"),
        (1 / log(x), [(x, 2, 3)], {}, "denominator"),
        (log(log(x)), [(x, 2, 3)], {}, "rational function"),
        (x**eps, [(x, 0, 1)], {}, "eps="),
        (x**a, [(x, 0, 1)], {"eps": eps}, r"x\^a"),
        (x, [x, x], {}, "x is repeated"),
        (x, [(y, 0, 1), (x, 0, y)], {}, "innermost"),
        (x, [(x, 0)], {}, "a range"),
        (x, [x + 1], {}, "not a variable"),
        (x, [(x, 0, SR.pi())], {}, "bound of x"),
        (1 / (x + y), [x, y], {"projective": True}, "degree is -1"),
        (1 / (x + y + 1) ** 2, [x, y], {"projective": True}, "not homogeneous"),
        (log(x) / (x + y) ** 2, [x, y], {"projective": True}, "logarithms"),
        ((x + y) ** (eps - 2), [x, y], {"projective": True, "eps": eps}, "eps"),
        (1 / (x + eps), [(x, 0, 1)], {"eps": eps}, "cannot expand"),
        ((1 - 2 * x) ** eps, [(x, 0, 1)], {"eps": eps}, "negative"),
        (x, [(x, 0, 1)], {"order": 2}, "eps="),
        (x, [(x, 0, 1)], {"eps": x}, "repeated"),
        (0.1 * x, [(x, 0, 1)], {}, "write 1/10"),
        (x, [(x, 0, 0.3)], {}, "write 3/10"),
        ("x + 1", [(x, 0, 1)], {}, "parse"),
        (None, [(x, 0, 1)], {}, "not an expression"),
    ],
)
def test_bad_input_names_its_cause(f, variables, options, cause):
    with pytest.raises(MPLError, match=cause):
        exact_integral(f, variables, **options)


@pytest.mark.parametrize(
    ("f", "options"),
    [
        (x ** (10**9), {}),
        (1 / (1 + x) ** (10**6), {}),
        (x**eps, {"eps": eps, "order": 10**6}),
        (x**eps / eps**1000, {"eps": eps}),
        (polylog(10**4, x), {}),
        (log(x) ** 500, {}),
        (((1 + x) ** 1000 + 1) ** 1000, {}),
        (sum(symbols("a b c d f g h")) ** 1000 + x, {}),
        (sum(SR.symbol(f"a{i}") for i in range(100)), {}),
    ],
)
def test_input_past_a_limit_is_refused(f, options):
    with pytest.raises(LimitExceededError):
        exact_integral(f, [(x, 0, 1)], **options)


def test_a_range_of_validity_is_announced():
    with pytest.warns(ParameterRangeWarning, match=r"-a \+ 1 > 0"):
        value = exact_integral(1 / (1 - a * x), [(x, 0, 1)])
    with pytest.raises(MPLError, match="branch cut"):
        value(a=2)
    with pytest.warns(ParameterRangeWarning, match=r"-a \+ 1 > 0"):
        exact_integral(x * log((a - 1) ** 2), [(x, 0, 1)])


def test_an_interrupt_leaves_sage_usable():
    first, _ = FeynmanGraph(graphs.WheelGraph(6)).symanzik_polynomials()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        while True:
            exact_integral(first**-2, first.parent().gens(), projective=True)
    assert exact_integral(first**-2, first.parent().gens(), projective=True) == 70 * Periods().zeta(
        7
    )


@pytest.mark.parametrize(
    ("f", "variables"),
    [(log(x) ** 2 / (x + (a - 1) ** 2) ** 2, [x]), (log(x) / x, [(x, 1, (a - 1) ** 2)])],
)
def test_a_squared_factor_bounds_the_range_too(f, variables):
    with pytest.warns(ParameterRangeWarning, match=r"-a \+ 1 > 0"):
        value = exact_integral(f, variables)
    with pytest.raises(MPLError, match="branch cut"):
        value(a=2)


def test_a_large_number_field_is_refused():
    with pytest.raises(LimitExceededError, match="number field"):
        exact_integral(1 / (x**5 + x + 3), [x])
