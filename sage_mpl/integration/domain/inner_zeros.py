"""The errors for zeros that no cut removes. Each says only what is proven."""

from collections.abc import Iterator
from contextlib import suppress

from flint import ctx, fmpq

from sage_mpl.algebra.algebraic_numbers import to_sage
from sage_mpl.algebra.base_point import Point, near_base_point
from sage_mpl.algebra.letters import Letter
from sage_mpl.algebra.positivity.verdicts import (
    Outcome,
    real_roots,
    restricted,
    sage_polynomial,
    value_at,
)
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.errors import DivergentIntegralError, MPLError, abridged
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.pointwise import expression_ball
from sage_mpl.integration.domain.ranges import Cell
from sage_mpl.integration.domain.signs import Signs, substituted
from sage_mpl.seeds import seeded

_ADVICE = "change variables, or split the range so that this happens at its ends only"


def _crossings(letter: Letter, witness: Point, count: int) -> Iterator[list[object]]:
    """Yield zeros on a random path from near a negative point to a positive one."""
    polynomial, choose = letter.polynomial, seeded(letter.digest)
    fixed = {i: x for i, x in witness.items() if i >= count}
    variables = range(len(letter.degrees))
    offsets = {i: fmpq(choose.randint(500, 1000), 1009) for i in variables if i not in fixed}
    end = near_base_point([substituted(polynomial, fixed)], offsets)
    while True:
        point = {i: witness.get(i, fmpq(1)) * (1 + offsets.get(i, 0)) for i in variables}
        if value_at(polynomial, point) < 0:
            break
        offsets = {i: offset / 16 for i, offset in offsets.items()}
    for variable in range(count):
        line = sage_polynomial(restricted(polynomial, variable, point))
        for root, multiplicity in real_roots(line) if line else ():
            if root > 0 and multiplicity % 2:
                yield [root if i == variable else to_sage(point[i]) for i in variables]
        point[variable] = end[variable]


def _has_a_pole(integrand: Expression, letter: Letter, witness: Point, count: int) -> bool:
    """Prove that the leading pole survives where the letter changes sign."""
    order = max(-scalar.exponents.get(letter, 0) for _, scalar in integrand)
    bases = integrand.bases()
    if (
        order <= 0
        or bases
        and len(integrand.terms) > 1
        or any(letter in b.exponents for b in bases)
    ):
        return False
    residue = integrand * Scalar(integrand.alphabet, 1, {letter: order})
    for point in _crossings(letter, witness, count):
        with suppress(ZeroDivisionError), ctx.workprec(200):
            if not expression_ball(residue, point).contains(0):
                return True
    return False


def negative_base(cell: Cell, base: Scalar, proviso: str) -> MPLError:
    name, eps = abridged(cell.in_original_variables(base)), base.alphabet.names[-1]
    return MPLError(
        f"the base {name} has {eps} in its exponent, and is negative in "
        f"the domain or in a part of it{proviso}: write the power of its negative with the phase "
        "you mean"
    )


def negative_values(function: Scalar, signs: Signs) -> str:
    """Say how a product of letters is proven to take negative values, if it is."""
    odd = [a for a, power in function.exponents.items() if power % 2 and signs.moves(a)]
    verdicts = [signs.judge(letter) for letter in odd]
    for verdict in verdicts:
        if verdict.outcome is Outcome.NEGATIVE:
            return f"changes sign in the domain{signs.proviso(verdict)}"
    if function.number > 0:
        return ""
    for letter in function.exponents:
        if not signs.moves(letter):
            signs.assume_positive(letter.polynomial)
    return f"is negative in the domain{signs.proviso()}"


def refusal(cell: Cell, letter: Letter, signs: Signs) -> MPLError:
    """Return the error for a letter that is not known to be positive in a cell."""
    name, verdict = cell.original_name(letter), signs.judge(letter)
    proviso = signs.proviso(verdict)
    if verdict.outcome is Outcome.NEGATIVE:
        for base in cell.integrand.bases():
            if base.exponents.get(letter, 0) % 2:
                return negative_base(cell, base, proviso)
        if _has_a_pole(cell.integrand, letter, verdict.point, signs.count):
            return DivergentIntegralError(
                f"the integrand has a pole in the domain, where {name} = 0{proviso}"
            )
    if verdict.outcome in (Outcome.NEGATIVE, Outcome.ZERO):
        return MPLError(
            f"{name} vanishes inside the domain{proviso}, and no rational cut in the order of the "
            f"variables follows its zeros: {_ADVICE}"
        )
    if verdict.outcome is Outcome.ZERO_ON_FACE:
        ends = " and ".join(cell.end_name(i, w < 0) for i, w in enumerate(verdict.ray) if w)
        return MPLError(
            f"the leading terms of {name} cancel somewhere near {ends}{proviso}, so that power "
            f"counting cannot judge convergence: {_ADVICE}"
        )
    return MPLError(
        f"cannot tell whether {name} vanishes in the domain or on its boundary"
        + (": try numbers for its parameters" if any(letter.degrees[signs.count :]) else "")
    )
