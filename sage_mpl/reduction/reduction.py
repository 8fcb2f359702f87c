r"""
Brown's polynomial reduction.

It bounds the polynomials that occur after each integration, and so finds the orders in which
every integration meets linear polynomials only. Constants and monomials are left out.

EXAMPLES::

    sage: A.<x, y, z> = QQ[]
    sage: R = polynomial_reduction([x*y + y*z + z*x, x + y^2], [x, y])
    sage: R.polynomials([x])
    [y + z, y^2 + y*z - z]
    sage: R.is_linearly_reducible()
    False
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from sage.graphs.graph import Graph
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from sage_mpl import limits
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.sage_polynomials import polynomial_to_sage, scalar_from_sage
from sage_mpl.errors import (
    LimitExceededError,
    MPLError,
    NotLinearlyReducibleError,
    OrderConditionError,
)
from sage_mpl.hyperlogs.functions.function_ring import name_list
from sage_mpl.integrands.reader import Reader
from sage_mpl.integrands.variables import natural_order, normalised, variable_names
from sage_mpl.reduction.conditions import check_step
from sage_mpl.reduction.factors import Factor, FactorTable
from sage_mpl.reduction.stages import Brackets, Stage

REDUCED_VARIABLES = limits.Limit("number of variables of a polynomial reduction", 16)
LISTED_ORDERS = 10**6

Path = tuple[int, ...]  # the variables that are integrated, in order


@dataclass(frozen=True)
class OrderReport:
    """
    Whether ``feynman_integrate`` can follow an order. It is true if so.

    Otherwise ``variable`` is the first integration that fails, and ``failure`` says why.

    EXAMPLES::

        sage: report = polynomial_reduction([x - 1], [x]).check_order([x])
        sage: bool(report), report.variable
        (False, 'x')
    """

    order: tuple[str, ...]
    variable: str | None = None
    failure: str | None = None

    def __bool__(self) -> bool:
        return self.failure is None

    def __repr__(self) -> str:
        verdict = "is linearly reducible, properly ordered and unramified"
        return f"The order {', '.join(self.order)} {verdict if self else f'fails: {self.failure}'}"


class PolynomialReduction(SageObject):
    """
    The result of :func:`polynomial_reduction`. Each stage is computed when first needed.

    EXAMPLES::

        sage: polynomial_reduction([x + 1], [x])
        Fubini reduction with compatibility graphs in x
    """

    def __init__(
        self, polynomials: Sequence[Any], variables: Any, compatibility: bool, fubini: bool
    ) -> None:
        self._arguments = list(polynomials), name_list(variables), compatibility, fubini
        self._compatibility, self._fubini = compatibility, fubini
        polynomials, names = [normalised(p) for p in polynomials], name_list(variables)
        REDUCED_VARIABLES.check(len(names))
        others = {name for p in polynomials for name in variable_names(p)} - set(names)
        self._count = len(names)
        self._names = (*names, *sorted(others, key=natural_order))
        self._ring = _ring_of(polynomials, self._names)
        table = FactorTable(PolynomialRing(QQ, len(self._names), self._names))
        self._brackets = Brackets(table)
        parts = (part for p in polynomials for part in _numerator_and_denominator(p, table.ring))
        first = Stage.complete(factor for part in parts for factor in table.factors(part))
        self._stages: dict[Path, Stage | None] = {(): first}

    def __reduce__(self) -> tuple[Any, ...]:
        return PolynomialReduction, self._arguments

    def _repr_(self) -> str:
        kind = "Fubini" if self._fubini else "Simple"
        graphs = " with compatibility graphs" if self._compatibility else ""
        return f"{kind} reduction{graphs} in {', '.join(self._names[: self._count])}"

    def _key(self, path: Path) -> Path:
        return tuple(sorted(path)) if self._fubini else path

    def _stage(self, path: Path) -> Stage | None:
        """Return the stage after some integrations, or ``None`` if no linear order leads there."""
        path = self._key(path)
        if path not in self._stages:
            sources = []
            for last in path if self._fubini else path[-1:]:
                before = self._stage(tuple(x for x in path if x != last))
                if before is not None and not before.nonlinear(last):
                    sources.append((before, last))
            self._stages[path] = (
                self._brackets.bound(sources, self._compatibility) if sources else None
            )
        return self._stages[path]

    def _path(self, variables: Any) -> Path:
        names, known = name_list(variables), self._names[: self._count]
        if unknown := [name for name in names if name not in known]:
            raise MPLError(f"{unknown[0]} is not among the reduced variables {list(known)}")
        return tuple(map(known.index, names))

    def _existing_stage(self, variables: Any) -> Stage:
        path = self._path(variables)
        if (stage := self._stage(path)) is not None:
            return stage
        done = next(k for k in range(len(path)) if self._stage(path[: k + 1]) is None)
        culprits = self._existing_stage(self._variables(path[:done])).nonlinear(path[done])
        raise NotLinearlyReducibleError(
            f"after {self._variables(path[:done])}, {self._sorted(culprits)} is not linear in "
            f"{self._names[path[done]]}: orders() lists the orders that stay linear"
        )

    def _variables(self, path: Path) -> list[Any]:
        return [self._ring(self._names[x]) for x in path]

    def _polynomial(self, factor: Factor) -> Any:
        polynomial = _by_name(factor.polynomial, self._ring)
        return polynomial if polynomial.lc() > 0 else -polynomial

    def _sorted(self, factors: Any) -> list[Any]:
        return sorted(
            map(self._polynomial, factors), key=lambda p: (p.degree(), len(str(p)), str(p))
        )

    def _next(self, path: Path) -> list[int]:
        stage = self._stage(path)
        return [x for x in range(self._count) if stage and x not in path and not stage.nonlinear(x)]

    def _orders(self, path: Path, dead_ends: set[Path]) -> Iterator[Path]:
        found = len(path) == self._count
        if found:
            yield path
        elif self._key(path) not in dead_ends:
            for x in self._next(path):
                for order in self._orders((*path, x), dead_ends):
                    found = True
                    yield order
        if not found:
            dead_ends.add(self._key(path))

    def iter_orders(self) -> Iterator[list[Any]]:
        """
        Yield the linearly reducible orders one by one, innermost variable first.

        EXAMPLES::

            sage: A.<x, y> = QQ[]
            sage: next(polynomial_reduction([1 + x + y], [x, y]).iter_orders())
            [x, y]
        """
        variables = self._variables(tuple(range(self._count)))
        return ([variables[x] for x in path] for path in self._orders((), set()))

    def orders(self) -> list[list[Any]]:
        """
        Return the linearly reducible orders.

        EXAMPLES::

            sage: A.<x, y> = QQ[]
            sage: polynomial_reduction([1 + x^2*y + y*x], [x, y]).orders()
            [[y, x]]
        """
        orders = list(islice(self.iter_orders(), LISTED_ORDERS + 1))
        if len(orders) > LISTED_ORDERS:
            raise LimitExceededError(f"there are over {LISTED_ORDERS} orders: use iter_orders()")
        return orders

    def is_linearly_reducible(self) -> bool:
        """
        Tell whether some order reduces all variables.

        EXAMPLES::

            sage: polynomial_reduction([1 + x^2], [x]).is_linearly_reducible()
            False
        """
        return next(self.iter_orders(), None) is not None

    def stages(self) -> list[list[Any]]:
        """
        Return each list of variables that the reduction reaches.

        EXAMPLES::

            sage: A.<x, y> = QQ[]
            sage: polynomial_reduction([1 + x^2*y + y*x], [x, y]).stages()
            [[], [y], [x, y]]
        """
        reached: list[Path] = []
        level: list[Path] = [()]
        while level:
            reached += level
            level = sorted({self._key((*path, x)) for path in level for x in self._next(path)})
        return list(map(self._variables, reached))

    def polynomials(self, variables: Any = ()) -> list[Any]:
        """
        Return the polynomials that may occur once ``variables`` are integrated.

        EXAMPLES::

            sage: A.<x, y, z> = QQ[]
            sage: polynomial_reduction([x + y, x + z + 1], [x, y]).polynomials([x])
            [z + 1, y - z - 1]
        """
        return self._sorted(self._existing_stage(variables).polynomials)

    def compatibility_graph(self, variables: Any = ()) -> Any:
        """
        Return the graph on :meth:`polynomials` whose edges are the compatible pairs.

        EXAMPLES::

            sage: A.<x, y, z> = QQ[]
            sage: polynomial_reduction([x + y, x + z + 1], [x, y]).compatibility_graph([x])
            Graph on 2 vertices
        """
        stage = self._existing_stage(variables)
        vertices = {factor: self._polynomial(factor) for factor in stage.polynomials}
        edges = [(vertices[p], vertices[q]) for p, q in stage.edges]
        return Graph([self._sorted(vertices), edges], format="vertices_and_edges")

    def check_order(self, variables: Any, parameters: Any = None) -> OrderReport:
        """
        Report whether an order is linearly reducible, properly ordered and unramified.

        The arguments are those of ``feynman_integrate``. The reduction is an upper bound, so an
        integrand may go through in an order that fails here.

        EXAMPLES::

            sage: A.<x, y, s> = QQ[]
            sage: R = polynomial_reduction([x + y + 1, x + s], [x, y])
            sage: R.check_order([x, y], [s])
            The order x, y is linearly reducible, properly ordered and unramified
            sage: polynomial_reduction([x + 2], [x]).check_order([x])
            The order x fails: ramified at x: the root of x + 2 tends to -2, ...
        """
        names = tuple(self._names[x] for x in self._path(variables))
        alphabet = Alphabet(all_variables(names, parameters, self._names))
        for done, name in enumerate(names):
            scalars = (scalar_from_sage(alphabet, p) for p in self.polynomials(names[:done]))
            try:
                check_step([a for s in scalars for a in s.factored().exponents], alphabet, done)
            except (NotLinearlyReducibleError, OrderConditionError) as error:
                return OrderReport(names, name, str(error))
        return OrderReport(names)


def all_variables(names: Sequence[str], parameters: Any, occurring: Any) -> tuple[str, ...]:
    """
    Return the variables and then the parameters, which by default are in natural order.

    EXAMPLES::

        sage: from sage_mpl.reduction.reduction import all_variables
        sage: all_variables(['x'], None, ['s10', 'x', 's2'])
        ('x', 's2', 's10')
    """
    others = sorted(set(occurring) - set(names), key=natural_order)
    everything = name_list([*names, *(others if parameters is None else name_list(parameters))])
    if missing := [name for name in others if name not in everything]:
        raise MPLError(f"{', '.join(missing)} is neither a variable nor a parameter")
    return everything


def _by_name(polynomial: Any, ring: Any) -> Any:
    """Move a polynomial into another ring. Sage may match the variables by position instead."""
    names = polynomial.parent().variable_names()
    places = [names.index(name) if name in names else None for name in ring.variable_names()]
    terms = polynomial.dict().items()
    return ring({tuple(0 if i is None else powers[i] for i in places): c for powers, c in terms})


def _numerator_and_denominator(function: Any, ring: Any) -> list[Any]:
    """Return polynomials of ``ring`` with the factors of a rational function."""
    if isinstance(function.parent(), MPolynomialRing_base):
        limits.DEGREE.check(function.degree())
        parts = [_by_name(function, ring)]
    else:
        alphabet = Alphabet(ring.variable_names())
        scalar = Reader(alphabet).scalar(function, "each polynomial")
        parts = [polynomial_to_sage(alphabet, part, ring) for part in scalar.fraction()]
    if not parts[0]:
        raise MPLError("the polynomial 0 has no reduction")
    return parts


def _ring_of(polynomials: Sequence[Any], names: Sequence[str]) -> Any:
    """Return the ring of the polynomials if it has just these variables, or else a new one."""
    for ring in (polynomial.parent() for polynomial in polynomials):
        if isinstance(ring, MPolynomialRing_base) and set(ring.variable_names()) == set(names):
            return ring
    return PolynomialRing(QQ, len(names), sorted(names, key=natural_order))


def polynomial_reduction(
    polynomials: Sequence[Any],
    variables: Any,
    compatibility_graph: bool = True,
    fubini: bool = True,
) -> PolynomialReduction:
    """
    Return the reduction of some polynomials over ``QQ``. Their other symbols are parameters.

    INPUT:

    - ``compatibility_graph`` -- whether only compatible pairs give resultants

    - ``fubini`` -- whether to intersect over the orders of the integrated variables; with both
      options false, this is the simple reduction

    EXAMPLES::

        sage: A.<x1, x2, x3, x4, x5, x6> = QQ[]
        sage: U = x1*x4 + (x1 + x4)*(x2 + x3)
        sage: F = x2*x3*(x1 + x4) + x1*x3*x4*(1 + x5)*(1 + x6) + x1*x2*x4*x5*x6
        sage: R = polynomial_reduction([U, F], [x1, x2, x3, x4]); R
        Fubini reduction with compatibility graphs in x1, x2, x3, x4
        sage: [x1, x4, x3, x2] in R.orders()
        True
        sage: R.check_order([x1, x4, x3, x2], [x5, x6])
        The order x1, x4, x3, x2 is linearly reducible, properly ordered and unramified
    """
    if not isinstance(polynomials, list | tuple | set):
        polynomials = [polynomials]
    return PolynomialReduction(polynomials, variables, compatibility_graph, fubini)
