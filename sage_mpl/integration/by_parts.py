"""Integration by parts along a ray, to lessen the divergence there (Panzer, arXiv:1401.4361)."""

from __future__ import annotations

from collections.abc import Sequence

from sage_mpl import limits
from sage_mpl.engine.scalars import Scalar
from sage_mpl.hyperlogs.expression import Expression, Shape
from sage_mpl.hyperlogs.systems import letter_powers
from sage_mpl.integration.newton import PowerCounter, Ray


def degree_of_divergence(
    counter: PowerCounter, shape: Shape, scalar: Scalar, ray: Ray, eps: Scalar
) -> Scalar:
    """Return n + m*eps, where the term times prod x_i scales like lambda^(n + m*eps)."""
    variables = range(len(ray))
    powers = letter_powers(shape).powers.items()
    rate = sum(power * int(counter.orders(a, [ray], variables)[0]) for a, power in powers)
    return eps * rate + int(counter.degrees(scalar, [ray], variables)[0])


def by_parts(term: Expression, ray: Ray, degree: Scalar, eps: Scalar) -> Expression:
    """Subtract the total derivative that has the same leading behaviour along the ray."""
    alphabet = term.alphabet
    flow = [
        (term * Scalar.variable(alphabet, i)).derivative(i, eps) * w for i, w in enumerate(ray) if w
    ]
    return term + Expression.sum(alphabet, flow) * -(degree**-1)


def convergent_form(
    counter: PowerCounter, integrand: Expression, count: int, eps: Scalar
) -> tuple[Expression, Expression]:
    """Return terms that converge absolutely, and terms whose divergence eps does not regulate."""
    alphabet, variables = integrand.alphabet, range(count)
    finished: list[Expression] = []
    stuck: list[Expression] = []
    steps = 0
    while integrand:
        # A derivative lowers the weight, so the heaviest terms get no further contributions.
        shape, scalar = max(
            integrand, key=lambda t: sum(len(f.letters) * k for f, k in t[0].functions)
        )
        term = Expression.rational(scalar, shape)
        integrand += term * -1
        rays = counter.divergent_rays(shape, scalar, variables)
        if step := _regulated(counter, shape, scalar, rays, eps):
            limits.BY_PARTS.check(steps := steps + 1)
            integrand += by_parts(term, *step, eps)
        else:
            (stuck if rays else finished).append(term)
    return Expression.sum(alphabet, finished), Expression.sum(alphabet, stuck)


def _regulated(
    counter: PowerCounter, shape: Shape, scalar: Scalar, rays: Sequence[Ray], eps: Scalar
) -> tuple[Ray, Scalar] | None:
    for ray in rays:
        degree = degree_of_divergence(counter, shape, scalar, ray, eps)
        if not degree.is_number():
            return ray, degree
    return None
