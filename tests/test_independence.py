"""The paper's route calls nothing in the engine, and both routes give the same values.

Run as a script, this file prints the forbidden calls of each use. The tests do that in a new
process, where no cache holds the engine's results.
"""

import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

import sage_mpl.all  # noqa: F401  (as a script, this file has no conftest that starts Sage)
from sage_mpl import (
    BarAlgebra,
    Hyperlogarithms,
    MPLError,
    Periods,
    cubical_integrate,
    engine,
    exact_integral,
    feynman_integrate,
    hlog,
    integration,
    polynomial_reduction,
)
from sage_mpl import procedures as mpl
from sage_mpl.all import QQ, SR, PolynomialRing, dilog, log, pi, polylog
from sage_mpl.moduli.boundary_values import finite_limit, regularised_limit
from sage_mpl.moduli.conversion import as_hyperlogarithm
from sage_mpl.moduli.derivatives import derivative, primitive
from sage_mpl.periods.values import transport
from sage_mpl.procedures import bar, d

pytestmark = pytest.mark.filterwarnings("ignore::sage_mpl.ParameterRangeWarning")

x, y, s, t, x1, x2, x3 = map(SR.symbol, ["x", "y", "s", "t", "x1", "x2", "x3"])
FOLDERS = tuple(str(Path(package.__file__).parent) for package in (engine, integration))


def refused(function, *arguments):
    with pytest.raises(MPLError):
        function(*arguments)


def cubical_formulas():
    cubical_integrate(log(x) * dilog(x * y) / (1 - x * y), [x, y])
    cubical_integrate(pi * polylog(3, 1 - x) * log(1 - x) ** 2 / x, [x])
    cubical_integrate(hlog(x, [0, 1, 1 / y, 0]) + dilog(1 - x * y) * log(2 * x), [x, y])
    cubical_integrate(dilog(x / (x - 1)) + polylog(3, 1 - 1 / x), [x])
    u, v = PolynomialRing(QQ, "u, v").gens()
    cubical_integrate((u * (1 - v)) ** 2 / (1 - u * v) ** 3, [v, u])
    cubical_integrate(Periods().zeta(3), [x])
    refused(cubical_integrate, log(1 + x), [x])
    refused(cubical_integrate, log(1 - x) / x**2, [x])


def feynman_formulas():
    feynman_integrate(log(1 + x + y) / ((1 + x + y) ** 2 * (1 + x) * (1 + y)), [x, y])
    feynman_integrate(dilog(-s / x) * log(3 * x) / ((x + 1) * (x + s)), [x], [s])
    feynman_integrate(polylog(3, x / (1 + x)) / (x * (x + t)), [x], [t])
    feynman_integrate(hlog(1, [-x, 0, -x]) * dilog(1 + s) / (x + s) ** 2, [x])
    refused(feynman_integrate, dilog(-x) / ((x + 1) * (x + 2)), [x])


def results_as_integrands():
    inner = feynman_integrate(log(x) / ((x + s + t) * (1 + s + t)) ** 2, [x], [s, t])
    assert feynman_integrate(inner, [s], [t]) and feynman_integrate(inner, [t], [s])
    inner = feynman_integrate(log(1 + x) / ((x + s) * (x + t)), [x], [s, t])
    feynman_integrate(inner / (1 + y) ** 2, [y], [t, s])  # the base point moves past s = t


def bar_words():
    u, f = 1 + x + y, x + s
    weight = 1 / (u**2 * (1 + x) * (1 + y))
    feynman_integrate(bar(d(u) / u) * bar(d(f) / f) * weight, [y, x], [s])
    feynman_integrate(bar(d(x) / x, d(x) / f) * weight, [y, x], [s])
    bar(d(x) / x, d(x) / f).hyperlogarithm([s, x])
    word = BarAlgebra(3).integrable_basis(2)[20]
    cubical_integrate(word / (1 - x1 * x2 * x3), [x3, x2, x1])
    word.hyperlogarithm(), word.derivative(x2), word.differential(), word.coproduct()
    word.multiple_limit([(x2, 1), (x1, 0)]), word.primitive(d(x3) / x3)


def words_from_functions():
    algebra = BarAlgebra(2)
    word = algebra.from_hyperlogarithm(dilog(1 - x1 * x2) * log(x2))
    assert word == dilog(1 - x1 * x2) * log(x2) and word == word.hyperlogarithm([x2, x1])
    partial = cubical_integrate(dilog(x1 * x2 * x3) / (1 - x2 * x3) ** 2, [x3])
    cubical_integrate(partial * (1 - x2), [x2, x1])
    mpl.MPLCoordinates("x", 2)
    mpl.MPLLimit(dilog(x1 * x2), x2, 1), mpl.MPLUnshuffle(polylog(3, 1 - x1 * x2), x2)


def varying_coefficients():
    word = BarAlgebra(2).bar(d(x2) / (1 - x2))
    for f in (word / x2**2, pi * word / (1 - x1 * x2), word * log(1 - x1 * x2) / x1):
        str(f * x1 + f), f.derivative(x2), f.differential(), f.primitive(d(x2) / x2)
        f.limit(x2, 1), f.limit(x1, 1), cubical_integrate(f * x1 * x2, [x2, x1])
    (word * x2 / (1 - x2)).limit(x2, 0), (word / x2).multiple_limit([(x2, 0), (x1, 1)])
    refused((word / (1 - x2)).limit, x2, 1)


def reductions():
    reduction = polynomial_reduction([1 + x + y, x * y + s * (x + y)], [x, y])
    reduction.orders(), reduction.is_linearly_reducible(), reduction.compatibility_graph([x])
    str(reduction.check_order([x, y], [s]))
    mpl.MPLCheckOrder(mpl.MPLPolynomialReduction([x1 + x2 + x3], [x1, x2]), [x1, x2], [x1, x2, x3])


def procedures():
    mpl.MPLCoordinates("x", 2)
    on_fibre = bar(d(x2) / (1 - x2), x1 * d(x2) / (1 - x1 * x2))
    f = mpl.MPLSymbolMap(on_fibre)
    mpl.MPLTotalConnection(on_fibre), mpl.MPLd(f), mpl.MPLCoproduct(f), mpl.MPLBasis("x", 2, 2)
    mpl.MPLShuffleProduct(f, f), mpl.MPLUnshuffle(f, x2), mpl.MPLPrimitive(d(x2) / x2, f)
    mpl.MPLArnoldEquation(d(x2) / x2, d(x2) / (1 - x2)), mpl.MPLLimit(f, x2, 1), mpl.tens(f, f)
    mpl.MPLCubicalIntegrate(f / (1 - x1 * x2), x2, 2)
    mpl.MPLHlogToBar(hlog(x, [0, -s]) * log(s) + dilog(-1 / x))
    result = mpl.MPLFeynmanIntegrate(log(1 + x) / ((x + s) * (x + t)), [x], [x, s, t])
    for points in ([s == 1, t == 1], [t == 1, s == 0], [t == 0]):
        str(mpl.MPLMultipleLimit(result, points))


def other_constants():
    feynman_integrate(dilog(-3 - s) * hlog(s, [0, 2 * s]) * hlog(2 * s, [s, 0]) / (1 + x) ** 2, [x])


def the_engine():
    exact_integral(dilog(x) / x, [(x, 0, 1)])


USES = [
    cubical_formulas,
    feynman_formulas,
    results_as_integrands,
    bar_words,
    words_from_functions,
    varying_coefficients,
    reductions,
    procedures,
]


def forbidden_calls(use):
    codes = set()
    sys.setprofile(lambda frame, event, argument: codes.add(frame.f_code))
    try:
        use()
    finally:
        sys.setprofile(None)
    return sorted(
        f"{Path(file).name}: {code.co_name}"
        for code in codes
        if (file := code.co_filename) == transport.__file__ or file.startswith(FOLDERS)
    )


@pytest.fixture(scope="module")
def calls():
    process = subprocess.run([sys.executable, __file__], capture_output=True, text=True)
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


@pytest.mark.parametrize("use", USES)
def test_neither_engine_nor_transport_is_called(calls, use):
    assert calls[use.__name__] == []


def test_only_constants_beyond_zeta_values_come_from_transport(calls):
    assert {call.split(":")[0] for call in calls["other_constants"]} == {"transport.py"}


def test_the_hook_sees_the_engine(calls):
    assert "minimize.py: minimize" in calls["the_engine"]


# At the base point, these tend to 0, 1, -1 and infinity, from both sides and at several speeds.
POINTS = [x, y, 1 - x, 1 + y, x * y, x / y, -y / x, 1 / x, -1 / y, 1 - x * y, -x, x + y, x - y]
POINTS += [(1 - x) / (1 - y), 3 * x**2, -5 * x * y**2]


@pytest.mark.parametrize("seed", range(40))
def test_both_routes_give_one_normal_form(seed):
    rng = random.Random(seed)
    argument, other, *points = rng.sample(POINTS, 4)
    word = rng.choices([0, 1, argument, *points], k=rng.randint(1, 3))
    f = hlog(argument, [rng.choice([0, *points]), *word])
    f *= rng.choice([1, pi / (1 + x), log(other) ** 2, dilog(other)])
    names = rng.sample("xy", 2)
    assert as_hyperlogarithm(f, names) == Hyperlogarithms(names)(f)


@pytest.mark.parametrize("f", [hlog(2, [0, y, -1, x]), hlog(x, [0, -3 * x, 0]), dilog(-3 - x)])
def test_constants_beyond_the_tables_have_the_same_form(f):
    assert as_hyperlogarithm(f, ["x", "y"]) == Hyperlogarithms("x, y")(f)


@pytest.mark.parametrize("f", [log(x - y + s), dilog(1 - (x + s) / y), log(x - y + s) * log(y)])
def test_another_order_past_the_zero_of_a_letter(f):
    """A path between both base points avoids the cuts of these formulas, so they still hold."""
    element = Hyperlogarithms("x, y, s")(f)
    assert as_hyperlogarithm(element, ["s", "y", "x"]) == Hyperlogarithms("s, y, x")(f)


@pytest.mark.parametrize("f", [polylog(4, -3 / x), dilog(2 - x), hlog(1 + y, [0, 3 * x, y, -2])])
def test_normal_forms_against_numerical_values(f):
    point = {x: QQ((1, 1000)), y: QQ((1, 10))}
    value = as_hyperlogarithm(f, ["x", "y"]).evaluate(point).mid()
    assert abs(value - f.subs(point).n()) < 1e-10


@pytest.mark.parametrize("seed", range(10))
def test_both_routes_give_one_cubical_integral(seed):
    rng = random.Random(seed)
    p, q = rng.choices([x1, x2, x1 * x2], k=2)
    f = polylog(rng.randint(2, 3), rng.choice([1 - p, p / (p - 1), 1 - 1 / p, 1 / p]))
    f *= rng.choice([log(2 * q), log(1 / q - 1), dilog(1 - q)])
    f *= x1 ** rng.randint(0, 2) / (1 - x1 * x2) ** rng.randint(0, 1)
    assert cubical_integrate(f, [x2, x1]) == exact_integral(f, [(x2, 0, 1), (x1, 0, 1)])


@pytest.mark.parametrize("seed", range(10))
def test_both_routes_give_one_feynman_integral(seed):
    rng = random.Random(seed)
    p, q = rng.choices([x, x / s, 1 / x, s / x], k=2)
    f = polylog(rng.randint(2, 3), rng.choice([-p, 1 / (1 + p), p / (1 + p)]))
    f *= rng.choice([1, log(3 * q), log(1 + q)]) / ((x + 1) * (x + s) ** rng.randint(1, 2))
    assert feynman_integrate(f, [x], [s]) == exact_integral(f, [x], parameters=[s])


def random_function(rng):
    """Return a function that has no cut in the unit square, although its letters vanish there."""
    factors = [log(x), log(1 - y), dilog(x * y), dilog(1 - x / y), log(x + y), dilog(1 - 2 * x)]
    p, q = rng.sample([*factors, dilog(-y), polylog(3, 1 - x)], 2)
    return Hyperlogarithms("x, y")(p * q * rng.choice([1, x / (1 + y), 1 / (1 + x) ** 2]))


@pytest.mark.parametrize("seed", range(12))
def test_both_routes_give_one_calculus(seed):
    rng = random.Random(seed)
    f, name, value = random_function(rng), rng.choice("xy"), rng.randint(0, 1)
    assert derivative(f, name) == f.derivative(name)
    ring = primitive(f, "x").parent()
    assert primitive(f, "x") == ring(f.primitive("x"))
    try:
        expected = f.limit(name, value)
    except MPLError:
        refused(finite_limit, f, name, value)
    else:
        assert finite_limit(f, name, value) == expected == regularised_limit(f, name, value)


def test_limits_with_poles_logarithms_and_cuts():
    ring = Hyperlogarithms("x, y")
    assert finite_limit(ring(log(x) / (1 - x)), "x", 1) == -1
    assert finite_limit(ring(dilog(1 - x / y)), "x", 1) == dilog(1 - 1 / y)
    assert finite_limit(ring(dilog(-3 * x)), "x", 1) == dilog(-3)
    assert regularised_limit(ring(log(2 - 2 * x) + dilog(x * y)), "x", 1) == log(2) + dilog(y)
    for f in (1 / (1 - x), log(1 - 2 * x) ** 2):
        refused(finite_limit, ring(f), "x", 1)
        refused(regularised_limit, ring(f), "x", 1)


if __name__ == "__main__":
    uses = [*USES, other_constants, the_engine]
    print(json.dumps({use.__name__: forbidden_calls(use) for use in uses}))
