"""Other forms of a value, for a syntax that has no name for it."""

from collections.abc import Sequence
from math import factorial
from typing import Any

from sage.functions.log import log
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import number
from sage_mpl.errors import MPLError
from sage_mpl.periods.expressions.symbolic_functions import hlog, symbolic_number
from sage_mpl.words.nested_sums import word_of

_I = SR(-1).sqrt()


def zeta_as_hlog(indices: Sequence[int]) -> Any:
    word = word_of(tuple(indices))
    return (-1) ** len(indices) * hlog(1, word)


def catalan_as_hlog() -> Any:
    return _I / 2 * (hlog(_I, [0, 1]) - hlog(-_I, [0, 1]))


def arg_as_log(z: Any) -> Any:
    if z.variables():
        raise MPLError(f"cannot export arg({z}): write it with logarithms")
    return -_I * (log(z) - log(radicals(QQbar(z).norm())) / 2)


def hlog_at_one(z: Any, letters: Sequence[Any]) -> Any:
    """Scale the argument to 1. Each trailing zero can leave as a logarithm of it."""
    scaled = [letter / z for letter in letters]
    total = hlog(1, scaled)
    for count in range(1, len(letters) + 1):
        if not letters[-count].is_trivial_zero():
            break
        total += log(z) ** count / factorial(count) * hlog(1, scaled[:-count])
    return total


def _polar_form(value: Any) -> Any:
    """Return a root of a rational times a root of unity, or ``None`` for other numbers."""
    size = value.abs()
    polynomial = size.minpoly()
    turns = (value / size).rational_argument()
    if turns is None or polynomial.number_of_terms() != 2:
        return None
    root = SR(-polynomial[0]) ** QQ((1, polynomial.degree()))
    return root * SR(-1).power(2 * turns, hold=True) if turns else root


def _shifted_polar_form(value: Any) -> Any:
    mean = -value.minpoly()[value.degree() - 1] / value.degree()
    rest = _polar_form(value - mean)
    return None if rest is None else mean + rest


def _cyclotomic_form(value: Any) -> Any:
    """Return a sum of roots of unity of small order, or ``None`` for other numbers."""
    polynomial = value.minpoly()
    discriminant = (polynomial * polynomial.denominator()).discriminant()
    for order in range(5, 25):
        if order % 4 == 2 or any(discriminant % p for p, _ in QQ(order).factor()):
            continue
        field, unit, embedding = QQbar.zeta(order).as_number_field_element()
        for root in polynomial.roots(field, multiplicities=False):
            if embedding(root) == value:
                powers = enumerate(unit.coordinates_in_terms_of_powers()(root))
                return sum(c * SR(-1) ** QQ((2 * k, order)) for k, c in powers)
    return None


def radicals(value: Any) -> Any:
    """Return an algebraic number as an expression in principal roots of rationals."""
    value = QQbar(value)
    if value.degree() <= 2:
        return SR(symbolic_number(number(value)))
    for form in (_polar_form, _shifted_polar_form, _cyclotomic_form):
        if (expression := form(value)) is not None:
            return expression
    raise MPLError(
        f"cannot write the root {value} of {value.minpoly()} with radicals: "
        "save the result with sage_mpl.batch.write_result"
    )
