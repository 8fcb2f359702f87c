"""Integration by parts along a ray, to lessen the divergence there (Panzer, arXiv:1401.4361).

Terms that diverge for every eps, and converge only in their sum, must all take the same step:
each alone would leave a boundary term.
"""

from __future__ import annotations

from itertools import count as counting

from sage_mpl import limits
from sage_mpl.algebra.fans import Ray
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.integrands.eps_factors import letter_powers
from sage_mpl.integrands.expression import Expression, Shape
from sage_mpl.integration.divergences.cancellation import Divergences
from sage_mpl.integration.divergences.power_counting import PowerCounter


def degree_of_divergence(
    counter: PowerCounter, shape: Shape, scalar: Scalar, ray: Ray, eps: Scalar
) -> Scalar:
    """Return n + m*eps, where the term times prod x_i scales like lambda^(n + m*eps)."""
    variables = range(len(ray))
    powers = letter_powers(shape).powers.items()
    rate = sum(power * int(counter.orders(a, [ray], variables)[0]) for a, power in powers)
    return eps * rate + int(counter.degrees(scalar, [ray], variables)[0])


def by_parts(integrand: Expression, ray: Ray, degree: Scalar, eps: Scalar) -> Expression:
    """Subtract the total derivative that has the same term lambda^degree along the ray."""
    alphabet = integrand.alphabet
    flow = [
        (integrand * Scalar.variable(alphabet, i)).derivative(i, eps) * w
        for i, w in enumerate(ray)
        if w
    ]
    return integrand + Expression.sum(alphabet, flow) * -(degree**-1)


def separate_summands(divergences: Divergences, integrand: Expression) -> list[Expression]:
    """Split a sum into the parts that have an integral of their own."""
    parts: list[Expression] = []
    bound: list[Expression] = []
    for shape, scalar in integrand:
        term = Expression.rational(scalar, shape)
        (bound if any(divergences.unregulated_rays(term)) else parts).append(term)
    rest = Expression.sum(integrand.alphabet, bound)
    return [integrand] if any(divergences.unregulated_rays(rest)) else [*parts, rest]


def convergent_form(integrand: Expression, count: int) -> Expression:
    """Return an integrand that converges absolutely, for one whose divergences are regulated."""
    divergences, steps = Divergences(integrand.alphabet, count), counting(1)
    finished = []
    for part in separate_summands(divergences, integrand):
        while step := divergences.regulated_divergence(part):
            limits.BY_PARTS.check(next(steps))
            part = by_parts(part, *step, divergences.regions.eps)
        finished.append(part)
    return Expression.sum(integrand.alphabet, finished)
