"""Exact values G(word; 1), for letters off the open interval (0, 1)."""

from collections.abc import Callable
from functools import lru_cache
from math import factorial
from typing import Any

from flint import fmpq

from sage_mpl.algebra.algebraic_numbers import logarithm, quotient
from sage_mpl.algebra.constants import PI, Constant, Generator, linear_combination, multiply
from sage_mpl.algebra.sparse import add_multiple, scaled
from sage_mpl.periods.tables.lookup import ALTERNATING, look_up
from sage_mpl.words.nested_sums import indices_of
from sage_mpl.words.shuffle import Word, convergent_part, first_lyndon_factor, shuffle

LYNDON_LENGTH = 6  # longer words past the tables stay as they are: their rewriting is too large


def _letter_order(letter: Any) -> tuple[int, str]:
    """Put 0 first and 1 last, so that Lyndon words converge."""
    return (0 if letter == 0 else 2 if letter == 1 else 1), str(letter)


def through_lyndon_words(word: Word, value: Callable[[Word], Constant]) -> Constant | None:
    """Return the value that the shuffle relations give ``word``; ``None`` for a Lyndon word."""
    factor = first_lyndon_factor(word, _letter_order)
    if factor == word:
        return None
    rest = word[len(factor) :]
    total = multiply(value(factor), value(rest))
    shuffled = shuffle(factor, rest)
    # In ascending order, each word finds the smaller ones cached, and the recursion stays flat.
    for other in sorted(shuffled, key=lambda w: list(map(_letter_order, w))):
        if other != word:
            add_multiple(total, -shuffled[other], value(other))
    return scaled(fmpq(1, shuffled[word]), total)


def zeta(n: int) -> Constant:
    """Return Riemann's zeta(n) for n > 1, at any weight."""
    if n % 2:
        return {(Generator("zeta", n),): 1}
    return {(PI,) * n: abs(fmpq.bernoulli(n)) * 2 ** (n - 1) / factorial(n)}


def _symbol(word: Word) -> Constant:
    if len(word) == 1:
        return logarithm(1 - quotient(1, word[0]))
    if not all(letter in ALTERNATING.letters for letter in word):
        return {(Generator("G", *word),): 1}
    indices = indices_of(word)
    if len(indices) > 1:
        return {(Generator("zeta", *indices),): (-1) ** len(indices)}
    n = len(word)
    return scaled(-1 if indices[0] > 0 else 1 - fmpq(2, 2**n), zeta(n))


@lru_cache(maxsize=2**16)
def value_at_one(word: Word) -> Constant:
    """Return the regularised G(word; 1). The result is shared: do not change it."""
    if (value := look_up(word)) is not None:
        return value
    if all(letter in (0, 1, 2) for letter in word) and 2 in word:
        return scaled((-1) ** len(word), value_at_one(tuple(1 - a for a in reversed(word))))
    if len(word) <= LYNDON_LENGTH:
        if (value := through_lyndon_words(word, value_at_one)) is not None:
            return value
    elif word[0] == 1 or word[-1] == 0:
        return linear_combination((c, value_at_one(w)) for w, c in convergent_part(word).items())
    return _symbol(word)
