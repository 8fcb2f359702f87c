"""What each syntax calls its constants and functions.

A function is listed under its usage, in which ``n`` is an integer and ``...`` repeats.
"""

import keyword
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sage.functions.log import exp, log
from sage.functions.other import Order, arg, sqrt
from sage.functions.trig import arctan
from sage.symbolic.constants import catalan, euler_gamma, pi
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.formats.bar_notation import DIFFERENTIAL, checked_word
from sage_mpl.formats.foreign_functions import (
    ascending_zeta,
    classical_polylog,
    combined,
    descending_polylog,
    descending_zeta,
    gamma_function,
    hyperlog,
    letters_then_argument,
    nielsen,
    polygamma,
    raised,
    riemann_zeta,
    series_data,
    sided_hyperlog,
)
from sage_mpl.periods.expressions.polylogs import hpl, multiple_polylog

IMAGINARY_UNIT = SR(-1).sqrt()
FORM_ZETA = re.compile(r"z(?:[2-9]|[1-9]\d)(?:z[1-9]\d?)*")


class Function(NamedTuple):
    usage: str
    shapes: re.Pattern[str]  # n is an integer, x any other expression, N and X lists of them
    read: Callable[..., Any]


def _shapes(parameters: str) -> re.Pattern[str]:
    pattern = ""
    for parameter in parameters.split(", "):
        is_list, is_integer = parameter[0] in "[{", parameter.strip("[]{}.") == "n"
        kinds = "n" if is_integer else "[nx]"
        pattern += kinds.upper() if is_list else kinds + "*" * parameter.endswith("...")
    return re.compile(pattern)


@dataclass(frozen=True, eq=False)
class Syntax:
    name: str
    constants: Mapping[str, Any]
    usages: Mapping[str, Callable[..., Any]]
    templates: Mapping[str, str]  # how to write Sage's constants and functions
    reserved: str  # a pattern for the other names that no variable can have
    has_indexed_names: bool = False
    has_zeta_names: bool = False
    structures: Sequence[str] = ()  # the heads that make a list or a name, not a value

    @cached_property
    def functions(self) -> dict[str, list[Function]]:
        """Return the functions by their head, which is the name with its opening bracket."""
        table: dict[str, list[Function]] = {}
        for usage, read in self.usages.items():
            head = usage[: min(usage.index(b) for b in "([" if b in usage) + 1]
            table.setdefault(head, []).append(Function(usage, _shapes(usage[len(head) : -1]), read))
        return table

    def constant(self, name: str) -> Any:
        """Return the constant with this name, or ``None``."""
        if self.has_zeta_names and FORM_ZETA.fullmatch(name):
            return descending_zeta(list(map(int, name.split("z")[1:])))
        return SR(self.constants[name]) if name in self.constants else None

    def allows_variable(self, name: str) -> bool:
        return (
            bool(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name))
            and not re.fullmatch(self.reserved, name)
            and name not in FUNCTION_NAMES
            and self.constant(name) is None
        )


def _any_of(names: str | Sequence[str]) -> str:
    return "|".join(names.split() if isinstance(names, str) else names)


def _dilog(z: Any) -> Any:
    return classical_polylog(SR(2), z)


SAGE = Syntax(
    "sage",
    constants={
        "pi": pi,
        "I": IMAGINARY_UNIT,
        "e": exp(SR(1)),
        "euler_gamma": euler_gamma,
        "catalan": catalan,
    },
    usages={
        "log(z)": log,
        "ln(z)": log,
        "exp(z)": exp,
        "sqrt(z)": sqrt,
        "arctan(z)": arctan,
        "arg(z)": lambda z: arg(z, hold=True),
        "gamma(z)": gamma_function,
        "dilog(z)": _dilog,
        "polylog(n, z)": classical_polylog,
        "zeta(s)": riemann_zeta,
        "zeta(n, n, n...)": ascending_zeta,
        "mzv(n...)": ascending_zeta,
        "Multizeta(n...)": ascending_zeta,
        "hlog(z, [a...])": hyperlog,
        "hpl([n...], z)": hpl,
        "multiple_polylog([n...], [z...])": multiple_polylog,
        "O(z)": Order,
        "Order(z)": Order,
    },
    templates={
        "pi": "pi",
        "I": "I",
        "euler_gamma": "euler_gamma",
        "catalan": "catalan",
        "log": "log({0})",
        "exp": "exp({0})",
        "sqrt": "sqrt({0})",
        "arctan": "arctan({0})",
        "gamma": "gamma({0})",
        "polylog": "polylog({0}, {1})",
        "zeta": "zeta({0})",
        "mzv": "mzv({ascending})",
        "hlog": "hlog({0}, [{letters}])",
        "Order": "Order({0}^{1})",
    },
    reserved=_any_of([*keyword.kwlist, "gamma", "zeta"]),
)

MAPLE = Syntax(
    "maple",
    constants={"Pi": pi, "I": IMAGINARY_UNIT, "gamma": euler_gamma, "Catalan": catalan},
    usages={
        "ln(z)": log,
        "log(z)": log,
        "exp(z)": exp,
        "sqrt(z)": sqrt,
        "arctan(z)": arctan,
        "GAMMA(z)": gamma_function,
        "dilog(z)": lambda z: _dilog(1 - z),
        "polylog(n, z)": classical_polylog,
        "Zeta(s)": riemann_zeta,
        "MultiZeta(n...)": lambda *indices: descending_zeta(indices),
        "GeneralizedPolylog([a...], z)": lambda letters, z: hyperlog(z, letters),
        "MultiPolylog([n...], [z...])": descending_polylog,
        "O(z)": Order,
        # HyperInt
        "zeta[n...]": ascending_zeta,
        "Hlog(z, [a...])": hyperlog,
        "Mpl([n...], [z...])": multiple_polylog,
        "Hpl(z, [n...])": lambda z, indices: hpl(indices, z),
        # MPL
        "zeta(s)": riemann_zeta,
        "bar(a...)": checked_word,
        "d(z)": DIFFERENTIAL,
    },
    templates={
        "pi": "Pi",
        "I": "I",
        "euler_gamma": "gamma",
        "catalan": "Catalan",
        "log": "ln({0})",
        "exp": "exp({0})",
        "sqrt": "sqrt({0})",
        "arctan": "arctan({0})",
        "gamma": "GAMMA({0})",
        "polylog": "polylog({0}, {1})",
        "zeta": "Zeta({0})",
        "single zeta": "zeta[{0}]",
        "mzv": "zeta[{ascending}]",
        "hlog": "Hlog({0}, [{letters}])",
        "Order": "O({0}^{1})",
    },
    reserved=_any_of(
        "and assuming break by catch description do done elif else end error export fi finally for "
        "from global if implies in intersect local minus mod module next not od option options or "
        "proc quit read return save stop subset then to try union until use uses while xor "
        "D O Digits FAIL NULL Order false infinity true undefined zeta"
    ),
    has_indexed_names=True,
)

MATHEMATICA = Syntax(
    "mathematica",
    constants={
        "Pi": pi,
        "I": IMAGINARY_UNIT,
        "E": exp(SR(1)),
        "EulerGamma": euler_gamma,
        "Catalan": catalan,
    },
    usages={
        "Log[z]": log,
        "Exp[z]": exp,
        "Sqrt[z]": sqrt,
        "ArcTan[z]": arctan,
        "ArcTanh[z]": lambda z: (log(1 + z) - log(1 - z)) / 2,
        "Gamma[z]": gamma_function,
        "PolyLog[n, z]": classical_polylog,
        "PolyLog[n, n, z]": nielsen,
        "Zeta[s]": riemann_zeta,
        "O[z]": Order,
        "SeriesData[z, a, {a...}, n, n, n]": series_data,
        "Log[b, z]": lambda base, z: log(z) / log(base),
        "PolyGamma[n, z]": polygamma,
        # These only say how to show a value, or when to compute it.
        "Hold[z]": SR,
        "HoldForm[z]": SR,
        "InputForm[z]": SR,
        "FullForm[z]": SR,
        # FullForm
        "Plus[a...]": lambda *terms: combined(operator.add, [SR(0), *terms]),
        "Times[a...]": lambda *factors: combined(operator.mul, [SR(1), *factors]),
        "Power[a, b]": raised,
        "Rational[n, n]": operator.truediv,
        "Complex[a, b]": lambda a, b: a + IMAGINARY_UNIT * b,
        "Subtract[a, b]": operator.sub,
        "Minus[a]": operator.neg,
        "Divide[a, b]": operator.truediv,
        "Factorial[z]": lambda z: gamma_function(z + 1),
        # PolyLogTools
        "G[a, a..., z]": letters_then_argument,
        "H[n, n..., z]": lambda *arguments: hpl(arguments[:-1], arguments[-1]),
        "Li[{n...}, {z...}]": multiple_polylog,
        # Other packages keep the same letters in a list.
        "G[{a...}, z]": lambda letters, z: hyperlog(z, letters),
        # HPL
        "HPL[{n...}, z]": hpl,
        "MZV[{n...}]": descending_zeta,
    },
    templates={
        "pi": "Pi",
        "I": "I",
        "euler_gamma": "EulerGamma",
        "catalan": "Catalan",
        "log": "Log[{0}]",
        "exp": "Exp[{0}]",
        "sqrt": "Sqrt[{0}]",
        "arctan": "ArcTan[{0}]",
        "gamma": "Gamma[{0}]",
        "polylog": "PolyLog[{0}, {1}]",
        "zeta": "Zeta[{0}]",
        "hlog": "G[{letters}, {0}]",
        "Order": "O[{0}]^{1}",
    },
    # An underscore makes a pattern, and the built-in names are capitalised words.
    reserved=r".*_.*|[A-Z].*[a-z]{2}.*|"
    + _any_of("C D G H K N O Do Dt If Im In Li On Or Re Tr Up"),
    has_indexed_names=True,
    structures=("List[", "Subscript["),
)

GINAC = Syntax(
    "ginac",
    constants={"Pi": pi, "I": IMAGINARY_UNIT, "Euler": euler_gamma, "Catalan": catalan},
    usages={
        "log(z)": log,
        "exp(z)": exp,
        "sqrt(z)": sqrt,
        "atan(z)": arctan,
        "tgamma(z)": gamma_function,
        "Li2(z)": _dilog,
        "Li(n, z)": classical_polylog,
        "Li({n...}, {z...})": descending_polylog,
        "S(n, n, z)": nielsen,
        "H(n, z)": lambda n, z: hpl([n], z),
        "H({n...}, z)": hpl,
        "G({a...}, z)": lambda letters, z: hyperlog(z, letters),
        "G({a...}, {n...}, z)": sided_hyperlog,
        "zeta(s)": riemann_zeta,
        "zeta(n, n)": lambda n, sign: descending_zeta([n], [sign]),
        "zeta({n...})": descending_zeta,
        "zeta({n...}, {n...})": descending_zeta,
        "Order(z)": Order,
    },
    templates={
        "pi": "Pi",
        "I": "I",
        "euler_gamma": "Euler",
        "catalan": "Catalan",
        "log": "log({0})",
        "exp": "exp({0})",
        "sqrt": "sqrt({0})",
        "arctan": "atan({0})",
        "gamma": "tgamma({0})",
        "polylog": "Li({0}, {1})",
        "zeta": "zeta({0})",
        "mzv": "zeta({{{descending}}}, {{{signs}}})",
        "hlog": "G({{{letters}}}, {0})",
        "Order": "Order({0}^{1})",
    },
    reserved=_any_of(
        "Digits FAIL complex_symbols exit inventory iprint look print print_csrc print_latex quit "
        "real_symbols score time warranty xyzzy"
    ),
)

FORM = Syntax(
    "form",
    constants={"pi_": pi, "i_": IMAGINARY_UNIT, "em_": euler_gamma},
    usages={
        "ln_(z)": log,
        "log(z)": log,
        "sqrt_(z)": sqrt,
        "atan_(z)": arctan,
        "li2_(z)": _dilog,
        "Order(z)": Order,
        # HyperFORM
        "L(a, a..., z)": letters_then_argument,
        "rat(a, b)": lambda a, b: a / b,
    },
    templates={
        "pi": "pi_",
        "I": "i_",
        "euler_gamma": "em_",
        "log": "ln_({0})",
        "sqrt": "sqrt_({0})",
        "arctan": "atan_({0})",
        "single zeta": "z{0}",
        "hlog": "L({letters}, {0})",
        "Order": "Order({0}^{1})",
    },
    reserved=".*_.*|L",
    has_zeta_names=True,
)

SYNTAXES = {syntax.name: syntax for syntax in (SAGE, MAPLE, MATHEMATICA, GINAC, FORM)}

# Read as variables, these would turn "log x" or "sin (x)" into products, and infinity into a name.
FUNCTION_NAMES = frozenset(
    {head[:-1] for syntax in SYNTAXES.values() for head in syntax.functions if len(head) > 2}
    | set("sin cos tan cot sinh cosh tanh arcsin arccos abs erf".split())
    | set("Infinity ComplexInfinity Indeterminate infinity oo NaN".split())
) - {"gamma", "zeta", "rat"}


def syntax_named(name: Any) -> Syntax:
    if not isinstance(name, str) or name.lower() not in SYNTAXES:
        raise MPLError(f"the syntax is one of {', '.join(map(repr, SYNTAXES))}, not {name!r}")
    return SYNTAXES[name.lower()]
