"""What must hold before a cell is expanded in eps or integrated in another order."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace

from sage_mpl.algebra.fans import Ray
from sage_mpl.errors import DivergentIntegralError, MPLError
from sage_mpl.integrands.expression import Expression
from sage_mpl.integration.divergences.cancellation import Divergences
from sage_mpl.integration.divergences.power_counting import PowerCounter
from sage_mpl.integration.domain.ranges import Cell
from sage_mpl.integration.domain.signs import has_one_sign
from sage_mpl.integration.domain.task import Task


class ConditionalConvergenceWarning(UserWarning):
    """
    An iterated integral exists, but its value can depend on the order of the variables.

    EXAMPLES::

        sage: y = var('y')
        sage: exact_integral((x - y)/(x + y)^3, [(x, 0, 1), (y, 0, 1)])
        doctest:warning...ConditionalConvergenceWarning: the integral does not converge ...
        -1/2
    """


def _place(cell: Cell, ray: Ray, projective: bool) -> tuple[Ray, str]:
    """Return a ray in all variables, and where it leads."""
    if projective:
        ray = tuple(w - min(*ray, 0) for w in (*ray, 0))
    return ray, " and ".join(cell.end_name(i, w < 0) for i, w in enumerate(ray) if w)


def check_power_counting(cell: Cell, task: Task) -> None:
    """Raise if the integrand has one sign and is too large along a ray, which proves divergence."""
    flat = task.affine()
    for term in flat.integrand if task.check and has_constant_sign(task.integrand) else ():
        for ray in PowerCounter().divergent_rays(*term, range(flat.count)):
            raise DivergentIntegralError(
                f"the integral diverges at {_place(cell, ray, task.projective)[1]}"
            )


def _unregulated(cell: Cell, task: Task, ray: Ray) -> DivergentIntegralError:
    ray, ends = _place(cell, ray, task.projective)
    eps = task.alphabet.names[-1]
    error = DivergentIntegralError(
        f"the integral does not converge absolutely at {ends}"
        if task.order is None
        else f"the integral diverges at {ends}, and {eps} does not regulate this: "
        f"add {eps} to an exponent"
    )
    error.unregulated_ray = ray
    return error


def has_constant_sign(integrand: Expression) -> bool:
    if len(integrand.terms) != 1 or integrand.functions():
        return False
    ((_, scalar),) = integrand
    odd = (a.polynomial for a, power in scalar.exponents.items() if power > 0 and power % 2)
    return all(map(has_one_sign, [scalar.numerator, *odd]))


def _each_term_converges(task: Task) -> bool:
    task, counter = task.affine(), PowerCounter()
    return not any(counter.divergent_rays(*term, range(task.count)) for term in task.integrand)


def _unregulated_rays(task: Task) -> Iterator[Ray]:
    flat = task.affine()
    return Divergences(flat.alphabet, flat.count).unregulated_rays(flat.integrand)


def is_scaleless(task: Task) -> bool:
    flat = task.affine()
    return Divergences(flat.alphabet, flat.count).is_scaleless(flat.integrand)


def may_reorder(task: Task) -> bool:
    """Tell whether the theorem of Tonelli or of Fubini allows any order."""
    return not task.check or has_constant_sign(task.integrand) or not any(_unregulated_rays(task))


def check_regulated(cell: Cell, task: Task) -> None:
    """Raise unless the whole integrand converges absolutely, up to what eps regulates."""
    for ray in _unregulated_rays(task):
        raise _unregulated(cell, task, ray)


def check_iterated(cell: Cell, task: Task, vanishes: bool) -> None:
    """Judge an integral without eps whose iterated form exists, and may be 0."""
    if task.count - task.projective < 2 or not task.check or has_constant_sign(task.integrand):
        return
    rays = sorted(_unregulated_rays(task), key=lambda ray: abs(ray[0]))
    for ray in rays[:1]:
        ends = _place(cell, ray, task.projective)[1]
        if vanishes or not ray[0]:
            raise DivergentIntegralError(
                f"the integral diverges at {ends}, although an inner integral cancels the "
                "divergence: regulate it with eps in an exponent"
            )
        message = f"the integral does not converge absolutely at {ends}: it is taken as written"
        warnings.warn(message, ConditionalConvergenceWarning, stacklevel=5)


def regulated(cell: Cell, task: Task) -> Task:
    """Return the task for the analytic continuation in eps, which may be expanded."""
    last = len(task.alphabet.names) - 1
    for _, scalar in task.integrand:
        for letter, power in scalar.exponents.items():
            if power < 0 and letter.degrees[last] and any(letter.degrees[: task.count]):
                name, eps = cell.original_name(letter), task.alphabet.names[last]
                raise MPLError(f"cannot expand the denominator {name} in {eps}")
    if _each_term_converges(task):
        return replace(task, check=False)
    check_regulated(cell, task)
    return replace(task, check=False, continued=True)
