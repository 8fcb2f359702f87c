"""Expressions as symbolic expressions."""

from math import prod
from typing import Any

from sage.functions.gamma import gamma
from sage.functions.log import exp
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import to_sage
from sage_mpl.algebra.letters import Alphabet, Polynomial
from sage_mpl.algebra.sage_polynomials import (
    function_field,
    polynomial_to_sage,
    symbolic_polynomial,
)
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.integrands.expression import Expression
from sage_mpl.periods.expressions.symbolic_functions import classical_form, symbolic_constant


def _polynomial(alphabet: Alphabet, polynomial: Polynomial) -> Any:
    return symbolic_polynomial(
        polynomial_to_sage(alphabet, polynomial, function_field(alphabet.names).ring())
    )


def symbolic_scalar(scalar: Scalar) -> Any:
    alphabet = scalar.alphabet
    letters = (_polynomial(alphabet, a.polynomial) ** k for a, k in scalar.exponents.items())
    return prod(letters, start=to_sage(scalar.number) * _polynomial(alphabet, scalar.numerator))


def symbolic_expression(expression: Expression, eps: Any) -> Any:
    total = SR(0)
    for shape, scalar in expression:
        term = symbolic_scalar(scalar) * symbolic_constant({shape.constant: 1})
        for function, power in shape.functions:
            argument, *letters = map(symbolic_scalar, function.scalars)
            term *= classical_form(argument, letters) ** power
        for base, multiple in shape.powers:
            term *= symbolic_scalar(base.value) ** (to_sage(multiple) * eps)
        for multiple, power in shape.prefactor.gammas:
            term *= gamma(1 + to_sage(multiple) * eps) ** power
        total += term * exp(symbolic_constant(dict(shape.prefactor.rate)) * eps)
    return total
