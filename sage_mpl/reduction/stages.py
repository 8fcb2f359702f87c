"""One step of the polynomial reduction."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from sage_mpl.engine.letters import Alphabet, Letter, Polynomial, coefficients_in, last_coefficient

Edge = frozenset[Letter]
Factors = frozenset[Letter]


def _all_pairs(polynomials: Iterable[Letter]) -> Iterable[Edge]:
    return map(frozenset, combinations(polynomials, 2))


class Stage(NamedTuple):
    """Irreducible polynomials other than variables, and the pairs of them that are compatible."""

    polynomials: Factors
    edges: frozenset[Edge]

    @classmethod
    def complete(cls, polynomials: Iterable[Letter]) -> Stage:
        polynomials = frozenset(polynomials)
        return cls(polynomials, frozenset(_all_pairs(polynomials)))

    def intersection(self, other: Stage) -> Stage:
        return Stage(self.polynomials & other.polynomials, self.edges & other.edges)

    def nonlinear(self, variable: int) -> list[Letter]:
        return [p for p in self.polynomials if p.degrees[variable] > 1]


class Brackets:
    """The factors of the brackets [P, 0], [P, oo] and [P, Q], which many stages share."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._likely: set[Letter] = set()
        self._parts: dict[tuple[Letter, int], list[Polynomial]] = {}
        self._ends: dict[tuple[Letter, int], tuple[Factors, Factors]] = {}
        self._resultants: dict[tuple[Edge, int], Factors] = {}

    def _coefficients(self, p: Letter, x: int) -> list[Polynomial]:
        if (p, x) not in self._parts:
            self._parts[p, x] = coefficients_in(p.polynomial, x)
        return self._parts[p, x]

    def _factors(self, polynomial: Polynomial) -> Factors:
        alphabet, degree = self._alphabet, int(polynomial.total_degree())
        rest = alphabet.split_monomial(polynomial)[2]
        found, rest = alphabet.divide_out(rest, ((letter, degree) for letter in self._likely))
        normal = (p if last_coefficient(p) > 0 else -p for p, _ in rest.factor()[1])
        factors = frozenset([*found, *map(alphabet.intern, normal)])
        self._likely |= factors
        return factors

    def bound(self, sources: Sequence[tuple[Stage, int]], compatibility: bool) -> Stage:
        """Intersect the reductions of some stages, each in a variable that it is linear in."""
        # These reductions share most factors, and a trial division is far cheaper than factoring.
        self._likely = {p for stage, x in sources for p in stage.polynomials if not p.degrees[x]}
        return reduce(Stage.intersection, (self._reduce(*s, compatibility) for s in sources))

    def ends(self, p: Letter, x: int) -> tuple[Factors, Factors]:
        """Return [P, 0] and [P, oo]."""
        if not p.degrees[x]:
            return frozenset([p]), frozenset([p])
        if (p, x) not in self._ends:
            at_zero, slope = map(self._factors, self._coefficients(p, x))
            self._ends[p, x] = at_zero, slope
        return self._ends[p, x]

    def resultant(self, edge: Edge, x: int) -> Factors:
        """Return [P, Q]."""
        p, q = sorted(edge, key=lambda letter: letter.degrees[x])
        if not p.degrees[x]:
            return self.ends(q, x)[1] | {p} if q.degrees[x] else frozenset()
        if (edge, x) not in self._resultants:
            (p0, p1), (q0, q1) = (self._coefficients(letter, x) for letter in edge)
            self._resultants[edge, x] = self._factors(p1 * q0 - q1 * p0)
        return self._resultants[edge, x]

    def _reduce(self, stage: Stage, x: int, compatibility: bool) -> Stage:
        """Return the reduction of a stage that is linear in the variable ``x``."""
        ends = {p: self.ends(p, x) for p in stage.polynomials}
        resultants = {edge: self.resultant(edge, x) for edge in stage.edges}
        polynomials = frozenset().union(*resultants.values(), *(a | b for a, b in ends.values()))
        if not compatibility:
            return Stage.complete(polynomials)
        neighbours: dict[Letter, set[Letter]] = {p: set() for p in stage.polynomials}
        for p, q in stage.edges:
            neighbours[p].add(q)
            neighbours[q].add(p)
        # Each triangle, in which 0 and oo are compatible with everything, gives one clique.
        cliques = {at_zero | slope for at_zero, slope in ends.values()}
        for (p, q), factors in resultants.items():
            cliques.update(factors | a | b for a, b in zip(ends[p], ends[q], strict=True))
            cliques.update(
                factors | resultants[frozenset((p, r))] | resultants[frozenset((q, r))]
                for r in neighbours[p] & neighbours[q]
                if r.number > max(p.number, q.number)
            )
        return Stage(polynomials, frozenset(e for clique in cliques for e in _all_pairs(clique)))
