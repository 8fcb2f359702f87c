"""The engine's shortcuts for large input, forced on small input."""

import random

import pytest
from helpers import symbols

from sage_mpl import Periods, exact_integral
from sage_mpl.algebra import letters
from sage_mpl.all import SR, log
from sage_mpl.engine import minimize

x, y, w = symbols("x y w")


@pytest.mark.parametrize("seed", range(5))
def test_products_in_pieces(seed, monkeypatch):
    choose, context = random.Random(seed), letters.Alphabet("xyz").context
    left, right = (
        context.from_dict(
            {tuple(choose.choices(range(2, 7), k=3)): choose.randint(-9, 9) for _ in range(20)}
        )
        for _ in range(2)
    )
    monkeypatch.setattr(letters, "_MOST_TERM_PRODUCTS", 3)
    assert letters.interruptible_product(left, right) == left * right


def test_postponed_sums_give_the_same_values(monkeypatch):
    """The Ising integral of Bailey, Borwein and Crandall, and Apery's 146 zeta(3) - 351/2."""
    monkeypatch.setattr(minimize, "_LARGE_SUM", 0)
    ising = 2 * ((1 - x) / (1 + x) * (1 - x * y) / (1 + x * y) * (1 - y) / (1 + y)) ** 2
    two = log(SR(2))
    assert (
        exact_integral(ising, [(y, 0, 1), (x, 0, 1)])
        == 32 * two**2 - 2 * SR.pi() ** 2 - 8 * two + 10
    )
    beukers = y**5 * (x * (1 - x) * (1 - y) * w * (1 - w)) ** 2 / ((1 - x * y) * (1 - y * w)) ** 3
    assert (
        2 * exact_integral(beukers, [(w, 0, 1), (y, 0, 1), (x, 0, 1)])
        == 292 * Periods().zeta(3) - 351
    )


def test_factors_with_coefficients_past_a_machine_word():
    alphabet = letters.Alphabet(["a", "b"])
    a, b = alphabet.context.gens()
    parts = [10**20 * a + 3 * b + 7, 10**21 * a + 3 * b + 7, 10**20 * a - 3 * b + 7]
    content, exponents = alphabet.factor(-6 * parts[0] * parts[1] * parts[2] ** 2)
    assert content == -6
    assert {str(p): k for p, k in exponents.items()} == dict(
        zip(map(str, parts), [1, 1, 2], strict=True)
    )
