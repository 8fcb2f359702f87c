"""Whether a constant is zero, and a hash that equal constants share."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from functools import wraps
from inspect import isfunction
from math import gcd, prod
from typing import Any

from flint import arb, ctx
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.real_mpfi import RealIntervalField

from sage_mpl.algebra.algebraic_numbers import Number, as_constant, number, to_sage
from sage_mpl.algebra.constants import (
    Constant,
    Generator,
    Monomial,
    linear_combination,
    multiply,
    rational_log,
)
from sage_mpl.errors import MPLError
from sage_mpl.numerics.precision import sage_ball
from sage_mpl.periods.expressions.symbolic_functions import symbolic_constant, symbolic_generator
from sage_mpl.periods.values.vanishing import (
    VANISHING_BITS,
    constant_ball,
    is_in_basis,
    is_plainly_nonzero,
    is_reduced,
    seems_to_vanish,
)

_ROOTS = ("sqrt", "algebraic")
_HASHED_BITS = 128

is_formal = ContextVar("is_formal", default=False)


def formally(method: Callable[..., Any]) -> Callable[..., Any]:
    """Let a value count as zero only if it has no terms, while ``method`` runs.

    Sage's series ask whether a coefficient is zero merely to save space. Keeping one that vanishes
    does no harm there, and the true test could be slow or raise.
    """

    def formal_method(*arguments: Any, **options: Any) -> Any:
        token = is_formal.set(True)
        try:
            return method(*arguments, **options)
        finally:
            is_formal.reset(token)

    return wraps(method)(formal_method) if isfunction(method) else formal_method


def unproved(reason: str) -> MPLError:
    return MPLError(
        f"cannot prove this equality: both sides agree to over {VANISHING_BITS} bits, but {reason}"
    )


def _coprime_basis(integers: Iterable[int]) -> list[int]:
    basis: list[int] = []
    waiting = list(integers)
    while waiting:
        if (integer := waiting.pop()) > 1:
            other = next((each for each in basis if gcd(each, integer) > 1), None)
            if other is None:
                basis.append(int(ZZ(integer).perfect_power()[0]))
            else:
                basis.remove(other)
                common = gcd(other, integer)
                waiting += [common, other // common, integer // common]
    return basis


def _with_coprime_logarithms(constant: Constant) -> Constant:
    """Split the logarithms of integers that were too large to factor by their common divisors."""
    logs = {g for m in constant for g in m if g.kind == "log" and type(g.arguments[0]) is int}
    if all(map(is_in_basis, logs)):
        return constant
    basis = _coprime_basis(g.arguments[0] for g in logs)
    images = {
        g: linear_combination(
            (int(ZZ(g.arguments[0]).valuation(n)), rational_log(n)) for n in basis
        )
        for g in logs
    }

    def image(monomial: Monomial) -> Constant:
        value: Constant = {tuple(g for g in monomial if g not in logs): 1}
        for generator in filter(logs.__contains__, monomial):
            value = multiply(value, images[generator])
        return value

    return linear_combination((c, image(monomial)) for monomial, c in constant.items())


def _algebraic_parts(constant: Constant) -> dict[Monomial, Any]:
    """Return the coefficient in ``QQbar`` of each product of transcendental generators."""
    parts: dict[Monomial, Any] = {}
    for monomial, coefficient in _with_coprime_logarithms(constant).items():
        roots = (QQbar(symbolic_generator(g)) for g in monomial if g.kind in _ROOTS)
        rest = tuple(g for g in monomial if g.kind not in _ROOTS)
        parts[rest] = parts.get(rest, 0) + prod(roots, start=QQbar(to_sage(coefficient)))
    return parts


def _has_known_relations(generator: Generator) -> bool:
    is_of_an_integer = generator.kind in ("log", "sqrt") and type(generator.arguments[0]) is int
    return generator.kind == "algebraic" or is_of_an_integer and not is_in_basis(generator)


def canonical(constant: Constant) -> Constant:
    """Return the form that two constants share if their equality can be proved."""
    if not any(_has_known_relations(g) for monomial in constant for g in monomial):
        return constant
    return linear_combination(
        (1, multiply(as_constant(number(value)), {monomial: 1}))
        for monomial, value in _algebraic_parts(constant).items()
    )


def algebraic_value(constant: Constant) -> Number | None:
    """Return the constant as an algebraic number, if it is written as one."""
    if any(g.kind not in _ROOTS for monomial in constant for g in monomial):
        return None
    return number(_algebraic_parts(constant).get((), 0))


def is_zero(constant: Constant) -> bool:
    """Decide whether a constant vanishes, or say that this cannot be proved."""
    if is_reduced(constant):
        return not constant
    if is_plainly_nonzero(constant):
        return False
    if all(value == 0 for value in _algebraic_parts(constant).values()):
        return True
    if seems_to_vanish(constant):
        raise unproved("hold constants for which no basis is known")
    return False


def constant_hash(constant: Constant) -> int:
    """Hash as ``QQ``, ``QQbar`` and ``SR`` do where the form is unique, and else by the digits.

    So values whose equality is undecided meet in a set, and raise there as they do with ``==``.
    """
    constant = canonical(constant)
    if (algebraic := algebraic_value(constant)) is not None:
        return hash(to_sage(algebraic))
    reduced = is_reduced(constant)
    if reduced and len(constant) == 1:
        return hash(symbolic_constant(constant))
    value = constant_ball(constant, _HASHED_BITS)
    if value.contains(0):
        return 0
    if not reduced and value.imag.contains(0):
        real_part = sage_ball(value, _HASHED_BITS).real()
        fraction = RealIntervalField(_HASHED_BITS)(real_part).simplest_rational()
        if fraction.height().nbits() < _HASHED_BITS // 4:
            return hash(fraction)
    with ctx.workprec(_HASHED_BITS):  # the irrational factors keep it off the edges of rounding
        return hash(float(value.real * arb.const_khinchin() + value.imag * arb.const_glaisher()))
