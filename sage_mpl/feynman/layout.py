"""Places for the vertices of a graph, such that straight edges stay clear of them."""

from collections.abc import Sequence
from typing import Any

import numpy
from sage.graphs.graph import Graph

_STARTS = 24
_STEPS = 240
_ROOM = 0.6  # an edge repels the vertices within this distance; its own length is about 1
_ENOUGH_ROOM = 0.3


def _offsets(points: Any, edges: Any) -> tuple[Any, Any]:
    """Return the vector from each edge to each vertex, and where on the edge it begins.

    The axes are the layout, the vertex and the edge. An edge is far from its own ends.
    """
    start, end = points[:, None, edges[:, 0]], points[:, None, edges[:, 1]]
    relative = points[:, :, None] - start
    along = numpy.clip((relative / (end - start)).real, 0, 1)
    is_end = (numpy.arange(points.shape[1])[:, None, None] == edges).any(axis=2)
    return numpy.where(is_end, 1e3, relative - along * (end - start)), along


def _unfolded(distances: Any) -> Any:
    """Return the classical scaling of the distances, in which a chain of edges is straight."""
    centring = numpy.eye(len(distances)) - 1 / len(distances)
    values, vectors = numpy.linalg.eigh(-centring @ distances**2 @ centring / 2)
    return vectors[:, -2:] * numpy.sqrt(abs(values[-2:])) @ [1j, 1]


def _relaxed(points: Any, edges: Any, distances: Any) -> Any:
    """Move the vertices towards their distances in the graph, and later also away from edges."""
    own = numpy.eye(len(distances))
    weights = (1 - own) / (distances + own) ** 2
    for step in range(_STEPS):
        apart = points[:, :, None] - points[:, None, :]
        pull = weights * (distances / (abs(apart) + 1e-9) - 1) * apart
        force = pull.sum(axis=2) / weights.sum(axis=1)
        if step >= _STEPS // 4:
            offsets, along = _offsets(points, edges)
            push = numpy.maximum(_ROOM / (abs(offsets) + 1e-9) - 1, 0) * offsets
            force += push.sum(axis=2)
            force -= (push * (1 - along)).sum(axis=1) @ own[edges[:, 0]]
            force -= (push * along).sum(axis=1) @ own[edges[:, 1]]
        points = points + force * (0.8 if step < _STEPS // 4 else 0.3 * (1.1 - step / _STEPS))
    return points


def _badness(points: Any, edges: Any, distances: Any) -> Any:
    """Rate each layout by lack of room, then by crossings, then by distortion."""
    room = abs(_offsets(points, edges)[0]).min(axis=(1, 2))
    start, end = points[:, edges[:, 0], None], points[:, edges[:, 1], None]
    first, second = (((p.swapaxes(1, 2) - start) / (end - start)).imag for p in (start, end))
    separates = first * second < -1e-9
    is_leg = (numpy.bincount(edges.ravel())[edges] == 1).any(axis=1)
    crossings = ((separates & separates.swapaxes(1, 2)).sum(axis=2) * (1 + 5 * is_leg)).sum(axis=1)
    lengths = abs(points[:, :, None] - points[:, None, :])
    distortion = (((lengths - distances) / numpy.maximum(distances, 1)) ** 2).mean(axis=(1, 2))
    return 200 * numpy.maximum(_ENOUGH_ROOM - room, 0) + crossings + 10 * distortion


def places(pairs: Sequence[tuple[int, int]]) -> list[complex]:
    """Lay out a connected simple graph on the vertices 0, 1, ..., the same way each time."""
    edges = numpy.array(pairs)
    table = Graph(pairs, format="list_of_edges").distance_all_pairs()
    distances = numpy.array([[float(table[u][v]) for v in sorted(table)] for u in sorted(table)])
    starts = numpy.random.default_rng(0).normal(size=(_STARTS, len(distances), 2)) @ [1, 1j]
    starts[: _STARTS // 4] = _unfolded(distances) + starts[: _STARTS // 4] / 100
    layouts = _relaxed(starts, edges, distances)
    return list(map(complex, layouts[_badness(layouts, edges, distances).argmin()]))
