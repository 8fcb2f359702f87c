"""An integral from the user's input to its value."""

from __future__ import annotations

import operator
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sage_mpl import limits
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms, name_list
from sage_mpl.hyperlogs.series.eps_series import laurent_series
from sage_mpl.hyperlogs.series.summands import add_up
from sage_mpl.integrands.assumptions import check_positive
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.reader import Reader
from sage_mpl.integrands.variables import natural_order, variable_name
from sage_mpl.integration.divergences.convergence import check_iterated, regulated
from sage_mpl.integration.domain.cells import analytic_cells
from sage_mpl.integration.domain.continued_cells import continued_cells
from sage_mpl.integration.domain.homogeneity import check_homogeneity
from sage_mpl.integration.domain.ranges import Cell, Range, orthant_cells
from sage_mpl.integration.domain.signs import Signs
from sage_mpl.integration.domain.size_limits import check_size
from sage_mpl.integration.domain.task import Task
from sage_mpl.integration.ordering.orders import Width
from sage_mpl.integration.ordering.search import integrate_task
from sage_mpl.startup import without_cycle_collection


class ParameterRangeWarning(UserWarning):
    """
    A result equals the integral only for some positive values of the parameters.

    EXAMPLES::

        sage: a = var('a')
        sage: exact_integral(1/(1 - a*x), [(x, 0, 1)])
        doctest:warning...ParameterRangeWarning: the result holds where -a + 1 > 0; ...
        -log(-a + 1)/a
    """


def _checked_order(order: Any, eps: str | None) -> int | None:
    try:
        order = operator.index(order)
    except TypeError:
        raise MPLError(f"order must be an integer, not {order!r}") from None
    if eps is None and order:
        raise MPLError("order needs the variable of the expansion, eps=")
    limits.ORDER.check(abs(order))
    return None if eps is None else order


class Problem:
    """The variables of an integral. Its alphabet has them, then the parameters, then eps."""

    def __init__(
        self,
        ranges: Sequence[Range],
        names: Sequence[str],
        *,
        projective: bool = False,
        eps: Any = None,
        order: Any = 0,
        parameters: Any = None,
    ) -> None:
        self.ranges, self.projective = ranges, bool(projective)
        self.eps = None if eps is None else variable_name(eps)
        self.order = _checked_order(order, self.eps)
        variables = [each.name for each in ranges]
        regulator = [] if self.eps is None else [self.eps]
        listed = name_list(() if parameters is None else parameters)
        found = {*names, *(name for each in ranges for name in each.names_in_bounds())}
        others = sorted(found - {*variables, *listed, *regulator}, key=natural_order)
        self.parameters = [*listed, *others]
        self.alphabet = Alphabet(name_list([*variables, *self.parameters, *regulator]) or ["x"])
        check_positive(self.parameters, variables)
        self.reader = Reader(self.alphabet, self.eps, len(variables))
        self.ring = Hyperlogarithms.with_variables(self.parameters)
        if projective and not (ranges and all(each.is_half_line() for each in ranges)):
            raise MPLError("projective=True needs variables that all run from 0 to infinity")

    def tasks(self, integrand: Expression, convergent: bool = False) -> list[tuple[Cell, Task]]:
        """Return integrals over orthants, inside which the integrand is analytic."""
        task = Task(
            integrand,
            len(self.ranges),
            tuple(self.parameters),
            self.projective,
            self.order,
            not convergent,
        )
        check_size(self.reader, integrand, self.ranges)
        signs = Signs(self.alphabet, task.count)
        if task.projective:
            check_homogeneity(task)
        cells = analytic_cells(orthant_cells(self.reader, integrand, self.ranges), signs)
        cells = continued_cells(integrand, cells, signs, task.projective)
        if task.projective and len(cells) > 1:  # the cuts spoil homogeneity
            task = task.affine()
            cells = analytic_cells([Cell(task.integrand)], signs)
        if signs.assumptions:
            conditions = " and ".join(f"{letter} > 0" for letter in signs.assumptions)
            message = f"the result holds where {conditions}; elsewhere the integral may differ"
            warnings.warn(message, ParameterRangeWarning, stacklevel=5)
        return [(cell, replace(task, integrand=cell.integrand)) for cell in cells]

    def _value(self, total: dict[int, Any]) -> Any:
        rings = [value.parent() for value in total.values()]
        ring = next((each for each in rings if each is not self.ring), self.ring)
        if self.eps is None:
            return ring(total.get(0, 0))
        return laurent_series(total, ring, self.eps, (self.order or 0) + 1)

    @without_cycle_collection()
    def solve(
        self,
        integrand: Expression,
        reorder: bool = True,
        width: Width | None = None,
        convergent: bool = False,
    ) -> Any:
        """Return the value. A caller may supply a measure of orders, or vouch for convergence."""
        results, tasks = [], self.tasks(integrand, convergent)
        for cell, whole in tasks:
            task = whole if self.eps is None else regulated(cell, whole)
            results += integrate_task(cell, task, reorder, width if task.projective else None)
        total = add_up(results, self.order or 0)
        for cell, task in tasks if self.eps is None else ():
            check_iterated(cell, task, vanishes=not total)
        return self._value(total)
