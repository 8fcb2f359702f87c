"""The normal fans of Newton polytopes."""

from functools import lru_cache
from math import gcd
from typing import NamedTuple

import ppl

from sage_mpl.algebra.letters import Polynomial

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


def joint_support(left: Polynomial, right: Polynomial) -> Polynomial:
    """Return a polynomial that is as large as the larger of two, along every ray."""
    return left.context().from_dict(dict.fromkeys([*left.monoms(), *right.monoms()], 1))
