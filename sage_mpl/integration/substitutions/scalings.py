"""Monomial changes of variables, where no single variable is linear but a joint scaling is."""

from collections.abc import Sequence
from itertools import product

from sage_mpl.algebra.letters import Letter
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.substitution import substitution
from sage_mpl.integrands.expression import Expression

_MOST_VARIABLES = 6


def linear_scaling(letters: Sequence[Letter], variables: Sequence[int]) -> dict[int, int] | None:
    """Return weights 0, 1, -1 for which every letter has two neighbouring degrees at most."""
    if len(variables) > _MOST_VARIABLES:
        return None
    supports = [
        {tuple(int(m[i]) for i in variables) for m in a.polynomial.monoms()} for a in letters
    ]
    for weights in sorted(product((1, 0, -1), repeat=len(variables)), key=lambda w: -w.count(0)):
        scaling = {i: w for i, w in zip(variables, weights, strict=True) if w}
        if len(scaling) > 1 and scaling[min(scaling)] == 1:
            degrees = ([sum(map(int.__mul__, weights, m)) for m in each] for each in supports)
            if all(max(each) - min(each) <= 1 for each in degrees):
                return scaling
    return None


def rescaled(integrand: Expression, scaling: dict[int, int]) -> Expression:
    """Change variables so that the first one of ``scaling`` scales all of them."""
    alphabet = integrand.alphabet
    pivot, *others = sorted(scaling)
    for i in others:
        factor = Scalar.variable(alphabet, pivot) ** scaling[i]
        integrand = (
            integrand.mapped(substitution(i, Scalar.variable(alphabet, i) * factor)) * factor
        )
    return integrand
