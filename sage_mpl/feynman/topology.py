"""What depends on the edges of a graph alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import Any

from flint import fmpz
from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_mpl.errors import DivergentIntegralError, MPLError
from sage_mpl.feynman.symanzik import Form
from sage_mpl.integration.ordering.orders import FORBIDDEN, Width

Edge = tuple[Hashable, Hashable]


def vertices_of(edges: Iterable[Edge]) -> list[Hashable]:
    return list(dict.fromkeys(vertex for edge in edges for vertex in edge))


def numbered_graph(edges: Sequence[Edge]) -> Any:
    """Return a Sage graph on the positions of the vertices, with positions as edge labels."""
    index = {vertex: i for i, vertex in enumerate(vertices_of(edges))}
    labelled = [(index[u], index[v], i) for i, (u, v) in enumerate(edges)]
    return Graph(labelled, format="list_of_edges", loops=True, multiedges=True)


def check_connected(edges: Sequence[Edge]) -> None:
    vertices = vertices_of(edges)
    reached = numbered_graph(edges).connected_component_containing_vertex(0, sort=True)
    if apart := [vertex for i, vertex in enumerate(vertices) if i not in reached]:
        raise MPLError(f"the graph is disconnected: no edge leads from {vertices[0]!r} to {apart}")


def propagator_forms(
    edges: Sequence[Edge], inflows: dict[Hashable, list[Any]], count: int
) -> list[Form]:
    """Route the loop momenta and ``count`` external ones, and return the square in each edge."""
    vertices = vertices_of(edges)
    incidence = matrix(QQ, [[(w == u) - (w == v) for u, v in edges] for w in vertices])
    sources = matrix(QQ, [inflows.get(vertex, [0] * count) for vertex in vertices])
    flows = incidence.right_kernel_matrix().stack(incidence.solve_right(sources).transpose())
    return [
        {(i, j): a * b for i, a in flow.dict().items() for j, b in flow.dict().items()}
        for flow in flows.columns()
    ]


def describe_subgraph(edges: Sequence[Edge], chosen: Iterable[int]) -> str:
    return "the subgraph of the edges " + ", ".join(f"x{i + 1} = {edges[i]}" for i in chosen)


def check_primitive(edges: Sequence[Edge]) -> None:
    """A smallest divergent subgraph has all edges between its vertices, so only those are tried."""
    vertices = vertices_of(edges)
    loops = len(edges) - len(vertices) + 1
    if len(edges) != 2 * loops:
        raise MPLError(
            f"a graph with a period has twice as many edges as loops, but this one has "
            f"{len(edges)} edges and {loops} loops: use integral() instead"
        )
    for size in range(1, len(vertices)):
        for subset in map(set, combinations(vertices, size)):
            inside = [i for i, (u, v) in enumerate(edges) if u in subset and v in subset]
            if inside and len(inside) >= 2 * (size - 1):
                raise DivergentIntegralError(
                    f"the graph is not primitive, since {describe_subgraph(edges, inside)} "
                    "diverges: use integral() instead"
                )


def equal_period_graphs(edges: Sequence[Edge]) -> Iterator[list[Edge]]:
    """Yield the graph, and the others that have the same four-regular completion."""
    graph = numbered_graph(edges)
    plain = [(u, v) for u, v, _ in sorted(graph.edges(sort=False), key=lambda edge: edge[2])]
    yield plain
    degrees = Counter(vertex for edge in plain for vertex in edge)
    if max(degrees.values()) > 4 or len(degrees) < 4:
        return
    apex = len(degrees)
    completed = plain + [(v, apex) for v, degree in degrees.items() for _ in range(4 - degree)]
    for vertex in range(apex):
        yield [edge for edge in completed if vertex not in edge]


def boundary_width(edges: Sequence[Edge], anchored: Iterable[Hashable] = ()) -> Width:
    """Count the partitions of the vertices that join a set of edges to the rest or to a leg."""
    anchored = set(anchored)
    stars = [
        sum(1 << i for i, edge in enumerate(edges) if vertex in edge)
        | (vertex in anchored) << len(edges)
        for vertex in vertices_of(edges)
    ]

    @cache
    def width(subset: int) -> int:
        return int(fmpz.bell_number(sum(1 for star in stars if star & subset and star & ~subset)))

    return width


def glued_width(edges: Sequence[Edge], glue: Edge) -> Width:
    """Return the width with one more edge, which has to come second to last."""
    count, plain = len(edges), boundary_width([*edges, glue])

    def width(subset: int) -> int:
        is_in_place = bool(subset >> count) == (subset.bit_count() >= count)
        return plain(subset) if is_in_place else FORBIDDEN

    return width
