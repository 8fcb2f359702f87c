"""Escapes, numbers and wrappers in Mathematica's files, and what FORM prints or writes."""

import warnings

import mpmath
import pytest

from sage_mpl import LimitExceededError
from sage_mpl.all import QQ, SR, I, exp, pi, polylog, sqrt, zeta
from sage_mpl.formats import ParseError, parse, read

x, ep, mu, z1, z2, z3 = map(SR.symbol, ["x", "ep", "mu", "z1", "z2", "z3"])
PRINTED = "   F =\n      + 3/2*ep^-2*z2 + 6*z3;"


@pytest.mark.parametrize(
    "text, expected",
    [
        (r"\:03bc^2 + \:03BC x", mu**2 + mu * x),
        (r"2\:03c0\.d7x\:2212\:f74e (* \:4e2d *)", 2 * pi * x - I),
        ("3*^2", 300),
        ("25*^-2 x", x / 4),
        ("1*^-30 + 1*^+02", QQ(10) ** -30 + 100),
        ("x/2*^3^2", x / 2000**2),
        ("3*^2 E^x", 300 * exp(x)),
        ("0.25` x + 1.5`20. + 2``10.5 - 3`15", x / 4 + QQ((1, 2))),
        ("0.5`15.954589770191003*x", x / 2),
        (r"\[Sqrt]2", sqrt(2)),
        (r"3\[Sqrt]2 x/5", 3 * sqrt(2) * x / 5),
        (r"1/\[Sqrt](1 - x) + \:221a\[Pi]", 1 / sqrt(1 - x) + sqrt(pi)),
        (r"\[Sqrt](-3)^2", 3),
        (r"2^-\[Sqrt]\[Sqrt]16 x", x / 4),
        ("2/HoldForm[1 + x]", 2 / (1 + x)),
        ("InputForm[Hold[Zeta[3] x]]", zeta(3) * x),
        ('Local F = x;\n.sort\n#write <a.out> "%E",F\n.end', x),
        ('#message go\nS z3;\nL F = z3;\n.sort\n#Write <a> "F = %e", F\n#close <a>', zeta(3)),
        ("Symbols x, [1/(1-x)];\nLocal [F+1] = x;", x),
    ],
)
def test_values(text, expected):
    assert (parse(text) - expected).expand().is_trivial_zero()


@pytest.mark.parametrize(
    "coded, named",
    [
        (r"\.b5", r"\[Micro]"),
        (r"m\:03bc2", r"m\[Mu]2"),
        (r"Global`\:0394\:03b1", r"\[CapitalDelta]\[Alpha]"),
        (r"\:03f5 + 2 \:03b5", r"\[Epsilon] + 2 \[CurlyEpsilon]"),
        (r"\:03d5 + 2 \:03c6", r"\[Phi] + 2 \[CurlyPhi]"),
    ],
)
def test_a_code_is_the_named_character(coded, named):
    assert parse(coded).variables()
    assert parse(f"{coded} - ({named})").is_trivial_zero()


@pytest.mark.parametrize(
    "text, column, cause",
    [
        (r"\:03bc + \:4e2d", 10, "not a known letter"),
        (r"\:03bc + mu", 1, "both be the symbol mu"),
        ("x + 0.1`20", 5, "not exact"),
        ("1.5*^20", 1, "not exact"),
        ("1`5*^20", 1, "not exact"),
        ("1.5`+2", 1, "precision"),
        ("√2x", 1, "where this root ends"),
        (r"\[Sqrt]", 8, "expected a number"),
        ("Hold[1, 2]", 1, "expected Hold"),
        ("ArcTanh[1]", 1, "singular"),
        ("ArcTanh[-1]", 1, "singular"),
        ("G[{0, 1}, {1, -1}, x]", 1, "expected G"),
        ("Local F = [x+1]^2*x;", 11, "in FORM this is a name"),
        ("F = L([1-x], x);", 7, "in FORM this is a name"),
        ("[x+1]^2*x", 1, "FORM"),
    ],
)
def test_refusals(text, column, cause):
    with pytest.raises(ParseError, match=cause) as caught:
        parse(text)
    assert caught.value.column == column


def test_a_statement_after_write_is_still_refused():
    with pytest.raises(ParseError, match="may change the value"):
        parse('L F = x;\n.sort\n#write <a.out> "%E",F\nid x = 1;')


@pytest.mark.parametrize(
    "text",
    ["1*^-99999999999", r"\[Sqrt]" * 2000 + "x", r"\[Sqrt](" * 99 + "x" + ")" * 99],
    ids=["exponent", "roots", "roots of brackets"],
)
def test_limits(text):
    with pytest.raises(LimitExceededError):
        parse(text)


@pytest.mark.parametrize("point", ["1/3", "2", "-2", "3 I", "2 + I", "-2 - I"])
def test_arctanh_has_the_branch_of_mathematica(point):
    # Like mpmath, Mathematica has ArcTanh[2.] = 0.549 - 1.571 I.
    z = parse(point)
    expected = complex(mpmath.atanh(complex(z)))
    assert complex(parse(f"ArcTanh[{point}]")) == pytest.approx(expected)
    assert complex(parse("ArcTanh[x]").subs(x=z)) == pytest.approx(expected)


def test_letters_in_a_list():
    assert float(parse("G[{0, 1}, 1/3]").n()) == pytest.approx(-float(polylog(2, QQ((1, 3)))))
    assert parse("G[{0, -1, ep}, x] - G[0, -1, ep, x]").is_trivial_zero()


@pytest.mark.parametrize(
    "text",
    [PRINTED, PRINTED.strip(), f"\n{PRINTED}\n".replace("\n", "\r\n"), "      3/2*ep^-2*z2+6*z3"],
)
def test_the_layout_of_form_gives_a_warning(text, tmp_path):
    (tmp_path / "f.out").write_bytes(text.encode())
    with pytest.warns(UserWarning, match="z2, z3 stayed symbolic") as caught:
        values = parse(text), read(tmp_path / "f.out")
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert all((value - 3 * z2 / ep**2 / 2 - 6 * z3).is_trivial_zero() for value in values)


@pytest.mark.parametrize(
    "text, syntax, expected",
    [
        (PRINTED, "form", pi**2 / ep**2 / 4 + 6 * zeta(3)),
        (PRINTED, "sage", 3 * z2 / ep**2 / 2 + 6 * z3),
        ("   F =\n      z1*z2 + z3;", None, z1 * z2 + z3),
        ("   F =\n      z3*i_;", None, zeta(3) * I),
        ("F = z2*z3;", None, z2 * z3),
    ],
)
def test_no_warning_without_doubt(text, syntax, expected):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert (parse(text, syntax) - expected).is_trivial_zero()
