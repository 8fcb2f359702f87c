"""Pictures of Feynman graphs."""

from cmath import exp, phase
from collections import Counter
from collections.abc import Hashable, Sequence
from math import atan, cos, pi, sin
from typing import Any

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


def _places(pairs: Sequence[Pair], leg_ends: Sequence[int]) -> list[complex]:
    """Lay out the graph, with its first leg on the left."""
    points = places(sorted(set(pairs)))
    axis = sum(points) / len(points) - points[leg_ends[0]] if leg_ends else points[1] - points[0]
    return [z * exp(-1j * phase(axis)) for z in points]


def _opening(pair: Pair, pairs: Sequence[Pair], points: Sequence[complex]) -> float:
    """Return the angle by which a curve may leave the straight edge, and meet nothing new."""
    angles = [pi / 2]
    for here, there in (pair, pair[::-1]):
        neighbours = {v for other in pairs if here in other for v in other} - {here, there}
        chord = points[there] - points[here]
        angles += [_SHARE * abs(phase((points[v] - points[here]) / chord)) for v in neighbours]
    start, end = points[pair[0]], points[pair[1]]
    for z in ((z - start) / (end - start) for v, z in enumerate(points) if v not in pair):
        if 0 < z.real < 1:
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
        elif pair[1] >= len(index):
            curves.append(_petal(start, start + (end - start) * 0.8, _opening(pair, pairs, points)))
        else:
            side = 1 - 2 * pairs[:k].count(pair) / (size - 1) if size > 1 else 0
            curves.append(_arc(start, end, side and side * _opening(pair, pairs, points)))
    return points[: len(index)], curves


def _label_place(curve: Curve, obstacles: Curve) -> complex:
    """Return a point near the middle of a curve, but away from the other curves."""

    def merit(k: int) -> float:
        room = min((abs(curve[k] - z) for z in obstacles), default=1)
        return min(room, 0.25) - 0.1 * abs(k / _SEGMENTS - 0.5)

    return curve[max(range(_SEGMENTS // 5, _SEGMENTS * 4 // 5 + 1, 2), key=merit)]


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
    for i, (curve, mass) in enumerate(zip(curves, masses, strict=False)):
        massive = not mass.is_trivial_zero()
        picture += line(list(map(_pair, curve)), color="black", thickness=3.5 if massive else 1.2)
        words = f"x_{{{i + 1}}}" + (rf"\ ({latex(mass)})" if massive else "")
        obstacles = [z for other in curves if other is not curve for z in other]
        picture += _label(words, _label_place(curve, obstacles), "darkblue")
    for curve, (_, momentum) in zip(curves[len(edges) :], legs, strict=True):
        picture += line([_pair(curve[0]), _pair(curve[-1])], color="gray", linestyle="--")
        picture += _label(latex(momentum), curve[-1], "darkred")
    picture.set_aspect_ratio(1)
    picture.axes(False)
    picture._set_extra_kwds({"figsize": 4.5} | options)
    return picture
