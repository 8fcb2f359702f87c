"""The calculus of words on M_{0,n}, on plain tuples of integers.

The letter ``(level, length)`` is dx/x for the coordinate x of that level if its length is 0.
Otherwise it is dp/(1 - p), for the product p of ``length`` consecutive coordinates that ends in x.
Letters are numbered level by level, so a number means the same form in every Omega_m. A word on a
fibre lists lengths alone. The results of cached functions are shared: do not change them.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from math import isqrt
from typing import Any, NamedTuple

from sage_mpl.algebra.constants import ONE, Constant, divided_powers, multiply, rational_log
from sage_mpl.algebra.sparse import Rational, add_entry, add_multiple, add_row, scaled
from sage_mpl.periods.values.at_one import value_at_one
from sage_mpl.words.shuffle import Combination, Word, shuffle_combinations, trailing

ZetaCombination = dict[Word, Constant]


def letter_number(level: int, length: int) -> int:
    return level * (level + 1) // 2 - 1 + length


def level_and_length(letter: int) -> tuple[int, int]:
    level = (isqrt(8 * letter + 9) - 1) // 2
    return level, letter - letter_number(level, 0)


def dlog_sign(lengths: Word) -> int:
    """Return the sign between a word on a fibre and the word in the dlogs of its denominators."""
    return (-1) ** (len(lengths) - lengths.count(0))


@lru_cache(maxsize=2**12)
def arnold_equation(m: int, left: int, right: int) -> Mapping[tuple[int, int], int]:
    """Write the wedge of two lengths of level m in wedges of a lower letter with a length."""
    if left == right:
        return {}
    if left > right:
        return scaled(-1, arnold_equation(m, right, left))
    # The longer product is q times the shorter one, or q times x_m if the shorter letter is dx/x.
    levels_of_q = range(m - right + 1, m - max(left, 1) + 1)
    if left == 0:
        return {(letter_number(level, 0), right): -1 for level in levels_of_q}
    of_q = letter_number(levels_of_q[-1], len(levels_of_q))
    terms = {(letter_number(level, 0), right): 1 for level in levels_of_q}
    return terms | {(of_q, right): 1, (of_q, left): -1}


def wedge(left: int, right: int) -> Mapping[tuple[int, int], int]:
    """Write the wedge of two letters in the basis of those whose levels increase."""
    (m, a), (n, b) = level_and_length(left), level_and_length(right)
    if m != n:
        return {(left, right): 1} if m < n else {(right, left): -1}
    terms = arnold_equation(m, a, b).items()
    return {(lower, letter_number(m, length)): c for (lower, length), c in terms}


def connection(m: int, word: Word) -> dict[tuple[int, Word], int]:
    """Return nabla of a word on the fibre, as pairs of a lower letter and a shorter word."""
    result: dict[tuple[int, Word], int] = {}
    for i in range(len(word) - 1):
        for (lower, length), c in arnold_equation(m, word[i], word[i + 1]).items():
            add_entry(result, (lower, (*word[:i], length, *word[i + 2 :])), c)
    return result


@lru_cache(maxsize=2**14)
def total_connection(m: int, word: Word) -> Mapping[tuple[int, Word], int]:
    if not word:
        return {}
    return {(letter_number(m, word[0]), word[1:]): 1} | scaled(-1, connection(m, word))


@lru_cache(maxsize=2**12)
def symbol(m: int, word: Word) -> Mapping[Word, int]:
    """Return Psi of a word on the fibre, by solving d Psi = (id x Psi) nabla_T."""
    if not word:
        return {(): 1}
    result: Combination = {}
    for (letter, shorter), c in total_connection(m, word).items():
        add_multiple(result, c, {(letter, *w): k for w, k in symbol(m, shorter).items()})
    return result


def symbol_of_product(factors: Sequence[Word]) -> Combination:
    """Return the integrable word of a product of hyperlogarithms in x_1, x_2, ..."""
    result: Combination = {(): 1}
    for level, word in enumerate(factors, 1):
        result = shuffle_combinations(result, symbol(level, word))
    return result


def basis_factors(m: int, weight: int) -> Iterator[tuple[Word, ...]]:
    """Yield the products of hyperlogarithms in x_1, ..., x_m of exactly that weight."""
    if m == 0:
        yield from [()] * (weight == 0)
        return
    for last in range(weight, -1, -1):
        for earlier in basis_factors(m - 1, weight - last):
            for word in product(range(m + 1), repeat=last):
                yield (*earlier, word)


def unshuffle(m: int, word: Word) -> tuple[Word, Word] | None:
    """
    Return what a word gives to Phi: its parts on the base and on the fibre, or nothing.

    The path runs along the base at x_m = 0, where the fibre letters vanish, and then up the fibre.
    """
    first = letter_number(m, 0)
    cut = next((i for i, letter in enumerate(word) if letter < first), len(word))
    if any(letter >= first for letter in word[cut:]):
        return None
    return word[cut:], tuple(letter - first for letter in word[:cut])


def decompose(m: int, word: Word) -> tuple[Word, ...] | None:
    """Unshuffle again and again, into one word on each fibre."""
    factors = []
    for level in range(m, 0, -1):
        if (parts := unshuffle(level, word)) is None:
            return None
        word, fiber_word = parts
        factors.append(fiber_word)
    return tuple(reversed(factors))


def primitive(m: int, length: int, combination: Mapping[Word, Any]) -> Combination:
    """Integrate a fibre letter times an integrable word, from x_m = 0."""
    result: Combination = {}
    for word, coefficient in combination.items():
        if parts := unshuffle(m, word):
            base, fiber = parts
            image = shuffle_combinations({base: 1}, symbol(m, (length, *fiber)))
            add_multiple(result, coefficient, image)
    return result


class Approach(NamedTuple):
    """The coordinate of one level tends to 0 or 1, and the log of its distance is log(scale)."""

    level: int
    value: int
    scale: Rational = 1


def _restricted(letter: int, k: int, value: int) -> int | None:
    """Restrict a letter to x_k = value and renumber it; ``None`` if it vanishes there."""
    level, length = level_and_length(letter)
    if level < k:
        return letter
    if level - max(length, 1) >= k:
        return letter_number(level - 1, length)
    return letter_number(level - 1, length - 1) if value == 1 and length > 1 else None


def _value_on_axis(lengths: Word, approach: Approach) -> Constant:
    """Integrate a word in dx/x and dx/(1 - x) from the origin to the end of the approach."""
    if approach.value == 0 and any(lengths):
        return {}
    singular = trailing(lengths[::-1], approach.value) if approach.scale != 1 else 0
    log = scaled((-1) ** approach.value, rational_log(approach.scale)) if singular else {}
    total: Constant = {}
    for count, power in enumerate(divided_powers(log, singular + 1)):
        rest = lengths[count:]
        value = value_at_one(rest) if approach.value == 1 else {} if rest else ONE
        add_multiple(total, dlog_sign(rest), multiply(power, value))
    return total


def limit(combination: ZetaCombination, approach: Approach) -> ZetaCombination:
    """
    Return the regularised limit of an integrable word. The later coordinates move down by one.

    The path runs from the origin along the axis of the coordinate, and then inside the divisor.
    """
    axis = letter_number(approach.level, 0)
    letters = {letter for word in combination for letter in word}
    images = {a: _restricted(a, approach.level, approach.value) for a in letters}
    result: ZetaCombination = {}
    for word, constant in combination.items():
        # Both letters of the axis vanish on the divisor, so a word has only one place to be cut.
        cut = next((i for i, letter in enumerate(word) if images[letter] is None), len(word))
        lengths = tuple(letter - axis for letter in word[cut:])
        if all(length in (0, 1) for length in lengths):
            value = multiply(constant, _value_on_axis(lengths, approach))
            add_row(result, tuple(images[letter] for letter in word[:cut]), 1, value)
    return result


def multiple_limit(combination: ZetaCombination, approaches: Sequence[Approach]) -> ZetaCombination:
    """Take limits from left to right. The levels are those before the first limit."""
    for i, approach in enumerate(approaches):
        gone = sum(earlier.level < approach.level for earlier in approaches[:i])
        combination = limit(combination, approach._replace(level=approach.level - gone))
    return combination
