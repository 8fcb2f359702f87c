"""Derivatives and primitives of elements of a ring of hyperlogarithms, without the engine."""

from typing import Any

from sage_mpl.algebra.letters import Alphabet, Letter, coefficients_in
from sage_mpl.algebra.scalars import Scalar, scalar_sum
from sage_mpl.algebra.sparse import add_entry
from sage_mpl.algebra.substitution import substitution
from sage_mpl.errors import NotLinearlyReducibleError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.hyperlogs.normal_form.expansion_at_zero import expand_at_zero
from sage_mpl.moduli.conversion import as_function, expression_function
from sage_mpl.moduli.fibration import Function, ring_element
from sage_mpl.reduction.conditions import root


def _dlog(letter: Letter, alphabet: Alphabet, variable: int) -> Scalar:
    return Scalar(alphabet, 1, {letter: 1}).derivative(variable) * Scalar(alphabet, 1, {letter: -1})


def derivative(function: Any, name: str) -> Any:
    """Return a partial derivative."""
    alphabet = Alphabet(function.parent().variable_names())
    i = alphabet.names.index(name)
    slopes: Function = {}
    entangled: Function = {}  # the variable occurs in the letters of an earlier one
    for (words, monomial), c in as_function(function, alphabet).items():
        if any(letter.degrees[i] for word in words[:i] for letter in word):
            entangled[words, monomial] = c
            continue
        add_entry(slopes, (words, monomial), c.derivative(i))
        for letter in words[i][:1]:
            shorter = (*words[:i], words[i][1:], *words[i + 1 :])
            add_entry(slopes, (shorter, monomial), c * _dlog(letter, alphabet, i))
    rest = ring_element(entangled, alphabet)._expression(alphabet).derivative(i)
    return ring_element(slopes, alphabet) + ring_element(expression_function(rest), alphabet)


def _rational_primitive(function: Scalar) -> tuple[Scalar, dict[Letter, Scalar]]:
    """Return the rational part of a primitive in the first variable, and the residues."""
    alphabet = function.alphabet
    x, parts, residues = Scalar.variable(alphabet, 0), [], {}
    for letter, order in [(a, -k) for a, k in function.exponents.items() if k < 0 and a.degrees[0]]:
        if letter.degrees[0] > 1:
            raise NotLinearlyReducibleError(
                f"a primitive in {alphabet.names[0]} needs the roots of {letter}"
            )
        pole = root(letter, alphabet, 0)
        distance, at_pole = (x - pole).factored(), substitution(0, pole)
        for k in range(order, 0, -1):
            c = at_pole(function * distance**k)
            function -= c * distance**-k
            if k > 1:
                parts.append((1, c * distance ** (1 - k) / (1 - k)))
            else:
                residues[letter] = c
    top, bottom = function.fraction()
    scale = Scalar.from_polynomial(alphabet, bottom) ** -1
    for k, coefficient in enumerate(coefficients_in(top, 0), 1):
        parts.append((1, Scalar.from_polynomial(alphabet, coefficient) * scale * x**k / k))
    return scalar_sum(alphabet, parts), residues


def primitive(function: Any, name: str) -> Any:
    """Return the primitive whose regularised value at 0 is 0. Its first variable is ``name``."""
    names = [name, *(other for other in function.parent().variable_names() if other != name)]
    alphabet = Alphabet(names)
    waiting = as_function(function, alphabet)
    total: Function = {}
    while waiting:  # the longest word first, since integration by parts leaves shorter ones
        key = max(waiting, key=lambda key: len(key[0][0]))
        (word, *later), monomial = key
        rational, residues = _rational_primitive(waiting.pop(key))
        add_entry(total, key, rational)
        for letter, residue in residues.items():
            add_entry(total, (((letter, *word), *later), monomial), residue)
        for letter in word[:1]:
            remainder = -rational * _dlog(letter, alphabet, 0)
            add_entry(waiting, ((word[1:], *later), monomial), remainder)
    result = ring_element(total, alphabet)
    field = result.parent().function_field()
    at_zero = expand_at_zero(result._terms, field, 1).get((0, 0), {})
    return result - Hyperlogarithms.from_terms(at_zero, field, names)
