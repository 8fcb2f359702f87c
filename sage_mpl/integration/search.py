"""Integrate a cell, in the first order that works."""

from __future__ import annotations

from sage_mpl.engine.letters import Letter
from sage_mpl.engine.step import Divergence
from sage_mpl.errors import DivergentIntegralError, NotLinearlyReducibleError
from sage_mpl.integration.attempt import Attempt, Obstruction, Result, Task
from sage_mpl.integration.convergence import converges_absolutely, has_constant_sign
from sage_mpl.integration.newton import singular_letters
from sage_mpl.integration.orders import CofactorWidth, Order, OrderSearch, Width
from sage_mpl.integration.ranges import Cell

_MOST_ATTEMPTS = 100
_ATTEMPTS_TO_AVOID_ROOTS = 12
_FEW_VARIABLES = 6  # up to here, a failed attempt costs less than a search
_LONGEST_NAME = 300


def _letters(task: Task) -> list[Letter]:
    poles = [letter for term in task.integrand for letter in singular_letters(*term)]
    return poles + [a for f in task.integrand.functions() for s in f.scalars for a in s.exponents]


def _may_reorder(task: Task) -> bool:
    return not task.check or has_constant_sign(task.integrand) or converges_absolutely(task)


def _divergence(cell: Cell, task: Task, order: Order, error: Divergence) -> DivergentIntegralError:
    names = task.alphabet.names
    done = ", ".join(names[i] for i in order[: error.variable])
    return DivergentIntegralError(
        f"the integral diverges at {cell.end_name(order[error.variable], error.at_infinity)}"
        + (f", after integrating {done}" if done else "")
        + ": regulate it with eps in an exponent"
    )


def _not_reducible(
    cell: Cell, task: Task, obstruction: Obstruction, advice: str
) -> NotLinearlyReducibleError:
    names = [task.alphabet.names[i] for i in obstruction.order]
    texts = []
    for letter in obstruction.letters:
        own = letter.polynomial.project_to_context(task.alphabet.context)
        text = cell.original_name(next(iter(task.alphabet.factor(own)[1]), letter))
        texts.append(text if len(text) <= _LONGEST_NAME else text[:_LONGEST_NAME] + " ...")
    done = ", ".join(names[: obstruction.steps]) or "nothing"
    return NotLinearlyReducibleError(
        f"no linearly reducible order was found. After integrating {done}, these polynomials are "
        f"not linear in {names[obstruction.steps]}: {'; '.join(texts)}. {advice}"
    )


class _Search:
    def __init__(self, cell: Cell, task: Task, width: Width | None) -> None:
        self.cell, self.task = cell, task
        self.orders = OrderSearch(task.count, width or CofactorWidth(_letters(task), task.count))
        self.failures: list[Obstruction] = []

    def attempt(self, order: Order, roots: bool = False) -> list[Result] | None:
        try:
            return Attempt(self.task, order, self.orders, roots).results()
        except Divergence as error:
            raise _divergence(self.cell, self.task, order, error) from None
        except Obstruction as obstruction:
            self.failures.append(obstruction)
            return None

    def is_exhausted(self) -> bool:
        """Rational letters give simpler results, so the search goes on a little without roots."""
        first = next((i for i, f in enumerate(self.failures) if f.has_roots), _MOST_ATTEMPTS)
        return len(self.failures) >= min(_MOST_ATTEMPTS, first + _ATTEMPTS_TO_AVOID_ROOTS)


def integrate_task(
    cell: Cell, task: Task, reorder: bool, width: Width | None = None
) -> list[Result]:
    search = _Search(cell, task, width)
    first: Order = tuple(range(task.count))
    if reorder and (task.count > _FEW_VARIABLES or width) and _may_reorder(task):
        best = search.orders.best() or first
        first = best if 1.2 * search.orders.cost(best) < search.orders.cost(first) else first
    if (results := search.attempt(first)) is not None:
        return results
    if not reorder:
        advice = "Only the given order was tried, since reorder=False."
    elif task.count > 1 and not _may_reorder(task):
        advice = (
            "Only the given order was tried, since absolute convergence could not be shown. "
            "If you know that it holds, give another order."
        )
    else:
        advice = "Try a change of variables."
        while not search.is_exhausted() and (order := search.orders.best()):
            if (results := search.attempt(order)) is not None:
                return results
    for failure in list(search.failures):
        if failure.has_roots and (results := search.attempt(failure.order, True)) is not None:
            return results
    worst = max(search.failures, key=lambda failure: (not failure.has_roots, failure.steps))
    raise _not_reducible(cell, task, worst, advice)
