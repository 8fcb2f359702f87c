"""Constants as text and as LaTeX."""

import operator
from collections import Counter
from collections.abc import Iterable
from typing import Any

from sage.misc.latex import latex
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_mpl.algebra.algebraic_numbers import to_sage
from sage_mpl.algebra.constants import PI, Constant, Generator, Monomial, weight
from sage_mpl.periods.expressions.symbolic_functions import symbolic_generator
from sage_mpl.periods.values.at_one import zeta

Product = tuple[Any, list[str]]  # a Sage rational, and the text of each further factor


def power_text(base: str, power: int, is_latex: bool) -> str:
    if power == 1:
        return base
    return f"{base}^{{{power}}}" if is_latex else f"{base}^{power}"


def _is_one_factor(expression: Any) -> bool:
    if expression.is_numeric():
        return str(expression) == "I"
    if expression.operator() is operator.pow:
        return str(expression).startswith("sqrt(")
    return expression.operator() not in (add_vararg, mul_vararg)


def signed_text(expression: Any, is_latex: bool) -> tuple[int, str]:
    """Return the sign and the text of a factor, which Sage may have rewritten as a sum."""
    show = latex if is_latex else str
    for sign in (1, -1):
        if _is_one_factor(sign * expression):
            return sign, str(show(sign * expression))
    return 1, rf"\left({show(expression)}\right)" if is_latex else f"({expression})"


def _generator_text(generator: Generator, is_latex: bool) -> tuple[int, str]:
    if generator.kind == "zeta":
        return 1, "\\" * is_latex + generator
    if generator.kind == "1/pi":
        return 1, r"\left(\frac{1}{\pi}\right)" if is_latex else "(1/pi)"
    if generator.kind == "algebraic":
        return 1, f"({generator.arguments[0].value})"
    return signed_text(symbolic_generator(generator), is_latex)


def monomial_product(monomial: Monomial, is_latex: bool) -> Product:
    """Write an even power of pi as a zeta value, as the literature on integrals does."""
    powers = Counter(monomial)
    coefficient, factors = to_sage(1), []
    if (even := powers[PI]) and even % 2 == 0:
        coefficient /= to_sage(zeta(powers.pop(PI))[(PI,) * even])
        powers[Generator("zeta", even)] = 1
    for generator in sorted(+powers, key=lambda g: (g.weight(), g.kind != "pi", len(g), g)):
        sign, text = _generator_text(generator, is_latex)
        coefficient *= sign ** powers[generator]
        factors.append(power_text(text, powers[generator], is_latex))
    return coefficient, factors


def sum_text(products: Iterable[Product], is_latex: bool) -> str:
    text = ""
    for coefficient, factors in products:
        size = abs(coefficient)
        number = [str(latex(size) if is_latex else size)] if size != 1 or not factors else []
        if text:
            text += " - " if coefficient < 0 else " + "
        elif coefficient < 0:
            text = "-"
        text += (" " if is_latex else "*").join(number + factors)
    return text or "0"


def monomial_order(monomial: Monomial) -> tuple[Any, ...]:
    return -weight(monomial), len(set(monomial)), monomial


def constant_text(constant: Constant, is_latex: bool = False) -> str:
    products = []
    for monomial in sorted(constant, key=monomial_order):
        coefficient, factors = monomial_product(monomial, is_latex)
        products.append((coefficient * to_sage(constant[monomial]), factors))
    return sum_text(products, is_latex)
