"""Analytic continuation in eps, for powers, logarithms and hyperlogarithms alike.

The engine's regularised integral over y drops the terms y^(c eps - 1) log(y)^l at each end, and
analytic continuation gives them the value (-1)^l l! / (c eps)^(l + 1). Each such term comes from a
ray in y and the inner variables, and its coefficient is an integral of the integrand's expansion
along that ray, with one variable less. Repeating this writes the integral as regularised ones times
poles in eps, and raises no power of a denominator where the divergence is logarithmic.

The ray of y alone is an exception if a product of powers diverges there like a power. Expanding
would raise the poles of the whole integrand, so its coefficient is found as the residue of the
inner integral, less the coefficients of the other rays.

A ray of a partial integral, or of one term of a sum, can have c = 0 although the whole integral is
regulated. So each x_i carries a further exponent delta_i, and these tend to 0 one after the other,
the innermost first. That is linear in the integrand, so the terms need not converge one by one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import factorial
from operator import mul
from typing import Any, NamedTuple

from sage_mpl import limits
from sage_mpl.algebra.fans import Fan, Ray, joint_support
from sage_mpl.algebra.letters import Letter, Polynomial
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Rational, add_entry, ratio
from sage_mpl.integrands.expression import Hlog
from sage_mpl.integration.divergences.asymptotics import Asymptotics, Term, Weights
from sage_mpl.integration.divergences.hlog_limits import singular_points
from sage_mpl.integration.divergences.power_counting import PowerCounter


class _Pole(NamedTuple):
    """The factor |w_y| / (rate * eps + sum_i w_i delta_i)^order of the ray w that removes y."""

    variable: int
    rate: Rational
    ray: Weights
    order: int = 1


def _residue(poles: Sequence[_Pole]) -> Rational:
    """Return the constant term in the deltas of poles, the outermost first, at eps = 1."""
    terms: dict[tuple[int, ...], Rational] = {tuple(pole.order for pole in poles): 1}
    for last in reversed(range(len(poles))):
        pole = poles[last]
        reduced: dict[tuple[int, ...], Rational] = {}
        weight = pole.ray[pole.variable]
        for powers, coefficient in terms.items():
            *outer, power = powers
            if pole.rate:
                add_entry(reduced, tuple(outer), ratio(coefficient * abs(weight), pole.rate**power))
                continue
            taylor = {tuple(outer): ratio(coefficient * abs(weight), weight**power)}
            for k in range(1, power + 1):
                derivative: dict[tuple[int, ...], Rational] = {}
                for exponents, value in taylor.items():
                    for i, exponent in enumerate(exponents):
                        slope = -exponent * poles[i].ray.get(pole.variable, 0)
                        raised = (*exponents[:i], exponent + 1, *exponents[i + 1 :])
                        add_entry(derivative, raised, ratio(value * slope, k))
                taylor = derivative
            for exponents, value in taylor.items():
                add_entry(reduced, exponents, value)
        terms = reduced
    return terms.get((), 0)


def _branch_polynomials(function: Hlog) -> list[Letter | Polynomial]:
    """Return polynomials in whose fan the singular points have a fixed order of size."""
    points = singular_points(function)
    logarithmic = points if function.letters[-1] else [*points, function.argument]
    pairs = combinations(points, 2) if len(function.letters) > 1 else ()
    return [
        *(letter for scalar in logarithmic for letter in scalar.exponents),
        *(joint_support(*(a / b).fraction()) for a, b in pairs),
    ]


class Regions:
    """Finds the rays along which terms diverge, and expands them there."""

    def __init__(self, eps: Scalar) -> None:
        self.counter, self.eps = PowerCounter(), eps
        self._faces: dict[Any, Any] = {}
        self._rays: dict[Any, Asymptotics] = {}
        self._branches: dict[Hlog, list[Letter | Polynomial]] = {}

    def along(self, ray: Weights, unit: int) -> Asymptotics:
        key = unit, tuple(ray.items())
        if key not in self._rays:
            self._rays[key] = Asymptotics(self.eps, ray, unit, self._faces)
        return self._rays[key]

    def _factors(self, term: Term) -> list[Letter | Polynomial]:
        poles = [letter for letter, power in term.scalar.exponents.items() if power < 0]
        factors: list[Letter | Polynomial] = [*poles, *term.powers.powers]
        for function, _ in term.shape.functions:
            if function not in self._branches:
                self._branches[function] = _branch_polynomials(function)
            factors += self._branches[function]
        return factors

    def fan(self, term: Term, variables: Sequence[int]) -> Fan:
        """Return a fan in whose cones the term has an expansion in powers and logarithms."""
        return self.counter.fan(self._factors(term), variables)

    def check_power(self, term: Term, ray: Weights) -> None:
        """Refuse a term whose expansion along a ray has too many divergent powers."""
        depth = -int(self.counter.degrees(term.scalar, [tuple(ray.values())], list(ray))[0])
        if depth < limits.DIVERGENCE.largest:
            return
        for factor in self._factors(term):
            support = self.counter.support(factor, list(ray))
            lowest, *higher = sorted({sum(map(mul, m, ray.values())) for m in support})
            if higher and depth // (higher[0] - lowest) >= limits.DIVERGENCE.largest:
                limits.DIVERGENCE.check(depth + 1)

    def divergent(self, term: Term, rays: Sequence[Ray], variables: Sequence[int]) -> list[Weights]:
        """Return the rays where the rational function diverges; a function adds only logarithms."""
        degrees = self.counter.degrees(term.scalar, rays, variables)
        return [
            dict(zip(variables, w, strict=True))
            for w, d in zip(rays, degrees, strict=True)
            if d <= 0
        ]

    def rate(self, term: Term, ray: Weights) -> Rational:
        """Return c, where the powers scale like lambda^(c eps)."""
        direction, variables = [tuple(ray.values())], list(ray)
        powers = term.powers.powers.items()
        return sum(k * int(self.counter.orders(a, direction, variables)[0]) for a, k in powers)

    def subtractions(self, term: Term, poles: tuple[_Pole, ...] = ()) -> Iterator[Term]:
        """Yield terms whose regularised integrals add up to the continued integral."""
        inner = [i for i in term.variables if not poles or i < poles[-1].variable]
        if inner and self.fan(term, inner).lines:
            return  # scaleless
        if factor := _residue(poles):
            depth = sum(pole.order for pole in poles)
            yield term._replace(scalar=term.scalar * self.eps**-depth * factor)
        for count in range(len(inner), 0, -1):
            variables = inner[:count]
            rays = [ray for ray in self.fan(term, variables).rays if ray[-1]]
            for sign in (1, -1):
                chosen = self.divergent(
                    term, [ray for ray in rays if ray[-1] * sign > 0], variables
                )
                yield from self._at_one_end(term, poles, chosen)

    def _goes_by_residue(self, term: Term, ray: Weights) -> bool:
        is_alone = len(ray) > 1 and sum(map(bool, ray.values())) == 1
        if not is_alone or term.shape.functions:
            return False
        return self.counter.degrees(term.scalar, [tuple(ray.values())], list(ray))[0] < 0

    def _at_one_end(
        self, term: Term, poles: tuple[_Pole, ...], rays: list[Weights]
    ) -> Iterator[Term]:
        by_residue = None
        for ray in sorted(rays, key=lambda ray: sum(map(bool, ray.values()))):
            y = max(ray)
            if term.shape.functions:
                self.check_power(term, ray)
            if self._goes_by_residue(term, ray):
                by_residue = _Pole(y, self.rate(term, ray), ray)
                marked = term._replace(residues=term.residues | {(y, ray[y] < 0)})
                yield from self.subtractions(marked, (*poles, by_residue))
                continue
            for face, _, rate, logs in self.along(ray, y).singular_part(term, lowest=0):
                face = face._replace(scalar=face.scalar * (-1) ** logs * factorial(logs))
                yield from self.subtractions(face, (*poles, _Pole(y, rate, ray, logs + 1)))
                if by_residue:
                    opposite = face._replace(scalar=-face.scalar)
                    yield from self.subtractions(opposite, (*poles, by_residue))
