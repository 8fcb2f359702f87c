from fractions import Fraction

import pytest
from helpers import symbols
from sage.modular.multiple_zeta import Multizeta

from sage_mpl import Hyperlogarithms, Periods, exact_integral
from sage_mpl.all import QQ, SR, ZZ, PolynomialRing, log, oo

x, y, a, b, eps = symbols("x y a b eps")
P = Periods()


@pytest.mark.parametrize(
    "variables",
    [
        [x, y],
        (x, y),
        ["x", "y"],
        "x y",
        "x, y",
        QQ["x", "y"].gens(),
        [[x, 0, oo], ("y", 0, float("inf"))],
    ],
)
def test_ways_to_name_variables(variables):
    assert exact_integral(1 / (1 + x + y) ** 3, variables) == QQ(1) / 2


def test_a_single_variable_or_range_needs_no_list():
    assert exact_integral(1 / (1 + x) ** 2, x) == exact_integral(2 * x, (x, 0, 1)) == 1


@pytest.mark.parametrize("name", ["x10", "alpha_1", "e", "I", "lambda", "pi", "log", "small"])
def test_any_name_is_a_variable_or_a_parameter(name):
    v = SR.symbol(name)
    assert exact_integral(log(v) / (v - 1), [(name, 0, 1)]) == P.zeta(2)
    value = exact_integral(1 / ((x + v) * (x + 1)), [x])
    assert value(**{name: 2}) == P(log(SR(2))) and name in str(value)
    assert Hyperlogarithms([name])(SR(value)) == value


@pytest.mark.parametrize("ring", [QQ["x"], ZZ["x"], QQ["x", "unused"], ZZ["x", "y"], QQ["y"]["x"]])
def test_polynomials_and_fractions(ring):
    t = ring("x")
    assert exact_integral(t**2, [(t, 0, 1)]) == QQ(1) / 3
    assert exact_integral(1 / (2 * t + 2) ** 2, [t]) == QQ(1) / 4


def test_numbers_of_python():
    assert exact_integral(3, [(x, Fraction(1, 3), 1)]) == 2
    assert (
        exact_integral(Fraction(1, 2), [(x, 0, 4)]) == exact_integral(0.5 * x, [(x, 1, 3.0)]) == 2
    )


def test_reversed_and_equal_bounds():
    assert exact_integral(x, [(x, 1, 0)]) == -QQ(1) / 2
    assert exact_integral(1 / x**2, [(x, oo, 1)]) == -1
    assert exact_integral(x, [(x, a, a)]) == exact_integral(x, [(x, oo, oo)]) == 0
    assert exact_integral(x, [(x, a, b)]) == (b**2 - a**2) / 2


def test_zero_and_nothing_to_integrate():
    assert exact_integral(0, [x, y]) == exact_integral(0, [x, y], projective=True) == 0
    assert exact_integral(0, [x], eps=eps, order=2).prec() == 3
    assert exact_integral(SR(7), []) == 7
    assert exact_integral(1 / x, [x], projective=True) == 1
    assert exact_integral(x ** (eps - 1), [(x, 0, 1)], eps=eps, order=-3).prec() == -2


def test_factored_and_expanded_polynomials_agree():
    denominator = (1 + x) ** 2 * (2 + x + y) ** 3 * (1 + y)
    assert exact_integral(1 / denominator, [x, y]) == exact_integral(
        1 / denominator.expand(), [x, y]
    )


def test_elements_of_the_rings_are_integrands():
    inner = exact_integral(1 / (1 + x * y), [(x, 0, 1)])
    assert exact_integral(inner, [(y, 0, 1)]) == P.zeta(2) / 2
    assert exact_integral(Multizeta(3, 5), [(x, 0, 2)]) == 2 * P.zeta(3, 5)
    assert exact_integral(P.zeta(3, 5) * x, [(x, 0, 2)]) == 2 * P.zeta(3, 5)


def test_parameters_order_the_normal_form():
    f = 1 / ((x + a) * (x + b))
    assert exact_integral(f, [x], parameters=[b, a]).parent() is Hyperlogarithms("b a")
    names = PolynomialRing(QQ, ["s10", "s2"]).gens()
    assert exact_integral(sum(names), [(x, 0, 1)]).parent() is Hyperlogarithms("s2 s10")


def test_projective_logarithms_and_cuts():
    assert exact_integral(
        (log(x) - log(y)) ** 2 / (x + y) ** 2, [x, y], projective=True
    ) == 2 * P.zeta(2)
    assert exact_integral(log(x / y) / (x**2 - y**2), [x, y], projective=True) == 3 * P.zeta(2) / 2
