"""Exact and numerical values of G(a1, ..., an; z) at algebraic numbers."""

from collections.abc import Iterable, Mapping
from math import factorial

from flint import acb, arb

from sage_mpl.algebra.algebraic_numbers import (
    Algebraic,
    Number,
    as_constant,
    ball,
    logarithm,
    number,
    quotient,
)
from sage_mpl.algebra.constants import (
    IMAGINARY_UNIT,
    Constant,
    Generator,
    divided_powers,
    linear_combination,
    multiply,
)
from sage_mpl.numerics.word_balls import Point, evaluate_words
from sage_mpl.periods.values.at_one import value_at_one
from sage_mpl.periods.values.transport import path_value
from sage_mpl.words.shuffle import Word, convergent_part, trailing


def exact_hlog(argument: Number, letters: Word) -> Constant:
    """Return G(letters; argument). Letters on the path have ``letter / argument + i0``."""
    ratios = tuple(quotient(letter, argument) for letter in letters)
    logs = divided_powers(logarithm(argument), trailing(ratios, 0) + 1)
    return linear_combination(
        (1, multiply(power, path_value(ratios[: len(ratios) - k]))) for k, power in enumerate(logs)
    )


def hlog_balls(
    words: Iterable[Word], log_argument: acb, sides: Mapping[Number, int]
) -> dict[Word, acb]:
    """Return G(z * word; z) at FLINT's precision, with ``sides`` for the letters on the path."""
    words = list(words)
    letters = list(dict.fromkeys([0, 1, *(a for word in words for a in word)]))
    numbers = {letter: i for i, letter in enumerate(letters)}  # these hash faster than fractions
    numbered = {word: tuple(map(numbers.__getitem__, word)) for word in words}
    parts = {
        original: [convergent_part(word[: len(word) - k]) for k in range(trailing(word, 0) + 1)]
        for original, word in numbered.items()
    }
    convergent = {word for each in parts.values() for part in each for word in part}
    points = {i: Point(ball(a), sides.get(a, 0)) for i, a in enumerate(letters)}
    values = evaluate_words(convergent, points)
    return {
        word: sum(
            (
                values[other] * factor * log_argument**k / arb(factorial(k))
                for k, part in enumerate(each)
                for other, factor in part.items()
            ),
            acb(0),
        )
        for word, each in parts.items()
    }


def conjugate_number(value: Number) -> Number:
    return number(value.value.conjugate()) if isinstance(value, Algebraic) else value


def _conjugate_generator(generator: Generator) -> Constant:
    if generator.kind == "G":
        return value_at_one(tuple(map(conjugate_number, generator.arguments)))
    if generator.kind == "algebraic":
        return as_constant(conjugate_number(generator.arguments[0]))
    return {(generator,): -1 if generator == IMAGINARY_UNIT else 1}


def conjugate(constant: Constant) -> Constant:
    terms = []
    for monomial, coefficient in constant.items():
        image: Constant = {(): 1}
        for generator in monomial:
            image = multiply(image, _conjugate_generator(generator))
        terms.append((coefficient, image))
    return linear_combination(terms)
