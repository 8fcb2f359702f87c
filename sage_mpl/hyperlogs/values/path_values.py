"""Values of a normal form at a point of algebraic numbers.

The function is continued from the base point along straight lines, the last variable first.
"""

from collections.abc import Sequence
from functools import cached_property, partial, reduce
from itertools import product
from math import prod
from typing import Any

from flint import acb, ctx, fmpq
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_mpl.algebra.algebraic_numbers import (
    Number,
    as_constant,
    ball,
    is_on_path,
    is_positive,
    is_real,
    number,
    quotient,
    real_part,
    to_sage,
)
from sage_mpl.algebra.constants import I_PI, Constant, linear_combination, multiply
from sage_mpl.algebra.sparse import add_entry, scaled
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.hyperlogs.normal_form.terms import critical_polynomials, letters_by_variable
from sage_mpl.hyperlogs.values.crossings import Choice, Crossing, choice_of, detours, link
from sage_mpl.hyperlogs.values.sides import Ranking
from sage_mpl.numerics.constant_balls import constant_balls
from sage_mpl.numerics.precision import refine
from sage_mpl.periods.values.hlog_values import exact_hlog, hlog_balls
from sage_mpl.periods.values.transport import path_value
from sage_mpl.seeds import seeded
from sage_mpl.words.shuffle import Combination, Word

_AGREEMENT_BITS = 64  # beyond those that a short step and small coefficients can hide
_STEP_BITS = (6, 12, 24, 48, 96, 192, 384)  # of the relative steps to a neighbouring point


class PinchError(MPLError):
    """The path must pass between two roots that coincide."""


def is_regular(terms: Terms, field: Any, point: Sequence[Number]) -> bool:
    values = list(map(to_sage, point))
    return all(p(*values) != 0 for p in critical_polynomials(terms, field))


def height(value: Number) -> int:
    """Return the bits of the largest integer that defines a number."""
    parts = getattr(value, "coefficients", None) or (value.numerator, value.denominator)
    return max(int(part).bit_length() for part in parts)


class Evaluation:
    """A normal form at a point where no term is singular.

    With ``letters``, it follows the path of another normal form, which has these.
    """

    def __init__(
        self, terms: Terms, field: Any, point: Sequence[Number], letters: Sequence[list[Any]] = ()
    ):
        self.terms, self.field, self.point = terms, field, point
        self._values = list(map(to_sage, point))
        self._generators = field.ring().gens()
        self._balls: dict[tuple[Any, ...], dict[Word, acb]] = {}
        self._agreements: dict[frozenset[Choice], bool] = {}
        self.crossings: list[Crossing] = []
        # Letters are numbered, since polynomials are slow to hash.
        own = letters_by_variable(terms, len(point))
        pairs = zip(letters or own, own, strict=True)
        self.letters = letters = [list(dict.fromkeys(given + each)) for given, each in pairs]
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
        link(self.crossings, letters, self._sign)

    def _sign(self, polynomial: Any) -> int:
        value = number(polynomial(*self._values))
        return int(real_part(value).sign()) if is_real(value) else 0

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
            self.crossings.append(Crossing(i, letter, ratio, self._pushes(i, letter, ratio)))
        if letter == x and is_positive(-self.point[i]):
            self.crossings.append(Crossing(i, letter, 0, {i: 1}))
        return ratios

    def _pushes(self, i: int, letter: Any, ratio: Number) -> dict[int, int]:
        at_root = [*self._values[:i], to_sage(ratio) * self._values[i], *self._values[i + 1 :]]
        slopes = [letter.derivative(x)(*at_root) for x in self._generators]
        if not slopes[i]:  # a multiple root can only be passed as a whole
            slopes = [QQ(k == i) for k in range(len(slopes))]
        return {
            k: int(real_part(number(-slope / slopes[i] / self._values[i])).sign())
            for k, slope in enumerate(slopes)
        }

    def _sides(self, i: int, choice: Choice) -> dict[Number, int]:
        sides: dict[Number, int] = {}
        for crossing, side in zip(self.crossings, choice, strict=True):
            if crossing.variable == i and sides.setdefault(crossing.ratio, side) != side:
                raise PinchError("two singularities pinch the path at this point")
        return sides

    def check_pinches(self, ranking: Ranking) -> None:
        for i in range(len(self.point)):
            self._sides(i, choice_of(self.crossings, ranking))

    def _word_balls(self, i: int, sides: dict[Number, int]) -> dict[Word, acb]:
        key, words = (i, tuple(sides.values()), ctx.prec), self._words[i]
        if key in self._balls:
            return self._balls[key]
        mirrored = self._balls.get((i, tuple(-side for side in sides.values()), ctx.prec))
        ratios = (ratio for roots in self._roots[i] for ratio in roots)
        if mirrored and all(map(is_real, [self.point[i], *ratios])):
            return {word: value.conjugate() for word, value in mirrored.items()}
        log = ball(self.point[i]).log() if any(words) else acb(0)
        if sides.get(0) == -1:
            log = log.conjugate()
        on_path = {ratio: side for ratio, side in sides.items() if ratio != 0}
        balls = hlog_balls({word for parts in words.values() for word in parts}, log, on_path)
        self._balls[key] = {
            w: acb(sum(balls[v] * k for v, k in c.items())) for w, c in words.items()
        }
        return self._balls[key]

    def _enclosure(self, choice: Choice) -> acb:
        factors = [self._word_balls(i, self._sides(i, choice)) for i in range(len(self.point))]
        monomials = list({monomial for _, monomial in self.terms})
        constants = dict(zip(monomials, constant_balls({m: 1} for m in monomials), strict=True))
        products = (
            prod(
                map(dict.__getitem__, factors, words), start=ball(coefficient) * constants[monomial]
            )
            for coefficient, monomial, words in self._products
        )
        return sum(products, acb(0))

    def ball(self, ranking: Ranking, bits: int) -> acb:
        return refine(partial(self._enclosure, choice_of(self.crossings, ranking)), bits, 4 * bits)

    def _letters_met(self) -> list[tuple[int, Any]]:
        return [(crossing.variable, crossing.letter) for crossing in self.crossings]

    @cached_property
    def _neighbour(self) -> tuple["Evaluation", int]:
        """A random point on the same cuts, and the bits that show a jump there."""
        choose = seeded(self.point, sorted(map(str, self._letters_met())), len(self.terms))
        weight = max(sum(map(len, words)) for words, _ in self.terms)
        bits = _AGREEMENT_BITS + max(height(c) for c, _, _ in self._products)
        # Complex coordinates may stay on a cut only if they move in step.
        for size, in_step in product(_STEP_BITS, (False, True)):
            steps = [fmpq(choose.randrange(2**31, 2**32), 2 ** (32 + size)) for _ in self.point]
            if in_step and all(map(is_real, self.point)):
                continue
            steps = steps[:1] * len(steps) if in_step else steps
            sign = choose.choice((1, -1))
            point = [x * (1 + sign * step) for x, step in zip(self.point, steps, strict=True)]
            if is_regular(self.terms, self.field, point):
                other = Evaluation(self.terms, self.field, point)
                if other._letters_met() == self._letters_met():
                    return other, bits + weight * size
        return self, bits + weight * max(map(height, self.point))

    def agree(self, first: Ranking, second: Ranking) -> bool:
        """Compare nearby: at one point, sides can agree by accident, as (+-2 pi i)^2 do."""
        key = frozenset(choice_of(self.crossings, ranking) for ranking in (first, second))
        if len(key) == 1:
            return True
        if key not in self._agreements:
            other, enough = self._neighbour
            self._agreements[key] = all(
                other.ball(first, bits).overlaps(other.ball(second, bits)) for bits in (16, enough)
            )
        return self._agreements[key]

    def constant(self, ranking: Ranking) -> Constant:
        choice, factors = choice_of(self.crossings, ranking), []
        for i, expansions in enumerate(self._words):
            value_of = partial(_exact_word, self.point[i], self._sides(i, choice))
            factors.append(
                {
                    word: linear_combination((k, value_of(ratios)) for ratios, k in parts.items())
                    for word, parts in expansions.items()
                    if word
                }
            )
        products = []
        for coefficient, monomial, words in self._products:
            value = multiply(as_constant(coefficient), {monomial: 1})
            for factor, word in zip(factors, words, strict=True):
                value = multiply(value, factor[word]) if word else value
            products.append((1, value))
        return linear_combination(products)


def _exact_word(x: Number, sides: dict[Number, int], ratios: Word) -> Constant:
    roots = sorted((r for r, side in sides.items() if side < 0 and r != 0), key=real_part)
    terms = []
    for factor, turns, legs, rest in detours(ratios, roots, 0 if sides.get(0) == -1 else None):
        parts = [scaled(-2, I_PI)] * turns
        parts += [path_value(tuple(quotient(a - r, 1 - r) for a in leg)) for r, leg in legs]
        terms.append((factor, reduce(multiply, parts, exact_hlog(x, tuple(x * a for a in rest)))))
    return linear_combination(terms)


def _expanded(word: Word, ratios: Sequence[list[Number]]) -> Combination:
    result: Combination = {}
    for choice in product(*(ratios[letter] for letter in word)):
        add_entry(result, choice, 1)
    return result
