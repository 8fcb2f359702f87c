"""The sides of branch cuts that a user chooses, and whether they settle a value."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.values.arguments import named_values

# Variables with the signs of their imaginary parts, each infinitely smaller than the one before.
Ranking = tuple[tuple[int, int], ...]


class AmbiguousSideWarning(UserWarning):
    """
    A value on a cut depends on how the imaginary parts of several variables compare.

    EXAMPLES::

        sage: y = var('y')
        sage: f = Hyperlogarithms('x, y')(log(1 + x - y))
        sage: f.evaluate({x: 1, y: 3}, side=1, digits=5).imag()
        doctest:warning...AmbiguousSideWarning: the sides of x and y disagree...
        [-3.14... +/- ...]
        sage: f.evaluate({x: 1, y: 3}, side={x: 1}, digits=5).imag()
        [3.14... +/- ...]
    """


def side_list(names: tuple[str, ...], side: int | Mapping[Any, int]) -> list[int]:
    given = (
        named_values(names, side, {}) if isinstance(side, Mapping) else dict.fromkeys(names, side)
    )
    if any(value not in (-1, 0, 1) for value in given.values()):
        raise MPLError(f"a side is 1 for +i0 or -1 for -i0, not {side}")
    return [int(given.get(name, 0)) for name in names]


class Verdict(NamedTuple):
    """The imaginary parts to use, and the variables whose other parts would give another value."""

    ranking: Ranking
    doubtful: frozenset[int] = frozenset()


def ranked(sides: Sequence[int], default: int = 1) -> Ranking:
    """Put the given sides before the others, and later variables before earlier ones.

    A last entry, for no variable, serves the cuts along which every imaginary part slides.
    """
    order = sorted(range(len(sides)), key=lambda k: (not sides[k], -k))
    return *((k, sides[k] or default) for k in order), (len(sides), default)


def _led_by(ranking: Ranking, k: int, side: int) -> Ranking:
    return (k, side), *(entry for entry in ranking if entry[0] != k)


def settle(sides: Sequence[int], agree: Callable[[Ranking, Ranking], bool]) -> Verdict | None:
    """Return ``None`` if the value depends on a side that was not given."""
    ranking = ranked(sides)
    if not agree(ranking, ranked(sides, -1)):
        return None
    doubtful = set()
    for k, side in enumerate(sides):
        if not side and not agree(ranking, tuple((j, -s if j == k else s) for j, s in ranking)):
            doubtful.add(k)
    given = [(k, side) for k, side in enumerate(sides) if side]
    if not all(agree(ranking, _led_by(ranking, *entry)) for entry in given):
        for k, side in given:
            if not agree(_led_by(ranking, k, side), _led_by(ranking, k, -side)):
                doubtful.add(k)
    return Verdict(ranking, frozenset(doubtful))


def cut_error(names: Sequence[str], sides: Sequence[int]) -> MPLError:
    missing = [name for name, side in zip(names, sides, strict=True) if not side]
    hint = f", also for {' or '.join(missing)}" if any(sides) and missing else ""
    return MPLError(f"the point lies on a branch cut: choose a side with evaluate(){hint}")


def warn_of_doubts(names: Sequence[str], sides: Sequence[int], doubtful: Iterable[int]) -> None:
    for is_given in (True, False):
        listed = [names[k] for k in sorted(doubtful) if bool(sides[k]) == is_given]
        if not listed:
            continue
        variables = " and ".join(filter(None, [", ".join(listed[:-1]), listed[-1]]))
        message = (
            f"the sides of {variables} disagree about a cut, and the later variable prevails: "
            "give the side of one alone, in a dictionary"
            if is_given
            else f"the value holds if {variables} lie on the same side of their cuts: give their "
            "sides to evaluate()"
        )
        warnings.warn(message, AmbiguousSideWarning, stacklevel=4)
