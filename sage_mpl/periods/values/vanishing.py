"""Whether a constant is 0, and its value, when its generators may obey unknown relations."""

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from heapq import nlargest

from flint import acb, ctx, fmpz

from sage_mpl.algebra.algebraic_numbers import Number
from sage_mpl.algebra.constants import IMAGINARY_UNIT, Constant, Generator, Monomial
from sage_mpl.algebra.sparse import Rational
from sage_mpl.numerics.constant_balls import constant_balls
from sage_mpl.numerics.precision import (
    refine,
)
from sage_mpl.numerics.word_balls import PrecisionTooLow
from sage_mpl.periods.tables.lookup import ALTERNATING, MULTIPLE_ZETA

VANISHING_BITS = 1000  # what agrees with 0 this far beyond its size is taken to vanish
_PROVED_PRIME_BITS = 256  # past this, a proof that a number is prime takes too long
_COUNTED_NUMBERS = 8


@lru_cache(maxsize=2**12)
def is_in_basis(generator: Generator) -> bool:
    """Tell whether the generator is one of those that are believed to obey no relation."""
    arguments = generator.arguments
    if generator.kind == "zeta":
        family = MULTIPLE_ZETA if min(arguments) > 0 else ALTERNATING
        return len(arguments) == 1 or generator.weight() <= family.largest_weight
    if generator.kind in ("log", "sqrt"):
        value = arguments[0]
        if type(value) is not int or value.bit_length() > _PROVED_PRIME_BITS:
            return False
        return value == -1 or bool(fmpz(value).is_prime())
    return generator.kind in ("pi", "1/pi", "log(pi)", "euler_gamma")


def is_reduced(constant: Constant) -> bool:
    return all(is_in_basis(generator) for monomial in constant for generator in monomial)


def height(value: Number) -> int:
    """Return the bits that it takes to write a number down."""
    integers = getattr(value, "coefficients", None) or (value.numerator, value.denominator)
    return sum(int(integer).bit_length() for integer in integers)


def size_in_bits(coefficients: Iterable[int], letters: Iterable[int], degree: int) -> int:
    """Return how small a sum can be made by the mere choice of its numbers, given their heights."""
    letters = list(letters)
    largest = nlargest(_COUNTED_NUMBERS, coefficients)
    return sum(largest) + sum(letters) + degree * max(letters, default=2)


def vanishing_bits(constant: Constant) -> int:
    """Return n such that the constant is taken as 0 if it is smaller than 2^-n."""
    letters = {a for monomial in constant for g in monomial for a in g.arguments}
    degree = max(sum(max(abs(g.weight()), 1) for g in monomial) for monomial in constant)
    return VANISHING_BITS + size_in_bits(
        map(height, constant.values()), map(height, letters), degree
    )


def constant_ball(constant: Constant, bits: int) -> acb:
    """Return ``bits`` correct bits, or a tiny ball around 0 if a relation seems to be hidden."""
    zero_bits = None if is_reduced(constant) else vanishing_bits(constant) + 2 * bits
    return refine(lambda: constant_balls([constant])[0], bits, zero_bits)


def is_plainly_nonzero(constant: Constant) -> bool:
    """Tell whether one cheap enclosure leaves out 0."""
    with ctx.workprec(64), suppress(PrecisionTooLow):
        return not constant_balls([constant])[0].contains(0)
    return False


def seems_to_vanish(constant: Constant) -> bool:
    """``False`` is certain. ``True`` means 0, or below the bound of :func:`vanishing_bits`."""
    if is_reduced(constant):
        return not constant
    return _is_below_the_bound(frozenset(constant.items()))


@lru_cache(maxsize=2**6)
def _is_below_the_bound(terms: frozenset[tuple[Monomial, Rational]]) -> bool:
    return bool(constant_ball(dict(terms), 8).contains(0))


def seems_real(constant: Constant) -> bool:
    """Test the imaginary part as :func:`seems_to_vanish` tests a constant."""
    if is_reduced(constant):
        return not any(IMAGINARY_UNIT in monomial for monomial in constant)
    part = refine(lambda: acb(constant_balls([constant])[0].imag), 8, vanishing_bits(constant))
    return bool(part.contains(0))
