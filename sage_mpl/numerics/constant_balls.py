"""Enclosures of constants."""

from collections.abc import Callable, Iterable
from math import prod
from typing import Any

from flint import acb, arb

from sage_mpl.algebra.algebraic_numbers import ball
from sage_mpl.algebra.constants import Constant, Generator
from sage_mpl.numerics.word_balls import Point, evaluate_words
from sage_mpl.words.nested_sums import word_of
from sage_mpl.words.shuffle import Word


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
