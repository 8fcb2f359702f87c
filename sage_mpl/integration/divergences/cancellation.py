"""The divergences of a whole integrand, which are those that do not cancel between its terms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sage_mpl import limits
from sage_mpl.algebra.constants import linear_combination
from sage_mpl.algebra.fans import Ray
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Rational, transpose
from sage_mpl.engine.builder import SystemBuilder
from sage_mpl.integrands.expression import Expression, Shape
from sage_mpl.integration.divergences.asymptotics import Term
from sage_mpl.integration.divergences.regions import Regions
from sage_mpl.periods.values.vanishing import seems_to_vanish

_FIRST_POWERS = 3  # these seldom cancel, and a long expansion is slow


def _vanishes(expression: Expression) -> bool:
    """Test an expression without powers, in which eps is one more variable."""
    # The functions of a minimal system are independent, so each must vanish at the base point.
    system = SystemBuilder(expression.alphabet)(expression)
    return all(map(seems_to_vanish, transpose(system.values).values()))


def _transcendental_class(term: Term) -> tuple[Any, ...]:
    """Return what terms must share to cancel for every eps."""
    (powers, rate), prefactor = term.powers, term.shape.prefactor
    rate = linear_combination([(1, rate), (1, dict(prefactor.rate))])
    return frozenset(powers.items()), frozenset(rate.items()), prefactor.gammas


class Divergences:
    """Judges integrands over the first ``count`` variables, exactly in eps."""

    def __init__(self, alphabet: Alphabet, count: int) -> None:
        self.alphabet, self.variables = alphabet, tuple(range(count))
        self.regions = Regions(Scalar.variable(alphabet, len(alphabet.names) - 1))

    def _terms(self, integrand: Expression) -> list[Term]:
        """Return the terms that power counting does not show to converge."""
        return [
            Term.of(shape, scalar, len(self.variables))
            for shape, scalar in integrand
            if self.regions.counter.divergent_rays(shape, scalar, self.variables)
        ]

    def _rays(self, term: Term) -> Iterator[tuple[Ray, Rational]]:
        """Yield the rays along which a term may diverge, with their rates."""
        directions = self.regions.fan(term, self.variables).coordinate_directions()
        for ray in self.regions.divergent(term, directions, self.variables):
            yield tuple(ray.values()), self.regions.rate(term, ray)

    def _lowest_power(self, terms: Sequence[Term], ray: Ray, rate: Rational) -> int | None:
        """Return the lowest k <= 0 with lambda^(k + rate * eps) in the sum, if there is one."""
        degrees = (self.regions.counter.degrees(t.scalar, [ray], self.variables) for t in terms)
        near = min(int(each[0]) for each in degrees) + _FIRST_POWERS
        if near < 0 and (power := self._lowest_up_to(near, terms, ray, rate)) is not None:
            return power
        return self._lowest_up_to(0, terms, ray, rate)

    def _lowest_up_to(
        self, highest: int, terms: Iterable[Term], ray: Ray, rate: Rational
    ) -> int | None:
        weights = dict(zip(self.variables, ray, strict=True))
        asymptotics = self.regions.along(weights, next(i for i, w in weights.items() if w))
        classes: dict[Any, list[tuple[Shape, Scalar]]] = {}
        for term in terms:
            if self.regions.rate(term, weights) == rate:
                for face, power, _, logs in asymptotics.singular_part(term, highest=highest):
                    key = power, logs, _transcendental_class(face)
                    shape = Shape(face.shape.constant, face.shape.functions)
                    classes.setdefault(key, []).append((shape, face.scalar))
        for key in sorted(classes, key=lambda key: key[0]):
            if not _vanishes(Expression(self.alphabet, classes[key])):
                return key[0]
        return None

    def _by_ray(self, terms: Sequence[Term]) -> dict[tuple[Ray, Rational], list[Term]]:
        groups: dict[tuple[Ray, Rational], list[Term]] = {}
        for term in terms:
            for key in self._rays(term):
                groups.setdefault(key, []).append(term)
        return groups

    def is_scaleless(self, integrand: Expression) -> bool:
        """Tell whether each term is homogeneous in some direction, with eps in its degree."""
        terms = (Term.of(shape, scalar, len(self.variables)) for shape, scalar in integrand)
        return all(
            any(
                self.regions.rate(term, dict(enumerate(line)))
                for line in self.regions.fan(term, self.variables).lines
            )
            for term in terms
        )

    def unregulated_rays(self, integrand: Expression) -> Iterator[Ray]:
        """Yield the rays along which the integral diverges for every eps.

        A term has no pole from a ray that is not its own, so it may be left out there. An inner
        integral that is 0 or scaleless excuses nothing, since no integral is taken.
        """
        terms = self._terms(integrand)
        for (ray, rate), own in self._by_ray(terms).items():
            sums = [own] if len(own) == len(terms) else [own, terms]
            if not rate and all(self._lowest_power(each, ray, 0) is not None for each in sums):
                yield ray

    def regulated_divergence(self, integrand: Expression) -> tuple[Ray, Scalar] | None:
        """Return a ray and n + c * eps with c != 0, if the integral diverges with this power."""
        terms = self._terms(integrand)
        for (ray, rate), own in self._by_ray(terms).items():
            if rate and (power := self._lowest_power(terms, ray, rate)) is not None:
                for term in own if -power >= limits.DIVERGENCE.largest else ():
                    self.regions.check_power(term, dict(enumerate(ray)))
                return ray, self.regions.eps * rate + power
        return None
