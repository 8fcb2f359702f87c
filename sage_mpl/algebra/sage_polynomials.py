"""Polynomials and rational functions between Sage and the engine."""

from collections.abc import Sequence
from math import lcm, prod
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.algebra.algebraic_numbers import from_sage
from sage_mpl.algebra.letters import Alphabet, Polynomial
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Rational


def scalar_from_terms(alphabet: Alphabet, terms: dict[tuple[int, ...], Rational]) -> Scalar:
    limits.DEGREE.check(max(map(sum, terms), default=0))
    denominator = lcm(*(int(c.denominator) for c in terms.values()))
    integers = {exponents: (c * denominator).numerator for exponents, c in terms.items()}
    return Scalar.from_polynomial(alphabet, alphabet.context.from_dict(integers)) / denominator


def scalar_from_sage(alphabet: Alphabet, function: Any, names: Sequence[str] = ()) -> Scalar:
    """Convert a polynomial or rational function over QQ, whose variables ``names`` renames."""
    if function.parent().is_field():
        numerator = scalar_from_sage(alphabet, function.numerator(), names)
        return numerator / scalar_from_sage(alphabet, function.denominator(), names)
    names = names or function.parent().variable_names()
    used = [
        (i, alphabet.names.index(name)) for i, name in enumerate(names) if name in alphabet.names
    ]
    terms = {}
    for powers, coefficient in function.dict().items():
        powers = tuple(powers) if hasattr(powers, "__len__") else (powers,)
        exponents = [0] * len(alphabet.names)
        for source, target in used:
            exponents[target] = int(powers[source])
        terms[tuple(exponents)] = from_sage(coefficient)
    return scalar_from_terms(alphabet, terms)


def polynomial_to_sage(alphabet: Alphabet, polynomial: Polynomial, ring: Any) -> Any:
    """Convert to a multivariate Sage ring, which must have the variables that occur."""
    places = [alphabet.names.index(name) for name in ring.variable_names()]
    return ring({tuple(int(m[i]) for i in places): int(c) for m, c in polynomial.terms()})


def symbolic_polynomial(polynomial: Any) -> Any:
    """Return a Sage polynomial in ``SR``, whose own conversion refuses names such as lambda."""
    symbols = [SR.symbol(name) for name in polynomial.parent().variable_names()]
    terms = (
        prod((symbols[i] ** k for i, k in exponents.sparse_iter()), start=SR(coefficient))
        for exponents, coefficient in polynomial.dict().items()
    )
    return SR(0).add(*terms)


def scalar_to_sage(scalar: Scalar, field: Any) -> Any:
    ring = field.ring()
    top, bottom = (polynomial_to_sage(scalar.alphabet, p, ring) for p in scalar.fraction())
    return field(top, bottom)


def function_field(names: Sequence[str]) -> Any:
    return PolynomialRing(QQ, len(names), list(names)).fraction_field()
