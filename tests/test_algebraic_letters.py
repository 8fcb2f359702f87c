import random
import shutil
import subprocess

import mpmath
import pytest
from helpers import CC, close, from_mpmath, symbols

from sage_mpl import (
    DivergentIntegralError,
    FeynmanGraph,
    MPLError,
    ParameterRangeWarning,
    Periods,
    exact_integral,
    hlog,
)
from sage_mpl.all import QQ, SR, I, catalan, dumps, loads, log, pi, sqrt

x, y, a, s, eps = symbols("x y a s eps")


@pytest.mark.parametrize(
    ("f", "limits", "expected"),
    [
        (1 / (1 + x**2), (0, 1), pi / 4),
        (log(1 + x**2) / (1 + x**2), (), pi * log(SR(2))),
        (log(x) ** 2 / (1 - x + x**2), (), 20 * pi**3 / (81 * sqrt(SR(3)))),
        (-log(x) / (1 + x**2), (0, 1), catalan),
        (1 / (1 + x**4), (), pi / sqrt(SR(8))),
        (1 / (1 + x**5) ** 2, (), 4 * pi / 25 / (pi / 5).sin()),
        (1 / (x**3 + 2), (), 2 * pi / sqrt(SR(27)) / SR(4) ** (QQ(1) / 3)),
        (log(1 + x**2) - 2 * log(x), (), pi),
        (x * (log(1 + x**2) - 2 * log(x)) - x / (1 + x**2), (), QQ(1) / 2),
    ],
)
def test_classical_integrals(f, limits, expected):
    value = exact_integral(f, [(x, *limits) if limits else x])
    assert close(value.n(digits=40), SR(expected).n(digits=45), 38)


@pytest.mark.parametrize(
    "f",
    [
        x / (1 + x**2),
        log(1 + x**2) / x**3,
        log(x) / (1 + x**2) * x,
        x / (a + x**2),
        log(a + x**2) / (x * (1 + x)),
    ],
)
def test_divergence_with_roots(f):
    with pytest.raises(DivergentIntegralError):
        exact_integral(f, [x])


@pytest.mark.parametrize("seed", range(6))
def test_quadratics_with_parameters_agree_with_quadrature(seed):
    choose = random.Random(seed)
    m, n, k = choose.randint(0, 1), choose.randint(1, 2), choose.randint(1, 3)

    def f(x, a, log):
        quadratic = x**2 + k * x + a if seed % 2 else x**2 + k
        return x**m * log([quadratic, x + a, x][seed % 3]) / quadratic**n / (x + a + 1)

    value = exact_integral(f(x, a, log), [x])
    for point in (QQ(1) / 8, QQ(11) / 2):
        with mpmath.workdps(30):
            expected = mpmath.quad(
                lambda t, p=float(point): f(t, p, mpmath.log), [0, 1, mpmath.inf]
            )
        assert close(value(a=point).n(digits=25), from_mpmath(expected), 20)
    assert loads(dumps(value)) == value != 2 * value


def test_massive_bubble():
    graph = FeynmanGraph("e11|e|", None, [1, 1], {"p^2": s})
    series = graph.integral(order=1, normalization="MSbar")
    beta = sqrt(1 + 4 / s)
    expected = 2 + beta * log((beta - 1) / (beta + 1))
    assert series[-1] == 1
    assert close(series[0](s=3).n(digits=35), expected.subs(s=3).n(digits=40))
    assert graph.estimate(order=1, normalization="MSbar", at={s: 3}).agrees_with(series)


def test_no_value_past_the_threshold():
    with pytest.warns(ParameterRangeWarning):
        value = exact_integral(log(1 - s * x * (1 - x)), [(x, 0, 1)])
    assert close(value(s=2).n(digits=35), (pi / 2 - 2).n(digits=40))
    with pytest.raises(MPLError, match="branch cut"):
        value(s=5)


def test_points_on_one_line_give_reduced_constants():
    assert exact_integral(log(1 + x**2) / (1 + x**2), [x]) == pi * log(SR(2))
    assert exact_integral(log(x) ** 2 / (1 - x + x**2), [x]) == 20 * pi**3 / (81 * sqrt(SR(3)))


def test_two_variables():
    value = exact_integral(1 / ((1 + x**2) * (1 + x * y)), [(x, 0, 1), (y, 0, 1)])
    with mpmath.workdps(30):
        expected = mpmath.quad(lambda t: mpmath.log(1 + t) / t / (1 + t * t), [0, 1])
    assert close(value.n(digits=25), from_mpmath(expected), 22)


def ginac_sample():
    choose = random.Random(1)
    letters = [0, 0, 1, -1, 2, QQ(1) / 3, -QQ(5) / 2, 1 + I, QQ(1) / 2 - I / 50, QQ(2) / 3 + I / 40]
    arguments = [QQ(9) / 10, QQ(7) / 5, QQ(3), QQ(1) / 10**12, QQ(10**9)]
    for weight in range(1, 7):
        for argument in arguments:
            # GiNaC needs minutes for long words whose letters are about as large as the argument.
            usable = [
                a for a in letters if weight < 5 or a in QQ and not 1 / 4 < abs(a / argument) < 4
            ]
            pool = (
                choose.sample(usable, 4 if weight < 5 else 2)
                if len(usable) > 2
                else [0, argument / 5, -4 * argument]
            )
            word = [choose.choice(pool) for _ in range(weight - 1)]
            yield argument, [*word, choose.choice([0, *pool])]


@pytest.mark.skipif(not shutil.which("ginsh"), reason="GiNaC's ginsh is not installed")
def test_values_agree_with_ginac():
    sample = list(ginac_sample())
    calls = "".join(f"evalf(G({{{','.join(map(str, word))}}},{z}));\n" for z, word in sample)
    process = subprocess.run(
        ["ginsh"], input=f"Digits=70:\n{calls}", capture_output=True, text=True, check=True
    )
    answers = process.stdout.split()
    assert len(answers) == len(sample)
    for (z, word), answer in zip(sample, answers, strict=True):
        expected = CC(answer)
        assert abs(CC(hlog(z, word).n(digits=58)) - expected) <= 1e-50 * abs(expected), (z, word)
        if len(word) <= 4:
            assert abs(CC(Periods()(hlog(z, word)).n(digits=58)) - expected) <= 1e-50 * abs(
                expected
            )


@pytest.mark.parametrize("z", [-5, -3, -40, 2 + 3 * I, -6 - I])
@pytest.mark.parametrize("side", [1, -1])
def test_the_massive_bubble_is_continued(z, side):
    value = exact_integral(log(1 + s * x * (1 - x)) ** 2, [(x, 0, 1)])
    z = CC(z)
    with mpmath.workdps(30):
        w = mpmath.mpc(str(z.real()), str(z.imag()))
        cuts = [(1 + k * mpmath.sqrt(1 + 4 / w.real)) / 2 for k in (-1, 1)] if w.real < -4 else []
        w += side * mpmath.mpc(0, "1e-60")
        expected = mpmath.quad(lambda t: mpmath.log(1 + w * t * (1 - t)) ** 2, [0, *cuts, 1])
    assert close(value.evaluate({s: z}, side=side, digits=25).mid(), from_mpmath(expected), 18)
