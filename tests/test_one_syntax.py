"""A text is read in one syntax, which all of it decides."""

from itertools import permutations

import pytest

from sage_mpl import MPLError
from sage_mpl.formats import parse
from sage_mpl.formats.syntaxes import SYNTAXES

PIECES = (
    "zeta(3,1) zeta(2,2) zeta(3,-1) zeta({3,1}) zeta(3) zeta[2,3] dilog(x) Li2(x) log(x) ln(x) "
    "x[1] e gamma Pi I O(x) Log[x]"
).split()


@pytest.mark.parametrize(
    "text",
    [
        "zeta(3,1) + zeta(2,2)",
        "zeta(2,2) + zeta(3,1)",
        "zeta({3,1}) + zeta(2,2)",
        "log(zeta(2,3)*zeta({2,1}))",
        "zeta(2,2)*x[1]",
        "x[1]*zeta({3,1})",
        "zeta(3,1)",
        "1/(dilog(x) - polylog(2, x))",
    ],
)
def test_mixed_or_open_texts_are_refused(text):
    with pytest.raises(MPLError, match=r"'(sage|ginac)'.*syntax="):
        parse(text)


@pytest.mark.parametrize(
    ("text", "syntax"),
    [
        ("zeta(3,-1) + zeta(2,2)", "sage"),
        ("zeta(3,-1) + zeta({2,2})", "ginac"),
        ("zeta(3,1) + Li2(x)", "ginac"),
        ("dilog(x) + e*zeta(2,3)", "sage"),
        ("dilog(x[1])", "maple"),
        ("y[1]/(dilog(x) - polylog(2, x))", "maple"),
    ],
)
def test_a_later_part_tells_the_syntax(text, syntax):
    assert (parse(text) - parse(text, syntax)).is_trivial_zero()


def reading(text, syntax=None):
    try:
        return str(parse(text, syntax))
    except MPLError:
        return None


def test_a_value_is_that_of_one_syntax_in_any_order():
    accepted = 0
    for first, second in permutations(PIECES, 2):
        text = f"{first} + {second}"
        value = reading(text)
        assert value == reading(f"{second} + {first}"), text
        if value and set(text) & set("(["):
            assert value in {reading(text, syntax) for syntax in SYNTAXES}, text
            accepted += 1
    assert accepted > 100
