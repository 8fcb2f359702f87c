"""Elements as integrands, in other orders of their variables, and with radicals, near cuts."""

import random
import warnings

import mpmath
import pytest
from helpers import symbols

from sage_mpl import (
    AmbiguousSideWarning,
    FeynmanGraph,
    Hyperlogarithms,
    MPLError,
    ParameterRangeWarning,
    Periods,
    exact_integral,
)
from sage_mpl.all import QQ, dilog, log, polylog

pytestmark = pytest.mark.filterwarnings("error::sage_mpl.AmbiguousSideWarning")

x, y, z, m, s = symbols("x y z m s")
H1, H2 = Hyperlogarithms("x"), Hyperlogarithms("x y")


def near(found, expected):
    found = complex(found.mid() if hasattr(found, "mid") else found.n())
    return abs(found - complex(expected)) <= 1e-10 * (1 + abs(expected))


@pytest.mark.parametrize(
    ("f", "domain"),
    [
        (H1(log(x - 1)), [(x, 1, 2)]),
        (H1(log(x**2)), [(x, -1, 0)]),
        (H1(dilog(x)), [(x, 0, 2)]),
        (H2(log(x - y)), [(y, 0, x), (x, 0, 1)]),
    ],
)
def test_an_element_is_not_integrated_along_its_cut(f, domain):
    with pytest.raises(MPLError, match="branch cut"):
        exact_integral(f, domain)


def test_an_element_is_integrated_past_a_point_where_it_is_regular():
    assert exact_integral(H1(log(1 - x)), [(x, 0, 1)]) == -1
    assert exact_integral(H1(dilog(1 - x) / (1 + x) ** 2), [x]) == -Periods().zeta(2) / 2
    assert exact_integral(H2(log(y - x)), [(x, 0, y), (y, 0, 1)]) == -QQ(3) / 4


@pytest.mark.parametrize("seed", range(4))
def test_an_element_is_integrated_past_a_spurious_letter(seed):
    choose = random.Random(seed)
    weight, slope, start = choose.randint(2, 3), choose.randint(1, 2), choose.randint(3, 4)
    domain = [(x, start, 5), (y, 0, 3)][:: choose.choice([1, -1])]
    formula = polylog(weight, y - slope * x)
    assert near(exact_integral(H2(formula), domain), exact_integral(formula, domain).n())


def test_another_order_keeps_the_sheet():
    f, other = log(x - y + z), Hyperlogarithms("z y x")
    assert other(Hyperlogarithms("x y z")(f)) == other(f)
    with pytest.warns(AmbiguousSideWarning, match="branch cut"):
        Hyperlogarithms("y x")(H2(log(y - x)))


@pytest.fixture(scope="module")
def bubble():
    graph = FeynmanGraph([(1, 2), (1, 2)], [(1, "p"), (2, "-p")], ["m", "m"], {"p^2": "-s"})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ParameterRangeWarning)
        return graph.integral(normalization="MSbar")[0]


@pytest.mark.parametrize("side", [{s: 1}, {m: -1}, {s: 1, m: -1}])
def test_the_bubble_above_threshold(bubble, side):
    roots = [(1 + sign * mpmath.sqrt(1 - mpmath.mpf(4) / 30)) / 2 for sign in (-1, 1)]
    with mpmath.workdps(30):
        expected = -mpmath.quad(lambda u: mpmath.log(1 - 30 * u * (1 - u) - 1e-40j), [0, *roots, 1])
    assert near(bubble.evaluate({m: 1, s: 30}, side=side), expected)


def test_one_side_for_a_mass_and_an_invariant(bubble):
    with pytest.warns(AmbiguousSideWarning, match="s and m|m and s"):
        bubble.evaluate({m: 1, s: 30}, side=1)
    expected = -mpmath.quad(lambda u: mpmath.log(1 - 3 * u * (1 - u)), [0, 1])
    assert near(bubble.evaluate({m: 1, s: 3}, side=1), expected)


def test_a_square_root_has_a_cut():
    value = exact_integral(1 / (x**2 + m), [x])
    assert near(value.evaluate({m: -1}, side=-1), 1j * mpmath.pi / 2)
    with pytest.raises(MPLError, match="branch cut"):
        value.evaluate({m: -1})
