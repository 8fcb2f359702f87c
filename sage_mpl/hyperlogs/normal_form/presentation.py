"""Normal forms as text, LaTeX and symbolic expressions, in logs and polylogs where they can be."""

from collections import Counter
from functools import cache
from itertools import product
from math import prod
from typing import Any

from sage.functions.log import log
from sage.functions.other import sqrt
from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import from_sage, to_sage
from sage_mpl.algebra.constants import ONE, Constant, Generator, Monomial, multiply
from sage_mpl.algebra.sage_polynomials import symbolic_polynomial
from sage_mpl.algebra.sparse import add_row
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.hyperlogs.normal_form.terms import letters_by_variable
from sage_mpl.periods.expressions.constant_text import (
    monomial_order,
    monomial_product,
    power_text,
    signed_text,
    sum_text,
)
from sage_mpl.periods.expressions.symbolic_functions import classical_form, symbolic_generator
from sage_mpl.periods.values.at_one import LYNDON_LENGTH, through_lyndon_words
from sage_mpl.words.shuffle import Word


def _factored(function: Any) -> tuple[Any, list[tuple[Any, int]]]:
    """Return a number and the nonconstant factors, monomials first."""
    factorisation = function.factor()
    ring = function.numerator().parent()
    number = QQ(factorisation.unit()) * prod(
        QQ(p) ** k for p, k in factorisation if ring(p).is_constant()
    )
    factors = [(p, k) for p, k in factorisation if not ring(p).is_constant()]
    return number, sorted(factors, key=lambda entry: (len(entry[0].dict()), str(entry[0])))


def symbolic_function(function: Any) -> Any:
    """Return a rational function as a symbolic expression, factored."""
    if not function:
        return SR(0)
    number, factors = _factored(function)
    return prod(
        (symbolic_polynomial(factor) ** power for factor, power in factors), start=SR(number)
    )


class Presentation:
    """A normal form as a sum of rational functions times polynomials in Lyndon words."""

    def __init__(self, terms: Terms, field: Any) -> None:
        self._generators = field.ring().gens()
        letters = letters_by_variable(terms, field.ngens())
        # Words are numbered so that the variable itself is 0 and no letter is 1.
        self._letters = [
            {0: x} | dict(enumerate(sorted(set(each) - {x}), start=2))
            for x, each in zip(self._generators, letters, strict=True)
        ]
        numbers = [{letter: k for k, letter in each.items()} for each in self._letters]

        @cache
        def polynomial(i: int, word: Word) -> Constant:
            if not word:
                return ONE
            short = len(word) <= LYNDON_LENGTH or len(set(word)) == 1
            value = through_lyndon_words(word, lambda w: polynomial(i, w)) if short else None
            return {(Generator("G", i, *word, "of"),): 1} if value is None else value

        groups: dict[Any, Constant] = {}
        for (words, monomial), coefficient in terms.items():
            value = {monomial: 1}
            for i, word in enumerate(words):
                value = multiply(value, polynomial(i, tuple(numbers[i][a] for a in word)))
            top, bottom = coefficient.numerator(), coefficient.denominator()
            key = top / top.lc(), bottom / bottom.lc()  # Sage 9.5 hashes equal fractions apart
            add_row(groups, key, from_sage(top.lc() / bottom.lc()), value)
        self.groups = {field(*key): polynomial for key, polynomial in groups.items()}

    @staticmethod
    def _is_word(generator: Generator) -> bool:
        return generator.arguments[-1:] == ("of",)

    def _word(self, generator: Generator) -> tuple[Any, list[Any]]:
        i, *word, _ = generator.arguments
        return self._generators[i], [self._letters[i][k] for k in word]

    def _symbolic(self, generator: Generator) -> Any:
        if not self._is_word(generator):
            return symbolic_generator(generator)
        x, letters = self._word(generator)
        if len(letters) == 1 and letters[0].degree(x) > 1:
            return log(symbolic_function(letters[0] / letters[0].subs({x: 0})))
        choices = product(*(_roots(letter, x) for letter in letters))
        return sum(classical_form(symbolic_polynomial(x), roots) for roots in choices)

    def symbolic(self) -> Any:
        symbolic = cache(self._symbolic)
        return sum(
            (
                symbolic_function(function)
                * sum(to_sage(c) * prod(map(symbolic, m)) for m, c in polynomial.items())
                for function, polynomial in self.groups.items()
            ),
            SR(0),
        )

    def _word_text(self, generator: Generator, is_latex: bool) -> tuple[int, str]:
        x, letters = self._word(generator)
        if len(letters) == 1 or all(letter.degree(x) == 1 for letter in letters):
            return signed_text(self._symbolic(generator), is_latex)
        show = latex if is_latex else str
        roots = r"\operatorname{roots}" if is_latex else "roots"
        parts = ", ".join(
            show(_roots(a, x)[0]) if a.degree(x) == 1 else f"{roots}({show(a)})" for a in letters
        )
        return 1, rf"G\left({parts}; {latex(x)}\right)" if is_latex else f"hlog({x}, [{parts}])"

    def _product(self, monomial: Monomial, is_latex: bool) -> tuple[Any, list[str]]:
        constants = tuple(g for g in monomial if not self._is_word(g))
        coefficient, factors = monomial_product(constants, is_latex)
        for generator, power in Counter(filter(self._is_word, monomial)).items():
            sign, text = self._word_text(generator, is_latex)
            coefficient *= sign**power
            factors.append(power_text(text, power, is_latex))
        return coefficient, factors

    def text(self, is_latex: bool = False) -> str:
        summands = []
        for function in sorted(self.groups, key=lambda f: (f == 1, len(str(f)), str(f))):
            polynomial = self.groups[function]
            products = []
            for monomial in sorted(polynomial, key=_display_order):
                coefficient, factors = self._product(monomial, is_latex)
                products.append((coefficient * to_sage(polynomial[monomial]), factors))
            if function == 1:
                summands += products
            else:
                summands.append(_times_function(products, function, is_latex))
        return sum_text(summands, is_latex)


def _display_order(monomial: Monomial) -> tuple[Any, ...]:
    padding = 2 * sum(map(Presentation._is_word, monomial))  # two arguments are not letters
    minus_weight, *rest = monomial_order(monomial)
    return minus_weight + padding, *rest


def _times_function(
    products: list[tuple[Any, list[str]]], function: Any, is_latex: bool
) -> tuple[Any, list[str]]:
    show = (lambda value: str(latex(value))) if is_latex else str
    opening, closing = (r"\left(", r"\right)") if is_latex else "()"
    number, factorisation = _factored(function)
    if len(products) == 1:
        number, factors = number * products[0][0], products[0][1]
    else:
        scaled = [(number * coefficient, factors) for coefficient, factors in products]
        number, factors = to_sage(1), [opening + sum_text(scaled, is_latex) + closing]
    above: list[str] = []
    below: list[str] = []
    for factor, power in factorisation:
        text = show(factor) if factor.is_monomial() else opening + show(factor) + closing
        (above if power > 0 else below).append(power_text(text, abs(power), is_latex))
    if not below:
        return number, above + factors
    top = (" " if is_latex else "*").join(above + factors)
    if not top:
        below[:0] = [str(number.denominator())] * (number.denominator() > 1)
        number, top = QQ(number.sign()), str(abs(number.numerator()))
    if is_latex:
        if len(products) > 1 and not above:
            top = top.removeprefix(opening).removesuffix(closing)
        if len(below) == 1 and below[0].endswith(closing):
            below = [below[0].removeprefix(opening).removesuffix(closing)]
        return number, [rf"\frac{{{top}}}{{{' '.join(below)}}}"]
    return number, [f"{top}/{below[0]}" if len(below) == 1 else f"{top}/({'*'.join(below)})"]


def _roots(letter: Any, x: Any) -> list[Any]:
    parts = [letter.coefficient({x: k}) for k in range(letter.degree(x) + 1)]
    if len(parts) == 2:
        return [symbolic_function(-parts[0] / parts[1])]
    if len(parts) > 3:
        raise MPLError(f"the roots of {letter} have no symbolic form")
    c, b, a = parts
    root = sqrt(symbolic_function(b * b - 4 * a * c))
    return [(sign * root - symbolic_function(b)) / symbolic_function(2 * a) for sign in (1, -1)]
