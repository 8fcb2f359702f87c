"""The shuffle product, and what follows from it.

A word is a tuple of hashable letters, and a combination maps words to coefficients.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from sage_mpl.algebra.sparse import add_entry, add_multiple

Word = tuple[Any, ...]
Combination = dict[Word, Any]


@lru_cache(maxsize=2**14)
def shuffle(left: Word, right: Word) -> Mapping[Word, int]:
    """
    Return the shuffle product of two words.

    Results are cached, so letters that compare equal must be interchangeable.

    EXAMPLES::

        sage: from sage_mpl.words.shuffle import shuffle
        sage: sorted(shuffle(('a', 'b'), ('a',)).items())
        [(('a', 'a', 'b'), 2), (('a', 'b', 'a'), 1)]
    """
    if not left or not right:
        return {left + right: 1}
    head = left[:1]
    result = {head + word: count for word, count in shuffle(left[1:], right).items()}
    head = right[:1]
    for word, count in shuffle(left, right[1:]).items():
        word = head + word
        result[word] = result.get(word, 0) + count
    return result


def shuffle_combinations(left: Mapping[Word, Any], right: Mapping[Word, Any]) -> Combination:
    """
    Return the shuffle product of two combinations.

    EXAMPLES::

        sage: from sage_mpl.words.shuffle import shuffle_combinations
        sage: shuffle_combinations({('a',): 3}, {('a',): 1, (): 5})
        {('a',): 15, ('a', 'a'): 6}
    """
    result: Combination = {}
    for u, a in left.items():
        for v, b in right.items():
            add_multiple(result, a * b, shuffle(u, v))
    return result


def trailing(word: Word, letter: Any) -> int:
    """
    Return how often ``letter`` is repeated at the end of ``word``.

    EXAMPLES::

        sage: from sage_mpl.words.shuffle import trailing
        sage: trailing((0, 1, 0, 0), 0)
        2
    """
    count = 0
    while count < len(word) and word[-1 - count] == letter:
        count += 1
    return count


def without_trailing(word: Word, letter: Any) -> Combination:
    """
    Rewrite ``word`` in words that do not end in ``letter``, modulo shuffles with it.

    EXAMPLES::

        sage: from sage_mpl.words.shuffle import without_trailing
        sage: without_trailing((0, 1, 0), 0)
        {(0, 0, 1): -2}
    """
    count = trailing(word, letter)
    if count == 0:
        return {word: 1}
    if count == len(word):
        return {}
    last = word[-count - 1 : -count]
    shuffled = shuffle(word[: -count - 1], (letter,) * count)
    return {start + last: (-1) ** count * factor for start, factor in shuffled.items()}


def convergent_part(word: Word, start: Any = 0, end: Any = 1) -> Combination:
    """
    Return the regularisation of an iterated integral from ``start`` to ``end``.

    EXAMPLES::

        sage: from sage_mpl.words.shuffle import convergent_part
        sage: convergent_part((1, 0))
        {(0, 1): -1}
    """
    result: Combination = {}
    for inner, factor in without_trailing(word, start).items():
        for backwards, other in without_trailing(inner[::-1], end).items():
            add_entry(result, backwards[::-1], factor * other)
    return result


def first_lyndon_factor(word: Word, key: Callable[[Any], Any]) -> Word:
    """
    Return the longest prefix that is a Lyndon word when ``key`` orders the letters.

    EXAMPLES::

        sage: from sage_mpl.words.shuffle import first_lyndon_factor
        sage: first_lyndon_factor((0, 1, 1, 0, 1), key=abs)
        (0, 1, 1)
    """
    # Sage's Word.lyndon_factorization is many times slower: see benchmarks/algebra.py.
    keys = [key(letter) for letter in word]
    compared, position = 0, 1
    while position < len(word) and keys[compared] <= keys[position]:
        compared = 0 if keys[compared] < keys[position] else compared + 1
        position += 1
    return word[: position - compared]
