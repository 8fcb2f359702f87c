"""External momenta and their scalar products.

A scalar product is a quadratic polynomial in the names of the momenta.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.sage_polynomials import function_field, scalar_to_sage
from sage_mpl.errors import MPLError
from sage_mpl.formats import parse
from sage_mpl.integrands.reader import Reader
from sage_mpl.integrands.variables import natural_order, normalised


def symbolic(value: Any) -> Any:
    """Return a number, symbol, polynomial or text as a symbolic expression."""
    return parse(value) if isinstance(value, str) else SR(normalised(value))


def names_in(expressions: Iterable[Any]) -> list[str]:
    return sorted({str(v) for each in expressions for v in each.variables()}, key=natural_order)


def rational_function(expression: Any, names: Sequence[str], role: str) -> Any:
    """Return an element of the field in ``names``, which without names is QQ."""
    scalar = Reader(Alphabet(names or ["x"])).scalar(expression, role)
    value = scalar_to_sage(scalar, function_field(names or ["x"]))
    return value if names else QQ(value)


def homogeneous_part(expression: Any, ring: Any, degree: int, role: str) -> Any:
    """Return the expression as a form of the given degree in the momenta."""
    names = ring.variable_names()
    if unknown := [name for name in names_in([expression]) if name not in names]:
        raise MPLError(f"{role} has {unknown[0]}, which is not a momentum of a leg")
    function = rational_function(expression, names, role)
    if function.denominator().is_constant():
        form = ring(function)
        if all(sum(exponents) == degree for exponents in form.dict()):
            return form
    raise MPLError(f"{role} must be {'linear' if degree == 1 else 'quadratic'} in the momenta")


def momentum_ring(names: Sequence[str]) -> Any:
    names = list(names) or ["no_momentum"]
    return PolynomialRing(QQ, len(names), names)


def conservation_rule(legs: Sequence[tuple[Any, Any]], ring: Any) -> dict[Any, Any]:
    """Return the substitution that makes the momenta add up to 0.

    One is needed, and allowed, only if every leg has an independent momentum of its own.
    """
    total = sum((momentum for _, momentum in legs), ring.zero())
    if not total:
        return {}
    coefficients = [[momentum.monomial_coefficient(p) for p in ring.gens()] for _, momentum in legs]
    if len(legs) < 2 or matrix(QQ, coefficients).rank() < len(legs):
        listing = ", ".join(f"{momentum} at {vertex!r}" for vertex, momentum in legs)
        raise MPLError(f"the legs ({listing}) add up to {total}, not to 0: all are incoming")
    last = total.variables()[-1]
    return {last: last - total / total.monomial_coefficient(last)}


class ScalarProducts:
    """The quadratic forms that some given invariants determine."""

    def __init__(self, ring: Any, invariants: Mapping[Any, Any], rule: Mapping[Any, Any]) -> None:
        self.ring, self._keys = ring, list(invariants)
        self._values = list(invariants.values())
        self._monomials = sorted({p * q for p in ring.gens() for q in ring.gens()})
        forms = [
            homogeneous_part(symbolic(key), ring, 2, f"the invariant {key}").subs(dict(rule))
            for key in self._keys
        ]
        self._known = matrix(QQ, len(forms), len(self._monomials), list(map(self._vector, forms)))
        for relation in self._known.left_kernel().basis():
            if self._combination(relation):
                keys = ", ".join(str(k) for k, c in zip(self._keys, relation, strict=True) if c)
                raise MPLError(
                    f"the invariants {keys} contradict momentum conservation or each other"
                )

    def _vector(self, form: Any) -> Any:
        return vector(QQ, [self.ring(form).monomial_coefficient(m) for m in self._monomials])

    def _combination(self, weights: Any) -> Any:
        return sum(c * value for c, value in zip(weights, self._values, strict=True)) + QQ(0)

    def __call__(self, form: Any) -> Any:
        try:
            return self._combination(self._known.solve_left(self._vector(form)))
        except ValueError:
            factors = "*".join(
                (str(p) if p.is_monomial() else f"({p})") + "^2" * (k == 2)
                for p, k in form.factor()
            )
            raise MPLError(f"the invariant {factors} is missing: add it to invariants") from None
