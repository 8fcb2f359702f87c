"""Substitution, limits, derivatives and primitives of normal forms."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_mpl.engine.letters import Alphabet
from sage_mpl.engine.scalars import Scalar
from sage_mpl.engine.step import pushforward
from sage_mpl.engine.substitution import ScalarMap, substitution
from sage_mpl.errors import MPLError, NotLinearlyReducibleError
from sage_mpl.hyperlogs.normal_form import Terms, terms_by_order
from sage_mpl.hyperlogs.polynomials import scalar_from_sage
from sage_mpl.hyperlogs.reading import Reader
from sage_mpl.hyperlogs.series import expand_at_zero
from sage_mpl.hyperlogs.systems import SystemBuilder
from sage_mpl.hyperlogs.terms import (
    conjugate_terms,
    critical_polynomials,
    expression_to_terms,
    function_field,
    letters_by_variable,
    moved_terms,
    terms_to_expression,
)
from sage_mpl.hyperlogs.zero_test import terms_seem_to_vanish
from sage_mpl.sparse import add_entry, add_multiple

SMALL = "small__"  # the variable that tends to 0 in a limit
_RUNNING = "running__"


def infinite_sign(value: Any) -> int:
    """Return 1 for plus infinity, -1 for minus infinity, and otherwise 0."""
    if isinstance(value, float) and abs(value) == float("inf"):
        return 1 if value > 0 else -1
    if getattr(value, "parent", lambda: None)() not in (SR, Infinity.parent()):
        return 0
    return int(SR(value).is_positive_infinity()) - int(SR(value).is_negative_infinity())


def _difference(left: Terms, right: Terms) -> Terms:
    result = dict(left)
    add_multiple(result, -1, right)
    return result


def _is_positive(scalar: Scalar) -> bool:
    return all(c > 0 for polynomial in scalar.fraction() for c in polynomial.coeffs())


class _Substitution:
    """Replaces variables at once, and takes a limit where single terms would be singular."""

    def __init__(self, field: Any, values: Mapping[str, Any], names: Sequence[str]) -> None:
        self.field, self.values = field, values
        self.target = function_field([SMALL, *names])
        self.old_names = [f"{a}__old" if a in values else a for a in field.variable_names()]
        self.alphabet = Alphabet([SMALL, *names, *(f"{name}__old" for name in values)])

    def _image(self, name: str, slope: int) -> Scalar:
        small, value = Scalar.variable(self.alphabet, 0), self.values[name]
        if sign := infinite_sign(value):
            return (small * (slope or 1)) ** -1 * sign
        return Reader(self.alphabet).scalar(value, f"the value of {name}") + small * slope

    def _map(self, direction: Sequence[int]) -> ScalarMap:
        steps = [
            substitution(self.alphabet.names.index(f"{name}__old"), self._image(name, slope))
            for name, slope in zip(self.values, direction, strict=True)
        ]

        def image_of(scalar: Scalar) -> Scalar:
            for step in steps:
                scalar = step(scalar)
            return scalar

        return image_of

    def _is_regular(self, terms: Terms, image: ScalarMap) -> bool:
        return all(
            image(scalar_from_sage(self.alphabet, self.field.ring()(p), self.old_names))
            for p in critical_polynomials(terms, self.field)
        )

    def _along(self, terms: Terms, image: ScalarMap) -> Terms:
        expression = terms_to_expression(terms, self.alphabet, self.old_names).mapped(image)
        series = expand_at_zero(expression_to_terms(expression, self.target), self.target, 1)
        value = series.pop((0, 0), {})
        if not all(map(terms_seem_to_vanish, series.values())):
            raise MPLError(f"the function is singular at {self._point()}")
        return value

    def _point(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.values.items())

    def _approaches(self, terms: Terms) -> list[ScalarMap]:
        """Return the substitution itself, or else lines that lead to the point."""
        count = len(self.values)
        images = [self._map([0] * count)]
        if any(map(infinite_sign, self.values.values())) or not self._is_regular(terms, images[0]):
            slopes = ([k * k + 3 * k * shift + 1 for k in range(count)] for shift in range(1, 9))
            usable = (m for m in map(self._map, slopes) if self._is_regular(terms, m))
            images = [next(usable) for _ in range(min(count, 2))]
        return images

    def __call__(self, terms: Terms) -> Terms:
        images = self._approaches(terms)
        value, *others = (self._along(terms, image) for image in images)
        if not all(terms_seem_to_vanish(_difference(value, other)) for other in others):
            raise MPLError(f"the limit at {self._point()} depends on the direction")
        if not (self._sides_agree(terms, images[0], value) and self._sides_agree_nearby(terms)):
            raise MPLError(f"{self._point()} lies on a branch cut: choose a side with evaluate()")
        return value

    def _sides_agree(self, terms: Terms, image: ScalarMap, value: Terms) -> bool:
        mirrored = conjugate_terms(terms)
        other_side = value if mirrored == terms else self._along(mirrored, image)
        return terms_seem_to_vanish(_difference(value, conjugate_terms(other_side)))

    def _sides_agree_nearby(self, terms: Terms) -> bool:
        """At one value they can agree by accident, as (2 pi i)^2 and (-2 pi i)^2 do."""
        images = {
            name: self._image(name, 0)
            for name in self.values
            if not infinite_sign(self.values[name])
        }
        letters = (p for each in letters_by_variable(terms, self.field.ngens()) for p in each)
        has_signs = any(min(p.coefficients()) < 0 for p in letters)
        if not has_signs and all(_is_positive(image) for image in images.values()):
            return True
        for step in (QQ((-1, 64)), QQ((1, 64))):
            values = {
                name: SR(self.values[name]) * (1 + step / k) for k, name in enumerate(images, 1)
            }
            nearby = _Substitution(
                self.field, {**self.values, **values}, self.target.variable_names()[1:]
            )
            image = nearby._approaches(terms)[0]
            with suppress(MPLError):
                if nearby._sides_agree(terms, image, nearby._along(terms, image)):
                    return True
        return False


def substitute(terms: Terms, field: Any, values: Mapping[str, Any], names: Sequence[str]) -> Terms:
    """Return the terms in ``names``, preceded by the variable ``SMALL``, which does not occur."""
    return _Substitution(field, values, names)(terms)


def derivative(terms: Terms, field: Any, i: int) -> Terms:
    x, names = field.ring().gen(i), field.variable_names()
    result: Terms = {}
    entangled: Terms = {}  # the variable occurs in the letters of an earlier one
    for (words, monomial), coefficient in terms.items():
        if any(letter.degree(x) > 0 for word in words[:i] for letter in word):
            entangled[words, monomial] = coefficient
            continue
        add_entry(result, (words, monomial), coefficient.derivative(x))
        if words[i]:
            letter, shorter = words[i][0], (*words[:i], words[i][1:], *words[i + 1 :])
            add_entry(result, (shorter, monomial), coefficient * letter.derivative(x) / letter)
    expression = terms_to_expression(entangled, Alphabet(names), names).derivative(i)
    add_multiple(result, 1, expression_to_terms(expression, field))
    return result


def primitive(terms: Terms, field: Any, i: int) -> Terms:
    """Integrate from x down to a small number, and drop what is singular as that tends to 0."""
    names = field.variable_names()
    alphabet = Alphabet([_RUNNING, SMALL, *names])
    t, small, x = (Scalar.variable(alphabet, k) for k in (0, 1, i + 2))
    path = substitution(i + 2, (x + small * t) / (t + 1))
    integrand = terms_to_expression(terms, alphabet, names).mapped(path)
    system = SystemBuilder(alphabet)(integrand * ((x - small) / (t + 1) ** 2))
    if system.obstacles(0):
        culprits = [
            p for p in critical_polynomials(terms, field) if p.degree(field.ring().gen(i)) > 1
        ]
        raise NotLinearlyReducibleError(f"a primitive in {names[i]} needs the roots of {culprits}")
    larger = function_field([SMALL, *names])
    integral = terms_by_order(pushforward(system, 0, check=False), larger).get(0, {})
    return moved_terms(expand_at_zero(integral, larger, 1).get((0, 0), {}), larger, field)
