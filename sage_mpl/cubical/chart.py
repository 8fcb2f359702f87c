"""Cubical coordinates as rational functions of other variables, and the return from them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from sage_mpl.algebra.constants import Constant, rational
from sage_mpl.algebra.letters import Alphabet, Exponents
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import add_row, scaled
from sage_mpl.moduli import word_calculus as words
from sage_mpl.moduli.fibration import Legs, PathIntegrals, legs
from sage_mpl.reduction.conditions import corner, leading_term
from sage_mpl.words.shuffle import Word


@lru_cache(maxsize=2**14)
def _corner_value(word: Word, approaches: tuple[words.Approach, ...]) -> Constant:
    """Return the limit of a hyperlogarithm in x_m, first at x_m = 1 and then in the others."""
    m = len(approaches) + 1
    symbol = {w: rational(c) for w, c in words.symbol(m, word).items()}
    return words.multiple_limit(symbol, [words.Approach(m, 1), *approaches]).get((), {})


class Chart:
    """
    The coordinates x_1, ..., x_(m-1) as functions of the variables after ``variable``.

    They are given by their ``products`` x_(m-1), x_(m-2)*x_(m-1), and so on. The place of
    ``variable`` is taken by x_m. ``value_at_one`` sends a word on the fibre to its regularised
    value at x_m = 1, in the later variables.
    """

    def __init__(self, alphabet: Alphabet, variable: int, products: Sequence[Scalar]) -> None:
        self.alphabet, self.variable, self.m = alphabet, variable, len(products) + 1
        # The letter of length j on the fibre is dp/(1 - p) for p = products[j] * x_m.
        self.products = [Scalar(alphabet), Scalar(alphabet), *products]
        self._pullbacks: dict[int, Exponents] = {}
        self._corners: dict[Word, tuple[words.Approach, ...]] = {}
        self.later = range(variable + 1, len(alphabet.names))
        self.value_at_one = PathIntegrals(self.later, self._differential, self._base_value)

    def _pullback(self, letter: int) -> Exponents:
        """Return a form of Omega_m at x_m = 1, as a combination of dlogs."""
        if letter not in self._pullbacks:
            level, length = words.level_and_length(letter)
            after = self.m - level
            p = self.products[after + max(length, 1)] / self.products[after]
            form = scaled(-1, (1 - p).factored().exponents) if length else p.exponents
            self._pullbacks[letter] = form
        return self._pullbacks[letter]

    def _differential(self, word: Word) -> Iterator[tuple[Legs, Word]]:
        forms: dict[Word, Exponents] = {}
        for (letter, shorter), c in words.total_connection(self.m, word).items():
            add_row(forms, shorter, c, self._pullback(letter))
        return ((legs(self.alphabet, form), shorter) for shorter, form in forms.items())

    def _base_value(self, word: Word) -> Constant:
        """Return the value at the tangential base point, in the coordinates that the word needs."""
        lengths = tuple(sorted(set(word) - {0, 1}))
        if lengths and leading_term(self.products[lengths[-1]]).limit() == 0:
            return {}  # one of the letters vanishes there
        if lengths not in self._corners:
            order = corner([self.products[j] for j in lengths], self.alphabet.names[self.variable])
            self._corners[lengths] = tuple(words.Approach(level, 1, c) for level, c in order)
        renumbered = tuple((0, 1, *lengths).index(j) for j in word)
        return _corner_value(renumbered, self._corners[lengths])
