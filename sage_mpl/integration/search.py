"""Integrate a cell, in the first order that works."""

from __future__ import annotations

from dataclasses import replace

from sage_mpl.engine.letters import Letter
from sage_mpl.engine.step import Divergence
from sage_mpl.errors import DivergentIntegralError, NotLinearlyReducibleError
from sage_mpl.integration.attempt import Attempt, Obstruction, Result, Task
from sage_mpl.integration.convergence import converges_absolutely, has_constant_sign
from sage_mpl.integration.newton import singular_letters
from sage_mpl.integration.orders import FORBIDDEN, CofactorWidth, Order, OrderSearch, Width
from sage_mpl.integration.ranges import Cell
from sage_mpl.integration.scalings import linear_scaling, rescaled

_MOST_ATTEMPTS = 100
_FEW_ATTEMPTS = 12
_MOST_SCALINGS = 12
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
    """Tries orders, and keeps what stopped each."""

    def __init__(self, cell: Cell, task: Task, width: Width, scalings: int) -> None:
        self.cell, self.task = cell, task
        self.orders = OrderSearch(task.count, width)
        self.failures: list[Obstruction] = []
        self._scalings = scalings  # how many changes of variables may be tried
        self._rescaled: set[tuple[int, ...]] = set()

    def attempt(self, order: Order, roots: bool = False) -> list[Result] | None:
        try:
            return Attempt(self.task, order, self.orders, roots).results()
        except Divergence as error:
            raise _divergence(self.cell, self.task, order, error) from None
        except Obstruction as obstruction:
            self.failures.append(obstruction.with_traceback(None))
            self.orders.discourage(order[: obstruction.steps])
            return None

    def _is_exhausted(self, most: int) -> bool:
        """Rational letters give simpler results, so the search goes on a little without roots."""
        first = next((i for i, failure in enumerate(self.failures) if failure.has_roots), most)
        return len(self.failures) >= min(most, first + _FEW_ATTEMPTS)

    def _after_scaling(self, failure: Obstruction) -> list[Result] | None:
        variables, steps = failure.attempt.variables, failure.steps
        # Failures that a symmetry relates have letters of the same lengths.
        kind = steps, *sorted(len(letter.polynomial) for letter in failure.all_letters)
        if kind in self._rescaled or len(self._rescaled) >= self._scalings:
            return None
        if (scaling := linear_scaling(failure.all_letters, variables[steps:])) is None:
            return None
        self._rescaled.add(kind)
        integrand = rescaled(failure.attempt.integrand, scaling)
        task = replace(self.task, integrand=integrand, count=len(variables), projective=False)
        start = 2**steps - 1 | 1 << min(scaling)

        def width(subset: int) -> int:
            """Keep the steps that worked, and take the scale next."""
            is_prefix = subset.bit_length() == subset.bit_count() <= steps
            return 1 if is_prefix or subset & start == start else FORBIDDEN

        try:
            return _Search(Cell(integrand), task, width, self._scalings // 6).go_on(_FEW_ATTEMPTS)
        except DivergentIntegralError:
            names = ", ".join(integrand.alphabet.names[i] for i in variables[steps:])
            raise DivergentIntegralError(
                f"the integral diverges where {names} reach their ends"
            ) from None

    def go_on(self, most: int) -> list[Result] | None:
        results = self._after_scaling(self.failures[-1]) if self.failures else None
        while results is None and not self._is_exhausted(most) and (order := self.orders.best()):
            if (results := self.attempt(order)) is None:
                results = self._after_scaling(self.failures[-1])
        return results if results is not None else self.with_roots()

    def with_roots(self) -> list[Result] | None:
        attempts = (self.attempt(f.order, True) for f in list(self.failures) if f.has_roots)
        return next((results for results in attempts if results is not None), None)


def integrate_task(
    cell: Cell, task: Task, reorder: bool, width: Width | None = None
) -> list[Result]:
    search = _Search(cell, task, width or CofactorWidth(_letters(task), task.count), _MOST_SCALINGS)
    first: Order = tuple(range(task.count))
    if reorder and (task.count > _FEW_VARIABLES or width) and _may_reorder(task):
        best = search.orders.best() or first
        first = best if 1.2 * search.orders.cost(best) < search.orders.cost(first) else first
    if (results := search.attempt(first)) is not None:
        return results
    if not reorder:
        results, advice = (
            search.with_roots(),
            "Only the given order was tried, since reorder=False.",
        )
    elif task.count > 1 and not _may_reorder(task):
        results = search.with_roots()
        advice = (
            "Only the given order was tried, since absolute convergence could not be shown. "
            "If you know that it holds, give another order."
        )
    else:
        results, advice = search.go_on(_MOST_ATTEMPTS), "Try a change of variables."
    if results is None:
        worst = max(search.failures, key=lambda failure: (not failure.has_roots, failure.steps))
        raise _not_reducible(cell, task, worst, advice)
    return results
