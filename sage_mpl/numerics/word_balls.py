"""Enclosures of G(word; 1) in ball arithmetic, by Taylor steps along a path from 0 to 1.

Each step stays within half the distance R to the nearest letter. If M bounds the values of a word
and its suffixes at the centre, then M / R^n bounds the n-th Taylor coefficient, which gives the
error of the truncation.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from flint import acb, acb_mat, acb_series, arb, ctx

from sage_mpl.words.shuffle import Word

_ROUNDING_BITS = 10  # rounding spoils these anyway, so the series need not reach them


class PrecisionTooLow(ArithmeticError):
    """The balls are too wide to tell two points apart."""


class Point(NamedTuple):
    """A letter. On the path, ``side`` is the sign of its infinitesimal imaginary part."""

    position: acb
    side: int = 0


@contextmanager
def _series_length(length: int) -> Iterator[None]:
    previous, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = previous


def _distance(centre: acb, positions: Iterable[acb]) -> arb:
    distance = min(((p - centre).abs_lower() for p in positions), default=arb(2))
    if not distance > 0:
        raise PrecisionTooLow
    return distance


def _moments(root: acb | None, reciprocals: list[acb]) -> list[acb]:
    """Return the integrals of u^n / (u - root) over (0, 1), expanded as far as the 1/n reach.

    The root ``None`` is 0, where the integral for n = 0 is not needed.
    """
    if root is None:
        return [acb(0), *reciprocals[:-1]]
    moments, inverse = [acb(0)], 1 / root
    for reciprocal in reversed(reciprocals):
        moments.append((moments[-1] - reciprocal) * inverse)
    return moments[:0:-1]


def _step(
    values: dict[Word, acb], offsets: Mapping[Any, acb | None], step: acb, radius: arb
) -> dict[Word, acb]:
    """Move all ``values``, which hold each suffix before its word, by ``step``.

    ``offsets`` has each letter's position relative to the centre; ``None`` is the centre itself.
    Only proper suffixes are expanded: one matrix product integrates them against all letters.
    """
    rate = (step.abs_upper() / radius).upper()
    length = max(
        2,
        int(
            ((ctx.prec - _ROUNDING_BITS) * arb(2).log() / -rate.log()).upper().ceil().unique_fmpz()
        ),
    )
    tail = (rate**length / (1 - rate)).upper()
    roots = {letter: None if p is None else p / step for letter, p in offsets.items()}
    proper = {word[1:] for word in values if word}
    with _series_length(length):
        divisors = {a: acb_series([-root, 1]) for a, root in roots.items() if root is not None}
        expansions, bounds = {(): acb_series([1])}, {(): arb(1)}
        for word, value in values.items():
            if word and word in proper:
                inner = expansions[word[1:]]
                if word[0] in divisors:
                    expansions[word] = (inner / divisors[word[0]]).integral() + value
                else:
                    expansions[word] = acb_series(inner.coeffs()[1:]).integral()
                bounds[word] = max(bounds[word[1:]], value.abs_upper())
    rows = [(series.coeffs() + [0] * length)[:length] for series in expansions.values()]
    reciprocals = [acb(1) / n for n in range(1, length + 1)]
    moments = acb_mat([_moments(root, reciprocals) for root in roots.values()] or [[0] * length])
    increments = dict(zip(expansions, (acb_mat(rows) * moments.transpose()).tolist(), strict=True))
    columns = {letter: i for i, letter in enumerate(roots)}
    numbers = [step, *values.values(), *(p for p in offsets.values() if p is not None)]
    is_real = all(number.imag.is_zero() for number in numbers)
    moved = {(): acb(1)}
    for word, value in values.items():
        if word:
            error = arb(0, (bounds[word[1:]] * tail).upper())
            moved[word] = (
                value + increments[word[1:]][columns[word[0]]] + acb(error, 0 if is_real else error)
            )
    return moved


def _leave_origin(
    words: Iterable[Word], positions: Mapping[Any, acb], origin: int
) -> tuple[acb, dict[Word, acb]]:
    """Take the first step, from the letter ``origin``, which ``positions`` places at 0."""
    suffixes = {word[start:] for word in words for start in range(len(word) + 1)}
    values = dict.fromkeys(sorted(suffixes, key=len), acb(0))
    offsets = {a: None if a == origin else p for a, p in positions.items()}
    radius = _distance(acb(0), (p for p in offsets.values() if p is not None))
    with ctx.workprec(8):  # a short number, so that 1 - step is exact
        step = acb(min((radius / 2).lower(), arb(1) / 2))
    return step, _step(values, offsets, step, radius)


def _walk(
    values: dict[Word, acb], positions: Mapping[Any, acb], centre: acb, target: acb
) -> dict[Word, acb]:
    """Move along the straight line between two exact points."""
    while centre != target:
        radius = _distance(centre, positions.values())
        rest = target - centre
        fraction = radius / 2 / abs(rest)
        following = (centre + rest * fraction).mid() if fraction < 1 else target
        if not 0 < abs(following - centre) < radius * 3 / 4:
            raise PrecisionTooLow
        offsets = {letter: position - centre for letter, position in positions.items()}
        values, centre = _step(values, offsets, following - centre, radius), following
    return values


def _waypoints(points: Mapping[Any, Point]) -> list[acb]:
    """Return the corners of a path that goes around the letters on the interval."""
    sides = {point.side for point in points.values()} - {0}
    if len(sides) == 1 and all(point.position.imag.is_zero() for point in points.values()):
        return [acb(1, -sides.pop()) / 2]
    corners = []
    on_path = [(a, point) for a, point in points.items() if point.side]
    for letter, point in sorted(on_path, key=lambda entry: entry[1].position.real.mid()):
        others = [other.position for a, other in points.items() if a != letter]
        gap = (_distance(point.position, [acb(0), acb(1), *others]) / 2).lower()
        centre = acb(point.position.real.mid())
        corners += [centre - gap, centre - acb(0, point.side * gap), centre + gap]
    return [corner.mid() for corner in corners]


def evaluate_words(words: Iterable[Word], points: Mapping[Any, Point]) -> dict[Word, acb]:
    """Return G(word; 1) for convergent words, at FLINT's working precision.

    The letters 0 and 1 stand for themselves; ``points`` places the others.
    """
    words = list(words)
    used = {letter for word in words for letter in word}
    points = {a: Point(acb(a)) if a in (0, 1) else points[a] for a in used}
    positions = {letter: point.position for letter, point in points.items()}
    centre, values = _leave_origin(words, positions, 0)
    mirrored = {letter: 1 - position for letter, position in positions.items()}
    gap, backwards = _leave_origin([word[::-1] for word in words], mirrored, 1)
    if not (1 - gap).is_exact():
        raise PrecisionTooLow
    for target in [*_waypoints(points), 1 - gap]:
        values, centre = _walk(values, positions, centre, target), target
    return {
        word: sum(
            (
                (-1) ** cut * backwards[word[:cut][::-1]] * values[word[cut:]]
                for cut in range(len(word) + 1)
            ),
            acb(0),
        )
        for word in words
    }
