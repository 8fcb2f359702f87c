"""The benchmark integrals, each over (0, infinity) in the order given."""

from typing import Any, NamedTuple

from sage_mpl import FeynmanGraph
from sage_mpl.all import SR, prod

EPS = SR.symbol("eps")


class Integral(NamedTuple):
    """The integral of prod P^(n + m*eps), from the triples (P, n, m)."""

    factors: list[tuple[Any, int, int]]
    variables: list[str]
    order: int | None = None
    projective: bool = False

    def integrand(self) -> Any:
        return prod(SR(base) ** (n + m * EPS) for base, n, m in self.factors)


def zigzag_edges(loops: int) -> list[tuple[int, int]]:
    edges = [(i, j) for j in range(loops + 1) for i in (j - 2, j - 1) if i >= 0]
    return [*edges, (0, loops)]


def zigzag(loops: int) -> Integral:
    first, _ = FeynmanGraph(zigzag_edges(loops)).symanzik_polynomials()
    return Integral([(first, -2, 0)], list(first.parent().variable_names()), projective=True)


def smirnov(order: int) -> Integral:
    """Smirnov's benchmark, as HyperFLINT has it."""
    t1, t2, t3, t4, t5 = SR.var("t1 t2 t3 t4 t5")
    shared = t3 * (1 + t1 + t2) + t2 * t4 * t5
    factors = [(t1, 0, 3), (t2, 2, 5), (t3, 4, -87), (t4, 2, -12), (t5, 1, 19)]
    factors += [(t1 + t2 + t3, -2, -17), (1 + t5, -1, 9), (shared, -2, 24)]
    factors += [(shared + t2 * t4, -2, 50), (t3 * (t1 + t2 + t3) + (t2 + t3) * t4 * t5, -2, -3)]
    return Integral(factors, ["t4", "t5", "t1", "t2", "t3"], order)


def soft(order: int) -> Integral:
    """Minus (8.68) of Anastasiou, Duhr, Dulat and Mistlberger, arXiv:1302.4379."""
    t1, t2, v1, v2, v3 = SR.var("t1 t2 v1 v2 v3")
    a, b = 1 + t1, 1 + t2
    large = (1 + v1) * (a + t2 + a * b * v3) + v2 * (a + t2 + a * b * v1) * (1 + b * v3)
    factors = [(t1, 2, -4), (t2, 1, -2), (v1, 0, -1), (v2, 1, -3), (v3, 0, -1), (a, -1, 1)]
    factors += [(1 + v1, -1, 2), (1 + b * v3, 1, -3), (1 + v3 + v2 * (1 + b * v3), 0, 1)]
    return Integral([*factors, (large, -3, 3)], ["t1", "v1", "v2", "v3", "t2"], order)


def beukers(n: int) -> Integral:
    """Beukers' integral for zeta(3), with each (0, 1) stretched to (0, infinity)."""
    x, y, z = SR.var("x y z")
    factors = [(x, n, 0), (y, 2 * n + 1, 0), (z, n, 0), (1 + x, -n - 1, 0), (1 + y, -n - 1, 0)]
    factors += [(1 + z, -n - 1, 0), (1 + x + y, -n - 1, 0), (1 + y + z, -n - 1, 0)]
    return Integral(factors, ["z", "y", "x"])


# The three-loop propagators, with the numbering and the order of HyperFORM's examples.
_PROPAGATORS = {
    "FA": ("13 23 25 45 14 34 35", "12", "2374651"),
    "LA": ("12 23 34 45 56 61 26 35", "14", "16723548"),
    "BU": ("13 23 24 14 15 45 35", "12", "2341576"),
}


def propagator(name: str, order: int) -> Integral:
    edges, legs, sequence = _PROPAGATORS[name]
    external = list(zip(legs, ("p", "-p"), strict=True))
    graph = FeynmanGraph(list(map(tuple, edges.split())), external, invariants={"p^2": 1})
    first, second = graph.symanzik_polynomials()
    omega = len(sequence) - 6
    factors = [(first, omega - 2, 4), (second, -omega, -3)]
    return Integral(factors, [f"x{i}" for i in sequence], order, projective=True)


def by_name(name: str) -> Integral:
    """Return an integral from a family and its size: loops, Beukers' N, or the order in eps."""
    if name == "soft-8.68":
        return soft(3)
    family, size = name.rsplit("-", 1)
    if family in _PROPAGATORS:
        return propagator(family, int(size))
    return {"zigzag": zigzag, "smirnov": smirnov, "beukers": beukers}[family](int(size))
