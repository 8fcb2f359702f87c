"""A numerical estimate of an integral, which shares no integration step with the exact route.

Divergences are removed by parts, and the rest is sampled at scrambled Sobol points.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy
from flint import ctx
from sage.misc.lazy_import import LazyImport
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.algebra.algebraic_numbers import Algebraic, to_sage
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.substitution import substitution
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.values.arguments import complete_point, named_values
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.reader import Combination
from sage_mpl.integrands.variables import normalised, variable_names
from sage_mpl.integration.divergences.by_parts import convergent_form
from sage_mpl.integration.divergences.convergence import check_regulated
from sage_mpl.integration.domain.ranges import is_triple_of_symbols, may_be_variables, read_ranges
from sage_mpl.integration.estimates.sampled_integrand import sampled_series
from sage_mpl.integration.problem import Problem

Sobol = LazyImport("scipy.stats.qmc", "Sobol")

DEFAULT_SAMPLES = 2**16
_REPLICAS = 16
_STRETCH = 3  # x = (u / (1 - u))^3 flattens the logarithms at both ends
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Estimate:
    """
    Numerical values with standard errors, by order in eps.

    EXAMPLES::

        sage: estimate = estimate_integral(1/(1 + x)^2, [x])
        sage: round(estimate.values[0], 6), estimate.errors[0] < 1e-5
        (1.0, True)
    """

    values: dict[int, Any]
    errors: dict[int, float]
    point: dict[str, Any]
    eps: str | None

    def __repr__(self) -> str:
        texts = {k: f"{value:.9g} +/- {self.errors[k]:.1e}" for k, value in self.values.items()}
        if self.eps is None:
            return texts[0]
        return " + ".join(f"({text})*{self.eps}^{k}" for k, text in texts.items())

    def agrees_with(self, result: Any, sigmas: float = 5) -> bool:
        """
        Tell whether an exact result lies within some standard errors, at every order.

        EXAMPLES::

            sage: estimate = estimate_integral(log(1 + x)/x, [(x, 0, 1)])
            sage: estimate.agrees_with(zeta(2)/2), estimate.agrees_with(zeta(2)/2 + 1/1000)
            (True, False)
        """
        orders = set(self.values)
        if self.eps is not None:
            orders |= {k for k in result.exponents() if k < max(orders)}
        scale = max(map(abs, self.values.values()))
        for k in orders:
            exact = result if self.eps is None else result[k]
            exact = complex(exact(**self.point) if self.point else exact)
            if (
                not abs(exact - self.values.get(k, 0))
                <= sigmas * self.errors.get(k, 0) + _ROUNDING * scale
            ):
                return False
        return True


def _regularised(problem: Problem, integrand: Expression) -> list[Expression]:
    """Return integrands over orthants that converge at eps = 0."""
    integrands = []
    for cell, task in problem.tasks(integrand):
        check_regulated(cell, task)
        flat = task.affine()
        integrands.append(convergent_form(flat.integrand, flat.count))
    return integrands


def estimate_problem(
    problem: Problem, integrand: Expression, at: Mapping[Any, Any], samples: int
) -> Estimate:
    alphabet, names = problem.alphabet, tuple(problem.parameters)
    point = dict(zip(names, complete_point(names, named_values(names, at, {})), strict=True))
    for name, value in point.items():
        if isinstance(value, Algebraic) or value <= 0:
            raise MPLError(f"an estimate needs a positive rational value for {name}")
    count = len(problem.ranges) - problem.projective
    if samples < 2 * _REPLICAS:
        raise MPLError(f"an estimate needs at least {2 * _REPLICAS} samples")
    limits.SAMPLES.check(samples)
    if point and isinstance(integrand, Combination):  # its results must stay on their sheets
        integrand = problem.reader(integrand.source.subs(**{a: to_sage(point[a]) for a in point}))
    else:
        for name, value in point.items():
            integrand = integrand.mapped(
                substitution(alphabet.names.index(name), Scalar(alphabet, value))
            )
    fixed = {alphabet.names.index(name): float(to_sage(value)) for name, value in point.items()}
    integrands = _regularised(problem, integrand)
    means: list[dict[int, complex]] = []
    for replica in range(_REPLICAS):
        unit = Sobol(max(count, 1), seed=replica).random_base2(
            (int(samples) // _REPLICAS).bit_length() - 1
        )
        unit = numpy.clip(unit[:, :count], 2.0**-32, 1 - 2.0**-32)
        logs = numpy.zeros((len(unit), len(alphabet.names)))
        logs[:, :count] = _STRETCH * numpy.log(unit / (1 - unit))
        for i, value in fixed.items():
            logs[:, i] = numpy.log(value)
        measure = (logs[:, :count] + numpy.log(_STRETCH / (unit * (1 - unit)))).sum(axis=1)
        means.append({problem.order or 0: 0})
        for each in integrands:
            with ctx.workprec(80):
                for k, values in sampled_series(each, logs, measure, problem.order).items():
                    means[-1][k] = means[-1].get(k, 0) + values.mean()
    table = {k: numpy.array([mean[k] for mean in means]) for k in sorted(means[0])}
    return Estimate(
        {k: numpy.real_if_close(column.mean()).item() for k, column in table.items()},
        {k: float(column.std(ddof=1)) / _REPLICAS**0.5 for k, column in table.items()},
        {name: to_sage(value) for name, value in point.items()},
        problem.eps,
    )


def estimate_integral(
    f: Any,
    variables: Any,
    *,
    projective: bool = False,
    eps: Any = None,
    order: int = 0,
    at: Mapping[Any, Any] | None = None,
    samples: int = DEFAULT_SAMPLES,
) -> Estimate:
    """
    Return a Monte Carlo estimate of :func:`exact_integral`, with the parameters set by ``at``.

    The points are seeded. The integral must converge absolutely, up to what ``eps`` regulates.

    EXAMPLES::

        sage: a, eps = var('a eps')
        sage: f = x^(-1 + eps)*(x + a)^(-1 - 3*eps)
        sage: estimate = estimate_integral(f, [x], eps=eps, order=1, at={a: 2})
        sage: estimate.agrees_with(exact_integral(f, [x], eps=eps, order=1))
        True
    """
    f = normalised(f)
    if is_triple_of_symbols(variables) and not projective:
        if not may_be_variables(variables, variable_names(f), list(map(str, at or ()))):
            variables = [variables]
    problem = Problem(
        read_ranges(variables), variable_names(f), projective=projective, eps=eps, order=order
    )
    f = SR(f) if at and hasattr(f, "_expression") else f
    return estimate_problem(problem, problem.reader(f), at or {}, samples)
