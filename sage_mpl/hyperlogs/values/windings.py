"""Orders of the variables in which the path to a complex point winds around no linear letter."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, islice, pairwise, permutations
from typing import Any

from sage.rings.complex_mpfr import ComplexField

from sage_mpl.algebra.algebraic_numbers import Number, is_real, to_sage
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.sage_polynomials import polynomial_to_sage
from sage_mpl.engine.builder import SystemBuilder
from sage_mpl.errors import NotLinearlyReducibleError
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.hyperlogs.normal_form.terms import letters_by_variable, terms_to_expression
from sage_mpl.hyperlogs.values.path_values import height

_MOST_ORDERS = 720


def _winds(
    letter: Any, point: Sequence[Number], sides: Sequence[int], order: Sequence[int]
) -> bool:
    """Tell whether the path may miss the principal logarithm, which a straight line reaches."""
    slopes = list(map(letter.monomial_coefficient, letter.parent().gens()))
    moving = [k for k in reversed(order) if slopes[k]]
    if all(is_real(point[k]) for k in moving):
        return False
    start = letter.constant_coefficient()
    corners = list(accumulate((slopes[k] * to_sage(point[k]) for k in moving), initial=start))
    if not all(corners[1:]):
        return bool(corners[-1])
    gap = 64 + 4 * max(map(height, point))
    numbers = ComplexField(2 * gap)
    for side in {sides[moving[0]] or 1, sides[moving[0]] or -1}:
        shift = numbers(0, side * slopes[moving[0]]) / 2**gap
        values = [numbers(1), *(numbers(corner) + shift for corner in corners[1:])]
        angle = sum((after / before).arg() for before, after in pairwise(values))
        if abs(angle - values[-1].arg()) > 1:
            return True
    return False


def _restrictions(letter: Any, letters: Sequence[list[Any]]) -> Iterator[Any]:
    """Yield the letters that this one becomes when its first variables are 0."""
    rest = letter
    for x, later in zip(letter.parent().gens(), letters[1:], strict=False):
        rest = letter.parent()(rest.subs({x: 0}))
        yield from (p for p in later if rest and p != letter and p.divides(rest))


@lru_cache(maxsize=16)
def _true_letters(terms: tuple[Any, ...], field: Any) -> list[Any]:
    """Return the letters of the differential equation. The basis may need more."""
    names = field.variable_names()
    alphabet = Alphabet(names)
    system = SystemBuilder(alphabet)(terms_to_expression(dict(terms), alphabet, names))
    return [polynomial_to_sage(alphabet, a.polynomial, field.ring()) for a in system.connection]


def straighter_order(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]
) -> tuple[int, ...] | None:
    """Return a better order, if the path winds around a letter only because of the basis."""
    if all(map(is_real, point)):
        return None
    usual, letters = range(len(point)), letters_by_variable(terms, len(point))
    linear = [p for each in letters for p in each if p.degree() == 1]
    wound = [p for p in linear if _winds(p, point, sides, usual)]
    restrictions = {p: list(_restrictions(p, letters)) for p in wound}
    if not any(restrictions.values()):
        return None
    try:
        true = _true_letters(tuple(terms.items()), field)
    except NotLinearlyReducibleError:
        return None
    needless = [p for p in wound if p in true and any(q not in true for q in restrictions[p])]
    if not needless:
        return None
    watched = [p for p in linear if p in true and (p in needless or p not in wound)]
    orders = islice(permutations(usual), _MOST_ORDERS)
    return next((o for o in orders if not any(_winds(p, point, sides, o) for p in watched)), None)
