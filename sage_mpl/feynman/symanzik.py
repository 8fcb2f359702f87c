"""Symanzik polynomials, from propagators that are quadratic forms in the momenta."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq_mpoly_ctx
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import from_sage, to_sage
from sage_mpl.errors import MPLError
from sage_mpl.feynman.kinematics import (
    ScalarProducts,
    homogeneous_part,
    momentum_ring,
    names_in,
    rational_function,
    symbolic,
)
from sage_mpl.hyperlogs.functions.function_ring import name_list

Form = Mapping[tuple[int, int], Any]  # a symmetric rational matrix; the loop momenta come first


def parameter_names(count: int) -> list[str]:
    return [f"x{i + 1}" for i in range(count)]


def bordered_minors(
    forms: Sequence[Form], loops: int, size: int
) -> tuple[Any, dict[tuple[int, int], Any]]:
    """Return U, the determinant of the loop block of sum x_i form_i, and its bordered minors.

    Fraction-free elimination of the loop momenta leaves exactly these.
    """
    context = fmpq_mpoly_ctx.get(parameter_names(len(forms)), "lex")
    entries = {(i, j): context.constant(0) for i in range(size) for j in range(i, size)}
    for x, form in zip(context.gens(), forms, strict=True):
        for (i, j), value in form.items():
            if i <= j:
                entries[i, j] += x * from_sage(value)
    previous = context.constant(1)
    for k in range(loops):
        pivot = entries[k, k]
        if pivot.is_zero():
            raise MPLError(f"loop momentum number {k + 1} is in no quadratic propagator of its own")
        entries = {
            (i, j): (entry * pivot - entries[k, i] * entries[k, j]) / previous
            for (i, j), entry in entries.items()
            if i > k
        }
        previous = pivot
    return previous, {(i - loops, j - loops): minor for (i, j), minor in entries.items()}


def _terms(polynomial: Any) -> dict[tuple[int, ...], Any]:
    return {tuple(map(int, monomial)): to_sage(c) for monomial, c in polynomial.terms()}


def polynomials_of_forms(
    forms: Sequence[Form],
    loops: int,
    masses: Sequence[Any],
    products: ScalarProducts,
    parameters: Sequence[str],
) -> tuple[Any, Any]:
    """Return U and F. Masses and scalar products are rational functions of the parameters."""
    names, momenta = parameter_names(len(forms)), products.ring.gens()
    if clash := set(names) & set(parameters):
        raise MPLError(f"{min(clash)} is the name of a Feynman parameter: rename that invariant")
    first, minors = bordered_minors(forms, loops, loops + len(momenta))
    quadratic_forms: dict[tuple[int, ...], Any] = {}
    for (i, j), minor in minors.items():
        product = momenta[i] * momenta[j] * (1 if i == j else 2)
        for monomial, c in _terms(minor).items():
            quadratic_forms[monomial] = quadratic_forms.get(monomial, 0) + c * product
    values = {form: products(form) for form in set(quadratic_forms.values()) if form}
    ring = PolynomialRing(QQ, len(names) + len(parameters), [*names, *parameters])

    def embed(terms: Mapping[tuple[int, ...], Any]) -> Any:
        return ring({monomial + (0,) * len(parameters): c for monomial, c in terms.items()})

    def in_ring(value: Any) -> Any:
        top, bottom = ring(value.numerator()), ring(value.denominator())
        return top / bottom.constant_coefficient() if bottom.is_constant() else top / bottom

    u = embed(_terms(first))
    f = u * sum(x * in_ring(mass) for x, mass in zip(ring.gens(), masses, strict=False))
    for form, value in values.items():
        f += in_ring(value) * embed({m: 1 for m, other in quadratic_forms.items() if other == form})
    return u, f


def symanzik_polynomials(
    propagators: Sequence[Any], loop_momenta: Any, invariants: Mapping[Any, Any] | None = None
) -> tuple[Any, Any]:
    """
    Return U and F for a list of Euclidean propagators, which may be linear in the loop momenta.

    The external momenta are the names in the keys of ``invariants``; other names are parameters.

    EXAMPLES::

        sage: symanzik_polynomials(['k^2 + m2', '(k + p)^2'], ['k'], {'p^2': 's'})
        (x1 + x2, x1^2*m2 + x1*x2*m2 + x1*x2*s)
        sage: symanzik_polynomials(['k^2', '2*k*v + w'], ['k'], {'v^2': -1})
        (x1, x1*x2*w + x2^2)
    """
    loops, invariants = name_list(loop_momenta), dict(invariants or {})
    expressions = list(map(symbolic, propagators))
    if not expressions:
        raise MPLError("there must be at least one propagator")
    external = momentum_ring(names_in(map(symbolic, invariants)))
    if clash := set(loops) & set(external.variable_names()):
        raise MPLError(f"the loop momentum {min(clash)} occurs in an invariant")
    ring = momentum_ring([*loops, *external.variable_names()])
    at_rest = {SR.symbol(name): 0 for name in ring.variable_names()}
    constants = [expression.subs(at_rest) for expression in expressions]
    given = {key: symbolic(value) for key, value in invariants.items()}
    parameters = names_in([*constants, *given.values()])
    forms = []
    for expression, constant in zip(expressions, constants, strict=True):
        role = f"the propagator {expression}"
        form, p = homogeneous_part((expression - constant).expand(), ring, 2, role), ring.gens()
        pairs = ((i, j) for i in range(len(p)) for j in range(i, len(p)))
        forms.append(
            {(i, j): form.monomial_coefficient(p[i] * p[j]) / (1 + (i < j)) for i, j in pairs}
        )
    values = {k: rational_function(v, parameters, f"the invariant {k}") for k, v in given.items()}
    masses = [rational_function(constant, parameters, "a mass") for constant in constants]
    return polynomials_of_forms(
        forms, len(loops), masses, ScalarProducts(external, values, {}), parameters
    )
