"""The tables of G(w; 1) for words in the letters 0, 1 and in the letters 0, 1, -1.

One xz-compressed text file holds one weight. Its first line is a JSON object with the basis
``monomials`` and a common ``denominators`` entry for each. Then comes one line of numerators for
each word, divergent words included, in the order of ``itertools.product(letters, repeat=weight)``.
"""

import json
import lzma
from collections.abc import Mapping
from functools import lru_cache
from itertools import product
from math import lcm
from pathlib import Path
from typing import NamedTuple

from flint import fmpq

from sage_mpl.algebra.constants import ONE, Constant, Generator, Monomial
from sage_mpl.algebra.sparse import narrow
from sage_mpl.words.shuffle import Word

DIRECTORY = Path(__file__).parent / "data"


class Family(NamedTuple):
    name: str
    letters: tuple[int, ...]
    largest_weight: int

    def path(self, weight: int, directory: Path = DIRECTORY) -> Path:
        return directory / f"{self.name}-{weight}.txt.xz"


MULTIPLE_ZETA = Family("zeta", (0, 1), 13)
ALTERNATING = Family("alternating", (0, 1, -1), 8)


class Table:
    """The words of one family and weight. A line is parsed when it is first needed."""

    def __init__(self, family: Family, weight: int) -> None:
        header, *self._lines = lzma.decompress(family.path(weight).read_bytes()).splitlines()
        description = json.loads(header)
        self.monomials: list[Monomial] = [
            tuple(Generator(*generator) for generator in monomial)
            for monomial in description["monomials"]
        ]
        self._denominators: list[int] = description["denominators"]
        self._letters = family.letters
        self._values: dict[Word, Constant] = {}

    def __getitem__(self, word: Word) -> Constant:
        if word not in self._values:
            position = 0
            for letter in word:
                position = position * len(self._letters) + self._letters.index(letter)
            numerators = map(int, self._lines[position].split())
            self._values[word] = {
                monomial: narrow(fmpq(numerator, denominator))
                for monomial, numerator, denominator in zip(
                    self.monomials, numerators, self._denominators, strict=True
                )
                if numerator
            }
        return self._values[word]


table = lru_cache(maxsize=32)(Table)


def look_up(word: Word) -> Constant | None:
    """Return the regularised G(word; 1) in the basis, or ``None`` past the tables."""
    if not word:
        return ONE
    for family in (MULTIPLE_ZETA, ALTERNATING):
        if len(word) <= family.largest_weight and all(a in family.letters for a in word):
            return table(family, len(word))[word]
    return None


def write_table(
    family: Family, weight: int, values: Mapping[Word, Constant], directory: Path
) -> None:
    monomials = sorted({monomial for value in values.values() for monomial in value})
    denominators = [
        lcm(*(int(value.get(monomial, 0).denominator) for value in values.values()))
        for monomial in monomials
    ]
    names = [[[g.kind, *g.arguments] for g in monomial] for monomial in monomials]
    lines = [json.dumps({"monomials": names, "denominators": denominators})]
    for word in product(family.letters, repeat=weight):
        entries = zip(monomials, denominators, strict=True)
        lines.append(" ".join(str(values[word].get(m, 0) * d) for m, d in entries))
    family.path(weight, directory).write_bytes(lzma.compress("\n".join([*lines, ""]).encode()))
