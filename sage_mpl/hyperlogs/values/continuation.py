"""A normal form after a change of variables, whose new base point may lie past zeros of letters."""

import warnings
from collections.abc import Callable, Sequence
from functools import cache, cmp_to_key
from itertools import chain, combinations, pairwise
from math import prod
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_mpl.algebra.constants import I_PI
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.sage_polynomials import function_field, scalar_from_sage, scalar_to_sage
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import add_entry, add_multiple
from sage_mpl.algebra.substitution import ScalarMap
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.hyperlogs.normal_form.terms import (
    NormalFormExpression,
    expression_to_terms,
    letters_by_variable,
    word_expression,
)
from sage_mpl.hyperlogs.normal_form.vanishing_terms import terms_seem_to_vanish
from sage_mpl.hyperlogs.values.crossings import (
    Choice,
    Crossing,
    choice_of,
    detours,
    linear_pushes,
    link,
)
from sage_mpl.hyperlogs.values.sides import AmbiguousSideWarning, Ranking, settle
from sage_mpl.integrands.expression import Expression, Shape
from sage_mpl.words.shuffle import Word

Conversion = Callable[[Expression, Any], Terms]  # to the normal form in the variables of a field


def terms_agree(left: Terms, right: Terms) -> bool:
    if left is right:
        return True
    difference = dict(left)
    add_multiple(difference, -1, right)
    return terms_seem_to_vanish(difference)


def _sign(scalar: Scalar) -> int:
    """Return the sign near the base point, where all letters are positive."""
    return (scalar.number > 0) - (scalar.number < 0)


class Continuation:
    """The terms, with variables called ``names`` in the alphabet, under the map ``image``."""

    def __init__(
        self, terms: Terms, field: Any, alphabet: Alphabet, names: Sequence[str], image: ScalarMap
    ) -> None:
        self.terms, self.field, self.alphabet = terms, field, alphabet
        self._names, self._image = names, image
        self._ratios: dict[Any, Scalar] = {}
        self.crossings: list[Crossing] = []
        letters = letters_by_variable(terms, field.ngens())
        for i, each in enumerate(letters):
            for letter in each:
                self.crossings += self._crossings_of(i, letter)
        link(self.crossings, letters, self._sign_of)

    @classmethod
    def of(cls, element: NormalFormExpression, image: ScalarMap) -> "Continuation":
        field = function_field(element.names)
        return cls(element.normal_form, field, element.alphabet, element.names, image)

    def _value(self, function: Any) -> Scalar:
        return self._image(scalar_from_sage(self.alphabet, function, self._names))

    def _sign_of(self, function: Any) -> int:
        return _sign(self._value(function))

    def _crossings_of(self, i: int, letter: Any) -> list[Crossing]:
        x = self.field.ring().gen(i)
        if letter.degree(x) > 1:
            return self._crossings_of_roots(i, letter)
        ratio = -self._value(letter.coefficient({x: 0})) / self._value(x * letter.derivative(x))
        self._ratios[letter] = ratio = ratio.factored()
        if _sign(ratio) > 0 > _sign(ratio - 1) or letter == x and self._sign_of(x) < 0:
            return [Crossing(i, letter, ratio, linear_pushes(letter, i, self._sign_of))]
        return []

    def _on_the_path(self, i: int, polynomial: Any) -> Any:
        """Return a polynomial in the fraction of the path that the variable has covered."""
        x, images = self.field.ring().gen(i), function_field(self.alphabet.names)
        parts = (polynomial.coefficient({x: k}) * x**k for k in range(polynomial.degree(x) + 1))
        ring = PolynomialRing(images, "covered")
        return ring([scalar_to_sage(self._value(part), images) for part in parts])

    def _image_sign(self, function: Any) -> int:
        return _sign(scalar_from_sage(self.alphabet, function))

    def _root_count(self, polynomial: Any) -> int:
        """Count the roots between 0 and 1 with their multiplicities, by Sturm's theorem."""
        if len(set(map(self._image_sign, polynomial.coefficients()))) <= 1:
            return 0
        sequence = [polynomial, polynomial.derivative()]
        while remainder := sequence[-2] % sequence[-1]:
            sequence.append(-remainder)
        signs = ([self._image_sign(value) for p in sequence if (value := p(end))] for end in (0, 1))
        before, after = (sum(a != b for a, b in pairwise(each)) for each in signs)
        return before - after + self._root_count(sequence[-1])

    def _crossings_of_roots(self, i: int, letter: Any) -> list[Crossing]:
        """A slope that keeps its sign pushes neighbouring roots to opposite sides."""
        generators, polynomial = self.field.ring().gens(), self._on_the_path(i, letter)
        if not (count := self._root_count(polynomial)):
            return []
        pushes = {}
        for k, x in enumerate(generators):
            slope = self._on_the_path(i, letter.derivative(x))
            if k != i and slope and slope(1) and not self._root_count(slope >> slope.valuation()):
                pushes[k] = self._image_sign(slope(1) * polynomial(0))
        own = {i: -self._sign_of(generators[i])}
        return [
            Crossing(i, letter, None, own | {k: push * (-1) ** n for k, push in pushes.items()})
            for n in range(count)
        ]

    def is_degenerate_at_zero(self) -> bool:
        """Tell whether a root reaches an end of its path where the first new variable is 0."""
        letters = letters_by_variable(self.terms, self.field.ngens())
        parts = [*map(self._value, chain(self.field.ring().gens(), *letters))]
        parts += [each.ratio for each in self.crossings if each.ratio]
        return any(self.alphabet.variables[0] in part.exponents for part in parts)

    def has_coinciding_roots(self) -> bool:
        pairs = combinations((each for each in self.crossings if each.ratio), 2)
        return any(a.variable == b.variable and not a.ratio - b.ratio for a, b in pairs)

    def _word(self, i: int, word: Word, sides: dict[Any, int]) -> Expression:
        alphabet, x = self.alphabet, self.field.ring().gen(i)

        def principal(word: Word) -> Expression:
            return word_expression(alphabet, self._names, i, word).mapped(self._image)

        half_turn = Expression.constant(alphabet, I_PI)
        if any(letter.degree(x) > 1 for letter in word):
            turns = sides.get(word[0], 0)
            return principal(word) + half_turn * (turns - turns % 2)
        ratios, one = self._ratios, Scalar(alphabet)
        roots = [
            letter for letter in dict.fromkeys(word) if sides.get(letter) == -1 and letter != x
        ]
        roots.sort(key=cmp_to_key(lambda a, b: _sign(ratios[a] - ratios[b])))
        terms = []
        for factor, turns, legs, rest in detours(word, roots, x if sides.get(x) == -1 else None):
            parts = [half_turn * -2] * turns
            for root, leg in legs:
                letters = [(ratios[a] - ratios[root]) / (1 - ratios[root]) for a in leg]
                parts.append(Expression.hlog(one, letters) if any(letters) else half_turn * 0)
            terms.append(prod(parts, start=principal(rest) * factor))
        return Expression.sum(alphabet, terms)

    def expression(self, choice: Choice) -> Expression:
        """Return the function near the new base point, with a side for each crossing."""
        sides: dict[Any, int] = {}  # for each letter, the sum over its roots
        for crossing, side in zip(self.crossings, choice, strict=True):
            add_entry(sides, crossing.letter, side)
        factors: dict[tuple[int, Word], Expression] = {}
        parts = []
        for (words, monomial), coefficient in self.terms.items():
            part = Expression.rational(self._value(coefficient), Shape(monomial))
            for key in enumerate(words):
                if key not in factors:
                    factors[key] = self._word(*key, sides)
                part *= factors[key]
            parts.append(part)
        return Expression.sum(self.alphabet, parts)

    def letters_met(self) -> str:
        return " or ".join(dict.fromkeys(str(crossing.letter) for crossing in self.crossings))

    def jump(self, first: Choice, second: Choice) -> Expression:
        return self.expression(first) + self.expression(second) * -1

    def single_valued(self, convert: Conversion = expression_to_terms) -> Expression | None:
        """Return the function near the new base point, or ``None`` if it depends on a side."""
        field = function_field(self.alphabet.names)

        @cache
        def is_continuous(first: Choice, second: Choice) -> bool:
            return terms_seem_to_vanish(convert(self.jump(first, second), field))

        def agree(*rankings: Ranking) -> bool:
            first, second = (choice_of(self.crossings, ranking) for ranking in rankings)
            return first == second or is_continuous(first, second)

        verdict = settle([0] * self.field.ngens(), agree)
        if verdict is None or verdict.doubtful:
            return None
        return self.expression(choice_of(self.crossings, verdict.ranking))


def converted_terms(
    expression: Expression, field: Any, convert: Conversion = expression_to_terms
) -> Terms:
    """Return the normal form of a formula, or of an element with another order of the variables."""
    if isinstance(expression, NormalFormExpression):
        continued = Continuation.of(expression, lambda scalar: scalar)
        if continued.crossings and (moved := continued.single_valued(convert)) is not None:
            expression = moved
        elif continued.crossings:
            message = (
                f"the order {', '.join(field.variable_names())} puts the base point on a branch "
                f"cut, past a zero of {continued.letters_met()}: the printed formula is read with "
                "principal values"
            )
            warnings.warn(message, AmbiguousSideWarning, stacklevel=3)
    return convert(expression, field)
