"""Integrands as functions in a given order of the variables."""

from collections.abc import Sequence
from typing import Any

from sage_mpl import limits
from sage_mpl.algebra.letters import Alphabet, Letter
from sage_mpl.integrands.variables import normalised, variable_names
from sage_mpl.moduli.conversion import as_function
from sage_mpl.moduli.element import BarWord
from sage_mpl.moduli.fibration import Function


def occurring_names(f: Any) -> Sequence[str]:
    return f._variables() if isinstance(f, BarWord) else variable_names(normalised(f))


def read_integrand(f: Any, alphabet: Alphabet) -> Function:
    value = f.hyperlogarithm(list(alphabet.names)) if isinstance(f, BarWord) else f
    function = as_function(value, alphabet)
    limits.WEIGHT.check(max((sum(map(len, words)) for words, _ in function), default=0))
    return function


def word_letters(function: Function) -> set[Letter]:
    return {letter for words, _ in function for word in words for letter in word}


def denominators(function: Function) -> set[Letter]:
    return {a for c in function.values() for a, power in c.exponents.items() if power < 0}
