"""Values of a normal form at a point of algebraic numbers.

The function is continued from the base point along straight lines, the last variable first.
"""

from collections.abc import Sequence
from functools import partial
from itertools import product
from math import prod
from typing import Any

from flint import acb, ctx, fmpq
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.normal_form import Terms
from sage_mpl.hyperlogs.terms import critical_polynomials, letters_by_variable
from sage_mpl.periods.algebraic import (
    Number,
    as_constant,
    ball,
    is_on_path,
    is_positive,
    is_real,
    number,
    real_part,
    to_sage,
)
from sage_mpl.periods.constants import Constant, linear_combination, multiply
from sage_mpl.periods.hlog_values import exact_hlog, hlog_balls
from sage_mpl.periods.numerics import constant_balls, refine
from sage_mpl.sparse import add_entry
from sage_mpl.words.shuffle import Combination, Word

# Relative steps to a neighbouring point, each with the bits that show a difference there.
_NUDGES = [(fmpq(sign, size), bits) for size, bits in ((19, 16), (2**20, 160)) for sign in (-1, 1)]


def is_regular(terms: Terms, field: Any, point: Sequence[Number]) -> bool:
    values = list(map(to_sage, point))
    return all(p(*values) != 0 for p in critical_polynomials(terms, field))


class Evaluation:
    """A normal form at a point where no term is singular.

    ``sides`` has the sign of an infinitesimal imaginary part for each variable, or 0.
    """

    def __init__(self, terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]):
        self.terms, self.field, self.point, self.sides = terms, field, point, sides
        self._values = list(map(to_sage, point))
        self._generators = field.ring().gens()
        self._letter_sides: list[dict[Number, int]] = [{} for _ in point]
        self._balls: dict[tuple[int, int, int], dict[Word, acb]] = {}
        # Letters are numbered, since polynomials are slow to hash.
        letters = letters_by_variable(terms, len(point))
        numbers = [{letter: k for k, letter in enumerate(each)} for each in letters]
        self._roots = [
            [self._ratios(i, letter) for letter in each] for i, each in enumerate(letters)
        ]
        self._products = [
            (
                number(coefficient(*self._values)),
                monomial,
                [
                    tuple(map(each.__getitem__, word))
                    for each, word in zip(numbers, words, strict=True)
                ],
            )
            for (words, monomial), coefficient in terms.items()
        ]
        self._words = [
            {word: _expanded(word, roots) for word in {words[i] for _, _, words in self._products}}
            for i, roots in enumerate(self._roots)
        ]

    def _ratios(self, i: int, letter: Any) -> list[Number]:
        """Return the roots of a letter, divided by its variable."""
        x, values = self._generators[i], self._values
        degree = letter.degree(x)
        parts = [letter.coefficient({x: k})(*values) * values[i] ** k for k in range(degree + 1)]
        if degree == 1:
            roots = [-parts[0] / parts[1]]
        else:
            base = QQ if all(part in QQ for part in parts) else QQbar
            roots = [root for root, k in base["t"](parts).roots(QQbar) for _ in range(k)]
        ratios = list(map(number, roots))
        for ratio in filter(is_on_path, ratios):
            side = self._side(i, letter, to_sage(ratio))
            if self._letter_sides[i].setdefault(ratio, side) != side:
                raise MPLError("two singularities pinch the path at this point")
        return ratios

    def _side(self, i: int, letter: Any, ratio: Any) -> int:
        """Return the side to which the imaginary parts of the variables move a ratio."""
        at_root = [*self._values[:i], ratio * self._values[i], *self._values[i + 1 :]]
        slopes = [letter.derivative(x)(*at_root) for x in self._generators]
        if not slopes[i]:
            return 0
        pushes = [ratio if k == i else slope / slopes[i] for k, slope in enumerate(slopes)]
        shift = sum(push * side for push, side in zip(pushes, self.sides, strict=True))
        return int(real_part(number(-shift / self._values[i])).sign())

    def _is_negative(self, i: int) -> bool:
        return any(self._words[i]) and is_real(self.point[i]) and not is_positive(self.point[i])

    def _word_balls(self, i: int, default_side: int) -> dict[Word, acb]:
        key, words = (i, default_side, ctx.prec), self._words[i]
        if key in self._balls:
            return self._balls[key]
        on_path = self._letter_sides[i]
        if default_side < 0 and not self._is_negative(i) and all(on_path.values()):
            return self._word_balls(i, 1)
        ratios = {ratio for parts in words.values() for word in parts for ratio in word}
        has_sides = self.sides[i] or any(on_path.values())
        if default_side < 0 and not has_sides and all(map(is_real, [self.point[i], *ratios])):
            return {word: value.conjugate() for word, value in self._word_balls(i, 1).items()}
        log = ball(self.point[i]).log() if any(words) else acb(0)
        if self._is_negative(i) and (self.sides[i] or default_side) < 0:
            log = log.conjugate()
        sides = {ratio: side or default_side for ratio, side in on_path.items()}
        balls = hlog_balls({word for parts in words.values() for word in parts}, log, sides)
        self._balls[key] = {
            w: acb(sum(balls[v] * k for v, k in c.items())) for w, c in words.items()
        }
        return self._balls[key]

    def _enclosure(self, default_side: int) -> acb:
        factors = [self._word_balls(i, default_side) for i in range(len(self.point))]
        monomials = list({monomial for _, monomial in self.terms})
        constants = dict(zip(monomials, constant_balls({m: 1} for m in monomials), strict=True))
        products = (
            prod(
                map(dict.__getitem__, factors, words), start=ball(coefficient) * constants[monomial]
            )
            for coefficient, monomial, words in self._products
        )
        return sum(products, acb(0))

    def _lacks_a_side(self, i: int, ratio: Number) -> bool:
        if ratio == 0:
            return self._is_negative(i) and not self.sides[i]
        return self._letter_sides[i].get(ratio) == 0

    def _terms_without_a_side(self) -> Terms:
        """Return the terms that depend on a side which was not given."""
        open_letters = [
            {k for k, ratios in enumerate(roots) if any(self._lacks_a_side(i, r) for r in ratios)}
            for i, roots in enumerate(self._roots)
        ]
        return {
            key: coefficient
            for (key, coefficient), (_, _, words) in zip(
                self.terms.items(), self._products, strict=True
            )
            if not all(map(set.isdisjoint, open_letters, words))
        }

    def _sides_agree(self, bits: int) -> bool:
        below, above = (refine(partial(self._enclosure, side), bits, 4 * bits) for side in (1, -1))
        return bool(below.overlaps(above))

    def _sides_agree_nearby(self, terms: Terms) -> bool:
        """At one point they can agree by accident, as (2 pi i)^2 and (-2 pi i)^2 do."""
        for step, bits in _NUDGES:
            point = [x * (1 + step * (7 + k) / 7) for k, x in enumerate(self.point)]
            if is_regular(terms, self.field, point):
                other = Evaluation(terms, self.field, point, self.sides)
                if len(other._terms_without_a_side()) == len(terms) and other._sides_agree(bits):
                    return True
        return False

    def ball(self, bits: int) -> acb:
        value = refine(partial(self._enclosure, 1), bits, 4 * bits)
        if terms := self._terms_without_a_side():
            if not (self._sides_agree(bits) and self._sides_agree_nearby(terms)):
                raise MPLError("the point lies on a branch cut: choose a side with evaluate()")
        return value

    def constant(self) -> Constant:
        if self._terms_without_a_side():
            self.ball(100)
        factors = [
            {
                word: linear_combination(
                    (k, exact_hlog(x, tuple(x * ratio for ratio in ratios)))
                    for ratios, k in parts.items()
                )
                for word, parts in words.items()
                if word
            }
            for x, words in zip(self.point, self._words, strict=True)
        ]
        products = []
        for coefficient, monomial, words in self._products:
            value = multiply(as_constant(coefficient), {monomial: 1})
            for factor, word in zip(factors, words, strict=True):
                value = multiply(value, factor[word]) if word else value
            products.append((1, value))
        return linear_combination(products)


def _expanded(word: Word, ratios: Sequence[list[Number]]) -> Combination:
    result: Combination = {}
    for choice in product(*(ratios[letter] for letter in word)):
        add_entry(result, choice, 1)
    return result
