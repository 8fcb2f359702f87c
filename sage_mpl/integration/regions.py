"""Analytic continuation in eps of integrals of powers of polynomials.

The engine's regularised integral over y drops the terms y^(c eps - 1) at each end, and analytic
continuation gives them the value 1 / (c eps). Each such term comes from a ray in y and the inner
variables, and its coefficient is an integral of the integrand's expansion along that ray, with one
variable less. Repeating this writes the integral as regularised ones times poles in eps, and raises
no power of a denominator where the divergence is logarithmic.

The ray of y alone is an exception if the divergence is a power. Expanding there would raise the
poles of the whole integrand, so its coefficient is found as the residue of the inner integral,
less the coefficients of the other rays.

A ray of a partial integral can have c = 0 although the whole integral is regulated. So each x_i
carries a further exponent delta_i, and these tend to 0 one after the other, the innermost first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sage_mpl.engine.letters import Letter, Polynomial
from sage_mpl.engine.scalars import Scalar, scalar_sum
from sage_mpl.hyperlogs.systems import LetterPowers
from sage_mpl.integration.newton import PowerCounter, Ray
from sage_mpl.periods.constants import linear_combination
from sage_mpl.sparse import Rational, add_entry, ratio


class PowerProduct(NamedTuple):
    """A rational function times powers in eps, to be integrated over ``variables``."""

    scalar: Scalar
    powers: LetterPowers
    variables: tuple[int, ...]
    residues: frozenset[tuple[int, bool]] = frozenset()  # not integrated; True is for infinity

    def singular_letters(self) -> list[Letter]:
        poles = [letter for letter, power in self.scalar.exponents.items() if power < 0]
        return [*poles, *self.powers.powers]

    def key(self) -> tuple[Any, ...]:
        """Return what terms must share to be added."""
        powers, rate = self.powers
        return self.variables, self.residues, frozenset(powers.items()), frozenset(rate.items())


class _Pole(NamedTuple):
    """The factor |w_y| / (rate * eps + sum_i w_i delta_i) of the ray w that removes y."""

    variable: int
    rate: Rational
    ray: dict[int, int]


def _residue(poles: Sequence[_Pole]) -> Rational:
    """Return the constant term in the deltas of poles, the outermost first, at eps = 1."""
    terms: dict[tuple[int, ...], Rational] = {(1,) * len(poles): 1}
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


class Regions:
    """Expands products of powers along rays."""

    def __init__(self, counter: PowerCounter, eps: Scalar) -> None:
        self.counter, self.eps, self.alphabet = counter, eps, eps.alphabet
        self._faces: dict[tuple[Any, ...], tuple[int, dict[int, Scalar]]] = {}

    def _graded(
        self, polynomial: Polynomial, ray: dict[int, int], unit: int
    ) -> tuple[int, dict[int, Scalar]]:
        """Return the lowest power of lambda and the parts above it, at ``unit`` = 1."""
        parts: dict[int, dict[tuple[int, ...], int]] = {}
        weights = [(i, w) for i, w in ray.items() if w]
        for monomial, coefficient in polynomial.terms():
            degree = int(sum(w * monomial[i] for i, w in weights))
            parts.setdefault(degree, {})[(*monomial[:unit], 0, *monomial[unit + 1 :])] = coefficient
        lowest, context = min(parts), self.alphabet.context
        return lowest, {
            degree - lowest: Scalar.from_polynomial(self.alphabet, context.from_dict(part))
            for degree, part in parts.items()
        }

    def _graded_letter(
        self, letter: Letter, ray: dict[int, int], unit: int
    ) -> tuple[int, dict[int, Scalar]]:
        key = letter, unit, tuple((i, w) for i, w in ray.items() if w and letter.degrees[i])
        if key not in self._faces:
            lowest, parts = self._graded(letter.polynomial, ray, unit)
            self._faces[key] = lowest, parts | {0: parts[0].factored()}
        return self._faces[key]

    def _product(self, left: Sequence[Scalar], right: Sequence[Scalar]) -> list[Scalar]:
        return [
            scalar_sum(self.alphabet, ((1, left[j] * right[k - j]) for j in range(k + 1)))
            for k in range(len(left))
        ]

    def _power_series(self, parts: dict[int, Scalar], exponent: Scalar, count: int) -> list[Scalar]:
        """Return the series of (polynomial / its lowest part)^exponent, by Euler's recurrence."""
        series = [Scalar(self.alphabet)]
        for k in range(1, count):
            terms = (
                (ratio(1, k), (exponent * j + (j - k)) * part * series[k - j])
                for j, part in parts.items()
                if 0 < j <= k
            )
            series.append(scalar_sum(self.alphabet, terms) / parts[0])
        return series

    def expand(
        self, term: PowerProduct, ray: dict[int, int], unit: int
    ) -> tuple[Rational, list[PowerProduct]]:
        """Return c and the coefficients of lambda^(c eps - k) for k >= 0, at ``unit`` = 1."""
        scalar, (powers, rate) = term.scalar, term.powers
        degree, numerator = self._graded(scalar.numerator, ray, unit)
        degree += sum(ray.values())
        letters = {a: self._graded_letter(a, ray, unit) for a in [*scalar.exponents, *powers]}
        degree += sum(power * letters[a][0] for a, power in scalar.exponents.items())
        count = 1 - degree
        head = Scalar(self.alphabet, scalar.number)
        series = [numerator.get(k, head * 0) for k in range(count)]
        for letter, (_, parts) in letters.items():
            head *= parts[0] ** scalar.exponents.get(letter, 0)
            if count > 1 and len(parts) > 1:
                exponent = self.eps * powers.get(letter, 0) + scalar.exponents.get(letter, 0)
                series = self._product(series, self._power_series(parts, exponent, count))
        face = LetterPowers.of((letters[a][1][0], power) for a, power in powers.items())
        face = face._replace(rate=linear_combination([(1, rate), (1, face.rate)]))
        variables = tuple(i for i in term.variables if i != unit)
        coefficients = [
            PowerProduct(scalar_sum(self.alphabet, [(1, head * c)]), face, variables, term.residues)
            for c in series
        ]
        return sum(power * letters[a][0] for a, power in powers.items()), coefficients[::-1]

    def divergent(
        self, term: PowerProduct, rays: Sequence[Ray], variables: Sequence[int]
    ) -> list[dict[int, int]]:
        degrees = self.counter.degrees(term.scalar, rays, variables)
        return [
            dict(zip(variables, w, strict=True))
            for w, d in zip(rays, degrees, strict=True)
            if d <= 0
        ]

    def subtractions(
        self, term: PowerProduct, poles: tuple[_Pole, ...] = ()
    ) -> Iterator[PowerProduct]:
        """Yield terms whose regularised integrals add up to the continued integral."""
        inner = [i for i in term.variables if not poles or i < poles[-1].variable]
        letters = term.singular_letters()
        if inner and self.counter.fan(letters, inner).lines:
            return  # scaleless
        if factor := _residue(poles):
            yield term._replace(scalar=term.scalar * self.eps ** -len(poles) * factor)
        for count in range(len(inner), 0, -1):
            variables = inner[:count]
            rays = [ray for ray in self.counter.fan(letters, variables).rays if ray[-1]]
            for sign in (1, -1):
                chosen = self.divergent(
                    term, [ray for ray in rays if ray[-1] * sign > 0], variables
                )
                yield from self._at_one_end(term, poles, chosen)

    def _at_one_end(
        self, term: PowerProduct, poles: tuple[_Pole, ...], rays: list[dict[int, int]]
    ) -> Iterator[PowerProduct]:
        by_residue = None
        for ray in sorted(rays, key=lambda ray: sum(map(bool, ray.values()))):
            y, direction = max(ray), [tuple(ray.values())]
            is_alone = len(ray) > 1 and sum(map(bool, ray.values())) == 1
            if is_alone and self.counter.degrees(term.scalar, direction, list(ray))[0] < 0:
                powers = term.powers.powers.items()
                rate = sum(
                    k * int(self.counter.orders(a, direction, list(ray))[0]) for a, k in powers
                )
                by_residue = _Pole(y, rate, ray)
                marked = term._replace(residues=term.residues | {(y, ray[y] < 0)})
                yield from self.subtractions(marked, (*poles, by_residue))
                continue
            rate, (coefficient, *_) = self.expand(term, ray, y)
            if coefficient.scalar:
                yield from self.subtractions(coefficient, (*poles, _Pole(y, rate, ray)))
            if coefficient.scalar and by_residue:
                opposite = coefficient._replace(scalar=-coefficient.scalar)
                yield from self.subtractions(opposite, (*poles, by_residue))
