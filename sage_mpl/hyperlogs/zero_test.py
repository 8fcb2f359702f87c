"""Whether a normal form vanishes, when its constants may obey unknown relations."""

from collections.abc import Iterator
from math import prod
from typing import Any

from sage_mpl.hyperlogs.normal_form import Terms, Words
from sage_mpl.periods.algebraic import from_sage
from sage_mpl.periods.constants import Constant, Monomial
from sage_mpl.periods.numerics import is_reduced, seems_to_vanish


def coefficient_constants(terms: Terms) -> Iterator[Constant]:
    """Yield constants that all vanish exactly if the function does."""
    if is_reduced({monomial: 1 for _, monomial in terms}):
        yield from ({monomial: 1} for _, monomial in terms)
        return
    by_words: dict[Words, dict[Monomial, Any]] = {}
    for (words, monomial), coefficient in terms.items():
        by_words.setdefault(words, {})[monomial] = coefficient
    for functions in by_words.values():
        denominator = prod({function.denominator() for function in functions.values()})
        by_power: dict[Any, Constant] = {}
        for monomial, function in functions.items():
            numerator = function.numerator() * (denominator // function.denominator())
            for power, number in numerator.dict().items():
                by_power.setdefault(power, {})[monomial] = from_sage(number)
        yield from by_power.values()


def terms_seem_to_vanish(terms: Terms) -> bool:
    return all(map(seems_to_vanish, coefficient_constants(terms)))
