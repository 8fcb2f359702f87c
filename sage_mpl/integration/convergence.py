"""What must hold before a cell is expanded in eps or integrated in another order."""

from __future__ import annotations

from dataclasses import replace

from sage_mpl.errors import DivergentIntegralError, MPLError
from sage_mpl.hyperlogs.expression import Expression
from sage_mpl.integration.divergences import Divergences
from sage_mpl.integration.newton import PowerCounter, Ray
from sage_mpl.integration.ranges import Cell
from sage_mpl.integration.signs import has_one_sign
from sage_mpl.integration.task import Task


class UnregulatedDivergence(DivergentIntegralError):
    """A divergence along ``ray`` that eps does not regulate."""

    ray: Ray = ()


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


def _unregulated(cell: Cell, task: Task, ray: Ray) -> UnregulatedDivergence:
    ray, ends = _place(cell, ray, task.projective)
    error = UnregulatedDivergence(
        f"the integral does not converge absolutely at {ends}"
        if task.order is None
        else f"the integral diverges at {ends}, and eps does not regulate this: "
        "add eps to an exponent"
    )
    error.ray = ray
    return error


def has_constant_sign(integrand: Expression) -> bool:
    """Tell whether Tonelli's theorem allows any order."""
    if len(integrand.terms) != 1 or integrand.functions():
        return False
    ((_, scalar),) = integrand
    odd = (a.polynomial for a, power in scalar.exponents.items() if power > 0 and power % 2)
    return all(map(has_one_sign, [scalar.numerator, *odd]))


def converges_absolutely(task: Task) -> bool:
    """Return ``True`` if power counting proves it."""
    task, counter = task.affine(), PowerCounter()
    return not any(counter.divergent_rays(*term, range(task.count)) for term in task.integrand)


def check_regulated(cell: Cell, task: Task) -> None:
    """Raise unless the whole integrand converges absolutely, up to what eps regulates."""
    flat = task.affine()
    if ray := Divergences(flat.alphabet, flat.count).unregulated_ray(flat.integrand):
        raise _unregulated(cell, task, ray)


def regulated(cell: Cell, task: Task) -> Task:
    """Return the task for the analytic continuation in eps, which may be expanded."""
    last = len(task.alphabet.names) - 1
    for _, scalar in task.integrand:
        for letter, power in scalar.exponents.items():
            if power < 0 and letter.degrees[last] and any(letter.degrees[: task.count]):
                raise MPLError(f"cannot expand the denominator {cell.original_name(letter)} in eps")
    if converges_absolutely(task):
        return replace(task, check=False)
    check_regulated(cell, task)
    return replace(task, check=False, continued=True)
