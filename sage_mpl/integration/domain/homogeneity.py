"""Whether an integrand is a form on projective space."""

from __future__ import annotations

from typing import Any

from sage_mpl.algebra.scalars import Scalar
from sage_mpl.engine.builder import SystemBuilder
from sage_mpl.errors import MPLError
from sage_mpl.integrands.expression import Expression
from sage_mpl.integration.domain.task import Task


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
