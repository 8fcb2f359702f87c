"""Whether a normal form vanishes, when its constants may obey unknown relations."""

from collections.abc import Iterable, Iterator
from math import prod
from typing import Any

from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import from_sage
from sage_mpl.algebra.constants import Constant, Monomial
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms, Words
from sage_mpl.periods.values.vanishing import is_reduced, seems_to_vanish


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


def _variation(terms: Terms, x: Any) -> Terms:
    """Return terms that vanish exactly if the function is free of ``x``."""
    variation = {
        (words, monomial): coefficient
        if any(letter.degree(x) > 0 for word in words for letter in word)
        else coefficient.derivative(x)
        for (words, monomial), coefficient in terms.items()
    }
    return {key: coefficient for key, coefficient in variation.items() if coefficient}


def essential_variables(terms: Terms, field: Any) -> list[str]:
    """Return the variables on which the function certainly depends."""
    return [str(x) for x in field.ring().gens() if not terms_seem_to_vanish(_variation(terms, x))]


def constant_part(terms: Terms, field: Any) -> Constant:
    """Return the value of a function that depends on no variable."""
    functions = {monomial: c for (words, monomial), c in terms.items() if not any(words)}
    denominator = prod({c.denominator() for c in functions.values()}, start=field.ring().one())
    leading = {
        monomial: (c.numerator() * (denominator // c.denominator())).monomial_coefficient(
            denominator.lm()
        )
        for monomial, c in functions.items()
    }
    return {monomial: from_sage(c / denominator.lc()) for monomial, c in leading.items() if c}


def function_hash(variables: Iterable[str]) -> int:
    """Hash by the variables alone: little else survives a change of ring."""
    return hash(sum(map(SR.symbol, variables)))
