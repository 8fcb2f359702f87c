"""Generate the tables from the double shuffle and distribution relations.

Run ``python -m sage_mpl.periods.tables.generate [directory]``. Each weight is one linear system, in
which the products of lower weights are known and the simplest remaining sums become generators.
"""

import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from flint import fmpq, nmod_mat

from sage_mpl.algebra.constants import (
    PI,
    Constant,
    Generator,
    linear_combination,
    multiply,
    rational_log,
)
from sage_mpl.algebra.modular import rational_echelon_form, residue
from sage_mpl.algebra.sparse import add_entry, add_multiple, scaled
from sage_mpl.periods.tables.lookup import (
    ALTERNATING,
    DIRECTORY,
    MULTIPLE_ZETA,
    Family,
    write_table,
)
from sage_mpl.seeds import seeded
from sage_mpl.words.nested_sums import indices_of, stuffle, word_of
from sage_mpl.words.shuffle import Combination, Word, convergent_part, shuffle

Relation = tuple[Combination, Constant]  # the words add up to the constant


def _convergent_words(letters: tuple[int, ...], weight: int) -> list[Word]:
    return [word for word in product(letters, repeat=weight) if word[0] != 1 and word[-1] != 0]


def _stuffle_words(left: Word, right: Word) -> Combination:
    u, v = indices_of(left), indices_of(right)
    return {
        word_of(indices): (-1) ** (len(u) + len(v) - len(indices)) * count
        for indices, count in stuffle(u, v).items()
    }


def _relations(family: Family, weight: int, known: dict[Word, Constant]) -> Iterator[Relation]:
    if weight == 1 and -1 in family.letters:
        yield {(-1,): 1}, rational_log(2)
    if weight == 1:
        return
    if weight == 2:
        yield {(0, 1): 1}, {(PI, PI): fmpq(-1, 6)}
    for word in _convergent_words(family.letters, weight - 1):
        hoffman = dict(shuffle((1,), word))
        add_multiple(hoffman, -1, _stuffle_words((1,), word))
        yield hoffman, {}
    for part in range(1, weight // 2 + 1):
        for left in _convergent_words(family.letters, part):
            for right in _convergent_words(family.letters, weight - part):
                value = multiply(known[left], known[right])
                yield dict(shuffle(left, right)), value
                yield _stuffle_words(left, right), value
    if -1 in family.letters:  # substitute t^2 for t
        for word in _convergent_words(MULTIPLE_ZETA.letters, weight):
            choices = [(1, -1) if letter else (0,) for letter in word]
            doubled: Combination = dict.fromkeys(product(*choices), 2 ** word.count(0))
            add_entry(doubled, word, -1)
            yield doubled, {}


def _complexity(word: Word) -> tuple[Any, ...]:
    """Order the candidates for generators so that the customary ones come first."""
    indices = indices_of(word)
    return (
        -1 in word,
        len(indices),
        sum(index % 2 == 0 for index in indices),
        -1 not in word and 1 in indices,
        sum(index < 0 for index in indices[:-1]),
        indices != indices[::-1],
        [abs(index) for index in indices],
    )


def solve_weight(family: Family, weight: int, known: dict[Word, Constant]) -> dict[Word, Constant]:
    """Return the value of every word of this weight, given those of lower weight."""
    words = sorted(_convergent_words(family.letters, weight), key=_complexity, reverse=True)
    relations = list(_relations(family, weight, known))
    monomials = sorted({monomial for _, value in relations for monomial in value})
    word_column = {word: column for column, word in enumerate(words)}
    monomial_column = {monomial: len(words) + i for i, monomial in enumerate(monomials)}

    def modulo(prime: int) -> nmod_mat:
        # Most relations are redundant: random sums of them make a square system of equal rank.
        size = len(words) + 8
        choose = seeded(prime)
        rows: list[dict[int, int]] = [{} for _ in range(size)]
        for number, (combination, value) in enumerate(relations):
            row = {word_column[word]: count for word, count in combination.items()}
            row |= {monomial_column[m]: residue(-c, prime) for m, c in value.items()}
            for target in (number % size, *choose.sample(range(size), 6)):
                add_multiple(rows[target], choose.randrange(1, 2**30), row)
        matrix = nmod_mat(size, len(words) + len(monomials), prime)
        for i, row in enumerate(rows):
            for j, entry in row.items():
                matrix[i, j] = entry % prime
        return matrix

    echelon = rational_echelon_form(modulo, seeded(words)) if words else {}
    basis: dict[int, Constant] = {column: {m: 1} for m, column in monomial_column.items()}
    for word, column in word_column.items():
        if column not in echelon:
            indices = indices_of(word)
            basis[column] = {(Generator("zeta", *indices),): (-1) ** len(indices)}
    solved = {
        word: basis.get(column)
        or scaled(
            -1, linear_combination((c, basis[j]) for j, c in echelon[column].items() if j != column)
        )
        for word, column in word_column.items()
    }
    return {
        word: linear_combination((c, solved[part]) for part, c in convergent_part(word).items())
        for word in product(family.letters, repeat=weight)
    }


def generate(family: Family, directory: Path) -> None:
    known: dict[Word, Constant] = {}
    for weight in range(1, family.largest_weight + 1):
        values = solve_weight(family, weight, known)
        write_table(family, weight, values, directory)
        known |= values


if __name__ == "__main__":
    for each in (MULTIPLE_ZETA, ALTERNATING):
        generate(each, Path(sys.argv[1]) if len(sys.argv) > 1 else DIRECTORY)
