"""No decision may fail on an input that was built around a point or a prime."""

import os
import subprocess
import sys
from itertools import islice
from random import Random

import pytest
from flint import fmpq, nmod_mat

from sage_mpl.algebra.base_point import near_base_point
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.modular import primes, rational_echelon_form, residue
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.all import QQ, SR, DivergentIntegralError, exact_integral, log, pi
from sage_mpl.engine import sampling
from sage_mpl.seeds import seeded

x, y, a, b = SR.var("x y a b")
LARGEST_PRIMES = [2**62 - 57, 2**62 - 87]


def test_a_multiple_of_large_primes_is_kept():
    c = QQ(LARGEST_PRIMES[0] * LARGEST_PRIMES[1])
    assert exact_integral(1 / (1 + x) ** 2 + c * log(1 + x) / (1 + x) ** 3, [x]) == 1 + c / 4


def test_a_large_prime_in_a_denominator():
    p = QQ(LARGEST_PRIMES[0])
    assert exact_integral(log(x) + x * log(1 + x) / p, [(x, 0, 1)]) == -1 + 1 / (4 * p)


def test_a_coefficient_too_long_for_python_to_print():
    c = QQ(10) ** 5000
    assert exact_integral(1 / (1 + x) ** 2 + c * log(1 + x) / (1 + x) ** 3, [x]) == 1 + c / 4


@pytest.mark.parametrize("position", range(3))
def test_unlucky_primes_are_skipped(position):
    unlucky = next(islice(primes(Random(1)), position, None))
    for entry in (fmpq(1, unlucky), fmpq(unlucky)):

        def modulo(prime, entry=entry):
            return nmod_mat([[residue(entry, prime), 1]], prime)

        assert rational_echelon_form(modulo, Random(1)) == {0: {0: 1, 1: 1 / entry}}


def test_a_point_on_a_pole_is_skipped(monkeypatch):
    monkeypatch.setattr(sampling, "seeded", lambda *_: Random(1))
    alphabet = Alphabet(["x"])
    pole = (Scalar.variable(alphabet, 0) - sampling.Sample(alphabet, Random(1)).number()) ** -1
    assert sampling.coefficient_span(alphabet, [(pole, {0: 1}), (pole, {1: 2})]) == {
        0: {0: 1, 1: 2}
    }


def test_the_hash_sees_every_part_of_a_row():
    alphabet = Alphabet(["x", "y"])
    u, v = (Scalar.variable(alphabet, i) for i in range(2))
    scalars = [u, v, u * 2, u**2, u + v, u + v * 2, (u + v) ** -1, (u + v * 2) ** -1]
    rows = [[(s, vector)] for s in scalars for vector in ({0: 1}, {1: 1}, {0: fmpq(1, 2)})]
    assert len(set(map(sampling.row_digest, rows))) == len(rows)


def test_a_divergence_whose_coefficient_vanishes_at_a_drawn_point():
    for count in (1, 2, 3):
        first = Random(count)
        for value in [first.getrandbits(48) + 1 for _ in range(count)]:
            with pytest.raises(DivergentIntegralError):
                exact_integral((a - value) / (1 + x) + log(x + a) / (x + 1) ** 2, [x])
    with pytest.raises(DivergentIntegralError):
        exact_integral((50450 * a - 932) / (1 + x) + 1 / (x**2 + a), [x])


def test_divergences_that_cancel_beside_roots():
    value = exact_integral((x + b) / (x**2 + a) - 1 / (x + 1), [x])
    assert abs(value(a=4, b=3).n() - (3 * pi / 4 - log(SR(2))).n()) < 1e-14


def test_points_near_the_base_point_have_its_signs():
    context, choose = Alphabet(["a", "b", "c"]).context, seeded("signs")
    for _ in range(100):
        monomials = {tuple(choose.randrange(3) for _ in range(3)) for _ in range(6)}
        terms = {m: choose.choice([-1, 1]) * choose.randint(1, 1000) for m in monomials}
        point = near_base_point([context.from_dict(terms)], dict.fromkeys(range(3), fmpq(1)))
        u, v, w = point.values()
        value = sum(c * u**i * v**j * w**k for (i, j, k), c in terms.items())
        assert value * terms[min(terms)] > 0


SEEDS_OF_A_RUN = """
from sage_mpl.all import *
from sage_mpl import seeds
def recorded(seed):
    print(seed.hex())
    return Random(seed)
Random, seeds.random = seeds.random.Random, type("Module", (), {"Random": recorded})
y, a = SR.var("y a")
f = (pi + log(2)*log(x + y)/(1 + y))*log(1 + a*x)/(1 + x + y)**2 + log(x)/(1 + x*y)**2
exact_integral(f, [(x, 0, 1), (y, 0, 1)])
exact_integral(log(x + 2)*(x/(x**2 + a) - 1/(x + 1)), [x])
"""


def test_runs_repeat():
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", SEEDS_OF_A_RUN], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second and len(set(first.split())) > 3
