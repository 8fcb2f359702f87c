"""What must hold before a cell is expanded in eps or integrated in another order."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from sage_mpl.engine.scalars import Scalar, scalar_sum
from sage_mpl.errors import DivergentIntegralError, MPLError
from sage_mpl.hyperlogs.expression import Expression
from sage_mpl.hyperlogs.prefactors import Prefactor
from sage_mpl.hyperlogs.systems import SystemBuilder, letter_powers, valuation
from sage_mpl.integration.by_parts import convergent_form, degree_of_divergence
from sage_mpl.integration.newton import PowerCounter, Ray, singular_letters
from sage_mpl.integration.ranges import Cell
from sage_mpl.integration.regions import PowerProduct, Regions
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


def _unregulated(cell: Cell, ray: Ray, projective: bool) -> UnregulatedDivergence:
    ray, ends = _place(cell, ray, projective)
    error = UnregulatedDivergence(
        f"the integral diverges at {ends}, and eps does not regulate this: add eps to an exponent"
    )
    error.ray = ray
    return error


def _degree(scalar: Scalar, count: int) -> Any:
    """Return the degree in the first variables, or ``None`` if there is none."""
    total = 0
    for polynomial, power in [
        (scalar.numerator, 1),
        *((a.polynomial, k) for a, k in scalar.exponents.items()),
    ]:
        degrees = {sum(monomial[:count]) for monomial in polynomial.monoms()}
        if len(degrees) > 1:
            return None
        total += power * int(degrees.pop())
    return total


def check_homogeneity(task: Task) -> None:
    alphabet, count, integrand = task.alphabet, task.count, task.integrand
    ratios = [a / f.argument if a else f.argument for f in integrand.functions() for a in f.letters]
    problem = ""
    if any(
        _degree(scalar, count) is None
        for scalar in [*ratios, *integrand.bases(), *integrand.terms.values()]
    ):
        problem = "it is not homogeneous"
    for shape, scalar in [] if problem else integrand:
        degree = _degree(scalar, count)
        rate = sum(multiple * _degree(base.value, count) for base, multiple in shape.powers)
        if degree != -count or rate:
            problem = f"its degree is {degree}" + (
                f" + ({rate})*{alphabet.names[-1]}" if rate else ""
            )
    if not problem and any(_degree(scalar, count) for scalar in ratios):
        eps = Scalar.variable(alphabet, len(alphabet.names) - 1)
        flow = ((integrand * Scalar.variable(alphabet, i)).derivative(i, eps) for i in range(count))
        classes: dict[Any, list[Any]] = {}
        for shape, scalar in Expression.sum(alphabet, flow):
            classes.setdefault((shape.powers, shape.prefactor), []).append((shape, scalar))
        if any(
            SystemBuilder(alphabet)(Expression(alphabet, terms)).row for terms in classes.values()
        ):
            problem = "its logarithms are not homogeneous"
    if problem:
        raise MPLError(
            f"projective=True needs an integrand of degree {-count} in {count} variables, "
            f"but {problem}"
        )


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


def _check_regulated(cell: Cell, task: Task, powers: Expression, projective: bool) -> None:
    """Check that the divergences of products of powers are regulated, or else cancel."""
    counter, variables = PowerCounter(), tuple(range(task.count))
    eps = Scalar.variable(task.alphabet, len(task.alphabet.names) - 1)
    regions = Regions(counter, eps)
    fan = counter.fan({a for term in powers for a in singular_letters(*term)}, variables)
    products = []
    for shape, scalar in powers:
        rates = (degree_of_divergence(counter, shape, scalar, line, eps) for line in fan.lines)
        if all(rate.is_number() for rate in rates):  # otherwise it is scaleless, and 0
            products.append((shape, PowerProduct(scalar, letter_powers(shape), variables)))
    for ray in fan.directions():
        unit = next(i for i, w in enumerate(ray) if w)
        sums: dict[Any, list[tuple[int, Scalar]]] = {}
        for shape, term in products:
            for weights in regions.divergent(term, [ray], variables):
                if degree_of_divergence(counter, shape, term.scalar, ray, eps).is_number():
                    for k, part in enumerate(regions.expand(term, weights, unit)[1]):
                        key = k, shape.constant, shape.prefactor, part.key()
                        sums.setdefault(key, []).append((1, part.scalar))
        if any(scalar_sum(task.alphabet, terms) for terms in sums.values()):
            raise _unregulated(cell, ray, projective)


def _checked_in_one_variable(task: Task, stuck: Expression) -> list[Task]:
    """Let the engine test terms that may converge only in their sum.

    Terms cancel only if they scale alike. A divergence at a higher order in eps reaches down by
    one order, and by one more for each logarithm.
    """
    counter, eps = PowerCounter(), Scalar.variable(task.alphabet, len(task.alphabet.names) - 1)
    weight = max(sum(len(f.letters) * k for f, k in shape.functions) for shape, _ in stuck)
    order = (task.order or 0) + weight + 1
    classes: dict[Any, list[Expression]] = {}
    for shape, scalar in stuck:
        degrees = (degree_of_divergence(counter, shape, scalar, (w,), eps) for w in (1, -1))
        key = tuple(degree.derivative(len(task.alphabet.names) - 1).key() for degree in degrees)
        classes.setdefault(key, []).append(_expanded_prefactor(shape, scalar, order))
    return [
        replace(task, integrand=Expression.sum(task.alphabet, terms), order=order)
        for terms in classes.values()
    ]


def _expanded_prefactor(shape: Any, scalar: Scalar, order: int) -> Expression:
    alphabet, last = scalar.alphabet, len(scalar.alphabet.names) - 1
    series = shape.prefactor.series(order + 1 - valuation(scalar, last))
    eps = Scalar.variable(alphabet, last)
    factor = Expression.sum(
        alphabet, (Expression.constant(alphabet, c) * eps**k for k, c in enumerate(series))
    )
    return factor * Expression.rational(scalar, shape._replace(prefactor=Prefactor()))


def regulated_tasks(cell: Cell, task: Task) -> list[Task]:
    """Return tasks that add up to the analytic continuation in eps, and may be expanded."""
    alphabet, last = task.alphabet, len(task.alphabet.names) - 1
    for _, scalar in task.integrand:
        for letter, power in scalar.exponents.items():
            if power < 0 and letter.degrees[last] and any(letter.degrees[: task.count]):
                raise MPLError(f"cannot expand the denominator {cell.original_name(letter)} in eps")
    if converges_absolutely(task):
        return [replace(task, check=False)]
    flat = task.affine()
    if not task.integrand.functions():
        _check_regulated(cell, flat, flat.integrand, task.projective)
        return [replace(task, check=False, continued=True)]
    counter = PowerCounter()
    convergent, stuck = convergent_form(
        counter, flat.integrand, flat.count, Scalar.variable(alphabet, last)
    )
    tasks = [replace(flat, integrand=convergent, check=False)]
    if stuck and not stuck.functions():
        _check_regulated(cell, flat, stuck, task.projective)
        tasks.append(replace(flat, integrand=stuck, check=False, continued=True))
    elif stuck and flat.count == 1:
        tasks += _checked_in_one_variable(flat, stuck)
    elif stuck:
        shape, scalar = next(iter(stuck))
        ray = counter.divergent_rays(shape, scalar, range(flat.count))[0]
        if len(stuck.terms) == 1:
            raise _unregulated(cell, ray, task.projective)
        _, ends = _place(cell, ray, task.projective)
        raise DivergentIntegralError(
            f"single terms diverge at {ends} for every eps, and their sum could not be shown to "
            "converge: expand in eps first, and integrate each order"
        )
    return tasks
