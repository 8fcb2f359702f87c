import random

from flint import ctx, fmpz_poly

from sage_mpl.algebra.algebraic_numbers import ball, number
from sage_mpl.all import QQ, QQbar


def test_a_quotient_is_recognised_however_it_was_computed():
    rng, i = random.Random(0), QQbar.gen()
    for _ in range(40):
        a, b = (QQ(rng.randrange(1, 99)) / rng.randrange(1, 50) for _ in range(2))
        root = (a + rng.choice([-1, 1]) * b * i).sqrt()
        assert number(1 / root) == number(root.conjugate() / root.norm())
        assert number(1 / (1 / root)) == number(root)


def test_close_roots_stay_apart():
    step = QQbar(-2).sqrt() / 10**60
    above, below = number(1 + step), number(1 - step)
    assert (below.index, above.index) == (0, 1)
    assert above + below == 2


def test_balls_hold_the_roots_that_flint_isolates():
    rng = random.Random(1)
    for _ in range(20):
        coefficients = [rng.randrange(1, 20) for _ in range(5)]
        with ctx.workprec(600):
            expected = [root for root, _ in fmpz_poly(coefficients).complex_roots()]
        for root in QQ["x"](coefficients).roots(QQbar, multiplicities=False):
            for bits in (53, 128, 256):
                with ctx.workprec(bits):
                    assert any(map(ball(number(root)).contains, expected))
