"""Power counting along the rays of Newton polytopes.

Along a ray w, each x_i scales like lambda^(w_i), and lambda tends to 0. If no polynomial vanishes
in the orthant or on its boundary, an integral converges absolutely when the integrand times
prod x_i vanishes along every ray of the normal fan of its denominators.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import gcd
from typing import NamedTuple

import numpy
import ppl

from sage_mpl.engine.letters import Letter, Polynomial
from sage_mpl.engine.scalars import Scalar
from sage_mpl.hyperlogs.expression import Hlog, Shape
from sage_mpl.hyperlogs.systems import letter_powers

Ray = tuple[int, ...]
Support = frozenset[tuple[int, ...]]


class Fan(NamedTuple):
    rays: list[Ray]
    lines: list[Ray]  # the directions in which every polynomial is homogeneous

    def directions(self) -> list[Ray]:
        return [*self.rays, *self.lines, *(tuple(-w for w in line) for line in self.lines)]

    def coordinate_directions(self) -> list[Ray]:
        """Return the directions that remain when variables are held fixed to remove the lines.

        A ray is defined only up to lines, so each variable in turn is the first to be held.
        """
        found = dict.fromkeys(self.rays if not self.lines else ())
        size = len(self.lines[0]) if self.lines else 0
        for first in range(size):
            rays, lines, pivots = self.rays, self.lines, list[Ray]()
            for i in [*range(first, size), *range(first)]:
                if pivot := next((line for line in lines if line[i]), None):
                    lines = [line for line in lines if line is not pivot]
                    rays, lines, pivots = (
                        [_eliminated(w, pivot, i) for w in part] for part in (rays, lines, pivots)
                    )
                    pivots.append(pivot)
            found |= dict.fromkeys(Fan(rays, pivots).directions())
        return list(filter(any, found))


def _eliminated(ray: Ray, line: Ray, i: int) -> Ray:
    """Move a ray along a line until its i-th weight is 0."""
    factor = ray[i] if line[i] > 0 else -ray[i]
    moved = [abs(line[i]) * w - factor * v for w, v in zip(ray, line, strict=True)]
    divisor = gcd(*moved) or 1
    return tuple(w // divisor for w in moved)


@lru_cache(maxsize=2**12)
def normal_fan(supports: frozenset[Support], dimension: int) -> Fan:
    """Return the rays of the cone of all (w, t) with t_i <= w.m for m in the i-th support."""
    bounded = sorted(sorted(support) for support in supports if len(support) > 1)
    constraints = ppl.Constraint_System()
    for i, support in enumerate(bounded):
        for monomial in support:
            constraints.insert(ppl.Linear_Expression([*monomial, *[0] * i, -1], 0) >= 0)
    cone = ppl.C_Polyhedron(dimension + len(bounded))
    cone.add_constraints(constraints)
    fan = Fan([], [])
    for generator in cone.minimized_generators():
        direction = list(map(int, generator.coefficients()[:dimension]))
        if any(direction) and not generator.is_point():
            divisor = gcd(*direction)
            (fan.lines if generator.is_line() else fan.rays).append(
                tuple(w // divisor for w in direction)
            )
    fan.rays.sort(key=lambda ray: (sum(map(abs, ray)), ray))
    return fan


class PowerCounter:
    """Measures terms along the rays in some of their variables."""

    def __init__(self) -> None:
        self._exponents: dict[Letter, numpy.ndarray] = {}

    def _monomials(self, factor: Letter | Polynomial, variables: Sequence[int]) -> numpy.ndarray:
        if not isinstance(factor, Letter):
            return numpy.array(factor.monoms(), dtype=numpy.int64)[:, variables]
        if factor not in self._exponents:
            self._exponents[factor] = numpy.array(factor.polynomial.monoms(), dtype=numpy.int64)
        return self._exponents[factor][:, variables]

    def support(self, factor: Letter | Polynomial, variables: Sequence[int]) -> Support:
        return frozenset(map(tuple, self._monomials(factor, list(variables)).tolist()))

    def fan(self, factors: Iterable[Letter | Polynomial], variables: Sequence[int]) -> Fan:
        return normal_fan(frozenset(self.support(a, variables) for a in factors), len(variables))

    def orders(
        self, factor: Letter | Polynomial, rays: Sequence[Ray], variables: Sequence[int]
    ) -> numpy.ndarray:
        """Return the lowest power of lambda in a polynomial, along each ray."""
        directions = numpy.array(rays, dtype=numpy.int64).reshape(len(rays), len(variables))
        return (self._monomials(factor, list(variables)) @ directions.T).min(axis=0)

    def degrees(
        self, scalar: Scalar, rays: Sequence[Ray], variables: Sequence[int]
    ) -> numpy.ndarray:
        """Return the lowest power of lambda in ``scalar * prod x_i``, along each ray."""
        total = self.orders(scalar.numerator, rays, variables) + [sum(ray) for ray in rays]
        for letter, power in scalar.exponents.items():
            total = total + power * self.orders(letter, rays, variables)
        return total

    def divergent_rays(self, shape: Shape, scalar: Scalar, variables: Sequence[int]) -> list[Ray]:
        """Return the rays along which a term is not shown to converge absolutely."""
        bounds = [(_majorant(function), power) for function, power in shape.functions]
        factors = [*singular_letters(shape, scalar), *(bottom for (_, bottom), _ in bounds)]
        rays = self.fan(factors, variables).directions()
        degrees = self.degrees(scalar, rays, variables)
        for (top, bottom), power in bounds:
            gain = self.orders(top, rays, variables) - self.orders(bottom, rays, variables)
            degrees = degrees + power * gain
        return [ray for ray, degree in zip(rays, degrees, strict=True) if degree <= 0]


def singular_letters(shape: Shape, scalar: Scalar) -> list[Letter]:
    poles = [letter for letter, power in scalar.exponents.items() if power < 0]
    return [*poles, *letter_powers(shape).powers]


def joint_support(left: Polynomial, right: Polynomial) -> Polynomial:
    """Return a polynomial that is as large as the larger of two, along every ray."""
    return left.context().from_dict(dict.fromkeys([*left.monoms(), *right.monoms()], 1))


def _majorant(function: Hlog) -> tuple[Polynomial, Polynomial]:
    """Return p and |p| + |q|, where the function is O(p / q) for small p / q, up to logarithms."""
    innermost = next(filter(None, reversed(function.letters)), None)
    small = function.argument / innermost if innermost else function.argument - 1
    top, bottom = small.fraction() if small else (function.argument.alphabet.one,) * 2
    return top, joint_support(top, bottom)
