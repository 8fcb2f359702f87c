"""Try the periods of all eleven irreducible seven-loop phi^4 graphs, as one batch.

Completed, they are the four-regular graphs on nine vertices that no three vertices separate, and
no four edges cut into two larger parts (Schnetz, arXiv:0801.2856).
"""

import argparse
import random
from collections.abc import Iterator
from itertools import combinations

from sage_mpl import FeynmanGraph, Job, run_batch
from sage_mpl.all import Graph

VERTICES = range(9)
FOUR_REGULAR_GRAPHS = 16  # on nine vertices, OEIS A006820


def four_regular_graphs() -> Iterator[Graph]:
    """Walk among them by exchanging the ends of two edges."""
    choose, seen = random.Random(0), set()
    edges = {frozenset((v, (v + step) % 9)) for v in VERTICES for step in (1, 2)}
    while len(seen) < FOUR_REGULAR_GRAPHS:
        old = choose.sample(sorted(map(sorted, edges)), 2)
        (a, b), (c, d) = old[0], choose.sample(old[1], 2)
        new = {frozenset((a, c)), frozenset((b, d))}
        if len({a, b, c, d}) == 4 and not new & edges:
            edges = edges - set(map(frozenset, old)) | new
            graph = Graph(list(map(tuple, edges))).canonical_label(algorithm="sage")
            if graph.graph6_string() not in seen:
                seen.add(graph.graph6_string())
                yield graph


def is_irreducible(graph: Graph) -> bool:
    parts = [set(part) for size in (2, 3, 4) for part in combinations(VERTICES, size)]
    return all(len(graph.edge_boundary(part)) > 4 for part in parts) and all(
        graph.subgraph(set(VERTICES) - part).is_connected() for part in parts if len(part) == 3
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", help="where the results are kept")
    parser.add_argument("--limit", type=float, default=300, help="seconds for one graph")
    arguments = parser.parse_args()
    completed = sorted(filter(is_irreducible, four_regular_graphs()), key=Graph.graph6_string)
    jobs = {}
    for number, graph in enumerate(completed, start=1):
        edges = [edge for edge in graph.edges(labels=False, sort=True) if 8 not in edge]
        jobs[f"graph-{number}"] = Job(FeynmanGraph(edges).period)
    results = run_batch(jobs, arguments.directory, time_limit=arguments.limit, memory_limit="8 GB")
    for name, graph in zip(jobs, completed, strict=True):
        if name in results:
            value = results[name]
            text = value if value.is_reduced() else f"{len(value.terms())} unreduced terms"
            print(f"{name} {graph.graph6_string()} {results.seconds[name]:.1f} s: {text}")
            print(f"  = {value.n(digits=15)}", flush=True)
    print(results)


if __name__ == "__main__":
    main()
