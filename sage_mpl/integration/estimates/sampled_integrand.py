"""An expression at many points at once, in floating point.

Points are given by the logarithms of their coordinates, so that high powers cannot overflow.
"""

from math import factorial
from typing import Any

import numpy
from flint import acb, ctx

from sage_mpl.algebra.constants import multiply
from sage_mpl.algebra.letters import Polynomial
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.integrands.eps_factors import taylor_series, valuation
from sage_mpl.integrands.expression import Expression, Hlog
from sage_mpl.numerics.constant_balls import constant_balls
from sage_mpl.numerics.word_balls import Point, evaluate_words
from sage_mpl.words.shuffle import convergent_part, trailing

Array = Any  # one number for each point
_BLOCK = 2**22  # terms times points at a time


def _log_polynomial(polynomial: Polynomial, logs: Array) -> Array:
    exponents = numpy.array(polynomial.monoms(), dtype=float)
    coefficients = numpy.array([float(c) for c in polynomial.coeffs()])
    parts = []
    for block in numpy.array_split(logs, 1 + len(logs) * len(exponents) // _BLOCK):
        terms = block @ exponents.T
        largest = terms.max(axis=1)
        total = numpy.exp(terms - largest[:, None]) @ coefficients
        parts.append(largest + numpy.log(numpy.where(total == 0, 1e-300, total) + 0j))
    return numpy.concatenate(parts)


def _log_scalar(scalar: Scalar, logs: Array) -> Array:
    number = int(scalar.number.numerator) / int(scalar.number.denominator)
    total = numpy.log(number + 0j) + _log_polynomial(scalar.numerator, logs)
    for letter, power in scalar.exponents.items():
        total = total + power * _log_polynomial(letter.polynomial, logs)
    return total


def _principal_log(scalar: Scalar, logs: Array) -> Array:
    value = _log_scalar(scalar, logs)
    return value.real + 1j * numpy.pi * (numpy.cos(value.imag) < 0)


def _function(function: Hlog, logs: Array) -> Array:
    ratios = [(letter / function.argument).factored() for letter in function.letters]
    log = _principal_log(function.argument, logs)
    if len(ratios) == 1:
        return _principal_log(1 - ratios[0] ** -1, logs) if ratios[0] else log
    names = {(ratio * 0).key(): 0 for ratio in ratios} | {
        (ratio**0).key(): 1 for ratio in filter(None, ratios)
    }
    word = tuple(names.setdefault(ratio.key(), len(names) + 2) for ratio in ratios)
    # A letter is placed by its distance from 0 or from 1, whichever keeps more digits.
    places = {
        name: [numpy.exp(_log_scalar(part.factored(), logs)).real for part in (ratio, ratio - 1)]
        for name, ratio in zip(word, ratios, strict=True)
        if name > 1
    }
    parts = [convergent_part(word[: len(word) - k]) for k in range(trailing(word, 0) + 1)]
    result = numpy.zeros(len(logs), dtype=complex)
    for i in range(len(logs)):
        nearest = min(abs(b[i]) for _, b in places.values()) if places else 1
        with ctx.workprec(60 + max(0, int(-numpy.log2(nearest)))):
            points = {
                name: Point(1 + acb(b[i]) if abs(b[i]) < 0.5 else acb(a[i]), int(a[i] > 0 > b[i]))
                for name, (a, b) in places.items()
            }
            values = evaluate_words({w for part in parts for w in part}, points)
        for k, part in enumerate(parts):
            result[i] += (
                sum(c * complex(values[w]) for w, c in part.items()) * log[i] ** k / factorial(k)
            )
    return result


def sampled_series(
    expression: Expression, logs: Array, measure: Array, order: int | None
) -> dict[int, Array]:
    """Return the coefficients in eps, the last variable, times exp(measure)."""
    eps = len(expression.alphabet.names) - 1
    functions = {function: _function(function, logs) for function in expression.functions()}
    result: dict[int, Array] = {}
    for shape, scalar in expression:
        lowest = 0 if order is None else valuation(scalar, eps)
        count = (order or 0) + 1 - lowest
        if count <= 0:
            continue
        coefficients = [scalar] if order is None else taylor_series(scalar, eps, count)
        series = [
            numpy.exp(_log_scalar(c, logs) + measure).real if c else 0 * measure
            for c in coefficients
        ]
        rate = sum(complex(acb(m)) * _principal_log(base.value, logs) for base, m in shape.powers)
        constants = constant_balls(
            multiply(c, {shape.constant: 1}) for c in shape.prefactor.series(count)
        )
        for factor in (
            [rate**k / factorial(k) for k in range(count)],
            list(map(complex, constants)),
        ):
            series = [sum(series[j] * factor[k - j] for j in range(k + 1)) for k in range(count)]
        for k, values in enumerate(series, start=lowest):
            for function, power in shape.functions:
                values = values * functions[function] ** power
            result[k] = result.get(k, 0) + values
    return result
