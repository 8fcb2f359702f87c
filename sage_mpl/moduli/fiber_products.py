"""Functions on M_{0,n} as sums of products of one word on each fibre."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any

from sage_mpl.algebra.sparse import add_entry
from sage_mpl.errors import MPLError
from sage_mpl.integrands.variables import normalised, variable_names
from sage_mpl.moduli import word_calculus as words
from sage_mpl.moduli.coefficients import (
    field_of,
    narrowed,
    sorted_names,
)
from sage_mpl.moduli.conversion import as_hyperlogarithm
from sage_mpl.moduli.fiber import last_letters
from sage_mpl.moduli.forms import LogLetter
from sage_mpl.periods.period_ring import Periods
from sage_mpl.words.shuffle import Word


def fiber_products(
    function: Any, names: Sequence[str], coordinates: Sequence[str]
) -> dict[tuple[Word, ...], Any]:
    """
    Return the coefficient of each product, in the smallest ring that holds it.

    ``names`` are the function's own names for the ``coordinates``.

    EXAMPLES::

        sage: from sage_mpl.moduli.fiber_products import fiber_products
        sage: fiber_products(dilog(x)/x, ['x'], ['x1'])
        {((0, 1),): 1/x1}
    """
    function = normalised(function)
    parameters = sorted_names(set(variable_names(function)) - set(names))
    if clash := set(parameters) & set(coordinates):
        raise MPLError(f"{min(clash)} is a coordinate, so it cannot be a parameter too")
    function = as_hyperlogarithm(function, [*names[::-1], *parameters])
    if not names:
        return {(): (_narrowed_function if parameters else narrowed)(function)}
    return _terms(function, names, [*coordinates[::-1], *parameters])


def _terms(function: Any, names: Sequence[str], renamed: list[str]) -> dict[Any, Any]:
    """Return the coefficient of each product of words on the fibres, with new names."""
    lengths = {
        letter: length
        for level in range(1, len(names) + 1)
        for length, letter in enumerate(last_letters(names[:level]))
    }
    ordered, images = sorted_names(renamed), list(map(field_of(renamed), renamed))
    terms: dict[tuple[Word, ...], Any] = {}
    for (polynomial_words, monomial), c in function._terms.items():
        try:
            factors = tuple(tuple(lengths[LogLetter.of(p)] for p in w) for w in polynomial_words)
        except KeyError as error:
            raise MPLError(
                f"the function has the letter {error.args[0].text()}, which is not in Omega_m"
            ) from None
        coefficient = as_hyperlogarithm(c(*images) * prod(map(words.dlog_sign, factors)), ordered)
        constant = Periods().from_constant({monomial: 1})
        add_entry(terms, factors[: len(names)][::-1], coefficient * constant)
    return {factors: _narrowed_function(c) for factors, c in terms.items()}


def _narrowed_function(coefficient: Any) -> Any:
    if coefficient.is_constant():
        return narrowed(coefficient.constant_value())
    (key, rational), *others = coefficient._terms.items()
    return coefficient if others or key[1] else rational
