"""The factors of a reduction are those that Sage finds, in whichever ring they are given."""

import random
from math import prod

import pytest

from sage_mpl import polynomial_reduction
from sage_mpl.all import QQ, ZZ, PolynomialRing
from sage_mpl.reduction.factors import FactorTable

A = PolynomialRing(QQ, "x, y, z")
x, y, z = A.gens()


def monic(polynomials):
    return {p / p.lc() for p in polynomials if not p.is_term()}


@pytest.mark.parametrize("point", [None, (1, 1, 1), (3, 5, 7)])
def test_factors_are_sages_whatever_the_test_point(point):
    """At a small point, values vanish, agree and divide each other by accident all the time."""
    rng, table, likely = random.Random(1), FactorTable(A), set()
    if point:
        table._point = list(map(QQ, point))
    pool = [x, y, x + y, x - y, 2 * x + 3 * z, x * y + z, x**2 - z, y + 1, x + z - 2 * y, z**2 - 1]
    for _ in range(200):
        polynomial = prod(rng.choices(pool, k=rng.randint(1, 4))) * rng.choice([-1, 3, QQ(2) / 7])
        factors = table.factors(polynomial, likely)
        assert monic(f.polynomial for f in factors) == monic(p for p, _ in polynomial.factor())
        likely = set(rng.sample(sorted(likely | factors), len(factors)))


@pytest.mark.parametrize("base", [ZZ, QQ])
@pytest.mark.parametrize("order", ["lex", "degrevlex"])
def test_results_lie_in_the_given_ring(base, order):
    ring = PolynomialRing(base, "s, b, a", order=order)
    s, b, a = ring.gens()
    (result,) = polynomial_reduction([2 * a + 4 * b, a + s], [a, b]).polynomials([a])
    assert result.parent() is ring and result == s - 2 * b


def test_variables_are_matched_by_name():
    reduction = polynomial_reduction([y + 2 * z, (y + 1) / (y + z)], ["t", "y"])
    assert set(map(str, reduction.polynomials(["t", "y"]))) == {"z - 1", "2*z - 1"}
