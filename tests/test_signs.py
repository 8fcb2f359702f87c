"""Positivity is proven, zeros are cut out or refused, and each refusal gives the true reason."""

from itertools import product
from random import Random

import mpmath
import pytest
from flint import fmpq

from sage_mpl.algebra.base_point import terms_of
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.positivity.sectors import subdivide
from sage_mpl.algebra.positivity.verdicts import Judge, Outcome, facet_rays, value_at
from sage_mpl.all import (
    QQ,
    SR,
    DivergentIntegralError,
    FeynmanGraph,
    MPLError,
    ParameterRangeWarning,
    exact_integral,
    log,
    pi,
    sqrt,
)
from sage_mpl.integration.domain.signs import Signs, substituted

x, y, a, b, eps = SR.var("x y a b eps")
ALPHABET = Alphabet(["u", "v", "w"])
u, v, w = ALPHABET.context.gens()


def is_close(value, expected):
    return abs(complex(value.n()) - complex(expected)) < 1e-9 * abs(expected)


@pytest.mark.parametrize(
    ("polynomial", "outcome"),
    [
        (1 - u + u**2, "POSITIVE"),
        (10**40 * (u**2 - 2) ** 2 + 1, "POSITIVE"),
        (10**40 * (u**2 - 2) ** 2 - 1, "NEGATIVE"),
        ((u**2 - 2) ** 2, "ZERO"),
        (u**2 - u * v + v**2 + 1, "POSITIVE"),
        ((u - v) ** 2 + 1, "ZERO_ON_FACE"),
        ((u - 1) ** 2 + v, "ZERO_ON_FACE"),
        ((u - v) ** 2 + 1 - u, "NEGATIVE"),
        ((u - 1) ** 2 + (v - 3) ** 2, "ZERO"),
        ((u + v + w + 1) ** 2 - 3 * u * v - 3 * w, "POSITIVE"),
        (u * v + v * w + 1 - u * w, "NEGATIVE"),
        ((u**2 - 2) ** 2 + (v**2 - 3) ** 2, "ZERO"),
        (10**20 * ((u**2 - 2) ** 2 + (v**2 - 3) ** 2) + 1, "POSITIVE"),
        ((u * v - 1) ** 2 + u**2, "ZERO_ON_FACE"),
        (u**4 * v**2 + u**2 * v**4 + w**6 - 3 * (u * v * w) ** 2, "ZERO"),
        (1000 * (u**4 + v**4 + w**4 + 1) - 3999 * u * v * w, "POSITIVE"),
        (1000 * (u**4 + v**4 + w**4 + 1) - 4001 * u * v * w, "NEGATIVE"),
        (u**4 + v**4 + w**4 + 1 - 4 * u * v * w, "ZERO"),
        ((u**2 - 2) ** 2 + v**3 + w**3, "ZERO_ON_FACE"),
    ],
)
def test_verdicts(polynomial, outcome):
    verdict = Judge()(polynomial)
    assert verdict.outcome.name == outcome
    assert outcome != "NEGATIVE" or value_at(polynomial, verdict.point) < 0


def random_polynomial(choose, count, degree):
    monomials = [m for m in product(range(degree + 1), repeat=count) if sum(m) <= degree]
    terms = {m: choose.randint(-4, 6) for m in choose.sample(monomials, min(5, len(monomials)))}
    terms |= {m: choose.randint(1, 4) for m in monomials if max(m) in (0, degree)}
    return ALPHABET.context.from_dict({m + (0,) * (3 - count): c for m, c in terms.items() if c})


@pytest.mark.parametrize(("count", "degree"), [(1, 6), (2, 2), (3, 2), (2, 4), (3, 3)])
def test_verdicts_agree_with_subdivision_and_with_values(count, degree):
    choose, outcomes = Random(count + 10 * degree), set()
    for _ in range(25):
        polynomial = random_polynomial(choose, count, degree)
        verdict, terms = Judge()(polynomial), terms_of(polynomial)
        outcomes.add(verdict.outcome)
        if verdict.outcome in (Outcome.POSITIVE, Outcome.NEGATIVE):
            found = subdivide(terms, facet_rays(terms, range(count)))
            assert found.is_positive == (verdict.outcome is Outcome.POSITIVE)
        if verdict.outcome is Outcome.NEGATIVE:
            assert value_at(polynomial, verdict.point) < 0 < min(verdict.point.values(), default=1)
            continue
        for _ in range(20):
            point = {i: fmpq(choose.randint(1, 30), choose.randint(1, 30)) for i in range(count)}
            assert value_at(polynomial, point) >= 0
    assert outcomes >= {Outcome.POSITIVE, Outcome.NEGATIVE}


@pytest.mark.parametrize("degree", [2, 3])
def test_the_recorded_conditions_suffice(degree):
    choose, checked = Random(degree), 0
    for _ in range(15):
        polynomial = random_polynomial(choose, 2, degree) + w * random_polynomial(choose, 2, 2)
        polynomial -= 9 * w * choose.choice([u, v, u * v])
        signs, letters = Signs(ALPHABET, 2), ALPHABET.factor(polynomial)[1]
        if all(signs.judge(letter).outcome is Outcome.POSITIVE for letter in letters):
            for point in ({2: fmpq(k**2, 37)} for k in range(1, 12)):
                if all(value_at(c.polynomial, point) > 0 for c in signs.assumptions):
                    assert Judge()(substituted(polynomial, point)).outcome is Outcome.POSITIVE
                    checked += 1
    assert checked > 10


def test_positive_denominators_with_negative_terms():
    value = (4 * pi / sqrt(SR(27))).n()
    assert is_close(exact_integral(1 / (1 - x + x**2), [x]), value)
    assert is_close(exact_integral(1 / (1 - x + x**2 + y) ** 2, [x, y]), value)
    assert is_close(exact_integral(y / ((x**2 - x * y + y**2) * (1 + y) ** 2), [x, y]), value)
    assert is_close(exact_integral(1 / (x**2 - a * x + a**2), [x])(a=2), value / 2)
    with pytest.warns(ParameterRangeWarning, match=r"-a\^2 \+ 4\*b > 0"):
        assert is_close(exact_integral(1 / (x**2 - a * x + b), [x])(a=1, b=1), value)


def test_a_zero_on_a_face_is_cut_out():
    value = exact_integral(1 / ((x - 1) ** 2 + y), [(x, 0, 2), (y, 0, 1)])
    assert is_close(value, (pi + 2 * log(SR(2))).n())
    with pytest.raises(DivergentIntegralError):
        exact_integral(1 / ((x - 1) ** 2 + y) ** 2, [(x, 0, 2), (y, 0, 1)])


@pytest.mark.parametrize(
    ("f", "reason"),
    [
        (1 / (x**2 + y**2 - 1), "has a pole"),
        (1 / (x + y**2 - 2) / (y**2 - 2), "has a pole|vanishes inside"),
        (log(x**2 + y**2 - 1), "vanishes inside"),
        (1 / ((x - 1) ** 2 + (y - 1) ** 2), "vanishes inside"),
        (1 / ((x**2 - 2) ** 2 + y), "leading terms .* near y = 0"),
        ((x**2 - 2) ** (eps - 1), "is negative"),
        ((a - 1 - x) ** eps, r"is negative .* if -a \+ 1 > 0"),
        (1 / (x**2 - b * x + a), "has a pole .* for small parameters"),
    ],
)
def test_refusals_give_the_reason(f, reason):
    with pytest.raises(MPLError, match=reason):
        exact_integral(f, [x, y], eps=eps)


def bubble(masses, square):
    return FeynmanGraph("e11|e|", squared_masses=masses, invariants={"p^2": square})


@pytest.mark.parametrize(
    ("first", "second", "square"), [(1, 1, -3), (1, 1, QQ((-399, 100))), (1, 4, -8), (1, 1, -4)]
)
def test_bubbles_up_to_the_threshold(first, second, square):
    series = bubble([first, second], square).integral(order=1, normalization="MSbar")

    def moment(k):
        def power_of_log(t):
            f = first * t + (second + float(square) * t) * (1 - t)
            return mpmath.log(f) ** k if f > 0 else 0

        with mpmath.workdps(30):
            return mpmath.quad(power_of_log, [0, 0.4, 0.5, 0.6, 0.7, 1])

    assert is_close(series[0], -moment(1))
    assert is_close(series[1], (moment(2) + mpmath.zeta(2)) / 2)


def test_the_range_of_a_bubble_ends_at_its_threshold():
    with pytest.warns(ParameterRangeWarning, match=r"where -s \+ 4 > 0;"):
        series = bubble([1, 1], "-s").integral(normalization="MSbar")
    assert is_close(series[0](s=3), 2 - mpmath.pi * 2 / mpmath.sqrt(27))


@pytest.mark.parametrize(
    ("index", "masses", "invariants"),
    [
        ("e12|e2|e|", [0, 1, 1], {"p1^2": -1, "p2^2": -1, "p3^2": -3}),
        ("e111|e|", [1, 1, 0], {"p^2": -3}),
    ],
)
def test_graphs_below_the_threshold_agree_with_sampling(index, masses, invariants):
    graph = FeynmanGraph(index, squared_masses=masses, invariants=invariants)
    assert graph.estimate(samples=2**13).agrees_with(graph.integral())


@pytest.mark.parametrize(
    ("index", "masses", "square", "reason"),
    [
        ("e11|e|", [1, 1], "-4001/1000", "F changes sign"),
        ("e11|e|", [0, 0], -1, "F is negative"),
        ("e11|e|", ["m", "m"], -3, "F changes sign in the domain, for small parameters"),
        ("e111|e|", [1, 1, 1], "-899/100", "no linearly reducible order"),
        ("e111|e|", [1, 1, 1], -9, "vanishes inside"),
        ("e111|e|", [1, 1, 1], "-901/100", "F changes sign"),
    ],
)
def test_graphs_are_refused_for_the_true_reason(index, masses, square, reason):
    with pytest.raises(MPLError, match=reason):
        FeynmanGraph(index, squared_masses=masses, invariants={"p^2": square}).integral()


def test_a_triangle_on_its_threshold():
    """It is -gamma(eps)/2 times the integral of |1 - 2t|^(-2 - 2 eps), or -1/(1 + 2 eps)."""
    invariants = {"p1^2": -1, "p2^2": -1, "p3^2": -4}
    graph = FeynmanGraph("e12|e2|e|", squared_masses=[0, 1, 1], invariants=invariants)
    series = graph.integral(normalization="MSbar")
    assert (series[-1], series[0]) == (QQ((1, 2)), -1)


def test_a_long_sum_over_roots():
    f = (x * y + 1) * (x**2 - 3 * x + 3 * y + 3) ** eps
    series = exact_integral(f, [(y, 0, 2), (x, 0, 2)], eps=eps, order=1)
    assert is_close(series[1], 11.6281512643897)  # by quadrature
