"""A quick slice of the differential tests, and checks of their oracles and their runner."""

import os
from dataclasses import replace

import mpmath
import pytest
from flint import acb
from fuzz import oracles, runner
from fuzz.calls import over_cube
from fuzz.cases import Divergent, Known, Law, difference
from fuzz.expansions import continued_integral
from fuzz.oracles import Oracle, evaluate
from fuzz.texts import Mutant


@pytest.mark.parametrize("family", runner.FAMILIES)
def test_slice(family):
    count = 4 * runner.SHARES[runner.FAMILIES[family]]
    results = list(runner.outcomes(runner.schedule([family], 0, count), limit=2))
    failures = [str(result) for result in results if result.verdict in runner.FAILURES]
    assert not failures, "\n\n".join(failures)
    assert sum(result.verdict == "right" for result in results) >= count / 2, runner.summary(
        results
    )


def by_series(text):
    return Oracle(oracles.SERIES, lambda eps, _: continued_integral(text, "x", {}, eps))


def closed_form(text):
    return Oracle(oracles.GAMMA, lambda eps, _: evaluate(text, {}, eps=eps, psi=acb.digamma))


def by_quadrature(text, variables):
    return oracles.quadrature(over_cube(text, variables))


@pytest.mark.parametrize(
    "oracle, expected",
    [
        (by_series("(x^(eps - 1) - 1 + log(x))/(1 - x)"), "psi(1) - psi(eps) - zeta(2)"),
        (by_series("x^(eps - 2)*(1 - x)^(-2*eps)"), "gamma(eps - 1)*gamma(1 - 2*eps)/gamma(-eps)"),
        (by_series("x^(eps - 1)*log(x)^2 + polylog(3, x)/x"), "2/eps^3 + zeta(4)"),
        (by_series("(dilog(1) - dilog(x))/(1 - x)"), "2*zeta(3)"),
        (by_series("hlog(x, [-1, -1])/x"), "zeta(3)/8"),
        (by_quadrature("(x*y)^eps*log(1 - x)/y^eps", "xy"), "(psi(1) - psi(2 + eps))/(1 + eps)"),
        (by_quadrature("1/(1 - x*y*z)", "xyz"), "zeta(3)"),
        (
            Oracle(oracles.GAMMA, lambda eps, _: oracles.dirichlet([(-1, 1), (0, 0)], [2, 0], eps)),
            "2/eps^3",
        ),
    ],
)
def test_oracles_give_closed_forms(oracle, expected):
    found = oracle.coefficients(2, oracle.method.efforts[0])
    expected = closed_form(expected).coefficients(2, oracles.GAMMA.efforts[0])
    with oracles.precision(400):
        assert difference(found, expected, oracle.method.digits) is None


def test_laurent_coefficients():
    found = closed_form("gamma(eps)").coefficients(0, oracles.GAMMA.efforts[0])
    assert [complex(found[k]) for k in (-2, -1, 0)] == pytest.approx([0, 1, -float(mpmath.euler)])


POWER = over_cube("x^(eps - 1)", "x", order=1)


@pytest.mark.parametrize(
    "case, verdict",
    [
        (Known(POWER, closed_form("1/eps")), "right"),
        (Known(POWER, closed_form("1/eps + eps/10^60")), "wrong"),
        (Known(POWER, closed_form("1/eps + 1/eps^2")), "wrong"),
        (Known(POWER, Oracle(oracles.SERIES, lambda eps, effort: effort.size / eps)), "unsure"),
        (Known(over_cube("1/x", "x"), closed_form("1")), "wrong"),
        (Known(over_cube("sin(x)", "x"), closed_form("1")), "refused"),
        (Known(over_cube("[][0]", "x"), closed_form("1")), "crashed"),
        (Divergent(POWER), "wrong"),
        (Law(POWER, [POWER, replace(POWER, integrand="eps")]), "wrong"),
    ],
    ids=str,
)
def test_verdicts(case, verdict):
    assert runner.judge(case)[0] == verdict


def spin(case):
    while True:
        pass


@pytest.mark.parametrize(
    "check, family, verdict",
    [
        (spin, "line", "slow"),
        (spin, "mutant", "crashed"),
        (lambda _: os._exit(3), "line", "crashed"),
    ],
)
def test_a_run_survives_a_lost_process(monkeypatch, capsys, check, family, verdict):
    for kind in (Known, Mutant):
        monkeypatch.setattr(kind, "check", check)
    status = runner.main(["--family", family, "--count", "2", "--limit", "0.1", "--show", "slow"])
    assert status == (verdict == "crashed")
    assert capsys.readouterr().out.count(f"# {verdict}: --family {family}") == 2
