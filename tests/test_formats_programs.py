"""Each program's index order and signs, the round trip, and the programs that can be run."""

import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sage_mpl import Hyperlogarithms, MPLError, Periods, exact_integral, hlog, mzv
from sage_mpl.all import (
    QQ,
    SR,
    ComplexField,
    I,
    QQbar,
    catalan,
    euler_gamma,
    exp,
    function,
    gamma,
    log,
    oo,
    pi,
    polylog,
    sin,
    sqrt,
)
from sage_mpl.formats import export, parse

SYNTAXES = ["sage", "maple", "mathematica", "ginac", "form"]
FORM = shutil.which("form") or shutil.which("form", path=str(Path(sys.executable).parent))
needs_ginsh = pytest.mark.skipif(not shutil.which("ginsh"), reason="needs ginsh")

x, y, eps = map(SR.symbol, ["x", "y", "eps"])
P, H = Periods(), Hyperlogarithms(["x", "y"])
C = ComplexField(200)
POINT = {x: QQ((1, 7)), y: QQ((2, 5))}


def double_sum(inner, outer, z_inner, z_outer):
    """Sum z_inner^j z_outer^k / (j^inner k^outer) over j < k."""
    total = partial = QQ(0)
    for k in range(1, 120):
        total += QQ(z_outer) ** k / k**outer * partial
        partial += QQ(z_inner) ** k / k**inner
    return total


@pytest.mark.parametrize(
    "text, expected",
    [
        # HyperInt's MplAsHlog and PolyLogTools' LiG: the last index is the outermost.
        ("Mpl([1, 2], [1/3, 1/2])", double_sum(1, 2, "1/3", "1/2")),
        ("Li[{1, 2}, {1/3, 1/2}]", double_sum(1, 2, "1/3", "1/2")),
        # Maple's help page and GiNaC: the first is.
        ("MultiPolylog([1, 2], [1/3, 1/2])", double_sum(2, 1, "1/2", "1/3")),
        ("Li({1, 2}, {1/3, 1/2})", double_sum(2, 1, "1/2", "1/3")),
        # G(0, a, b; z) is the sum with z/a outside and a/b inside.
        ("Hlog(1/2, [0, 2, 3])", double_sum(1, 2, "2/3", "1/4")),
        ("GeneralizedPolylog([0, 2, 3], 1/2)", double_sum(1, 2, "2/3", "1/4")),
        ("G[0, 2, 3, 1/2]", double_sum(1, 2, "2/3", "1/4")),
        ("G({0, 2, 3}, 1/2)", double_sum(1, 2, "2/3", "1/4")),
        ("L(0, 2, 3, 1/2)", double_sum(1, 2, "2/3", "1/4")),
        # H(0, 1, -1; z) integrates log(1 + t)/(1 - t), and is positive.
        ("Hpl(1/3, [2, -1])", -double_sum(1, 2, -1, "1/3")),
        ("HPL[{2, -1}, 1/3]", -double_sum(1, 2, -1, "1/3")),
        ("H[0, 1, -1, 1/3]", -double_sum(1, 2, -1, "1/3")),
        ("H({2, -1}, 1/3)", -double_sum(1, 2, -1, "1/3")),
        ("PolyLog[2, 2, 1/3]", double_sum(1, 3, 1, "1/3")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_polylogarithms_against_their_sums(text, expected):
    assert abs(parse(text).n(digits=40) - expected) < 1e-33


@pytest.mark.parametrize(
    "text", ["zeta(3,5)", "zeta[3,5]", "MultiZeta(5,3)", "MZV[{5,3}]", "zeta({5,3})", "z5z3 + 0*i_"]
)
def test_multiple_zeta_values_against_pari(text):
    from sage.libs.pari import pari

    assert float(P(parse(text))) == pytest.approx(float(pari([5, 3]).zetamult()), rel=1e-14)


@pytest.mark.parametrize(
    "left, right, syntax",
    [
        # The examples of Maple's help pages.
        ("dilog(0)", "Pi^2/6", "maple"),
        ("MultiZeta(2,1,4)", "7*Pi^4*Zeta(3)/360 - 11*Pi^2*Zeta(5)/12 + 61*Zeta(7)/8", "maple"),
        # HyperInt's toMZV gives each index the sign of a ratio of neighbouring letters.
        ("Hlog(1, [0, 0, -1, 1])", "zeta[-1, -3]", "maple"),
        ("Hlog(1, [0, 0, -1, -1])", "zeta[1, -3]", "maple"),
        # MPL prints zeta(3) for Apery's constant.
        ("zeta(3)", "polylog(3, 1)", "maple"),
        ("MZV[{2, 1}]", "Zeta[3]", "mathematica"),
        # Entries of the Multiple Zeta Value Data Mine, as HyperFORM ships it.
        ("L(0,0,0,0,0,1,0,1,1)", "-42/125*z2^4 + 2*z3*z5 - 2/5*z5z3", "form"),
        ("L(0,0,0,0,0,0,1,0,0,1,1)", "z7z3", "form"),
    ],
)
def test_published_identities(left, right, syntax):
    assert P(parse(left, syntax)) == P(parse(right, syntax))


def periods():
    fifth = QQbar.zeta(5)
    expressions = [
        mzv(3, 5) / 2 - 7,
        mzv(3, 7) * pi + mzv(3, 5, 3),
        mzv(1, -3) + mzv(-1, -1, -3) + log(SR(-2)),
        polylog(3, QQ((1, 5))) - polylog(2, SR(3)),
        log(3 + 4 * I) * (1 - 2 * I),
        log(1 + sqrt(SR(2))) / sqrt(SR(3)),
        polylog(2, (1 + sqrt(SR(-3))) / 2),
        polylog(2, SR(fifth)),
        log(SR(1 - fifth)),
        SR(2) ** QQ((1, 3)) * log(SR(3)) + I * pi,
        log(1 + SR(2) ** QQ((1, 3))),
        euler_gamma / pi**2,
        hlog(-2, [1, -1, 0]),
        SR(0),
    ]
    return list(map(P, expressions))


def random_function(rng):
    def word(letters):
        return rng.choices(letters, k=rng.randint(1, 3))

    total = SR(0)
    for _ in range(3):
        coefficient = (rng.randint(-3, 3) * x - y) / (rng.randint(1, 5) + x * y) ** rng.randint(
            0, 2
        )
        constant = rng.choice([1, -1, pi**2, mzv(3), log(SR(2)), I * pi])
        first, second = word([0, 1, -1, -y, 1 - y]), word([0, 1, -2])
        total += coefficient * constant * hlog(x, first) * hlog(y, second)
    return H(total)


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_round_trip_of_periods(syntax):
    for value in periods():
        assert P(parse(export(value, syntax), syntax)) == value


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_round_trip_of_hyperlogarithms(syntax):
    rng = random.Random(syntax)
    for _ in range(4):
        value = random_function(rng)
        text = export(value, syntax)
        assert H(parse(text, syntax)) == value
        assert H(parse(text)) == value


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_round_trip_of_series(syntax):
    f = x ** (eps - 1) * (1 - x) ** (eps - 1) * (y + eps + x) / eps
    series = exact_integral(f, [(x, 0, 1)], eps=eps, order=2)
    terms = parse(export(series, syntax), syntax).operands()
    assert [str(term) for term in terms if "Order" in str(term)] == ["Order(eps^3)"]
    value = sum(term for term in terms if "Order" not in str(term)).expand()
    assert series.valuation() == -2
    for order in range(-3, 3):
        assert series.base_ring()(value.coefficient(eps, order)) == series[order]


def test_series_with_logarithms():
    series = Hyperlogarithms("x")(log(x) * log(1 - x)).series(x, 3)
    assert export(series, "mathematica") == "-Log[x]*x - 1/2*Log[x]*x^2 + O[x]^3"


def test_series_data():
    assert str(parse("SeriesData[eps, 0, {3, 0, 2}, -1, 2, 1]")) == "2*eps + 3/eps + Order(eps^2)"


@pytest.mark.parametrize("syntax", SYNTAXES[:4])
def test_round_trip_of_integrands(syntax):
    f = gamma(1 + eps) * exp(euler_gamma * eps) * (x - 1) ** (-1 - eps) / sqrt(x + y) ** 3 - catalan
    assert (parse(export(f, syntax), syntax) - f).is_trivial_zero()


@pytest.mark.parametrize(
    "name, syntax",
    [
        ("lambda", "sage"),
        ("e", "sage"),
        ("gamma", "maple"),
        ("do", "maple"),
        ("D", "maple"),
        ("x_1", "mathematica"),
        ("N", "mathematica"),
        ("Quit", "mathematica"),
        ("Pi", "ginac"),
        ("quit", "ginac"),
        ("z3", "form"),
        ("x_1", "form"),
        ("α", "maple"),
    ],
)
def test_a_name_that_would_not_stay_a_name(name, syntax):
    with pytest.raises(MPLError, match="would not be a variable"):
        export(SR.symbol(name) + 1, syntax)


@pytest.mark.parametrize(
    "value", [sin(x), function("f")(x), x == 1, SR(oo), 0.1 * x, "x", None, [x], SR(1.5 + 0.1j)]
)
def test_values_that_cannot_be_exported(value):
    with pytest.raises(MPLError):
        export(value, "maple")


def test_a_number_without_radicals_is_refused():
    root = QQ["t"]([-1, -1, 0, 0, 0, 1]).roots(QQbar)[0][0]
    with pytest.raises(MPLError, match="with radicals"):
        export(P(log(SR(root))), "ginac")


def ginsh(expressions):
    point = "".join(f"{name} = {value}:" for name, value in POINT.items())
    script = "Digits = 60:" + point + "".join(f"evalf({text});\n" for text in expressions)
    run = subprocess.run(["ginsh"], input=script, capture_output=True, text=True, timeout=100)
    assert not run.stderr
    return [C(line.replace("E", "e")) for line in run.stdout.split()]


def agree(numbers, expected):
    pairs = zip(numbers, expected, strict=True)
    return all(abs(number - C(value)) <= 1e-50 * max(1, abs(number)) for number, value in pairs)


@needs_ginsh
def test_ginsh_evaluates_exported_periods():
    values = periods()
    assert agree(ginsh(export(v, "ginac") for v in values), [v.n(digits=60) for v in values])


@needs_ginsh
def test_ginsh_evaluates_exported_hyperlogarithms():
    rng = random.Random(1)
    values = [random_function(rng) for _ in range(6)]
    expected = [value.evaluate(POINT, digits=60).mid() for value in values]
    assert agree(ginsh(export(value, "ginac") for value in values), expected)


@needs_ginsh
def test_ginsh_evaluates_words_at_any_argument():
    rng = random.Random(2)
    letters = [0, 0, 1, -1, QQ((1, 2)), I, 3]
    arguments = [2, -2, QQ((-1, 3)), 2 * I, 1 + I, x - 3, 5 * y]
    values = [hlog(z, rng.choices(letters, k=n)) for z in arguments for n in (1, 2, 3)]
    expected = [value.subs(POINT).n(digits=60) for value in values]
    assert agree(ginsh(export(value, "ginac") for value in values), expected)


@needs_ginsh
def test_ginac_text_means_what_ginsh_makes_of_it():
    texts = [
        "Li({2,1,3},{1/2,-1/3,3/2})",
        "Li({1,1},{2,1/5})",
        "Li(3,2) + Li2(-3)",
        "H({-2,0,1},1/3) + H(-3,1/2) + H({1,0},-1/2) + H({0,-1},-2)",
        "S(2,3,3)",
        "G({1/2,0,I},{1,1,1},2)",
        "zeta({3,1,2},{-1,1,-1}) + zeta(3,-1) + zeta({4,2})",
        "2^3^2*Euler - Catalan/Pi + atan(1/2) + tgamma(1/2) + (-8)^(1/3)",
    ]
    assert agree(ginsh(texts), [parse(text, "ginac").n(digits=60) for text in texts])


@pytest.mark.skipif(not FORM, reason="needs FORM")
def test_what_form_prints_of_an_export_reads_back(tmp_path):
    (tmp_path / "probe.frm").write_text("Local F = em_;\n.end\n")
    probe = subprocess.run([FORM, "-q", "probe.frm"], cwd=tmp_path, capture_output=True)
    euler = 1 if probe.returncode else euler_gamma  # FORM 4.3 has no name for it
    constant = P(10**200 * mzv(3, 5) + sqrt(SR(2)) * euler + mzv(1, -3) / pi)
    value = random_function(random.Random(3)) + constant
    (tmp_path / "f.frm").write_text(
        "Off statistics;\nSymbols x, y, z3, z5z3;\nCFunction L;\n"
        f"Local F = {export(value, 'form')};\nPrint;\n.end\n"
    )
    output = subprocess.check_output([FORM, "-q", "f.frm"], cwd=tmp_path, text=True, timeout=100)
    assert H(parse(output, "form")) == value
