"""Expansion of a normal form where its first variable t tends to 0."""

from typing import Any

from sage.rings.power_series_ring import PowerSeriesRing

from sage_mpl.algebra.sparse import add_entry, add_row
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.words.shuffle import Word

LogSeries = dict[tuple[int, int], Any]  # the coefficients of t^k log(t)^l, by (k, l)


def _laurent_coefficients(function: Any, stop: int) -> dict[int, Any]:
    """Return the coefficients of the powers below ``stop``."""
    field = function.parent()
    t = field.ring().gen(0)
    top, bottom = (
        PowerSeriesRing(field, "expansion_variable")([field(c) for c in p.polynomial(t)])
        for p in (function.numerator(), function.denominator())
    )
    shift = bottom.valuation()
    if stop + shift <= 0:
        return {}
    quotient = top.add_bigoh(stop + shift) * ~(bottom >> shift).add_bigoh(stop + shift)
    return {k - shift: c for k, c in enumerate(quotient.list()) if c}


def _integrate(target: LogSeries, k: int, logs: int, coefficient: Any) -> None:
    """Add the primitive of coefficient * t^(k - 1) log(t)^logs."""
    if k == 0:
        add_entry(target, (0, logs + 1), coefficient / (logs + 1))
        return
    for power in range(logs, -1, -1):
        coefficient /= k
        add_entry(target, (k, power), coefficient)
        coefficient *= -power


def expand_at_zero(terms: Terms, field: Any, stop: int) -> dict[tuple[int, int], Terms]:
    """Return the coefficients of t^k log(t)^l for k < ``stop``. They are free of t."""
    t = field.ring().gen(0)
    coefficients = {c: _laurent_coefficients(c, stop) for c in set(terms.values())}
    length = stop - min((k for each in coefficients.values() for k in each), default=stop)
    forms: dict[Any, dict[int, Any]] = {}
    expansions: dict[Word, LogSeries] = {(): {(0, 0): field.one()}}

    def expansion(word: Word) -> LogSeries:
        if word not in expansions:
            letter = word[0]
            if letter not in forms:
                forms[letter] = _laurent_coefficients(
                    field(t * letter.derivative(t), letter), length
                )
            result: LogSeries = {}
            for (k, logs), a in expansion(word[1:]).items():
                for j, b in forms[letter].items():
                    if k + j < length:
                        _integrate(result, k + j, logs, a * b)
            expansions[word] = result
        return expansions[word]

    series: dict[tuple[int, int], Terms] = {}
    for (words, monomial), coefficient in terms.items():
        for j, a in coefficients[coefficient].items():
            for (k, logs), b in expansion(words[0]).items():
                if k + j < stop:
                    add_row(series, (k + j, logs), a, {(((), *words[1:]), monomial): b})
    return series
