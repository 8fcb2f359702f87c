r"""
Feynman graphs.

Everything is Euclidean: a propagator is 1/(k^2 + m^2), each loop has the measure d^Dk / pi^(D/2),
and D = 4 - 2*eps unless another dimension is asked for.

EXAMPLES::

    sage: kite = FeynmanGraph('e12|23|3|e|', invariants={'p^2': 1})
    sage: kite.integral(order=1, normalization='G')
    6*zeta(3) + (9*zeta(4) - 12*zeta(3))*eps + O(eps^2)
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from sage.graphs.generic_graph import GenericGraph
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from sage_mpl import limits
from sage_mpl.errors import DivergentIntegralError, MPLError
from sage_mpl.feynman import kinematics, topology
from sage_mpl.feynman.drawing import draw
from sage_mpl.feynman.notations import read_nickel, read_pysecdec
from sage_mpl.feynman.parametric import ParametricIntegral
from sage_mpl.feynman.period import primitive_period
from sage_mpl.feynman.symanzik import polynomials_of_forms
from sage_mpl.feynman.topology import Edge
from sage_mpl.integration.domain.inner_zeros import negative_values
from sage_mpl.integration.domain.signs import Signs
from sage_mpl.integration.estimates.monte_carlo import DEFAULT_SAMPLES, Estimate, estimate_problem


def _pairs(entries: Any, meaning: str) -> list[tuple[Any, Any]]:
    entries = list(entries.items()) if isinstance(entries, Mapping) else entries
    try:
        if any(isinstance(entry, str) for entry in entries):
            raise TypeError
        pairs = [(first, second) for first, second in entries]
        hash(tuple(first for first, _ in pairs))
    except (TypeError, ValueError):
        raise MPLError(f"expected a list of pairs {meaning}, not {entries!r}") from None
    return pairs


class FeynmanGraph(SageObject):
    """
    A connected graph with masses and external momenta.

    INPUT:

    - ``edges`` -- a list of vertex pairs, which numbers the parameters x1, x2, ...; or a Sage
      graph; or a Nickel index, whose legs are ``p``, ``-p`` or else ``p1``, ``p2``, ...

    - ``external`` -- pairs of a vertex and its incoming momentum

    - ``squared_masses`` -- one for each edge; by default all are 0

    - ``invariants`` -- the values of scalar products, such as ``{'(p1 + p2)^2': 's'}``

    Values may be numbers, symbols or text. Symbols stand for positive numbers.

    EXAMPLES::

        sage: FeynmanGraph([(1, 2), (1, 2)], [(1, 'p'), (2, '-p')], ['m2', 0], {'p^2': 's'})
        Feynman graph with 1 loop, 2 edges and 2 legs
    """

    def __init__(
        self,
        edges: Any,
        external: Any = None,
        squared_masses: Sequence[Any] | None = None,
        invariants: Mapping[Any, Any] | None = None,
    ) -> None:
        if isinstance(edges, str):
            edges, legs = read_nickel(edges)
            external = legs if external is None else external
        elif isinstance(edges, GenericGraph):
            if isolated := [v for v in edges if not edges.degree(v)]:
                raise MPLError(f"the graph is disconnected: no edge leads to {isolated}")
            edges = sorted(
                edges.edge_iterator(labels=False),
                key=lambda edge: [(len(str(v)), str(v)) for v in edge],
            )
        self._edges: list[Edge] = _pairs(edges, "of vertices")
        if not self._edges:
            raise MPLError("a graph needs at least one edge")
        limits.EDGES.check(len(self._edges))
        topology.check_connected(self._edges)
        self._legs = [
            (v, kinematics.symbolic(p)) for v, p in _pairs(external or [], "(vertex, momentum)")
        ]
        masses = [0] * len(self._edges) if squared_masses is None else squared_masses
        if not isinstance(masses, list | tuple) or len(masses) != len(self._edges):
            raise MPLError(
                f"squared_masses needs one entry for each of the {len(self._edges)} edges"
            )
        self._masses = list(map(kinematics.symbolic, masses))
        self._invariants = {
            str(k): kinematics.symbolic(v) for k, v in _pairs(invariants or {}, "(product, value)")
        }
        self._parameters = kinematics.names_in([*self._masses, *self._invariants.values()])
        self._read_kinematics()

    def _value(self, expression: Any, role: str) -> Any:
        return kinematics.rational_function(expression, self._parameters, role)

    def _read_kinematics(self) -> None:
        ring = kinematics.momentum_ring(kinematics.names_in(p for _, p in self._legs))
        legs = []
        for vertex, momentum in self._legs:
            if vertex not in topology.vertices_of(self._edges):
                raise MPLError(f"the leg {momentum} is at {vertex!r}, which is not a vertex")
            legs.append(
                (vertex, kinematics.homogeneous_part(momentum, ring, 1, f"the leg {momentum}"))
            )
        rule = kinematics.conservation_rule(legs, ring)
        self._inflows: dict[Any, Any] = {}
        for vertex, momentum in legs:
            self._inflows[vertex] = self._inflows.get(vertex, 0) + ring(momentum.subs(rule))
        values = {
            key: self._value(v, f"the invariant {key}") for key, v in self._invariants.items()
        }
        self._products = kinematics.ScalarProducts(ring, values, rule)

    @classmethod
    def from_pysecdec(
        cls,
        internal_lines: Sequence[Any],
        external_lines: Sequence[Any] = (),
        replacement_rules: Sequence[Any] = (),
        substitutions: Mapping[Any, Any] | None = None,
    ) -> FeynmanGraph:
        """
        Return the graph of pySecDec's ``LoopIntegralFromGraph``, with the same U and F.

        Its Minkowski invariants are negative in the Euclidean region, so ``substitutions`` should
        express them by positive ones. Its integral is (-1)^(sum of the powers) times ours.

        EXAMPLES::

            sage: lines = [['m', [1, 2]], [0, [1, 2]]]
            sage: rules = [('p*p', 's'), ('m**2', 'msq')]
            sage: G = FeynmanGraph.from_pysecdec(lines, [['p', 1], ['p', 2]], rules, {'s': '-Q'})
            sage: G.symanzik_polynomials()
            (x1 + x2, x1*x2*Q + x1^2*msq + x1*x2*msq)
        """
        return cls(
            **read_pysecdec(internal_lines, external_lines, replacement_rules, substitutions or {})
        )

    def _repr_(self) -> str:
        counts = {"loop": self.loop_number(), "edge": len(self._edges), "leg": len(self._legs)}
        loops, edges, legs = (f"{n} {noun}{'s' * (n != 1)}" for noun, n in counts.items())
        return f"Feynman graph with {loops}, {edges} and {legs}"

    def description(self) -> dict[str, Any]:
        """
        Return the arguments of an equal graph, as plain lists, numbers and text.

        EXAMPLES::

            sage: FeynmanGraph([('a', 'a')], squared_masses=[1]).description()
            {'edges': [[0, 0]], 'external': [], 'invariants': {}, 'squared_masses': ['1']}
        """
        index = {vertex: i for i, vertex in enumerate(topology.vertices_of(self._edges))}
        return {
            "edges": [[index[u], index[v]] for u, v in self._edges],
            "external": [[index[vertex], str(momentum)] for vertex, momentum in self._legs],
            "invariants": {key: str(value) for key, value in self._invariants.items()},
            "squared_masses": list(map(str, self._masses)),
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FeynmanGraph) and self.description() == other.description()

    def __hash__(self) -> int:
        return hash(str(self.description()["edges"]))

    def edges(self) -> list[Edge]:
        """
        Return the edges, in the order of the parameters x1, x2, ...

        EXAMPLES::

            sage: FeynmanGraph('e12|e2|e|').edges()
            [(0, 1), (0, 2), (1, 2)]
        """
        return list(self._edges)

    def loop_number(self) -> int:
        """
        Return the number of loops.

        EXAMPLES::

            sage: FeynmanGraph(graphs.WheelGraph(5)).loop_number()
            4
        """
        return len(self._edges) - len(topology.vertices_of(self._edges)) + 1

    @cached_property
    def _polynomials(self) -> tuple[Any, Any]:
        momenta = self._products.ring.gens()
        inflows = {
            v: [p.monomial_coefficient(q) for q in momenta] for v, p in self._inflows.items()
        }
        forms = topology.propagator_forms(self._edges, inflows, len(momenta))
        masses = [self._value(mass, "a squared mass") for mass in self._masses]
        return polynomials_of_forms(
            forms, self.loop_number(), masses, self._products, self._parameters
        )

    def symanzik_polynomials(self) -> tuple[Any, Any]:
        """
        Return U and F, in a polynomial ring over QQ in x1, x2, ... and the parameters.

        EXAMPLES::

            sage: FeynmanGraph('e111|e|', invariants={'p^2': 's'}).symanzik_polynomials()
            (x1*x2 + x1*x3 + x2*x3, x1*x2*x3*s)
        """
        return self._polynomials

    def period(self) -> Any:
        """
        Return the projective integral of 1/U^2, for a primitive graph in four dimensions.

        EXAMPLES::

            sage: FeynmanGraph(graphs.WheelGraph(6)).period()
            70*zeta(7)
        """
        return primitive_period(self._edges)

    def _signed_values(self) -> dict[str, Any]:
        """Return the invariants and masses that have a negative term."""
        masses = {f"the squared mass of x{i + 1}": mass for i, mass in enumerate(self._masses)}
        ring = PolynomialRing(QQ, len(self._parameters) or 1, self._parameters or "x")
        values = {name: self._value(v, name) for name, v in (self._invariants | masses).items()}
        products = {name: ring(v.numerator() * v.denominator()) for name, v in values.items()}
        return {
            name: (self._invariants | masses)[name]
            for name, p in products.items()
            if min(p.coefficients(), default=0) < 0
        }

    def _parametric(self, **options: Any) -> ParametricIntegral:
        # What enters with a minus sign is taken to be small, which is below its threshold.
        f = self._polynomials[1].numerator()
        negative = {str(v) for c, monomial in f if c < 0 for v in monomial.variables()}
        positive = {str(v) for c, monomial in f if c > 0 for v in monomial.variables()}
        parameters = sorted(
            self._parameters, key=lambda a: (a not in negative, a in negative & positive)
        )
        integral = ParametricIntegral(self._polynomials, self.loop_number(), parameters, **options)
        self._check_sign(integral)
        return integral

    def _check_sign(self, integral: ParametricIntegral) -> None:
        """Refuse an F that is proven to be negative somewhere. Its zeros are left to the cells."""
        signs = Signs(integral.problem.alphabet, len(integral.problem.ranges))
        for base in integral.integrand.bases():
            if finding := negative_values(base, signs):
                culprits = self._signed_values() or self._invariants
                listing = ", ".join(f"{name} = {value}" for name, value in culprits.items())
                raise MPLError(
                    f"F {finding}, because of {listing}. Integrate with Euclidean invariants, and "
                    "continue the result with evaluate()"
                )

    def integral(
        self,
        order: int = 0,
        powers: Sequence[Any] | None = None,
        dimension: int = 4,
        normalization: str | None = None,
    ) -> Any:
        """
        Return the Laurent series through ``eps^order``, in ``dimension - 2*eps`` dimensions.

        ``powers`` has one ``n + m*eps`` for each edge. For L loops, the ``normalization``
        ``'MSbar'`` multiplies by exp(L*eps*euler_gamma), and ``'G'`` divides by the L-th power of
        gamma(1 + eps)*gamma(1 - eps)^2/gamma(2 - 2*eps).

        EXAMPLES::

            sage: bubble = FeynmanGraph('e11|e|', invariants={'p^2': 's'})
            sage: bubble.integral(order=0)
            eps^-1 + (-log(s) - euler_gamma + 2) + O(eps)
            sage: bubble.integral(powers=[1, 0])
            O(eps^1)
        """
        options = {
            "order": order,
            "powers": powers,
            "dimension": dimension,
            "normalization": normalization,
        }
        integral = self._parametric(**options)
        edges = [self._edges[i] for i in integral.kept]
        width = topology.boundary_width(edges, self._inflows) if edges == self._edges else None
        is_massless = all(mass.is_trivial_zero() for mass in self._masses)
        if width and is_massless and len(self._inflows) == 2 and integral.has_high_poles():
            # The plain form has other orders to try, and its errors speak of the user's graph.
            with suppress(MPLError):
                glued = self._parametric(**options, glued=True)
                start, end = self._inflows
                return glued.problem.solve(
                    glued.integrand, width=topology.glued_width(edges, (start, end))
                )
        return self._regularised(integral, partial(integral.problem.solve, width=width))

    def _regularised(self, integral: ParametricIntegral, integrate: Callable[[Any], Any]) -> Any:
        """Integrate. An unregulated divergence names its subgraph, unless all is scaleless."""
        try:
            return integrate(integral.integrand)
        except DivergentIntegralError as error:
            if not (ray := error.unregulated_ray):
                raise
        if integral.is_scaleless():
            return integrate(integral.integrand * 0)
        chosen = [i for i, weight in zip(integral.kept, ray, strict=False) if weight]
        raise DivergentIntegralError(
            f"the integral diverges where {topology.describe_subgraph(self._edges, chosen)} "
            "shrinks, and eps does not regulate this: add a multiple of eps to a power"
        )

    def estimate(
        self,
        order: int = 0,
        powers: Sequence[Any] | None = None,
        dimension: int = 4,
        normalization: str | None = None,
        *,
        at: Mapping[Any, Any] | None = None,
        samples: int = DEFAULT_SAMPLES,
    ) -> Estimate:
        """
        Return a numerical estimate of :meth:`integral`, with the parameters set by ``at``.

        EXAMPLES::

            sage: bubble = FeynmanGraph('e11|e|', invariants={'p^2': 's'})
            sage: bubble.estimate(order=1, at={'s': 3}).agrees_with(bubble.integral(order=1))
            True
        """
        integral = self._parametric(
            order=order, powers=powers, dimension=dimension, normalization=normalization
        )
        estimate = partial(estimate_problem, integral.problem, at=at or {}, samples=samples)
        return self._regularised(integral, estimate)

    def plot(self, **options: Any) -> Any:
        """
        Draw the graph. Massive edges are thick and show their squared mass; legs are dashed.

        EXAMPLES::

            sage: FeynmanGraph('e11|e|', squared_masses=['m^2', 0]).plot()
            Graphics object consisting of 9 graphics primitives
        """
        return draw(self._edges, self._masses, self._legs, **options)
