"""The system of G(a1, ..., an; z), for rational functions a_i and z.

It is spanned by the subwords, with Goncharov's differential

    dG(a1, ..., an; 1) = sum_i G(..., no a_i, ...; 1) dlog((a_{i-1} - a_i) / (a_{i+1} - a_i)),

where a_0 = 1, a_{n+1} = 0, and factors that vanish are left out.
"""

from collections.abc import Sequence

from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Matrix, add_row, narrow
from sage_mpl.engine.base_values import integrate_base_values
from sage_mpl.engine.elementary_systems import (
    divided_log_power,
    rational_function,
    system_product,
    system_sum,
    times_constant,
)
from sage_mpl.engine.fiber import Singularity, add_dlog
from sage_mpl.engine.minimize import minimize
from sage_mpl.engine.system import Connection, System
from sage_mpl.periods.values.transport import Values, path_value
from sage_mpl.words.shuffle import Word, trailing

_ZERO, _ONE = 0, 1  # the numbers of these two among the letters


def _base_values(points: list[Scalar], index: dict[Word, int]) -> Values:
    """Integrate along t = s / (1 + s), where dlog(t - a) = dlog(s - a/(1 - a)) - dlog(s + 1)."""
    residues: list[Matrix] = [{} for _ in points]
    for word, i in index.items():
        if word:
            add_row(residues[_ONE], i, -1, {index[word[1:]]: 1})
        if word and word[0] != _ONE:
            residues[word[0]][i] = {index[word[1:]]: 1}
    positions = [points[_ZERO], -points[_ONE], *((a / (1 - a)).factored() for a in points[2:])]
    singularities = [Singularity(*pair) for pair in zip(positions, residues, strict=True)]
    return integrate_base_values(singularities, {(): {index[()]: 1}}, {}, index.values())[1]


def _at_one(letters: Sequence[Scalar]) -> System:
    """Return the regularised G(letters; 1)."""
    alphabet = letters[0].alphabet
    if all(letter.is_number() for letter in letters):
        value = path_value(tuple(narrow(letter.number) for letter in letters))
        return times_constant(rational_function(Scalar(alphabet)), value)
    distinct = {a.key(): a for a in [Scalar(alphabet, 0), Scalar(alphabet), *letters]}
    points, keys = list(distinct.values()), list(distinct)
    differences = [[(a - b).factored() for b in points] for a in points]
    index: dict[Word, int] = {}
    layer = {tuple(keys.index(letter.key()) for letter in letters)}
    while layer:
        index |= {word: len(index) + i for i, word in enumerate(sorted(layer))}
        layer = {word[:i] + word[i + 1 :] for word in layer for i in range(len(word))}
    connection: Connection = {}
    for word, row in index.items():
        padded = (_ONE, *word, _ZERO)
        for i, letter in enumerate(word):
            column = index[word[:i] + word[i + 1 :]]
            add_dlog(connection, differences[padded[i]][letter], {row: {column: 1}})
            add_dlog(connection, differences[padded[i + 2]][letter], {row: {column: -1}})
    values = _base_values(points, index)
    return minimize(System(alphabet, len(index), [(Scalar(alphabet), {0: 1})], connection, values))


def hyperlogarithm(argument: Scalar, letters: Sequence[Scalar]) -> System:
    """Return G(letters; argument), where letters on the path lie just to its left."""
    ratios = [(letter / argument).factored() for letter in letters]
    zeros = trailing(tuple(map(bool, ratios)), False)
    if zeros == len(ratios):
        return divided_log_power(argument, zeros)
    parts = (
        system_product([divided_log_power(argument, k), _at_one(ratios[: len(ratios) - k])])
        for k in range(zeros + 1)
    )
    return system_sum(argument.alphabet, parts)
