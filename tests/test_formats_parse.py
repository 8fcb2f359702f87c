"""Text as people paste and save it, and text that must be refused."""

import random

import pytest

from sage_mpl import LimitExceededError, MPLError, Periods, exact_integral, hlog, limits
from sage_mpl.all import QQ, SR, I, euler_gamma, exp, log, pi, polylog, zeta
from sage_mpl.formats import ParseError, parse, read

a, b, x, y, x1, x2 = map(SR.symbol, ["a", "b", "x", "y", "x1", "x2"])


def same(left, right):
    return (left - right).expand().is_trivial_zero()


@pytest.mark.parametrize(
    "text, expected",
    [
        ("(a+b)^2", (a + b) ** 2),
        ("-x**2", -(x**2)),
        ("2^3^2", 512),
        ("x^-1*y", y / x),
        ("x^1/2", x / 2),
        ("a/b/x", a / b / x),
        ("a/b*x", a * x / b),
        ("a*-b - -x", x - a * b),
        ("x \u2212 1 \u2013 y", x - 1 - y),
        ("2\u00d7x\u00b7y\u00a0a", 2 * x * y * a),
        ("x² y⁻¹", x**2 / y),
        ("2 x y (1 + a)^2 (1 - a)", 2 * x * y * (1 + a) ** 2 * (1 - a)),
        ("log(x1 (1 + a)) - log(x2 (1 + a))", log(x1 * (1 + a)) - log(x2 * (1 + a))),
        ("1/2 x", x / 2),
        ("2x", 2 * x),
        ("(a\n b)", a * b),
        ("Log[x]/a b", log(x) / a * b),
        ("Log[x(1 + y)]", log(x * (1 + y))),
        ("x^3/3!", x**3 / 6),
        ("0.25*x + 2.", x / 4 + 2),
        ("007", 7),
        ("1234\\\n     5678*x\\\r\n1", 12345678 * x1),
        ("\ufeffx +\r\n y;\r\n", x + y),
        ("> f := ln (x): # the result", log(x)),
        ("Out[12]= Log[x] (* a comment *) + 1", log(x) + 1),
        ("   F =\n       + 6*z3*i_\n       - x\n      ;", 6 * zeta(3) * I - x),
        ("x[1] - x[2]", x1 - x2),
        ("2 π ζ(3)", 2 * pi * zeta(3)),
        ("ε + \\[Epsilon]", 2 * SR.symbol("epsilon")),
        ("pi*I", pi * I),
        ("Pi*I", pi * I),
        ("gamma*Hlog(x, [])", euler_gamma),
        ("E^EulerGamma", exp(euler_gamma)),
        ("e^(euler_gamma*x)", exp(euler_gamma * x)),
    ],
)
def test_spellings(text, expected):
    assert same(parse(text), SR(expected))


@pytest.mark.parametrize("name", "e E i lambda gamma p1 m N D O d G z3 zeta beta x_1 print".split())
def test_names_are_symbols(name):
    value = parse(f"({name} + 1)^2")
    assert [str(v) for v in value.variables()] == [name]


def test_long_integers():
    assert parse("1" + "0" * 20000).pyobject() == 10**20000


def random_text(rng, depth):
    if not depth:
        return str(rng.randint(1, 9))
    left, right = random_text(rng, depth - 1), random_text(rng, rng.randrange(depth))
    pattern = rng.choice(
        ["{}+{}", "{}-{}", "{}*{}", "{}/{}", "({})*-{}", "-({})**-2+{}", "{}/({})"]
    )
    return pattern.format(left, right)


def test_precedence_agrees_with_sages_own_parser():
    from sage.misc.parser import Parser

    rng, reference = random.Random(5), Parser(make_int=QQ)
    for _ in range(300):
        text = random_text(rng, 4)
        try:
            expected = reference.parse(text)
        except ZeroDivisionError:
            with pytest.raises(ParseError, match="division by zero"):
                parse(text)
        else:
            assert parse(text).pyobject() == expected, text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings(encoding, tmp_path):
    data = "1 \u2212\r\n polylog(3, x);\r\n".encode(encoding)
    (tmp_path / "f.txt").write_bytes(data)
    assert same(parse(data), 1 - polylog(3, x))
    assert same(read(tmp_path / "f.txt"), 1 - polylog(3, x))


def test_an_error_in_a_file_names_it(tmp_path):
    (tmp_path / "f.txt").write_bytes("1 +\n 2 \u00d7 x".encode("cp1252"))
    with pytest.raises(ParseError, match=r"f\.txt, line 2, column 4.*UTF-8"):
        read(tmp_path / "f.txt")


@pytest.mark.parametrize(
    "text, line, column, cause",
    [
        ("", 1, 1, "no expression"),
        ("1 +", 1, 4, "expected a number"),
        ("(1 + x", 1, 1, "never closed"),
        ("1 + x)", 1, 6, "never opened"),
        ("log(x]", 1, 6, r"expected an operator or '\)'"),
        ("(* a\r\nb *) 12\\\r\n34 + ε² $", 3, 9, "expected an operator"),
        ("ab (x) + $", 1, 10, "expected a number"),
        ("x; y;", 1, 4, "one expression"),
        ("1,5", 1, 2, "expected an operator"),
        ("x/(1 - 1)", 1, 2, "division by zero"),
        ("x + log(0)", 1, 5, "singular"),
        ("(-1)!", 1, 1, "pole"),
        ("zeta[2, 1]", 1, 1, "diverges"),
        ("MZV[{-3, 1}]", 1, 1, "must be positive"),
        ("G({1/2}, {-1}, 1)", 1, 1, "side"),
        ("0.1*x", 1, 1, "write 1/10"),
        ("1e5", 1, 1, "not exact"),
        ("sin(x)", 1, 1, "not a known function"),
        ("Cos[2]", 1, 1, "not a known function"),
        ("log[2](x)", 1, 1, "not a known function"),
        ("delta[x]", 1, 1, "not a known function"),
        ("2 log x", 1, 3, "needs its brackets"),
        ("Infinity", 1, 1, "cannot be a variable"),
        ("Hlog([0, 1], x)", 1, 1, r"expected Hlog\(z, \[a...\]\)"),
        ("polylog(x, 2)", 1, 1, "integer"),
        ("L(1 + x)", 1, 1, "expected L"),
        ("G[1]", 1, 1, "expected G"),
        ("[1, 2]", 1, 1, "list"),
        ("dilog(x)", 1, 1, "ambiguous: this is dilog"),
        ("zeta(2, -1)", 1, 1, "ambiguous.*'ginac'.*'sage'"),
        ("gamma*ln(2)", 1, 1, "ambiguous: gamma is a constant in 'maple'"),
        ("pi*Hlog(x, [0])", 1, 4, "ambiguous: Hlog is 'maple'"),
        ("a/b x", 1, 5, "ambiguous.*denominator"),
        ("1 000", 1, 3, "ambiguous.*one number"),
        ("x + 1\ny + 2", 2, 1, "ambiguous.*another expression"),
        ("x[1] + x1", 1, 1, "ambiguous.*both be the symbol x1"),
        ("f[1](x)", 1, 5, "ambiguous.*call or a product"),
    ],
)
def test_errors_give_the_position_and_the_cause(text, line, column, cause):
    with pytest.raises(ParseError, match=cause) as caught:
        parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)


def test_wrong_arguments():
    with pytest.raises(ParseError, match="'mathematica' syntax, not 'maple'"):
        parse("PolyLog[2, x]", "maple")
    with pytest.raises(MPLError, match="one of 'sage'"):
        parse("x", "matlab")
    with pytest.raises(MPLError, match="text or bytes"):
        parse(x)


def test_text_is_not_run(tmp_path):
    with pytest.raises(ParseError):
        parse(f"open({str(tmp_path / 'made')!r}, 'w')")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "text",
    [
        "(" * 10**5 + "x" + ")" * 10**5,
        "x^" * 10**4 + "x",
        "9^9^9",
        "((2^2000)^2000)^2000",
        "((2*x)^2000)^2000",
        "1" * (limits.DIGITS.largest + 1),
        "1000000000!",
        "zeta(1000000000)",
        "HPL[{1000000000}, x]",
        "polylog(1000000000, 1)",
        "PolyLog[1, 1000000000, x]",
    ],
    ids=lambda text: text[:24],
)
def test_limits(text):
    with pytest.raises(LimitExceededError):
        parse(text)


def test_size_limit(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(limits.TEXT.largest + 1)
    with pytest.raises(LimitExceededError, match="length of the text"):
        read(tmp_path / "huge")


def test_nesting_up_to_the_limit():
    depth = limits.NESTING.largest
    assert same(parse("(1 + " * depth + "x" + ")" * depth), x + depth)
    assert parse("log(1 + " * depth + "x" + ")" * depth).variables() == (x,)


def test_a_long_sum_loses_no_term():
    value = parse(" + ".join(f"{k}*Hlog(x, [{k}])" for k in range(1, 5002)))
    assert len(value.operands()) == 5001
    assert value.coefficient(hlog(x, [5001])).pyobject() == 5001


def test_random_text_gives_a_value_or_a_clear_error():
    pieces = "x 1 0 2 . ( ) [ ] { } , + - * / ^ ! ; G[ G( Li( zeta( zeta[ log( O( H( Pi I".split()
    rng, values = random.Random(7), 0
    for _ in range(5000):
        try:
            parse(rng.choice(["", " "]).join(rng.choices(pieces, k=rng.randint(1, 7))))
            values += 1
        except MPLError:
            pass
    assert values > 100


def test_parsed_text_can_be_integrated():
    f = parse("HPL[{1}, x]/x")
    assert exact_integral(f, [(x, 0, 1)]) == Periods().zeta(2)
