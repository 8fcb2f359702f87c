"""One step of the polynomial reduction."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from sage_mpl.reduction.factors import Factor, FactorTable, Polynomial

Edge = frozenset[Factor]
Factors = frozenset[Factor]


def _all_pairs(polynomials: Iterable[Factor]) -> Iterable[Edge]:
    return map(frozenset, combinations(polynomials, 2))


class Stage(NamedTuple):
    """
    Irreducible polynomials other than variables, and the pairs of them that are compatible.

    EXAMPLES::

        sage: from sage_mpl.reduction.stages import Brackets, FactorTable, Stage
        sage: A.<x, y> = QQ[]; table = FactorTable(A)
        sage: Stage(table.factors(x + y), frozenset()).edges
        frozenset()
    """

    polynomials: Factors
    edges: frozenset[Edge]

    @classmethod
    def complete(cls, polynomials: Iterable[Factor]) -> Stage:
        """
        Return the stage in which all pairs are compatible.

        EXAMPLES::

            sage: from sage_mpl.reduction.stages import Brackets, FactorTable, Stage
            sage: A.<x, y> = QQ[]; table = FactorTable(A)
            sage: len(Stage.complete(table.factors(x^4 - y^4)).edges)
            3
        """
        polynomials = frozenset(polynomials)
        return cls(polynomials, frozenset(_all_pairs(polynomials)))

    def intersection(self, other: Stage) -> Stage:
        """
        Return the polynomials and pairs that both stages have.

        EXAMPLES::

            sage: from sage_mpl.reduction.stages import Brackets, FactorTable, Stage
            sage: A.<x, y> = QQ[]; table = FactorTable(A)
            sage: a, b = (Stage.complete(table.factors(p)) for p in (x^2 - y^2, x^3 - y^3))
            sage: [p.polynomial for p in a.intersection(b).polynomials]
            [x - y]
        """
        return Stage(self.polynomials & other.polynomials, self.edges & other.edges)

    def nonlinear(self, variable: int) -> list[Factor]:
        """
        Return the polynomials that forbid to integrate a variable.

        EXAMPLES::

            sage: from sage_mpl.reduction.stages import Brackets, FactorTable, Stage
            sage: A.<x, y> = QQ[]; table = FactorTable(A)
            sage: [p.polynomial for p in Stage.complete(table.factors(x^3 - 1)).nonlinear(0)]
            [x^2 + x + 1]
        """
        return [p for p in self.polynomials if p.degrees[variable] > 1]


class Brackets:
    """
    The factors of the brackets [P, 0], [P, oo] and [P, Q], which many stages share.

    EXAMPLES::

        sage: from sage_mpl.reduction.stages import Brackets, FactorTable, Stage
        sage: A.<x, y> = QQ[]; table = FactorTable(A)
        sage: Brackets(table).resultant(table.factors(x^2 - y^2), 0)
        frozenset()
    """

    def __init__(self, table: FactorTable) -> None:
        self._table = table
        self._likely: set[Factor] = set()
        self._parts: dict[tuple[Factor, int], tuple[Polynomial, Polynomial]] = {}
        self._ends: dict[tuple[Factor, int], tuple[Factors, Factors]] = {}
        self._resultants: dict[tuple[Edge, int], Factors] = {}

    def _coefficients(self, p: Factor, x: int) -> tuple[Polynomial, Polynomial]:
        if (p, x) not in self._parts:
            variable = self._table.ring.gen(x)
            slope = p.polynomial.derivative(variable)
            self._parts[p, x] = p.polynomial - variable * slope, slope
        return self._parts[p, x]

    def _factors(self, polynomial: Polynomial) -> Factors:
        factors = self._table.factors(polynomial, self._likely)
        self._likely |= factors
        return factors

    def bound(self, sources: Sequence[tuple[Stage, int]], compatibility: bool) -> Stage:
        """
        Intersect the reductions of some stages, each in a variable that it is linear in.

        EXAMPLES::

            sage: from sage_mpl.reduction.stages import Brackets, FactorTable, Stage
            sage: A.<x, y> = QQ[]; table = FactorTable(A)
            sage: stage = Stage.complete(table.factors((x + y)*(x + 1)))
            sage: [p.polynomial for p in Brackets(table).bound([(stage, 0)], True).polynomials]
            [y - 1]
        """
        # These reductions share most factors, so those that one finds are likely in the next.
        self._likely = {p for stage, x in sources for p in stage.polynomials if not p.degrees[x]}
        return reduce(Stage.intersection, (self._reduce(*s, compatibility) for s in sources))

    def ends(self, p: Factor, x: int) -> tuple[Factors, Factors]:
        """
        Return [P, 0] and [P, oo].

        EXAMPLES::

            sage: from sage_mpl.reduction.stages import Brackets, FactorTable, Stage
            sage: A.<x, y> = QQ[]; table = FactorTable(A)
            sage: (p,) = table.factors(x*(y + 1) + y + 2)
            sage: [[q.polynomial for q in end] for end in Brackets(table).ends(p, 0)]
            [[y + 2], [y + 1]]
        """
        if not p.degrees[x]:
            return frozenset([p]), frozenset([p])
        if (p, x) not in self._ends:
            at_zero, slope = map(self._factors, self._coefficients(p, x))
            self._ends[p, x] = at_zero, slope
        return self._ends[p, x]

    def resultant(self, edge: Edge, x: int) -> Factors:
        """
        Return [P, Q].

        EXAMPLES::

            sage: from sage_mpl.reduction.stages import Brackets, FactorTable, Stage
            sage: A.<x, y> = QQ[]; table = FactorTable(A)
            sage: edge = table.factors((x + y)*(x*y + 4))
            sage: sorted(p.polynomial for p in Brackets(table).resultant(edge, 0))
            [y - 2, y + 2]
        """
        p, q = sorted(edge, key=lambda factor: factor.degrees[x])
        if not p.degrees[x]:
            return self.ends(q, x)[1] | {p} if q.degrees[x] else frozenset()
        if (edge, x) not in self._resultants:
            (p0, p1), (q0, q1) = (self._coefficients(factor, x) for factor in edge)
            self._resultants[edge, x] = self._factors(p1 * q0 - q1 * p0)
        return self._resultants[edge, x]

    def _reduce(self, stage: Stage, x: int, compatibility: bool) -> Stage:
        """Return the reduction of a stage that is linear in the variable ``x``."""
        ends = {p: self.ends(p, x) for p in stage.polynomials}
        resultants = {edge: self.resultant(edge, x) for edge in stage.edges}
        polynomials = frozenset().union(*resultants.values(), *(a | b for a, b in ends.values()))
        if not compatibility:
            return Stage.complete(polynomials)
        neighbours: dict[Factor, set[Factor]] = {p: set() for p in stage.polynomials}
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
                if r > p and r > q
            )
        return Stage(polynomials, frozenset(e for clique in cliques for e in _all_pairs(clique)))
