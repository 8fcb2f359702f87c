"""Values on branch cuts, at removable singularities, and past letters that only the basis has."""

import random
import warnings

import mpmath
import pytest
from helpers import symbols

from sage_mpl import Hyperlogarithms, MPLError, ParameterRangeWarning, Periods, exact_integral
from sage_mpl.all import QQ, SR, I, dilog, log, pi, polylog, sqrt
from sage_mpl.hyperlogs.values.sides import AmbiguousSideWarning

pytestmark = pytest.mark.filterwarnings("error::sage_mpl.AmbiguousSideWarning")

x, y, z, t = symbols("x y z t")
H1, H2, H3, P = Hyperlogarithms("x"), Hyperlogarithms("x y"), Hyperlogarithms("x y z"), Periods()


def near(found, expected):
    found = complex(found.mid() if hasattr(found, "mid") else found.n())
    return abs(found - complex(expected)) <= 1e-11 * (1 + abs(expected))


def over_the_unit_interval(integrand):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ParameterRangeWarning)
        return exact_integral(integrand, [(t, 0, 1)])


class LinearPolylog:
    """Li_n(-u) / u^k for a linear form u, whose only cut is u < -1."""

    def __init__(self, choose, variables):
        self.variables = variables
        self.slopes = [choose.choice([-2, -1, -1, 1, 1, 2]) for _ in variables]
        self.weight, self.power = choose.randint(1, 3), choose.randint(0, 1)
        u = self.argument(variables)
        function = polylog(self.weight, -u) if self.weight > 1 else -log(1 + u)
        self.element = Hyperlogarithms(variables)(function / u**self.power)

    def argument(self, point):
        return sum(slope * value for slope, value in zip(self.slopes, point, strict=True))

    def value(self, point, side=0):
        u = complex(SR(self.argument(point)).n()) + side * 1e-30j
        return mpmath.polylog(self.weight, -u) / u**self.power if abs(u) > 1e-20 else -self.power


def check_real_point(function, point):
    f, at = function.element, dict(zip(function.variables, point, strict=True))
    u = function.argument(point)
    if u == -1 and function.weight == 1:
        with pytest.raises(MPLError, match="singular"):
            f(at)
    elif u >= -1:
        assert near(f(at), function.value(point))
        for side in (0, 1, {function.variables[0]: -1}):
            assert near(f.evaluate(at, side=side), function.value(point))
    else:
        with pytest.raises(MPLError, match="branch cut"):
            f(at)
        for variable, slope in zip(function.variables, function.slopes, strict=True):
            assert near(f.evaluate(at, side={variable: -1}), function.value(point, -slope))
        if min(function.slopes) * max(function.slopes) > 0:
            assert near(f.evaluate(at, side=1), function.value(point, function.slopes[0]))
        else:
            with pytest.warns(AmbiguousSideWarning, match="[xy] and [yz]"):
                assert near(f.evaluate(at, side=1), function.value(point, function.slopes[-1]))


@pytest.mark.parametrize("seed", range(1, 9))
def test_real_points_agree_with_mpmath(seed):
    """Small integers make letters vanish and roots coincide."""
    choose = random.Random(seed)
    function = LinearPolylog(choose, [x, y, z][: 2 + (seed % 4 == 0)])
    for _ in range(3):
        check_real_point(function, [QQ(choose.randint(-4, 6)) / 2 for _ in function.variables])


@pytest.mark.parametrize("seed", range(4))
def test_complex_points_agree_with_mpmath(seed):
    choose = random.Random(seed)
    function = LinearPolylog(choose, [x, y])
    for _ in range(3):
        point = [choose.randint(-3, 3) + I * choose.randint(-2, 2) / 3 for _ in range(2)]
        if SR(function.argument(point)).imag() != 0:
            found = function.element.evaluate(dict(zip((x, y), point, strict=True)))
            assert near(found, function.value(point))


@pytest.mark.parametrize(
    "point", [(3, 2, 1), (2, 2, 3), (2, 1, 1), (5, 3, 0), (1, 1, 0), (0, 0, 0)]
)
def test_an_integral_on_both_sides_of_a_spurious_letter(point):
    a, b, c = point
    value = over_the_unit_interval(log(t) / (1 + (x - y) * t) / (1 + z * t))
    expected = mpmath.quad(lambda u: mpmath.log(u) / (1 + (a - b) * u) / (1 + c * u), [0, 1])
    assert near(value(x=a, y=b, z=c), expected)
    assert near(value(x=a, y=b)(z=c), expected)


def test_a_regular_point_is_not_refused():
    value = over_the_unit_interval(1 / (1 + (x - y) * t))
    assert value(x=3, y=2) == value(x=t + 3, y=t + 2) == P(log(SR(2)))
    assert value(x=sqrt(2), y=sqrt(2)) == 1
    for a, b in [(sqrt(2), 1), (3 + I, 2), (3 + I, 1), (3 + I, 2 + I / 10), (I, 0)]:
        u = complex(SR(a - b).n())
        assert near(value.evaluate({x: a, y: b}, side=1), mpmath.log(1 + u) / u)
    assert H3(log(1 - y + x * z))(x=3, y=2, z=1) == P(log(SR(2)))


@pytest.mark.parametrize("value", [1 + I])
def test_equal_irrational_parameters(value):
    found = H2(dilog(1 - x / y) / (x - y)).evaluate({x: value, y: value})
    assert near(found, complex((-1 / value).n()))


def test_zero_needs_no_roots():
    assert H1(dilog(-(x**2)) / x**2).limit(x, 0) == -1
    assert H2(dilog(-(x**2) * y) / x**2).limit(x, 0) == H2(-y)
    assert H2(dilog(-x * (1 + y)) + dilog(-(y**2)))(x=1, y=0) == -P.zeta(2) / 2


def test_a_factor_that_is_zero_needs_no_side():
    assert H2(dilog(x) * log(1 - y))(x=2, y=0) == H3(dilog(x) * y * z)(x=2, y=0) == 0


@pytest.mark.parametrize(
    ("f", "point"),
    [(log(1 + x**2 - y), (-1, 3)), (dilog(-x - y**2) * log(x + y), (QQ(3) / 2, -4))],
)
def test_sides_disagree_about_a_letter_that_the_path_meets_early(f, point):
    with pytest.warns(AmbiguousSideWarning, match="x and y"):
        H2(f).evaluate(dict(zip((x, y), point, strict=True)), side={x: 1, y: -1})


@pytest.mark.parametrize("side", [1, -1])
def test_a_limit_keeps_its_side(side):
    expected = side * 1j * mpmath.pi * mpmath.zeta(2)
    assert near(H1(dilog(-x) * log(x)).evaluate({x: -1}, side=side), expected)
    assert near(H2(dilog(x) * log(y)).evaluate({x: 1, y: -1}, side={y: side}), expected)
    assert near(H2(dilog(x) * log(1 - y**2 / 2)).evaluate({x: 1, y: 2}, side=side), -expected)
    found = H2(dilog(x) * log(y)).evaluate({x: 1, y: -sqrt(2)}, side=side)
    assert near(found, expected + mpmath.zeta(2) * mpmath.log(2) / 2)


@pytest.mark.parametrize(
    ("f", "value"),
    [
        (dilog(-x) * log(x), -1),
        (1 + dilog(x) / 10**200, 2),
        (polylog(5, x), 1 + QQ(1) / 10**40),
        (log(x**2 - 3 * x + 1), 3 + t),
    ],
)
def test_a_missing_side_is_asked_for(f, value):
    with pytest.raises(MPLError, match="branch cut"):
        H1(f)(x=value)


def test_a_tiny_pole_is_a_pole():
    with pytest.raises(MPLError, match="singular"):
        H2(1 + log(x) / (x - y) / 10**200).evaluate({x: I, y: I})


def test_sides_that_cancel_only_if_they_are_equal():
    f, at = H2(log(x / y)), {x: -1, y: -2}
    assert near(f.evaluate(at, side=-1), -mpmath.log(2))
    assert near(f.evaluate(at, side={x: 1, y: -1}), 2j * pi.n() - mpmath.log(2))
    with pytest.warns(AmbiguousSideWarning, match="x and y"):
        assert f(at) == -P(log(SR(2)))


def test_only_the_variables_that_disagree_are_named():
    f = H3(log(1 + x - y) + log(1 - y) + dilog(z))
    with pytest.warns(AmbiguousSideWarning, match="of x and y disagree"):
        f.evaluate({x: 1, y: 3, z: QQ(1) / 2}, side=1)
    with pytest.warns(AmbiguousSideWarning, match="of x and y disagree"):
        H3(log(1 + x - y) + dilog(z)).evaluate({x: 1, y: 3, z: 2}, side=1)
    with pytest.warns(AmbiguousSideWarning, match="of x and y disagree"):
        H2(log(1 + x - y)).evaluate({x: 0, y: 5}, side=1)
    assert near(f.evaluate({x: 3, y: 2, z: 0}, side=1), mpmath.log(2) - 1j * mpmath.pi)


@pytest.mark.parametrize("point", [(-1, -2), (-3, -2), (-2, -3), (-2, -2), (-1, 3)])
def test_one_side_is_enough_for_a_function_that_is_analytic_in_a_half_plane(point):
    a, b = point
    ray = mpmath.mpc(1, -1)
    expected = ray * mpmath.quad(
        lambda s: mpmath.log(ray * s + a) / (ray * s + b) / (ray * s + 1), [0, 1, 5, mpmath.inf]
    )
    value = exact_integral(log(t + x) / ((t + y) * (t + 1)), [t])
    assert near(value.evaluate({x: a, y: b}, side=-1), expected)
