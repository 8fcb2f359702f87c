"""Nested sums and their words.

Indices are in Sage's order: ``(n1, ..., nr)`` sums over k1 < ... < kr, and a negative index
alternates in sign. The sum is (-1)^r G(word; 1).
"""

from collections.abc import Mapping
from functools import lru_cache

from sage_mpl.algebra.sparse import add_entry
from sage_mpl.words.shuffle import Word

Indices = tuple[int, ...]


def word_of(indices: Indices) -> Word:
    """
    Return the word of a nested sum.

    EXAMPLES::

        sage: from sage_mpl.words.nested_sums import word_of
        sage: word_of((1, -2))
        (0, -1, -1)
    """
    word: list[int] = []
    letter = 1
    for index in reversed(indices):
        letter *= 1 if index > 0 else -1
        word += [0] * (abs(index) - 1) + [letter]
    return tuple(word)


def indices_of(word: Word) -> Indices:
    """
    Return the nested sum of a word that does not end in 0.

    EXAMPLES::

        sage: from sage_mpl.words.nested_sums import indices_of
        sage: indices_of((0, -1, -1))
        (1, -2)
    """
    indices = []
    previous, length = 1, 0
    for letter in word:
        length += 1
        if letter:
            indices.append(length * int(letter) * previous)
            previous, length = int(letter), 0
    return tuple(reversed(indices))


@lru_cache(maxsize=2**14)
def stuffle(left: Indices, right: Indices) -> Mapping[Indices, int]:
    """
    Return the product of two nested sums as a combination of nested sums.

    EXAMPLES::

        sage: from sage_mpl.words.nested_sums import stuffle
        sage: stuffle((2,), (3,))
        {(2, 3): 1, (3, 2): 1, (5,): 1}
    """
    if not left or not right:
        return {left + right: 1}
    a, b = left[0], right[0]
    merged = (abs(a) + abs(b)) * (1 if a * b > 0 else -1)
    result: dict[Indices, int] = {}
    for head, u, v in ((a, left[1:], right), (b, left, right[1:]), (merged, left[1:], right[1:])):
        for tail, count in stuffle(u, v).items():
            add_entry(result, (head, *tail), count)
    return result
