"""Pictures of Feynman graphs."""

from cmath import exp, phase
from collections import Counter
from collections.abc import Hashable, Sequence
from math import atan, cos, pi, sin
from typing import Any

import numpy
from sage.misc.latex import latex
from sage.misc.lazy_import import LazyImport

from sage_mpl.feynman.layout import places
from sage_mpl.feynman.topology import Edge, vertices_of

line = LazyImport("sage.plot.line", "line")  # the imports take longer than most integrals
point = LazyImport("sage.plot.point", "point")
text = LazyImport("sage.plot.text", "text")

Pair = tuple[int, int]
Curve = list[complex]

_SEGMENTS = 40
_TIMES = [k / _SEGMENTS for k in range(_SEGMENTS + 1)]
_LEG_LENGTH = 0.7
_SHARE = 0.45  # of the room between two edges, each may bend into this much
_FRAME = (4.1, 3.0)  # the inches that the graph takes up at the default size
_LABEL_SIZE = 0.26  # in inches, for a label without a mass
_LETTER_WIDTH = 0.11


def _places(pairs: Sequence[Pair], leg_ends: Sequence[int]) -> list[complex]:
    """Lay out the graph, with its first leg on the left."""
    points = places(sorted(set(pairs)))
    axis = sum(points) / len(points) - points[leg_ends[0]] if leg_ends else points[1] - points[0]
    return [z * exp(-1j * phase(axis)) for z in points]


def _opening(pair: Pair, pairs: Sequence[Pair], points: Sequence[complex], side: int) -> float:
    """Return the angle by which a curve may bend left (1) or right (-1), and meet nothing new."""
    angles = [pi / 2]
    for (here, there), sign in ((pair, side), (pair[::-1], -side)):
        neighbours = {v for other in pairs if here in other for v in other} - {here, there}
        chord = points[there] - points[here]
        turns = (sign * phase((points[v] - points[here]) / chord) for v in neighbours)
        angles += [_SHARE * (turn % (2 * pi)) for turn in turns]
    start, end = points[pair[0]], points[pair[1]]
    for z in ((z - start) / (end - start) for v, z in enumerate(points) if v not in pair):
        if 0 < z.real < 1 and side * z.imag >= 0:
            angles.append(2 * atan(2 * _SHARE * abs(z.imag)))
    return min(angles)


def _arc(start: complex, end: complex, angle: float) -> Curve:
    """Return the arc of a circle that leaves the chord at this angle."""
    shape = [
        exp(1j * angle * (1 - t)) * sin(angle * t) / sin(angle) if angle else t for t in _TIMES
    ]
    return [start + (end - start) * z for z in shape]


def _petal(start: complex, tip: complex, angle: float) -> Curve:
    turns = (2 * t - 1 for t in _TIMES)
    return [start + (tip - start) * cos(pi / 2 * t) * exp(1j * angle * t) for t in turns]


def _curves(edges: Sequence[Edge], legs: Sequence[Hashable]) -> tuple[Curve, list[Curve]]:
    """Return the vertices, and the curves of the edges and then the legs.

    In the layout, each leg and each tadpole is an edge to a vertex of its own.
    """
    index = {vertex: i for i, vertex in enumerate(vertices_of(edges))}
    count, pairs = len(index), []
    for u, v in [*edges, *zip(legs, legs, strict=True)]:
        i, j = sorted([index[u], index[v]])
        pairs.append((i, j if i != j else count))
        count += i == j
    points = _places(pairs, [end for _, end in pairs[len(edges) :]])
    sizes, curves = Counter(pairs), []
    for k, pair in enumerate(pairs):
        start, end, size = points[pair[0]], points[pair[1]], sizes[pair]
        if k >= len(edges):
            curves.append(_arc(start, start + (end - start) * _LEG_LENGTH, 0))
            continue
        left, right = (_opening(pair, pairs, points, side) for side in (1, -1))
        if pair[1] >= len(index):
            curves.append(_petal(start, start + (end - start) * 0.8, min(left, right)))
        elif size == 1:
            curves.append(_arc(start, end, 0))
        else:
            # A large bundle needs the room on its freer side for its labels.
            left, right = (min(a, (size - 1) * left, (size - 1) * right) for a in (left, right))
            share = pairs[:k].count(pair) / (size - 1)
            curves.append(_arc(start, end, left - share * (left + right)))
    return points[: len(index)], curves


def _label_places(curves: Sequence[Curve], widths: Sequence[float]) -> list[complex]:
    """Return a point on each edge: clear of other labels, then of curves, and near the middle."""
    points = numpy.array(curves)
    inch = max(numpy.ptp(points.real) / _FRAME[0], numpy.ptp(points.imag) / _FRAME[1])
    inner = slice(_SEGMENTS // 5, _SEGMENTS * 4 // 5 + 1)
    choices, edges = points[:, inner], range(len(widths))
    costs = []
    for i in edges:
        others = numpy.delete(points, i, axis=0).ravel()
        room = abs(choices[i][:, None] - others).min(axis=1, initial=0.25)
        costs.append(0.1 * abs(numpy.array(_TIMES[inner]) - 0.5) - room)

    def overlap(i: int, j: int) -> Any:
        apart = (choices[i][:, None] - choices[j]) / inch
        across = numpy.maximum((widths[i] + widths[j]) / 2 - abs(apart.real), 0)
        return numpy.minimum(across, numpy.maximum(_LABEL_SIZE - abs(apart.imag), 0)) / _LABEL_SIZE

    overlaps = {(i, j): 5 * overlap(i, j) for i in edges for j in edges if i != j}
    neighbours = [[j for j in edges if j != i and overlaps[i, j].any()] for i in edges]

    def cost(i: int, picks: list[int]) -> Any:
        return costs[i] + sum(overlaps[i, j][:, picks[j]] for j in neighbours[i])

    def settled(picks: list[int]) -> list[int]:
        for i in [*edges] * 6:
            picks[i] = cost(i, picks).argmin()
        return picks

    def total(picks: list[int]) -> float:
        return float(sum((costs[i] + cost(i, picks))[picks[i]] for i in edges))

    # Moving one label at a time can get stuck, so start from several arrangements.
    starts = numpy.random.default_rng(0).integers(choices.shape[1], size=(30, len(edges)))
    best = min(map(settled, starts.tolist()), key=total)
    return [complex(choices[i, best[i]]) for i in edges]


def _label_width(mass: Any) -> float:
    return _LABEL_SIZE + (0 if mass.is_trivial_zero() else _LETTER_WIDTH * (len(str(mass)) + 2))


def _pair(z: complex) -> tuple[float, float]:
    return z.real, z.imag


def _label(words: str, position: complex, color: str) -> Any:
    box = {"boxstyle": "round,pad=0.08", "fc": "white", "ec": "none"}
    return text(f"${words}$", _pair(position), color=color, fontsize=12, bounding_box=box)


def draw(
    edges: Sequence[Edge],
    masses: Sequence[Any],
    legs: Sequence[tuple[Hashable, Any]],
    **options: Any,
) -> Any:
    vertices, curves = _curves(edges, [vertex for vertex, _ in legs])
    picture = point(list(map(_pair, vertices)), color="black", size=45, zorder=9)
    positions = _label_places(curves, list(map(_label_width, masses)))
    for i, (curve, mass) in enumerate(zip(curves, masses, strict=False)):
        massive = not mass.is_trivial_zero()
        picture += line(list(map(_pair, curve)), color="black", thickness=3.5 if massive else 1.2)
        words = f"x_{{{i + 1}}}" + (rf"\ ({latex(mass)})" if massive else "")
        picture += _label(words, positions[i], "darkblue")
    for curve, (_, momentum) in zip(curves[len(edges) :], legs, strict=True):
        picture += line([_pair(curve[0]), _pair(curve[-1])], color="gray", linestyle="--")
        picture += _label(latex(momentum), curve[-1], "darkred")
    picture.set_aspect_ratio(1)
    picture.axes(False)
    picture._set_extra_kwds({"figsize": 4.5} | options)
    return picture
