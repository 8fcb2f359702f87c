"""MPL's ``bar(d(x[1])/x[1], ...)`` to and from the elements of a bar algebra.

In between, words and differentials are symbolic functions, which Sage leaves alone.
"""

import operator
import re
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

from sage.arith.functions import lcm
from sage.symbolic.constants import pi
from sage.symbolic.function_factory import function
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.errors import MPLError
from sage_mpl.formats.foreign_functions import combined
from sage_mpl.moduli.algebra import BarAlgebra
from sage_mpl.moduli.coefficients import as_coefficient
from sage_mpl.moduli.forms import LogLetter, OneForm, d, letters_of
from sage_mpl.moduli.hopf import algebra_of_letters
from sage_mpl.periods.expressions.constant_reader import function_name
from sage_mpl.periods.period_ring import Periods

BAR = function("mpl_bar")
DIFFERENTIAL = function("mpl_d", nargs=1)
NUMBERED_NAME = re.compile(r"([a-z]+|[A-Z])([1-9][0-9]?)")
_LARGEST_WEIGHT_OF_MULTIZETAS = 12  # Sage's ring gets slow here, and its tables end at 17


def _occurrences(expression: Any, name: str) -> Iterator[Any]:
    if function_name(expression) == name:
        yield expression
    for operand in expression.operands():
        yield from _occurrences(operand, name)


def _holds(expression: Any, name: str) -> bool:
    return next(_occurrences(expression, name), None) is not None


def _one_form(expression: Any) -> OneForm:
    operation, operands = expression.operator(), expression.operands()
    if function_name(expression) == "mpl_d":
        return d(operands[0])
    if operation is add_vararg:
        return reduce(operator.add, map(_one_form, operands))
    forms = [operand for operand in operands if _holds(operand, "mpl_d")]
    if operation is not mul_vararg or len(forms) != 1:
        raise MPLError("a letter is a 1-form, so each of its terms has one factor d(...)")
    return _one_form(forms[0]) * SR(1).mul(*(f for f in operands if f is not forms[0]))


def _letter(expression: Any) -> Any:
    if _holds(expression, "mpl_bar"):
        raise MPLError("a word cannot be a letter")
    return _one_form(expression) if _holds(expression, "mpl_d") else expression


def checked_word(*letters: Any) -> Any:
    """Return the symbolic word, having refused at once what is no letter."""
    for letter in letters:
        letters_of(_letter(letter))
    return BAR(*letters) if letters else SR(1)


def _algebra(letters: Sequence[Any]) -> Any:
    """Return the smallest algebra of M_{0,n} that has these letters, or else that of them alone."""
    basis = {part for letter in letters for part in letters_of(letter)}
    names = [name for part in basis if isinstance(part, LogLetter) for name in part.variables]
    matches = [match for name in names if (match := NUMBERED_NAME.fullmatch(name))]
    algebra = algebra_of_letters(basis)
    if not matches or (count := max(int(match[2]) for match in matches)) > limits.VARIABLES.largest:
        return algebra
    cubical = BarAlgebra(count, matches[0][1])
    return cubical if cubical.has_coerce_map_from(algebra) else algebra


def _zeta_weight(expression: Any) -> int:
    """Bound the weight of the multiple zeta values in the expanded expression."""
    operation, operands = expression.operator(), expression.operands()
    if function_name(expression) in ("zeta", "mzv"):
        return sum(int(abs(index)) for index in operands if index.is_numeric())
    if function_name(expression) in ("hlog", "polylog", "dilog") and not expression.variables():
        return Periods()(expression).weight()
    if operation is operator.pow and str(operands[1]).isdigit():
        return _zeta_weight(operands[0]) * int(operands[1])
    weights = list(map(_zeta_weight, operands)) or [int(expression.is_trivially_equal(pi))]
    return sum(weights) if operation is mul_vararg else max(weights)


def to_word(expression: Any) -> Any:
    """Return the element of a bar algebra that a polynomial in symbolic words stands for."""
    spelled = {str(a): a for word in _occurrences(expression, "mpl_bar") for a in word.operands()}
    letters = {text: _letter(letter) for text, letter in spelled.items()}
    algebra = _algebra(list(letters.values()))
    is_heavy = _zeta_weight(expression) > _LARGEST_WEIGHT_OF_MULTIZETAS

    def value(part: Any) -> Any:
        operation, operands = part.operator(), part.operands()
        if function_name(part) == "mpl_bar":
            return algebra.bar(*(letters[str(letter)] for letter in operands))
        if not _holds(part, "mpl_bar"):
            if _holds(part, "mpl_d"):
                raise MPLError("a differential d(...) belongs inside bar(...)")
            if is_heavy and _zeta_weight(part) and not part.variables():
                return algebra.one() * Periods()(part)
            return algebra.one() * as_coefficient(part)
        if operation in (add_vararg, mul_vararg):
            join = operator.add if operation is add_vararg else operator.mul
            return combined(join, list(map(value, operands)))
        if operation is operator.pow and operands[1].is_numeric() and str(operands[1]).isdigit():
            return value(operands[0]) ** int(operands[1])
        raise MPLError("words can only be added and multiplied")

    return value(expression)


def _symbolic_letter(letter: Any) -> Any:
    if not isinstance(letter, OneForm):
        return letter
    bottom = lcm([c.denominator() for c in letter.components.values()])
    parts = (SR(c * bottom) * DIFFERENTIAL(SR.symbol(x)) for x, c in letter.components.items())
    return sum(parts) / SR(bottom)


def from_word(element: Any) -> Any:
    """Return an element of a bar algebra as a combination of symbolic words."""
    letters = list(map(_symbolic_letter, element.parent().letters()))
    terms = [
        SR(c) * (BAR(*(letters[i] for i in word)) if word else 1)
        for word, c in element.reduced().monomial_coefficients().items()
    ]
    return combined(operator.add, [SR(0), *terms])
