import lzma
import random
from itertools import product

import mpmath
import pytest
from helpers import CC, close, from_mpmath
from sage.libs.pari import pari
from sage.modular.multiple_zeta import Multizeta, Multizetas

from sage_mpl import MPLError, Periods, hlog
from sage_mpl.all import QQ, SR, I, TestSuite, catalan, dilog, latex, log, pi, polylog, sqrt, zeta
from sage_mpl.formats import parse
from sage_mpl.periods.tables.generate import generate
from sage_mpl.periods.tables.lookup import ALTERNATING, MULTIPLE_ZETA, table

P = Periods()


def random_indices(choose, weight, alternating=False):
    cuts = sorted(choose.sample(range(1, weight - 1), choose.randint(0, min(5, weight - 2))))
    parts = [b - a for a, b in zip([0, *cuts], [*cuts, weight], strict=True)]
    return [part * (choose.choice((1, -1)) if alternating else 1) for part in parts]


def pari_value(indices):
    """PARI sums over k1 > k2 > ..., so the indices are reversed."""
    weights, signs = [abs(n) for n in indices[::-1]], [n // abs(n) for n in indices[::-1]]
    return CC(pari(weights).polylogmult(signs, precision=200).sage())


def test_dimensions_are_the_conjectured_ones():
    padovan, fibonacci = [1, 0, 1], [1, 1]
    while len(padovan) <= MULTIPLE_ZETA.largest_weight:
        padovan.append(padovan[-2] + padovan[-3])
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    for family, dimensions in ((MULTIPLE_ZETA, padovan), (ALTERNATING, fibonacci)):
        for weight in range(1, family.largest_weight + 1):
            assert len(table(family, weight).monomials) == dimensions[weight]


@pytest.mark.parametrize("family", [MULTIPLE_ZETA, ALTERNATING])
def test_generator_reproduces_the_tables(family, tmp_path):
    generate(family._replace(largest_weight=6), tmp_path)
    for weight in range(1, 7):
        made, shipped = family.path(weight, tmp_path), family.path(weight)
        assert lzma.decompress(made.read_bytes()) == lzma.decompress(shipped.read_bytes())


@pytest.mark.parametrize("weight", range(2, MULTIPLE_ZETA.largest_weight + 2))
def test_multiple_zeta_values_agree_with_pari(weight):
    choose = random.Random(weight)
    for _ in range(6):
        indices = random_indices(choose, weight)
        value = P.zeta(*indices)
        assert close(value.n(digits=45), pari_value(indices), 40)
        assert value.is_reduced() == (weight <= MULTIPLE_ZETA.largest_weight or len(indices) == 1)


@pytest.mark.parametrize("weight", range(2, ALTERNATING.largest_weight + 2))
def test_alternating_sums_agree_with_pari(weight):
    choose = random.Random(weight)
    for _ in range(8):
        indices = random_indices(choose, weight, alternating=True)
        assert close(P.zeta(*indices).n(digits=45), pari_value(indices), 40)


@pytest.mark.parametrize("weight", range(2, 9))
def test_reduction_agrees_with_sage(weight):
    choose = random.Random(weight)
    for _ in range(3):
        value = Multizeta(*random_indices(choose, weight))
        assert Multizetas(QQ)(P(value)) == value


def test_only_multiple_zeta_values_convert_back():
    for value in (log(SR(2)), pi, pi**3):
        with pytest.raises(ValueError, match="not a multiple zeta value"):
            Multizetas(QQ)(P(value))


def test_ring_axioms():
    TestSuite(P).run(raise_on_failure=True)


def test_logarithms_and_roots():
    assert P(log(SR(-12) / 5)) == 2 * P(log(SR(2))) + P(log(SR(3)) - log(SR(5)) + I * pi)
    assert P(I * pi) ** 2 == -6 * P.zeta(2)
    assert P(sqrt(SR(6))) * P(sqrt(SR(10))) == 2 * P(sqrt(SR(15)))
    assert P(pi**3) / P(pi) == P(pi**2)
    assert P(log(1 + I)) == P(log(SR(2)) / 2 + I * pi / 4)
    assert close(P(catalan).n(digits=35), catalan.n(digits=35))


@pytest.mark.parametrize(
    ("n", "z"), list(product((2, 3, 4), ("1/2", "-1", "1/3", "2", "-7", "9/4")))
)
def test_polylogarithms_of_rationals(n, z):
    with mpmath.workdps(50):
        expected = mpmath.polylog(n, mpmath.mpf(QQ(z).numerator()) / int(QQ(z).denominator()))
    assert close(P(-hlog(QQ(z), [0] * (n - 1) + [1])).n(digits=40), from_mpmath(expected))


def test_digits_are_right_despite_cancellation():
    approximation = zeta(SR(3)).n(digits=400).exact_rational()
    expected = zeta(SR(3)).n(digits=500) - approximation
    found = (P.zeta(3) - approximation).n(digits=30)
    assert abs(found / expected - 1) < 1e-29


def test_equality_is_never_guessed():
    assert P(polylog(3, SR(1) / 5)) != P(polylog(3, SR(1) / 7))
    # Ramanujan's relation, which no rewriting rule of the ring knows
    left = P(dilog(SR(1) / 3) - dilog(SR(1) / 9) / 6)
    with pytest.raises(MPLError, match="cannot prove"):
        assert left == P(pi**2 / 18 - log(SR(3)) ** 2 / 6)


def test_text_has_the_value_when_sage_rewrites_a_generator():
    for value in (
        2 * P(polylog(2, I)),
        P(catalan),
        P(catalan) ** 2,
        P(sqrt(SR(-3)) * log(1 + sqrt(SR(2)))) ** 3,
    ):
        assert close(parse(str(value)).n(digits=35), value.n(digits=35))


def test_text_and_latex():
    value = P(zeta(SR(3)) * pi**2 / 6 - log(SR(2)) ** 2 + 1) - P.zeta(3, 5) / 2
    assert str(value) == "-1/2*zeta(3,5) + zeta(2)*zeta(3) - log(2)^2 + 1"
    assert latex(value).startswith(r"-\frac{1}{2} \zeta(3,5) + \zeta(2) \zeta(3)")


@pytest.mark.parametrize("indices", [(1,), (2, 1), (0, 2)])
def test_divergent_sums_are_refused(indices):
    with pytest.raises(MPLError, match="diverges"):
        P.zeta(*indices)
