"""Calls of ``exact_integral``, kept as text so that what is printed is what was run."""

import re
from dataclasses import dataclass, field, replace

from sage.repl.preparse import preparse

PREAMBLE = """from sage_mpl.all import *
from sage_mpl.formats import export, parse
x, y, z, w, a, b, eps = SR.var('x y z w a b eps')"""
NAMESPACE = {}
exec(PREAMBLE, NAMESPACE)


def run(text):
    return eval(preparse(text), dict(NAMESPACE))


def bracketed(text):
    return text if re.fullmatch(r"\w+|\([^()]*\)", text) else f"({text})"


def substituted(text, values):
    """Replace names by texts, all at once."""

    def value(name):
        new = values.get(name[0], name[0])
        is_enclosed = text[: name.start()].endswith("(") and text[name.end() :].startswith(")")
        return new if is_enclosed else bracketed(new)

    return re.sub(r"\(1 - \(1 - (\w)\)\)", r"(\1)", re.sub(r"[A-Za-z_]\w*", value, text))


def mentions(text, name):
    return re.search(rf"\b{name}\b", text) is not None


def product(factors):
    text = "*".join(factor for factor in factors if factor != "1") or "1"
    return re.sub(r"^-1\*(?!-)", "-", text).replace("*1/", "/")


def total(terms):
    return " + ".join(terms).replace("+ -", "- ")


def power(base, n, m=0):
    """Return base^(n + m*eps)."""
    parts = [str(n)] * bool(n) + [{1: "eps", -1: "-eps"}.get(m, f"{m}*eps")] * bool(m)
    if parts in ([], ["1"]):
        return bracketed(base) if parts else "1"
    return f"{bracketed(base)}^{bracketed(total(parts))}"


@dataclass(frozen=True)
class Integral:
    integrand: str
    ranges: tuple  # (variable, lower, upper), innermost first
    order: int | None = None  # None if there is no eps
    options: str = ""
    at: dict = field(default_factory=dict)  # the values of the parameters, put in afterwards

    def __str__(self):
        ranges = (x if (a, b) == ("0", "oo") else f"({x}, {a}, {b})" for x, a, b in self.ranges)
        expansion = "" if self.order is None else f", eps=eps, order={self.order}"
        call = f"exact_integral({self.integrand}, [{', '.join(ranges)}]{expansion}{self.options})"
        point = ", ".join(f"{name} = {value}" for name, value in self.at.items())
        return f"{call}  # at {point}" if point else call

    def substituted(self, values):
        ranges = tuple((x, *(substituted(end, values) for end in ends)) for x, *ends in self.ranges)
        return replace(self, integrand=substituted(self.integrand, values), ranges=ranges)

    def times(self, factor):
        if factor == "1":
            return self
        return replace(self, integrand=product([factor, f"({self.integrand})"]))


def over_cube(integrand, variables, order=None, at=None):
    at = {name: value for name, value in (at or {}).items() if mentions(integrand, name)}
    return Integral(integrand, tuple((x, "0", "1") for x in variables), order, at=at)
