"""Integrate a cell, in the first order that works."""

from __future__ import annotations

import time
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from itertools import chain

from sage_mpl import cores
from sage_mpl.algebra.letters import Letter
from sage_mpl.engine.pushforward import Divergence
from sage_mpl.hyperlogs.series.summands import Summand
from sage_mpl.integration.divergences.convergence import check_power_counting, may_reorder
from sage_mpl.integration.divergences.power_counting import singular_letters
from sage_mpl.integration.domain.ranges import Cell
from sage_mpl.integration.domain.task import Order, Task
from sage_mpl.integration.ordering.attempt import Attempt, Obstruction
from sage_mpl.integration.ordering.failures import divergent, field_too_large, not_reducible
from sage_mpl.integration.ordering.orders import FORBIDDEN, CofactorWidth, OrderSearch, Width
from sage_mpl.integration.substitutions.last_roots import LargeField
from sage_mpl.integration.substitutions.scalings import rescaled
from sage_mpl.progress import progress_bar

_MOST_ATTEMPTS = 100
_FEW_ATTEMPTS = 12
_MOST_SCALINGS = 12
_FEW_VARIABLES = 6  # up to here, a failed attempt costs less than a search


def _letters(task: Task) -> list[Letter]:
    poles = [letter for term in task.integrand for letter in singular_letters(*term)]
    return poles + [a for f in task.integrand.functions() for s in f.scalars for a in s.exponents]


def _first(outcomes: Iterable[list[Summand] | None]) -> list[Summand] | None:
    return next((results for results in outcomes if results is not None), None)


class _Search:
    """Tries orders, and keeps what stopped each."""

    def __init__(self, cell: Cell | None, task: Task, width: Width, scalings: int) -> None:
        self.cell, self.task = cell, task  # no cell describes rescaled variables
        self.orders = OrderSearch(task.count, width)
        self.failures: list[Obstruction] = []
        self._scalings = scalings  # how many changes of variables may be tried
        self._rescaled: dict[tuple[int, ...], _Search] = {}
        self._is_slow = False

    def _outcome(self, order: Order, roots: bool = False) -> list[Summand] | Obstruction:
        try:
            return Attempt(self.task, order, roots).results()
        except Divergence as error:
            raise divergent(self.cell, self.task, order, error) from None
        except LargeField as error:
            raise field_too_large(self.cell, self.task, order, error) from None
        except Obstruction as obstruction:
            return obstruction.with_traceback(None)

    def _record(self, outcome: list[Summand] | Obstruction) -> list[Summand] | None:
        if not isinstance(outcome, Obstruction):
            return outcome
        self.failures.append(outcome)
        for steps, positions in outcome.blocked:
            self.orders.block(outcome.order[:steps], (outcome.order[i] for i in positions))
        self.orders.discourage(outcome.order[: outcome.steps])
        return None

    def attempt(self, order: Order, roots: bool = False) -> list[Summand] | None:
        start = time.perf_counter()
        outcome = self._outcome(order, roots)
        self._is_slow |= time.perf_counter() - start > cores.WORTH_A_FORK_SECONDS
        return self._record(outcome)

    def _attempt_several(self, orders: list[Order]) -> list[Summand] | None:
        if len(orders) == 1:
            return self.attempt(orders[0])
        with (
            progress_bar(self.task.count, "variable") as bar,
            closing(cores.forked_map(self._outcome, orders, bar)) as outcomes,
        ):
            return _first(map(self._record, outcomes))

    def _is_exhausted(self, most: int) -> bool:
        """Rational letters give simpler results, so the search goes on a little without roots."""
        first = next((i for i, failure in enumerate(self.failures) if failure.has_roots), most)
        return len(self.failures) >= min(most, first + _FEW_ATTEMPTS)

    def _after_scaling(self, failure: Obstruction) -> list[Summand] | None:
        steps, scaling, kind = failure.steps, failure.scaling, (failure.steps, *failure.lengths)
        if scaling is None or kind in self._rescaled or len(self._rescaled) >= self._scalings:
            return None
        task = self.task.affine(failure.order)
        task = replace(task, integrand=rescaled(task.integrand, scaling))
        start = 2**steps - 1 | 1 << min(scaling)

        def width(subset: int) -> int:
            """Keep the steps that worked, and take the scale next."""
            is_prefix = subset.bit_length() == subset.bit_count() <= steps
            return 1 if is_prefix or subset & start == start else FORBIDDEN

        self._rescaled[kind] = _Search(None, task, width, self._scalings // 6)
        return self._rescaled[kind].go_on(_FEW_ATTEMPTS)

    def go_on(self, most: int) -> list[Summand] | None:
        """Try further orders, and changes of variables once a few orders have failed."""
        while True:
            count = cores.core_count() if self._is_slow else 1
            orders = [] if self._is_exhausted(most) else self.orders.several_best(count)
            if not orders or len(self.failures) >= _FEW_ATTEMPTS:
                results = _first(map(self._after_scaling, list(self.failures)))
                if results is not None or not orders:
                    return results
            if (results := self._attempt_several(orders)) is not None:
                return results

    def with_roots(self) -> list[Summand] | None:
        own = (self.attempt(f.order, True) for f in list(self.failures) if f.has_roots)
        return _first(chain(own, (search.with_roots() for search in self._rescaled.values())))


def integrate_task(
    cell: Cell, task: Task, reorder: bool, width: Width | None = None
) -> list[Summand]:
    search = _Search(cell, task, width or CofactorWidth(_letters(task), task.count), _MOST_SCALINGS)
    first: Order = tuple(range(task.count))
    if reorder and (task.count > _FEW_VARIABLES or width) and may_reorder(task):
        best = search.orders.best() or first
        first = best if 1.2 * search.orders.cost(best) < search.orders.cost(first) else first
    if (results := search.attempt(first)) is not None:
        return results
    if not reorder:
        advice = "Only the given order was tried, since reorder=False."
    elif task.count > 1 and not may_reorder(task):
        advice = "Only the given order was tried, since there is no absolute convergence."
    else:
        results, advice = search.go_on(_MOST_ATTEMPTS), "Try a change of variables."
        if len(search.failures) >= _MOST_ATTEMPTS:
            advice = f"The search stopped at its limit of {_MOST_ATTEMPTS} orders. {advice}"
    if results is None and (results := search.with_roots()) is None:
        check_power_counting(cell, task)
        worst = max(search.failures, key=lambda failure: (not failure.has_roots, failure.steps))
        raise not_reducible(cell, task, worst, advice)
    return results
