"""Power counting along the rays of Newton polytopes.

Along a ray w, each x_i scales like lambda^(w_i), and lambda tends to 0. If no polynomial vanishes
in the orthant or on its boundary, an integral converges absolutely when the integrand times
prod x_i vanishes along every ray of the normal fan of its denominators.
"""

from collections.abc import Iterable, Sequence

import numpy

from sage_mpl.algebra.fans import Fan, Ray, Support, joint_support, normal_fan
from sage_mpl.algebra.letters import Letter, Polynomial
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.integrands.eps_factors import letter_powers
from sage_mpl.integrands.expression import Hlog, Shape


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


def _majorant(function: Hlog) -> tuple[Polynomial, Polynomial]:
    """Return p and |p| + |q|, where the function is O(p / q) for small p / q, up to logarithms."""
    innermost = next(filter(None, reversed(function.letters)), None)
    small = function.argument / innermost if innermost else function.argument - 1
    top, bottom = small.fraction() if small else (function.argument.alphabet.one,) * 2
    return top, joint_support(top, bottom)
