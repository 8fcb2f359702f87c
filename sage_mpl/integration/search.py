"""Integrate a cell, in the first order that works."""

from __future__ import annotations

from sage_mpl.engine.letters import Letter
from sage_mpl.engine.step import Divergence
from sage_mpl.engine.system import System
from sage_mpl.errors import DivergentIntegralError, NotLinearlyReducibleError
from sage_mpl.hyperlogs.prefactors import Prefactor
from sage_mpl.integration.attempt import Attempt, Obstruction, Task
from sage_mpl.integration.convergence import converges_absolutely, has_constant_sign
from sage_mpl.integration.newton import singular_letters
from sage_mpl.integration.orders import CofactorWidth, Order, OrderSearch, Width
from sage_mpl.integration.ranges import Cell

_MOST_ATTEMPTS = 100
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


def integrate_task(
    cell: Cell, task: Task, reorder: bool, width: Width | None = None
) -> list[tuple[Prefactor, System]]:
    search = OrderSearch(task.count, width or CofactorWidth(_letters(task), task.count))
    order: Order | None = tuple(range(task.count))
    if reorder and (task.count > _FEW_VARIABLES or width) and _may_reorder(task):
        best = search.best()
        if best and order and 1.2 * search.cost(best) < search.cost(order):
            order = best
    failures: list[Obstruction] = []
    advice = "Try a change of variables."
    while order is not None and len(failures) < _MOST_ATTEMPTS:
        try:
            return list(Attempt(task, order, search).results())
        except Divergence as error:
            raise _divergence(cell, task, order, error) from None
        except Obstruction as obstruction:
            failures.append(obstruction)
        if not reorder:
            advice = "Only the given order was tried, since reorder=False."
            break
        if len(failures) == 1 and not _may_reorder(task):
            advice = (
                "Only the given order was tried, since absolute convergence could not be shown. "
                "If you know that it holds, give another order."
            )
            break
        order = search.best()
    raise _not_reducible(cell, task, max(failures, key=lambda failure: failure.steps), advice)
