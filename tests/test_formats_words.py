"""MPL's bar notation. The texts are the inputs and outputs that its manual shows."""

import random

import pytest

from sage_mpl import BarAlgebra, Hyperlogarithms, NotIntegrableError, Periods
from sage_mpl.all import SR, log, polylog
from sage_mpl.formats import ParseError, export, parse

B = BarAlgebra(3)
(x1, x2, x3), (dx1, dx2, dx3) = B.coordinates(), B.differentials()


def test_words_are_linear_in_their_letters():
    assert parse("bar(3*a, 2*b) + bar(0);") == 6 * BarAlgebra("a, b").bar("a", "b")


def test_products_are_shuffles():
    expected = (
        "7 bar(u,v,z)+7 bar(u,z,v)+7 bar(z,u,v)+bar(u,v,x,y)+bar(u,x,v,y)+bar(u,x,y,v)"
        "+bar(x,u,v,y)+bar(x,u,y,v)+bar(x,y,u,v)"
    )
    assert parse("bar(u,v)*(bar(x,y)+7*bar(z))") == parse(expected)
    assert parse("bar(u)^2") == parse("2*bar(u,u)")


def test_symbol_map():
    word = parse("bar(d(x[3])/(x[3]), x[2]d(x[3])/(1-x[2]x[3]))")
    letter = "(x[3]*d(x[2])+x[2]*d(x[3]))/(1-x[2]*x[3])"
    symbol = parse(f"bar(d(x[3])/x[3],{letter})+bar(d(x[2])/x[2],{letter})")
    assert symbol.parent() is B
    assert B.symbol_map()(word) == symbol


def test_the_leftmost_letter_is_the_last_integration():
    t = SR.symbol("t")
    f = parse("bar(d(t)/t, d(t)/(1 - t)) + zeta(3)*bar(d(t)/(1 + t))/t").hyperlogarithm()
    assert f == Hyperlogarithms("t")(polylog(2, t) + Periods().zeta(3) * log(1 + t) / t)


def test_round_trip():
    rng = random.Random(4)
    coefficients = [1, -3, Periods().zeta(3), Periods().zeta(3, 5), x1 / (1 - x2)]
    values = [sum(rng.choice(coefficients) * f for f in rng.sample(B.integrable_basis(2), 3))]
    values += [c * rng.choice(B.integrable_basis(3)) + c for c in coefficients]
    values += [B.fiber().an_element(), BarAlgebra("u, v").an_element(), B.zero(), B.bar(dx3 / x3)]
    for value in values:
        assert value == parse(export(value, "maple"))


@pytest.mark.parametrize("syntax", ["sage", "mathematica", "ginac", "form"])
def test_other_syntaxes_get_the_function(syntax):
    f = B.bar(dx3 / x3 + dx2 / x2, B.d(x2 * x3) / (1 - x2 * x3))
    assert Hyperlogarithms("x2, x3")(parse(export(f, syntax)) - polylog(2, SR(x2 * x3))) == 0
    with pytest.raises(NotIntegrableError):
        export(B.bar(dx1 / x1, dx2 / x2), syntax)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("bar(d(x)/x) + bar(d(x)/x^2)", "column 15.*no letter"),
        ("bar(d(x)*d(y))", "1-form"),
        ("bar(d(x)/x + 1)", "1-form"),
        ("bar(bar(a))", "cannot be a letter"),
        ("bar(a, d(x)/x)", "do not mix"),
        ("d(x)/x", "inside bar"),
        ("1/bar(a)", "added and multiplied"),
        ("ln(bar(a))", "added and multiplied"),
    ],
)
def test_what_is_no_word(text, cause):
    with pytest.raises(ParseError, match=cause):
        parse(text)
