"""Numerical values of constants."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from heapq import nlargest
from math import prod
from typing import Any

from flint import acb, arb, ctx, fmpz
from sage.arith.numerical_approx import digits_to_bits
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField

from sage_mpl.errors import MPLError
from sage_mpl.periods.algebraic import Number, ball
from sage_mpl.periods.constants import IMAGINARY_UNIT, Constant, Generator, Monomial
from sage_mpl.periods.series_method import Point, PrecisionTooLow, evaluate_words
from sage_mpl.periods.tables import ALTERNATING, MULTIPLE_ZETA
from sage_mpl.sparse import Rational
from sage_mpl.words.shuffle import Word
from sage_mpl.words.sums import word_of

VANISHING_BITS = 1000  # what agrees with 0 this far beyond its size is taken to vanish
_PROVED_PRIME_BITS = 256  # past this, a proof that a number is prime takes too long
_COUNTED_NUMBERS = 8
_MOST_BITS = 2**20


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


def _word(generator: Generator) -> Word | None:
    if generator.kind == "zeta" and len(generator.arguments) > 1:
        return word_of(generator.arguments)
    return generator.arguments if generator.kind == "G" else None


_ELEMENTARY: dict[str, Callable[..., Any]] = {
    "pi": arb.pi,
    "1/pi": lambda: 1 / arb.pi(),
    "log(pi)": lambda: arb.pi().log(),
    "euler_gamma": arb.const_euler,
    "zeta": lambda n: arb(n).zeta(),
    "log": lambda a: ball(a).log(),
    "arg": lambda a: ball(a).arg(),
    "sqrt": lambda a: ball(a).sqrt(),
    "algebraic": ball,
}


def _generator_balls(generators: Iterable[Generator]) -> dict[Generator, acb]:
    balls = {}
    alphabets: dict[frozenset[Any], dict[Word, Generator]] = {}
    for generator in generators:
        if word := _word(generator):
            alphabets.setdefault(frozenset(word) | {0, 1}, {})[word] = generator
        else:
            balls[generator] = acb(_ELEMENTARY[generator.kind](*generator.arguments))
    for alphabet, words in alphabets.items():
        points = {letter: Point(ball(letter)) for letter in alphabet}
        real = all(point.position.imag.is_zero() for point in points.values())
        for word, value in evaluate_words(words, points).items():
            generator = words[word]
            sign = (-1) ** len(generator.arguments) if generator.kind == "zeta" else 1
            balls[generator] = sign * (acb(value.real) if real else value)
    return balls


def constant_balls(constants: Iterable[Constant]) -> list[acb]:
    """Return enclosures at FLINT's working precision."""
    constants = list(constants)
    balls = _generator_balls({g for constant in constants for m in constant for g in m})
    return [
        sum((ball(c) * prod(balls[g] for g in m) for m, c in constant.items()), acb(0))
        for constant in constants
    ]


def requested_bits(prec: Any, digits: Any) -> int:
    if any(value is not None and not 0 < value <= _MOST_BITS for value in (prec, digits)):
        raise MPLError(f"prec and digits lie between 1 and {_MOST_BITS}")
    return max(2, int(prec or digits_to_bits(digits)))


def refine(evaluate: Callable[[], acb], bits: int, zero_bits: int | None = None) -> acb:
    """Raise the working precision until ``bits`` bits are right, relative to the absolute value.

    With ``zero_bits``, a ball around 0 of radius below 2^-zero_bits is returned too.
    """
    precision = bits + 36
    while precision <= max(_MOST_BITS, 4 * bits):
        with ctx.workprec(precision):
            try:
                value = evaluate()
            except PrecisionTooLow:
                value = acb("nan")
            if value.is_finite():
                if value.is_zero() or value.rad() * 2**bits <= value.abs_lower():
                    return value
                if zero_bits and value.contains(0) and value.rad() * 2**zero_bits < 1:
                    return value
        is_located = value.is_finite() and not value.contains(0)
        if is_located:
            precision += bits - int(value.rel_accuracy_bits()) + 16
        elif zero_bits and value.is_finite():
            mantissa, exponent = value.rad().man_exp()
            precision += min(precision, zero_bits + int(exponent) + mantissa.bit_length() + 64)
        else:
            precision *= 2
    raise MPLError("the precision needed is out of reach: the point may be singular")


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


def _sage_real(value: arb, bits: int) -> Any:
    def exact(part: arb) -> Any:
        mantissa, exponent = part.man_exp()
        return Integer(int(mantissa)) * Integer(2) ** int(exponent)

    field = RealBallField(bits)
    return field(exact(value.mid())).add_error(field(exact(value.rad())))


def sage_ball(value: acb, bits: int) -> Any:
    return ComplexBallField(bits)(_sage_real(value.real, bits), _sage_real(value.imag, bits))


def approximation(value: acb, bits: int) -> Any:
    """Return a Sage real or complex number. A part whose ball holds 0 is taken as 0."""
    real, imaginary = (
        RealField(bits)(0 if part.contains(0) else _sage_real(part, bits + 16).mid())
        for part in (value.real, value.imag)
    )
    return ComplexField(bits)(real, imaginary) if imaginary else real
