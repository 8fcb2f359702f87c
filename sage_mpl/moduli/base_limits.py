"""The regularised limit of G(a1, ..., an; z) at the base point, for rational functions a_i and z.

The coordinate s = t/(z - t) stretches the path to (0, infinity). Near the base point each pole is a
number times a monomial, so the path falls into one piece for each monomial, and Chen's formula
puts the pieces together. The path passes below the poles that lie on it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import prod

from sage_mpl.algebra.constants import (
    ONE,
    Constant,
    divided_powers,
    linear_combination,
    multiply,
    rational_log,
)
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Rational, add_entry, add_multiple, narrow, ratio, scaled
from sage_mpl.periods.values.at_one import value_at_one
from sage_mpl.periods.values.transport import half_line_value, path_value
from sage_mpl.reduction.conditions import LeadingTerm, leading_term
from sage_mpl.words.shuffle import Word

Form = tuple[tuple[Rational, int], ...]  # the sum of residue * dlog(s - pole), as pairs
Forms = tuple[Form, ...]


def _integral(forms: Forms, value: Callable[[Word], Constant]) -> Constant:
    """Extend the values of words to a word of forms."""
    return linear_combination(
        (prod(residue for _, residue in choice), value(tuple(pole for pole, _ in choice)))
        for choice in product(*forms)
    )


def _end_factors(log: Constant, residues: Sequence[int]) -> Iterator[tuple[int, Constant]]:
    """Yield what the first letters contribute when the logarithm at their end shifts by ``log``."""
    count = next((i for i, r in enumerate(residues) if not r), len(residues)) if log else 0
    for k, power in enumerate(divided_powers(log, count + 1)):
        yield k, scaled(prod(residues[:k]), power)


def _rescaled(
    log: Constant,
    at_end: Sequence[int],
    at_start: Sequence[int],
    inner: Callable[[slice], Constant],
) -> Constant:
    """
    Return an integral from its ``inner`` parts, in a coordinate that is exp(log) times as large.

    The residues of each letter at both ends of the path tell how the regularisation changes.
    """
    total: Constant = {}
    for i, left in _end_factors(log, at_end):
        for k, right in _end_factors(log, at_start[i:][::-1]):
            middle = inner(slice(i, len(at_end) - k))
            add_multiple(total, 1, multiply(multiply(left, right), middle))
    return total


@lru_cache(maxsize=2**14)
def _on_half_line(forms: Forms) -> Constant:
    """Return the regularised integral from 0 to infinity. The result is shared."""
    poles = {pole for form in forms for pole, _ in form} - {0}
    if len(poles) > 1:  # four points and more, whose constants are no multiple zeta values
        return _integral(forms, half_line_value)
    if not poles:
        return {} if forms else ONE
    (pole,) = poles
    at_zero = [dict(form).get(0, 0) for form in forms]
    at_infinity = [-sum(residue for _, residue in form) for form in forms]
    # In s = -pole*t/(1 - t), the three points are 0, 1 and infinity.
    moved = tuple(
        tuple((point, residue) for point, residue in enumerate(pair) if residue)
        for pair in zip(at_zero, at_infinity, strict=True)
    )
    log = scaled(-1, rational_log(ratio(-1, pole)))
    return _rescaled(log, at_infinity, at_zero, lambda part: _integral(moved[part], value_at_one))


def _form_at_scale(pole: LeadingTerm | None, scale: tuple[int, ...]) -> Form:
    """Return dlog(s - pole), where smaller poles look like 0 and larger ones are not seen."""
    if pole is None or not pole.coefficient:
        return () if pole is None else ((0, 1),)
    if pole.exponents == scale:
        return ((pole.coefficient, 1),)
    return ((0, 1),) if pole.exponents > scale else ()


def _stretched(poles: Sequence[LeadingTerm | None], minus_one: LeadingTerm) -> Constant:
    """Integrate the forms dlog((s - pole)/(s + 1)), where ``None`` is the pole at infinity."""
    scales = {pole.exponents for pole in [*poles, minus_one] if pole and pole.coefficient}
    tails: list[Constant] = [{} for _ in poles] + [ONE]  # the integrals of the word's last letters
    for scale in sorted(scales, reverse=True):
        forms = []
        for pole in poles:
            form = dict(_form_at_scale(pole, scale))
            for point, _ in _form_at_scale(minus_one, scale):
                add_entry(form, point, -1)
            forms.append(tuple(form.items()))
        tails = [
            linear_combination(
                (1, multiply(_on_half_line(tuple(forms[start:cut])), tails[cut]))
                for cut in range(start, len(tails))
                if tails[cut] and all(forms[start:cut])
            )
            for start in range(len(tails))
        ]
    return tails[0]


class BaseLimits:
    """
    The limits of hyperlogarithms whose arguments and letters are positions among ``points``.

    Beyond the tables a constant has many forms, whose equality cannot be proved. So that results
    compare, a function that is ``written`` with constant ratios gets the form of that number.
    """

    def __init__(self, points: Sequence[Scalar], written: Iterable[Word]) -> None:
        self._points = points
        self._minus_one = leading_term(Scalar(points[0].alphabet, -1))
        self._poles: dict[tuple[int, int], LeadingTerm | None] = {}
        self._numbers: dict[tuple[int, Word], Word] = {}
        for argument, *word in written:
            ratios = [points[letter] / points[argument] for letter in word]
            if all(a.is_number() for a in ratios):
                numbers = tuple(narrow(a.number) for a in ratios)
                for k in range(len(word) + 1):
                    self._numbers[argument, tuple(word[:k])] = numbers[:k]

    def _pole(self, argument: int, letter: int) -> LeadingTerm | None:
        if (argument, letter) not in self._poles:
            z, a = self._points[argument], self._points[letter]
            self._poles[argument, letter] = leading_term(a / gap) if (gap := z - a) else None
        return self._poles[argument, letter]

    def _at_one(self, argument: int, word: Word) -> Constant:
        """Return the limit of G(word/argument; 1)."""
        if (numbers := self._numbers.get((argument, word))) is not None:
            return path_value(numbers) if any(0 < a < 1 for a in numbers) else value_at_one(numbers)
        poles = [self._pole(argument, letter) for letter in word]
        if self._minus_one in poles:  # a letter tends to infinity, and its form to 0
            return {}
        return _stretched(poles, self._minus_one)

    def __call__(self, argument: int, word: Word) -> Constant:
        log = rational_log(leading_term(self._points[argument]).coefficient)
        at_end = [-(letter == argument) for letter in word]
        at_start = [int(not self._points[letter]) for letter in word]
        return _rescaled(log, at_end, at_start, lambda part: self._at_one(argument, word[part]))
