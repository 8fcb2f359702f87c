"""The regularised limit of a hyperlogarithm whose letters scale with powers of lambda.

With t = s / (1 + s), G(a1, ..., an; 1) runs over s from 0 to infinity, and has its singular points
at -1 and at the a / (1 - a). As lambda tends to 0 these separate into scales. The path meets one
after the other: at each, the smaller points have merged into 0 and the larger ones are out of
sight. Between two scales it sees 0 alone, and gathers logarithms.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, product
from math import inf, prod

from sage_mpl.algebra.constants import divided_powers, rational_log
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Rational, add_entry, add_multiple, narrow
from sage_mpl.integrands.expression import Expression, Hlog
from sage_mpl.periods.values.transport import path_value
from sage_mpl.words.shuffle import Combination, convergent_part, trailing

Leading = Callable[[Scalar], tuple[float, Scalar]]  # the lowest power of lambda, with its factor
_Form = list[tuple[int, Scalar]]  # a sum of multiples of dlog(s - point)


def _forms(function: Hlog) -> list[_Form]:
    forms = [[(-1, Scalar(function.argument.alphabet, -1))] for _ in function.letters]
    for form, letter in zip(forms, function.letters, strict=True):
        if distance := function.argument - letter:
            form.append((1, (letter / distance).factored()))
    return forms


def singular_points(function: Hlog) -> list[Scalar]:
    """Return the points in s other than 0. The function branches where one is 0 or infinite."""
    points = {point.key(): point for form in _forms(function) for _, point in form if point}
    return list(points.values())


def _divided_log_power(argument: Scalar, power: int) -> Expression:
    if argument.is_number():
        constant = divided_powers(rational_log(narrow(argument.number)), power + 1)[power]
        return Expression.constant(argument.alphabet, constant)
    return Expression.hlog(argument, [argument * 0] * power)


def _half_line_integral(forms: Sequence[_Form], one: Scalar) -> Expression:
    """Return the regularised iterated integral from 0 to infinity, as G(...; 1)."""
    letters, vectors = {(one * 0).key(): one * 0, one.key(): one}, []
    for form in forms:
        vector: dict[int, Rational] = {}
        for factor, point in form:
            add_entry(vector, 1, -factor)
            if point + 1:
                letter = (point / (point + 1)).factored()
                letters.setdefault(letter.key(), letter)
                add_entry(vector, list(letters).index(letter.key()), factor)
        vectors.append(vector)
    words: Combination = {}
    for choice in product(*(vector.items() for vector in vectors)):
        word = tuple(letter for letter, _ in choice)
        add_multiple(words, prod(factor for _, factor in choice), convergent_part(word))
    scalars = list(letters.values())
    return Expression.sum(
        one.alphabet, (_at_one([scalars[i] for i in word], one) * c for word, c in words.items())
    )


def _at_one(letters: Sequence[Scalar], one: Scalar) -> Expression:
    if letters and all(letter.is_number() for letter in letters):
        value = path_value(tuple(narrow(letter.number) for letter in letters))
        return Expression.constant(one.alphabet, value)
    return Expression.hlog(one, letters)


def _neck(forms: Sequence[_Form], ratio: Scalar) -> Expression:
    """Return the integral of multiples of dlog(s) over a stretch whose ends have this ratio."""
    return _divided_log_power(ratio, len(forms)) * prod(sum(c for c, _ in form) for form in forms)


def _continued(
    values: list[Expression], forms: list[_Form], stretch: Callable[[list[_Form]], Expression]
) -> list[Expression]:
    """Extend the path by a stretch, for the integrals of all suffixes of the word."""
    return [
        Expression.sum(
            values[0].alphabet,
            (stretch(forms[i:j]) * values[j] for j in range(i, len(values)) if values[j]),
        )
        for i in range(len(values))
    ]


def _limit_at_one(forms: list[_Form], leading: Leading, one: Scalar) -> Expression:
    zero = one * 0
    heads = [[(c, leading(point) if point else (inf, zero)) for c, point in form] for form in forms]
    sizes: dict[float, Scalar] = {}  # the unit of s at each scale
    for _, (order, head) in chain(*heads):
        if head:
            sizes.setdefault(order, head if head.number > 0 else -head)
    values = [*[Expression(one.alphabet)] * len(forms), Expression.rational(one)]
    previous = one
    for scale in sorted(sizes, reverse=True):
        size = sizes[scale]
        merged = [[(c, zero) for c, (k, _) in form if k > scale] for form in heads]
        values = _continued(values, merged, partial(_neck, ratio=size / previous))
        seen = [
            [*near, *((c, head / size) for c, (k, head) in form if k == scale)]
            for near, form in zip(merged, heads, strict=True)
        ]
        values = _continued(values, seen, partial(_half_line_integral, one=one))
        previous = size
    return values[0]


def regularised_limit(function: Hlog, leading: Leading) -> Expression:
    """Return the coefficient of lambda^0 log(lambda)^0."""
    alphabet, forms = function.argument.alphabet, _forms(function)
    zeros = trailing(tuple(map(bool, function.letters)), False)
    size = leading(function.argument)[1]
    if zeros == len(forms):
        return _divided_log_power(size, zeros)
    parts = (
        _divided_log_power(size, k)
        * _limit_at_one(forms[: len(forms) - k], leading, Scalar(alphabet))
        for k in range(zeros + 1)
    )
    return Expression.sum(alphabet, parts)
