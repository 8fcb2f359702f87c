"""What release 0.1.0 pickled, on SageMath 9.5, opens with the same value."""

from pathlib import Path

import mpmath
import pytest
from helpers import close, symbols
from sage.misc.persist import loads

from sage_mpl import BarAlgebra, run_batch
from sage_mpl.all import log

a, s = symbols("a s")


def stored(name):
    return loads((Path(__file__).parent / "data" / "pickles-0.1.0" / f"{name}.sobj").read_bytes())


@pytest.mark.parametrize(
    "name, value, integrand",
    [
        ("period", lambda p: p, lambda x: mpmath.log(x) / (2 + x**3)),
        ("function", lambda f: f(a=3), lambda t: mpmath.log(t / (1 - t) + 3)),
        ("radical", lambda f: f(s=3), lambda x: 1 / (1 + 3 * x * (1 - x))),
        ("series", lambda series: series[1](a=3), lambda x: mpmath.log(1 + 3 * x) / x),
    ],
)
def test_results(name, value, integrand):
    with mpmath.workdps(25):
        expected = mpmath.quad(integrand, [0, 0.5], maxdegree=8)
        expected += mpmath.quad(lambda u: integrand(1 - u) if 1 - u < 1 else 0, [0, 0.5])
        assert close(value(stored(name)).n(digits=25), expected, 15)


def test_a_word_and_a_graph():
    algebra = BarAlgebra(2)
    (x1, _), (dx1, _) = algebra.coordinates(), algebra.differentials()
    assert stored("word") == algebra.bar(dx1 / x1, dx1 / (1 - x1))
    assert stored("graph").integral(normalization="MSbar")[0] == 2 - log(s)


def test_an_estimate_and_a_job(tmp_path):
    assert stored("estimate").agrees_with(log(2))
    assert run_batch([stored("job")], tmp_path, workers=1)[0] == log(2)
