"""Limits of elements of a ring of hyperlogarithms at 0 and 1, without the engine.

The function is written in the distance from the point, and expanded in it. Only where that leaves
the side of a cut open, or needs the roots of a letter, the ring's own substitution is asked.
"""

from typing import Any

from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import to_sage
from sage_mpl.algebra.letters import Alphabet, coefficients_in, last_coefficient
from sage_mpl.algebra.sage_polynomials import scalar_from_sage
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import add_entry
from sage_mpl.algebra.substitution import substitution
from sage_mpl.errors import MPLError, NotLinearlyReducibleError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.hyperlogs.normal_form.expansion_at_zero import expand_at_zero
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.hyperlogs.normal_form.terms import critical_polynomials, letters_by_variable
from sage_mpl.moduli.conversion import as_hyperlogarithm, expression_function
from sage_mpl.moduli.fibration import ring_element
from sage_mpl.periods.values.hlog_values import conjugate
from sage_mpl.periods.values.vanishing import is_reduced

_DISTANCE, _TIME = "distance__", "time__"


def _substituted(function: Any, name: str, value: Scalar) -> Any:
    """Return the formula of a function at a value, in the variables of the value's alphabet."""
    alphabet = value.alphabet
    image = function._expression(alphabet).mapped(substitution(alphabet.names.index(name), value))
    return ring_element(expression_function(image), alphabet)


def _conjugate(function: Any) -> Any:
    terms: Terms = {}
    for (words, monomial), coefficient in function._terms.items():
        for image, factor in conjugate({monomial: 1}).items():
            add_entry(terms, (words, image), coefficient * to_sage(factor))
    return function._new(terms)


class _Approach:
    """The variable x runs from the base point to the value, as (x + value*time)/(1 + time)."""

    def __init__(self, function: Any, name: str, value: int) -> None:
        self._function, self._name, self._value = function, name, value
        self._alphabet = Alphabet([_DISTANCE, _TIME, *function.parent().variable_names()])
        self._variable = self._alphabet.names.index(name)
        self._distance, self._time, self._x = (
            Scalar.variable(self._alphabet, i) for i in (0, 1, self._variable)
        )
        self._path = (self._x + self._time * value) / (self._time + 1)
        self._end = self._distance * (-1 if value else 1) + value

    def _stays_positive(self, polynomial: Any) -> bool:
        """Apply Descartes' rule of signs, with the other variables near the base point."""
        on_path = substitution(self._variable, self._path)
        top, _ = on_path(scalar_from_sage(self._alphabet, polynomial)).fraction()
        return all(c.is_zero() or last_coefficient(c) > 0 for c in coefficients_in(top, 1))

    def _meets_no_letter(self) -> bool:
        """Tell whether the formula of the normal form holds all along the path."""
        ring = self._function.parent().function_field().ring()
        letters = letters_by_variable(self._function._terms, ring.ngens())
        return all(
            self._stays_positive(letter) and self._stays_positive(letter.coefficient({x: 0}))
            for x, each in zip(ring.gens(), letters, strict=True)
            for letter in each
            if letter != x
        )

    def _is_regular(self) -> bool:
        field = self._function.parent().function_field()
        point = {field.ring()(self._name): self._value}
        polynomials = critical_polynomials(self._function._terms, field)
        return all(field.ring()(p).subs(point) != 0 for p in polynomials)

    def _continued(self) -> Any:
        """Integrate in the time, on both sides of the roots, and return a value that they share."""
        moving = _substituted(self._function, self._name, self._path)
        arrival = (self._x - self._end) / (self._end - self._value)
        below = _substituted(moving, _TIME, arrival)
        above = _conjugate(_substituted(_conjugate(moving), _TIME, arrival))
        # The start of the path drops out, unless unknown relations between constants hide that.
        field = below.parent().function_field()
        parts = [c.numerator() for c in below._terms.values()]
        parts += critical_polynomials(below._terms, field)
        has_start = any(p.degree(field.ring()(self._name)) > 0 for p in parts)
        return None if has_start or below._terms != above._terms else below

    def germ(self) -> Any:
        """Return a function whose first variable is the distance, or ``None`` on a cut."""
        if not self._meets_no_letter():
            return self._continued()
        # At a regular point, the constants are simpler than those of a limit.
        end = Scalar(self._alphabet, self._value) if self._is_regular() else self._end
        return _substituted(self._function, self._name, end)


def _others(function: Any, name: str) -> list[str]:
    return [other for other in function.parent().variable_names() if other != name]


def _expansion(germ: Any, others: list[str]) -> dict[tuple[int, int], Any]:
    """Return the coefficients of distance^k * log(distance)^l for k <= 0, by (k, l)."""
    field = germ.parent().function_field()
    series: dict[tuple[int, int], Terms] = {(0, 0): {}} | expand_at_zero(germ._terms, field, 1)
    return {key: Hyperlogarithms.from_terms(terms, field, others) for key, terms in series.items()}


def _germ(function: Any, name: str, value: int) -> Any:
    if value == 0 and name == function.parent().variable_names()[0]:
        return function
    try:
        return _Approach(function, name, value).germ()
    except NotLinearlyReducibleError:
        return None


def regularised_limit(function: Any, name: str, value: int) -> Any:
    """Return the limit at 0 or 1, without the powers of the singular logarithm."""
    others = _others(function, name)
    if value == 0 or (germ := _germ(function, name, value)) is None:
        mirrored = function({name: 1 - SR.symbol(name)}) if value else function
        germ = as_hyperlogarithm(mirrored, [name, *others])
    series = _expansion(germ, others)
    if any(c != 0 for (power, _), c in series.items() if power < 0):
        raise MPLError(f"the function has a pole at {name} = {value}")
    return series[0, 0]


def finite_limit(function: Any, name: str, value: Any) -> Any:
    """Return a limit that must be finite. Points other than 0 and 1 are left to the ring."""
    is_own = name in function.parent().variable_names() and str(value) in ("0", "1")
    germ = _germ(function, name, int(value)) if is_own else None
    if germ is None:
        return function.limit(name, value)
    series = _expansion(germ, _others(function, name))
    limit = series.pop((0, 0))
    if not series:
        return limit
    if is_reduced({monomial: 1 for _, monomial in germ._terms}):
        raise MPLError(f"the function is singular at {name} = {value}")
    return function.limit(name, value)  # its constants may obey relations that no table has
