"""Periods of primitive graphs."""

from collections.abc import Sequence
from typing import Any

from sage_mpl.algebra.scalars import Scalar
from sage_mpl.errors import NotLinearlyReducibleError
from sage_mpl.feynman import topology
from sage_mpl.feynman.symanzik import bordered_minors, parameter_names
from sage_mpl.feynman.topology import Edge
from sage_mpl.integrands.expression import Expression
from sage_mpl.integration.domain.ranges import Range
from sage_mpl.integration.ordering.orders import OrderSearch
from sage_mpl.integration.problem import Problem


def _cost(edges: Sequence[Edge]) -> int:
    search = OrderSearch(len(edges), topology.boundary_width(edges))
    return search.cost(search.best() or ())


def _integrate(edges: Sequence[Edge]) -> Any:
    loops = len(edges) // 2
    problem = Problem(list(map(Range, parameter_names(len(edges)))), [], projective=True)
    first, _ = bordered_minors(topology.propagator_forms(edges, {}, 0), loops, loops)
    alphabet = problem.alphabet
    # The graph is two-connected, so that its polynomial is irreducible.
    letter = alphabet.intern(alphabet.context.from_dict({m: c.numerator for m, c in first.terms()}))
    integrand = Expression.rational(Scalar(alphabet, 1, {letter: -2}))
    return problem.solve(integrand, width=topology.boundary_width(edges), convergent=True)


def primitive_period(edges: Sequence[Edge]) -> Any:
    """Integrate the narrowest of the graphs that completion shows to have the same period."""
    topology.check_primitive(edges)
    candidates, failures = list(topology.equal_period_graphs(edges)), {}
    for candidate in sorted(candidates, key=_cost):
        try:
            return _integrate(candidate)
        except NotLinearlyReducibleError as error:
            failures[tuple(candidate)] = str(error)
    raise NotLinearlyReducibleError(failures[tuple(candidates[0])])  # that of the user's graph
