"""Pictures of Feynman graphs."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from sage.misc.latex import latex
from sage.misc.lazy_import import LazyImport
from sage.misc.randstate import seed

from sage_mpl.feynman.topology import Edge, numbered_graph, vertices_of

line = LazyImport("sage.plot.line", "line")  # the imports take longer than most integrals
point = LazyImport("sage.plot.point", "point")
text = LazyImport("sage.plot.text", "text")

_SEGMENTS = 40


def _positions(edges: Sequence[Edge], legs: Sequence[Hashable]) -> dict[Hashable, complex]:
    """Lay out the graph together with its legs, which pulls their vertices outwards."""
    ends = [("leg", i) for i in range(len(legs))]
    extended = [*edges, *zip(legs, ends, strict=True)]
    graph = numbered_graph(extended).to_simple()
    with seed(0):
        layout = graph.layout(layout="spring", iterations=1000)
    points = {v: complex(*layout[i]) for i, v in enumerate(vertices_of(extended))}
    axis = points[ends[-1]] - points[ends[0]] if len(ends) > 1 else 1
    lengths = [abs(points[u] - points[v]) for u, v in extended if u != v] or [1]
    unit = axis / abs(axis) * sum(lengths) / len(lengths)
    return {vertex: position / unit for vertex, position in points.items()}


def _curve(start: complex, end: complex, number: int, count: int) -> list[complex]:
    """Return one of ``count`` edges between the same two points."""
    times = [k / _SEGMENTS for k in range(_SEGMENTS + 1)]
    if start == end:
        radius = 0.25j * (number + 1)
        return [start + radius * (1 - (-1) ** (2 * t)) for t in times]
    bend = 1j * (number - (count - 1) / 2) * 2.4 / count
    return [start + (end - start) * (t + bend * t * (1 - t)) for t in times]


def _pair(z: complex) -> tuple[float, float]:
    return z.real, z.imag


def _label(words: str, position: complex, color: str) -> Any:
    return text(f"${words}$", _pair(position), color=color, fontsize=13, background_color="white")


def draw(
    edges: Sequence[Edge],
    masses: Sequence[Any],
    legs: Sequence[tuple[Hashable, Any]],
    **options: Any,
) -> Any:
    places = _positions(edges, [vertex for vertex, _ in legs])
    order = {vertex: i for i, vertex in enumerate(places)}
    pairs = [tuple(sorted(edge, key=order.__getitem__)) for edge in edges]
    counts = Counter(pairs)
    picture = point(
        [_pair(places[v]) for v in vertices_of(edges)], color="black", size=45, zorder=9
    )
    for i, (pair, mass) in enumerate(zip(pairs, masses, strict=True)):
        curve = _curve(places[pair[0]], places[pair[1]], pairs[:i].count(pair), counts[pair])
        massive = not mass.is_trivial_zero()
        picture += line(list(map(_pair, curve)), color="black", thickness=3.5 if massive else 1.2)
        words = f"x_{{{i + 1}}}" + (rf"\ ({latex(mass)})" if massive else "")
        picture += _label(words, curve[_SEGMENTS // 2], "darkblue")
    for i, (vertex, momentum) in enumerate(legs):
        start = places[vertex]
        end = start + (places["leg", i] - start) * 0.7
        picture += line([_pair(start), _pair(end)], color="gray", linestyle="--")
        picture += _label(latex(momentum), end, "darkred")
    picture.set_aspect_ratio(1)
    picture.axes(False)
    picture._set_extra_kwds({"figsize": 4.5} | options)
    return picture
