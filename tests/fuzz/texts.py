"""The families that test ``export`` and ``parse``."""

import re
from contextlib import suppress
from dataclasses import dataclass

from fuzz.calls import Integral, run
from fuzz.cases import Wrong, as_ball, difference, numbers
from fuzz.integrands import Line
from fuzz.oracles import Inaccurate, precision
from sage_mpl import MPLError
from sage_mpl.formats import export, parse

SYNTAXES = ["sage", "maple", "mathematica", "ginac", "form"]
POINT = {"x": "2/11", "y": "3/7", "a": "7/5", "eps": "1/13"}
ATOMS = [
    *("x", "y", "a", "eps", "x", "y", "2", "-1", "-3", "1/2", "-5/3", "10^30", "pi", "I"),
    *("euler_gamma", "catalan", "zeta(3)", "mzv(3, 5)", "mzv(1, -3)", "mzv(2, 1, 2)", "sqrt(2)"),
    *("log(2)", "gamma(1 + eps)", "exp(-eps*euler_gamma)", "x^(eps - 1)", "(1 - y)^(-2*eps)"),
]
FUNCTIONS = [
    *("log({})", "dilog({})", "polylog(3, {})", "sqrt({})", "arctan({})", "hlog({}, [0, 1])"),
    *("hlog({}, [-1, 0, a])", "hlog({}, [2, -1, 0])", "hpl([2, -1], {})", "hlog(1, [1/({}), 2])"),
    "multiple_polylog([1, 2], [{}, 1/2])",
]
ARGUMENTS = ["x", "y", "1 - x", "x*y", "x/(1 + y)", "1/3", "x^2", "-y"]
OPERATIONS = [
    *("{} + {}", "{} - ({})", "({})*({})", "-({})*({})", "({})/(7 + ({})^2)", "({})^2 - {}"),
    *("({})/(x - 2)^3/y + {}", "({})*(-2)^3*({})"),
]
FRAGMENTS = [
    *"()[]{},+-*/^!;:=._'\"\\#%$@&|<>?~` \n\t\0",
    *("**", "(*", "*)", "/*", ":=", "..", "0", "1", "-1", "00", "1e5", "0.1", "2.", "1/0", "0^0"),
    *("^-1", "^(1/2)", "^999", "9" * 30, "[]", "{}", "()", "²", "⁻", "−", "ε", "٣", "\\[Epsilon]"),
    *("I", "Pi", "E", "oo", "Infinity", "x", "z3", "z1", "O(", "O[", "Order(", "log(", "Log["),
    *("G(", "G[", "Li(", "H[", "S(", "L(", "zeta(", "zeta[", "MZV[", "Hlog(", "Mpl(", "gamma("),
    *("bar(", "d(", "rat(", "exp(", "sqrt(", "SeriesData[", "polylog(", "lambda", "__class__"),
]
NUMBERS = ["0", "1", "(-1)", "-2", "(1/2)", "19", "1999", "9" * 12, "x", "I", "(1 - 1)", "0.5"]
FOREIGN = [  # what export does not write
    *("bar(d(x[1])/x[1], d(x[1])/(1 - x[1]))*zeta(2)", "SeriesData[eps, 0, {3, 0, 2}, -1, 2, 1]"),
    *("f := Mpl([3, 5], [x, y]) + Hpl(x, [2, -1]);", "Out[1]= HPL[{2, -1}, x] Li[{1, 2}, {x, y}]"),
    *("F = rat(1, 1 + x)*z5z3 - li2_(x);", "S(2, 2, x) + H({2, -1}, x)*zeta({3, 1}, {-1, 1})"),
    *("GeneralizedPolylog([0, 1], x)*MultiZeta(5, 3)", "PolyLog[2, 2, x] + 3! x² + O[x]^3"),
    *("G({1, 2}, {1, -1}, 3)*tgamma(3)", "MultiPolylog([2, 1], [x, y]) + GAMMA(1/2) + O(x^2)"),
    "Times[Complex[0, 2], Power[\\[Pi], 2], Plus[Global`x, Rational[1, 3]]] (* a (* b *) *)",
    "PolyGamma[2, 1] Subscript[x, 1] Log[2, m\\[Mu]] + MZV[List[5, 3]]",
    "* c\nSymbols x, z3;\nLocal F = 6*z3/x^2;\nPrint;\n.end",
]


def _expression(rng, depth):
    if depth:
        operands = (_expression(rng, depth - 1), _expression(rng, rng.randrange(depth)))
        return rng.choice(OPERATIONS).format(*operands)
    if rng.random() < 0.4:
        return rng.choice(FUNCTIONS).format(rng.choice(ARGUMENTS))
    return rng.choice(ATOMS)


def _value(rng):
    """Return the text of an expression, or an integral whose value is to be exported."""
    if rng.random() < 0.75:
        return f"SR({_expression(rng, rng.randint(1, 3))})"
    order = rng.choice([None, 0, 1])
    line = Line(rng, () if order is None else (1, 2), rng.choice("12a"), simple=True)
    return Integral(line.term(), (("x", "0", "1"),), order)


def _at_point(expression):
    terms = expression.operands() if "Order" in str(expression) else [expression]
    known = sum((term for term in terms if "Order" not in str(term)), run("SR(0)"))
    return as_ball(known.subs({run(x): run(value) for x, value in POINT.items()}).n(digits=60))


@dataclass
class RoundTrip:
    value: str | Integral
    syntax: str

    def __str__(self):
        return f"parse(export({self.value}, {self.syntax!r}), {self.syntax!r})"

    def _expected(self, value):
        if isinstance(self.value, str):
            return _at_point(value)
        series = numbers(value, Integral("", (), self.value.order, at=POINT), 50)
        return sum((c * _at_point(run("eps")) ** k for k, c in series.items()), as_ball(run("0")))

    def check(self):
        value = run(str(self.value))
        text = export(value, self.syntax)
        try:
            readings = [parse(text, self.syntax)]
        except MPLError as error:
            raise Wrong(f"{text[:100]} is not read back: {error}") from None
        with suppress(MPLError):  # with no syntax it may be ambiguous, and z3 may be a variable
            readings += [r for r in [parse(text)] if set(map(str, r.variables())) <= set(POINT)]
        with precision(300):
            try:
                expected = self._expected(value)
            except MPLError as error:
                raise Inaccurate(f"the original has no value at the point: {error}") from None
            for reading in readings:
                if difference({0: _at_point(reading)}, {0: expected}, 25):
                    raise Wrong(f"{text[:100]} is read as {str(reading)[:100]}")


@dataclass
class Mutant:
    """A damaged text must give a value or an ``MPLError``, and soon."""

    text: str
    syntax: str | None
    must_be_quick = True

    def __str__(self):
        return f"parse({self.text!r}, {self.syntax!r})"

    def check(self):
        with suppress(MPLError):
            str(parse(self.text, self.syntax))


def round_trip(rng):
    """``parse`` reads back what ``export`` writes, in every syntax."""
    return RoundTrip(_value(rng), rng.choice(SYNTAXES))


def mutant(rng):
    """Texts in every syntax with a few random edits."""
    text, syntax = rng.choice(FOREIGN), None
    if rng.random() < 0.7:
        syntax = rng.choice(SYNTAXES)
        with suppress(MPLError):  # FORM lacks some functions
            text = export(run(_expression(rng, rng.randint(0, 2))), syntax)
    for _ in range(rng.choice([1, 1, 2, 3])):
        tokens = re.findall(r"\w+|." if rng.random() < 0.6 else ".", text, re.DOTALL) or [""]
        numbers = [i for i, token in enumerate(tokens) if token.isdigit()]
        if numbers and rng.random() < 0.4:  # this keeps the grammar, and so reaches the functions
            tokens[rng.choice(numbers)] = rng.choice(NUMBERS)
        else:
            i, new = rng.randrange(len(tokens)), ["", rng.choice(tokens), *rng.sample(FRAGMENTS, 3)]
            tokens[i : i + rng.choice([0, 0, 1, 1, 3])] = [rng.choice(new)]
        text = "".join(tokens)
    return Mutant(text, rng.choice([syntax, syntax, None, rng.choice(SYNTAXES)]))


FAMILIES = {round_trip: 2, mutant: 18}
