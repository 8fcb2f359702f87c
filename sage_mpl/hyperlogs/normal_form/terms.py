"""Operations on the terms of a normal form, and the way to and from expressions."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import Any

from sage_mpl.algebra.algebraic_numbers import to_sage
from sage_mpl.algebra.constants import Constant, multiply_monomials
from sage_mpl.algebra.letters import Alphabet, coefficients_in
from sage_mpl.algebra.sage_polynomials import scalar_from_sage
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import add_entry
from sage_mpl.engine.builder import SystemBuilder
from sage_mpl.errors import NotLinearlyReducibleError
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms, Words, terms_by_order
from sage_mpl.integrands.expression import Expression, Shape
from sage_mpl.words.shuffle import Word, shuffle


def constant_terms(constant: Constant, field: Any) -> Terms:
    empty = ((),) * field.ngens()
    return {(empty, monomial): field(to_sage(c)) for monomial, c in constant.items()}


def _shuffle(left: Word, right: Word) -> list[tuple[Word, int]]:
    """Shuffle numbers, since polynomials of different rings compare equal in the cache."""
    letters = left + right
    numbers = tuple(map(letters.index, letters))
    shuffled = shuffle(numbers[: len(left)], numbers[len(left) :])
    return [(tuple(letters[i] for i in word), count) for word, count in shuffled.items()]


def multiply_terms(left: Terms, right: Terms) -> Terms:
    result: Terms = {}
    for (u, m), a in left.items():
        for (v, n), b in right.items():
            factor, monomial = multiply_monomials(m, n)
            coefficient = a * b * factor
            for choice in product(*(_shuffle(p, q) for p, q in zip(u, v, strict=True))):
                words = tuple(word for word, _ in choice)
                add_entry(result, (words, monomial), coefficient * prod(k for _, k in choice))
    return result


def letters_by_variable(terms: Terms, count: int) -> list[list[Any]]:
    return [
        list(dict.fromkeys(letter for words, _ in terms for letter in words[i]))
        for i in range(count)
    ]


def critical_polynomials(terms: Terms, field: Any) -> Iterator[Any]:
    """Yield polynomials away from whose zeros every single term is regular."""
    yield from {coefficient.denominator() for coefficient in terms.values()}
    for x, letters in zip(
        field.ring().gens(), letters_by_variable(terms, field.ngens()), strict=True
    ):
        for letter in letters:
            yield from (x, letter)
            if letter != x:
                yield from (letter.coefficient({x: k}) for k in (0, letter.degree(x)))


def moved_terms(terms: Terms, source: Any, target: Any) -> Terms:
    """Rewrite terms in a field that has the variables which occur, in the same order."""
    names, ring = source.variable_names(), target.ring()
    places = [names.index(name) if name in names else None for name in target.variable_names()]

    def moved(words: Words) -> Words:
        return tuple(() if i is None else tuple(map(ring, words[i])) for i in places)

    return {
        (moved(words), monomial): target(ring(c.numerator()), ring(c.denominator()))
        for (words, monomial), c in terms.items()
    }


def word_expression(alphabet: Alphabet, names: Sequence[str], i: int, word: Word) -> Expression:
    variable = alphabet.names.index(names[i])
    roots = []
    for letter in word:
        scalar = scalar_from_sage(alphabet, letter, names)
        parts = [
            Scalar.from_polynomial(alphabet, c)
            for c in coefficients_in(scalar.fraction()[0], variable)
        ]
        if len(parts) > 2 and len(word) == 1:
            return Expression.hlog(scalar / parts[0], [Scalar(alphabet, 0)])
        if len(parts) > 2:
            raise NotLinearlyReducibleError(
                f"this needs the roots of {letter}, which is not linear in "
                f"{letter.parent().gen(i)}: try another order of the variables"
            )
        roots.append(-parts[0] / parts[1])
    return Expression.hlog(Scalar.variable(alphabet, variable), roots)


class NormalFormExpression(Expression):
    """An expression that equals a normal form until the path from the base point meets a letter."""

    def __init__(self, expression: Expression, terms: Terms, names: Sequence[str]) -> None:
        self.alphabet, self.terms = expression.alphabet, expression.terms
        self.normal_form, self.names = terms, names


def terms_to_expression(terms: Terms, alphabet: Alphabet, names: Sequence[str]) -> Expression:
    """Return the expression, in which the variables are called ``names``."""
    factors: dict[tuple[int, Word], Expression] = {}
    parts = []
    for (words, monomial), coefficient in terms.items():
        part = Expression.rational(scalar_from_sage(alphabet, coefficient, names), Shape(monomial))
        for key in enumerate(words):
            if key not in factors:
                factors[key] = word_expression(alphabet, names, *key)
            part *= factors[key]
        parts.append(part)
    return NormalFormExpression(Expression.sum(alphabet, parts), terms, names)


def expression_to_terms(expression: Expression, field: Any) -> Terms:
    return terms_by_order(SystemBuilder(expression.alphabet)(expression), field).get(0, {})
