"""Numerical values of constants."""

from collections.abc import Callable, Iterable
from functools import lru_cache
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
from sage_mpl.periods.algebraic import ball
from sage_mpl.periods.constants import Constant, Generator
from sage_mpl.periods.series_method import Point, PrecisionTooLow, evaluate_words
from sage_mpl.periods.tables import ALTERNATING, MULTIPLE_ZETA
from sage_mpl.words.shuffle import Word
from sage_mpl.words.sums import word_of

VANISHING_BITS = 1000  # what agrees with 0 this far beyond its coefficients is taken to vanish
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
        return type(value) is int and (value == -1 or bool(fmpz(value).is_probable_prime()))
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
        precision += bits - int(value.rel_accuracy_bits()) + 16 if is_located else precision
    raise MPLError("the precision needed is out of reach: the point may be singular")


def constant_ball(constant: Constant, bits: int) -> acb:
    """Return ``bits`` correct bits, or a tiny ball around 0 if a relation seems to be hidden."""
    zero_bits = None
    if not is_reduced(constant):
        height = max(int(c.denominator).bit_length() for c in constant.values())
        zero_bits = max(VANISHING_BITS, 2 * bits) + height
    return refine(lambda: constant_balls([constant])[0], bits, zero_bits)


def seems_to_vanish(constant: Constant) -> bool:
    if is_reduced(constant):
        return not constant
    return bool(constant_ball(constant, 8).contains(0))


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
