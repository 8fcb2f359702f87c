"""Where the path from the base point meets the zeros of letters, and on which side it passes.

The path moves the last variable first. It can leave the region where a letter P is positive and
come back: once through a factor of P at earlier variables 0, and once through P itself. Both must
be passed on the same side of P, or the path would wind around a zero that it need not have met.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from math import factorial
from typing import Any, NamedTuple

from flint import fmpq

from sage_mpl.hyperlogs.values.sides import Ranking
from sage_mpl.words.shuffle import Word

Sign = Callable[[Any], int]  # of a polynomial at the end of the path; 0 if it is not real there
Choice = tuple[int, ...]  # a side for each crossing


@dataclass
class Crossing:
    """A root of a letter on the path of one variable. The letter x has it at 0, for x < 0.

    The side 1 is that of the principal values: ``ratio + i0``, or ``x + i0``.
    """

    variable: int
    letter: Any
    ratio: Any  # the root divided by the variable
    pushes: dict[int, int]  # the side that +i0 in each variable leads to
    overruled: set[tuple[int, int]] = field(default_factory=set)  # pushes this path cannot follow

    def side(self, ranking: Ranking) -> int:
        sides = (side * self.pushes[k] for k, side in ranking if self.pushes.get(k))
        return next(sides, ranking[-1][1])


def choice_of(crossings: Sequence[Crossing], ranking: Ranking) -> Choice:
    return tuple(crossing.side(ranking) for crossing in crossings)


def overruled_variables(crossings: Sequence[Crossing], ranking: Ranking) -> frozenset[int]:
    """Return the variables that would pass a letter on its other side, on another path."""
    sides = dict(ranking)
    return frozenset(
        k
        for each in crossings
        for k, push in each.overruled
        if push * sides[k] != each.side(ranking)
    )


def _leading_parts(polynomial: Any, i: int) -> Iterator[Any]:
    """Yield the coefficients of the monomials in the first i variables, from the largest at 0."""
    terms = sorted((tuple(powers), c) for powers, c in polynomial.dict().items())
    for _, group in groupby(terms, lambda term: term[0][:i]):
        yield polynomial.parent()({(0,) * i + powers[i:]: c for powers, c in group})


def linear_pushes(letter: Any, i: int, sign: Sign) -> dict[int, int]:
    """Return the pushes on the root of a letter that is linear in the variable i."""
    generators = letter.parent().gens()
    constant, slope = (letter.coefficient({generators[i]: k}) for k in (0, 1))
    direction = sign(generators[i])
    pushes = {i: -direction}
    for k, x in enumerate(generators):
        if k != i and letter.degree(x) > 0:
            motion = constant * slope.derivative(x) - slope * constant.derivative(x)
            pushes[k] = direction * next(filter(None, map(sign, _leading_parts(motion, i))), 0)
    return pushes


def link(crossings: Sequence[Crossing], letters: Sequence[Sequence[Any]], sign: Sign) -> None:
    """Leave each letter only the pushes that all its crossings can follow."""
    groups: list[tuple[set[Any], set[int]]] = []  # letters, and the variables that split them
    for crossing in crossings:
        i, members, splitting = crossing.variable, {crossing.letter}, set()
        x = crossing.letter.parent().gen(i)
        for parent in (letter for each in letters[:i] for letter in each):
            if parent.degree(x) > 0 and crossing.letter.divides(next(_leading_parts(parent, i))):
                members.add(parent)
                pushes = linear_pushes(parent, i, sign) if parent.degree(x) == 1 else {}
                for k, y in enumerate(x.parent().gens()):
                    push, own = pushes.get(k, 0), crossing.pushes.get(k, 0)
                    if k != i and parent.degree(y) > 0 and not (push and push == own):
                        splitting.add(k)
                        if sign(parent) < 0:
                            both = {push, sign(parent.derivative(y))} - {0}
                            crossing.overruled |= {(k, each) for each in both}
        if len(members) > 1:
            for group in [group for group in groups if group[0] & members]:
                groups.remove(group)
                members, splitting = members | group[0], splitting | group[1]
            groups.append((members, splitting))
    for members, splitting in groups:
        for crossing in (each for each in crossings if each.letter in members):
            if kept := {k: p for k, p in crossing.pushes.items() if p and k not in splitting}:
                if sign(crossing.letter) < 0:
                    crossing.overruled |= {
                        e for e in crossing.pushes.items() - kept.items() if e[1]
                    }
                crossing.pushes = kept


class Detour(NamedTuple):
    """The term factor * (-2 pi i)^turns * G(rest) * the integrals from each root to the end."""

    factor: fmpq
    turns: int
    legs: tuple[tuple[Any, Word], ...]
    rest: Word


def detours(word: Word, roots: Sequence[Any], origin: Any = None) -> Iterator[Detour]:
    """Write G(word) with the side -1 at ``roots``, in the order of the path, by principal values.

    The path gains a loop from its end around each root. ``origin`` is the letter 0, if the
    logarithm of the argument has the side -1 too.
    """
    if not roots:
        for k in range(len(word) + 1):
            if all(origin is not None and letter == origin for letter in word[len(word) - k :]):
                yield Detour(fmpq(1, factorial(k)), k, (), word[: len(word) - k])
        return
    *earlier, root = roots
    yield from detours(word, earlier, origin)
    for start in range(len(word)):
        for stop in range(start + 1, len(word) + 1):
            if word[stop - 1] != root:
                break
            for end in range(stop, len(word) + 1):
                factor = fmpq((-1) ** (end - stop), factorial(stop - start))
                legs = tuple((root, leg) for leg in (word[:start], word[stop:end][::-1]) if leg)
                for inner in detours(word[end:], earlier, origin):
                    turns = inner.turns + stop - start
                    yield Detour(factor * inner.factor, turns, legs + inner.legs, inner.rest)
