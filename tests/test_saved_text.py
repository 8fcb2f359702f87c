"""Text as Mathematica, FORM and this package save it."""

import shutil
import subprocess

import pytest

from sage_mpl import Hyperlogarithms, Periods, exact_integral
from sage_mpl.all import QQ, SR, I, dilog, euler_gamma, exp, log, mzv, pi, polylog, sqrt, zeta
from sage_mpl.formats import ParseError, export, parse
from sage_mpl.formats.syntaxes import SYNTAXES

a, x, y, eps, epsilon = map(SR.symbol, ["a", "x", "y", "eps", "epsilon"])
name = SR.symbol


def same(left, right):
    return (left - right).expand().is_trivial_zero()


@pytest.mark.parametrize("syntax", [None, "mathematica"])
@pytest.mark.parametrize(
    "text, expected",
    [
        (r"\[Pi]^2 (* a (* b *) \[Foo] c *)", pi**2),
        (r"2\[Pi] \[ImaginaryI] \[ExponentialE]^x", 2 * pi * I * exp(x)),
        (r"E^(\[Epsilon] x)", exp(epsilon * x)),
        (r"\[CurlyEpsilon] - \[Epsilon]", name("varepsilon") - epsilon),
        (r"\[Zeta] \[CapitalDelta] \[CapitalPi]", name("zeta") * name("Delta") * name("CapitalPi")),
        (r"m\[Mu]2 + 2\[Alpha]s + \[Mu]2", name("mmu2") + 2 * name("alphas") + name("mu2")),
        (r"x\[Times]y\[InvisibleSpace]\[Epsilon]", x * y * epsilon),
        ("Global`x + x + System`Log[My`Private`y] + Global`\\[Epsilon]", 2 * x + log(y) + epsilon),
        ("HPL`HPL[{2}, x] - HPL[{2}, x]", 0),
        ("(* ::Package:: *)\n\nf[x_, 1] := 12\\\n34*Poly\\\nLog[3, \n x];", 1234 * polylog(3, x)),
        ("Global`res[1] = \n x/\n  y", x / y),
        ("Out[3]//FullForm= Plus[1, Times[Rational[-1, 2], Power[x, -2]]]", 1 - 1 / x**2 / 2),
        ("Times[Complex[0, Rational[1, 2]], Power[E, x], Power[2, 1/2]]", I * exp(x) * sqrt(2) / 2),
        ("MZV[List[5, 3]] + Plus[] + Times[]", mzv(3, 5) + 1),
        ("Subscript[x, 1] Subscript[m, t]", name("x1") * name("m_t")),
        ("PolyGamma[2, 1] + PolyGamma[0, 2]", 1 - euler_gamma - 2 * zeta(3)),
        ("Log[2, x]", log(x) / log(2)),
        ("SeriesData[x, 0, List[1, 0, Pi], -1, 2, 1]", 1 / x + pi * x + (x**2).Order()),
    ],
)
def test_mathematica(text, expected, syntax):
    assert same(parse(text, syntax), SR(expected))


PROGRAM = """#-
* A comment; with (* anything = 1
Off Statistics;
Symbols x, y, z3;
CF L;
{} = (x + 123456789^25/y)^2
* in between
   + 6*z3;  * and after
Print;
.end
"""
VALUE = (x + 123456789**25 / y) ** 2 + 6 * zeta(3)


@pytest.mark.parametrize("syntax", [None, "form"])
@pytest.mark.parametrize("start", ["Local F", "L F", "g F(x)", "GLOBAL [a+b]", "local\n F1"])
def test_form_programs(start, syntax):
    assert same(parse(PROGRAM.format(start), syntax), VALUE)
    assert same(parse(f"{start}=z3*x;", syntax), zeta(3) * x)


@pytest.mark.skipif(not shutil.which("form"), reason="needs FORM")
@pytest.mark.parametrize("first", ["#-", "* listed"])
@pytest.mark.parametrize("last", ["Print;", "Bracket x; Print +s;", "Format nospaces; Print;"])
def test_what_form_prints(first, last, tmp_path):
    program = PROGRAM.format("Local F").replace("#-", first).replace("Print;", last)
    (tmp_path / "f.frm").write_text(program.replace("Off", "On"))
    run = subprocess.run(["form", "f.frm"], cwd=tmp_path, capture_output=True, check=True)
    assert same(parse(run.stdout), VALUE)


@pytest.mark.parametrize(
    "text, line, column, cause",
    [
        ("x (* a (* b *)", 1, 3, "never closed"),
        (r"(* (* *) *) \[Pi] + \[Infinity]", 1, 21, "not a known letter"),
        (r"\[Pi] Global`x + $", 1, 18, "expected a number"),
        (r"I\[Pi]", 1, 1, "part of a name"),
        (r"\[Pi]*log(x)", 1, 7, "keep to one"),
        (r"mu + \[Mu]", 1, 6, "both be the symbol mu"),
        ("ϵ + ε", 1, 5, "both be the symbol epsilon"),
        ("A`x + B`x", 1, 7, "both be the symbol x"),
        ("Global`Pi", 1, 1, "taken for Pi"),
        (r"\[CapitalGamma][x]", 1, 1, "not a known function"),
        ("List[1, 2]", 1, 1, "list"),
        ("Rational[1, 0]", 1, 1, "division by zero"),
        ("Subscript[x, 1] + x[1]", 1, 19, "both be the symbol x1"),
        ("log(x) = 1", 1, 8, "expected an operator"),
        ("Local F = x;\nid x = 1;", 2, 1, "may change the value"),
        ("Symbol ep(:2);\nLocal F = ep^3;", 1, 1, "may change the value"),
        ("#include a.h\nLocal F = x;", 1, 1, "may change the value"),
        ("L F =\n#do i = 1, 3\n + x\n#enddo\n;", 2, 1, "expected a number"),
        ("L F = x;\nL G = y;", 2, 1, "one expression"),
        ("S x;\nL F = x +\n* c\n ?;", 4, 2, "expected a number"),
        ("Local F = Log[x];", 1, 11, "keep to one"),
        ("Local F = z1*z2;", 1, 11, "z1 is a variable"),
        ("FORM 4.3 Run: today\n   F =\n      x + y", 3, 12, "ends inside"),
    ],
)
def test_refusals(text, line, column, cause):
    with pytest.raises(ParseError, match=cause) as caught:
        parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)


@pytest.fixture(scope="module")
def all_series():
    beta = exact_integral((x * (1 - x)) ** (eps - 1), [(x, 0, 1)], eps=eps, order=2)
    return [
        beta,
        beta / eps**4,
        beta.add_bigoh(0),
        beta - beta,
        beta.add_bigoh(1) * Periods().zeta(3) + Periods().zeta(3, 5),
        exact_integral(x ** (eps - 1) / (1 + x), [(x, 0, a)], eps=eps, order=1),
        Hyperlogarithms("x")(log(x) * dilog(x)).series(x, 3),
    ]


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_an_exported_series_reads_back(syntax, all_series):
    for series in all_series:
        text = export(series, syntax)
        for value in (parse(text), parse(text, syntax)):
            assert (series - value).is_zero(), text
            assert (series.truncate(9) - value).prec() == series.prec(), text


def test_printed_values_read_back(all_series):
    periods = [Periods()(v) for v in (mzv(3, 5), mzv(1, -3) * log(2), mzv(3, 5) * dilog(QQ("1/3")))]
    for value in [*periods, *all_series[:5]]:
        assert (value - parse(str(value))).is_zero()


@pytest.mark.parametrize(
    "factors", ["zeta(19)", "zeta(1999)", "zeta(9)*zeta(11)", "Pi^20", "zeta(3)^7", "zeta(20)"]
)
def test_words_take_constants_of_any_weight(factors):
    word = parse(f"bar(d(x[1])/x[1])*{factors}")
    assert list(word.monomial_coefficients().values()) == [Periods()(parse(factors))]
