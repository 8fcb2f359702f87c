"""Exact values as JSON data, term by term, so that loading one computes nothing."""

from collections.abc import Hashable, Sequence
from typing import Any

from sage.modular.multiple_zeta import Multizetas
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import Infinity
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.symbolic.ring import SR

from sage_mpl.algebra.constants import Generator, Monomial
from sage_mpl.batch.formulas import decode_formula, decode_number, encode_formula, encode_number
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.hyperlogs.functions.hyperlogarithm import Hyperlogarithm
from sage_mpl.hyperlogs.roots.radical_ring import RadicalHyperlogarithm, RadicalHyperlogarithms
from sage_mpl.hyperlogs.series.eps_series import SeriesRing
from sage_mpl.periods.period_ring import ExactValue, Period, Periods

Data = dict[str, Any]


class _Table(dict[Any, int]):
    """Numbers things in the order in which they are first looked up."""

    def __missing__(self, item: Hashable) -> int:
        self[item] = len(self)
        return self[item]

    def numbers(self, items: Sequence[Hashable]) -> list[int]:
        return [self[item] for item in items]


def _encode_constants(generators: _Table) -> list[Any]:
    return [[g.kind, *map(encode_number, g.arguments)] for g in generators]


def _decode_constants(data: Data) -> list[Generator]:
    return [Generator(kind, *map(decode_number, rest)) for kind, *rest in data["constants"]]


def _monomial(generators: Sequence[Generator], numbers: Sequence[int]) -> Monomial:
    return tuple(sorted(generators[number] for number in numbers))


def _encode_period(value: Period) -> Data:
    generators = _Table()
    terms = [[encode_number(c), generators.numbers(m)] for m, c in sorted(value._constant.items())]
    return {"kind": "period", "constants": _encode_constants(generators), "terms": terms}


def _decode_period(data: Data) -> Period:
    generators = _decode_constants(data)
    terms = {_monomial(generators, numbers): decode_number(c) for c, numbers in data["terms"]}
    return Periods().from_constant(terms)


def _encode_hyperlogarithm(value: Hyperlogarithm) -> Data:
    generators, polynomials = _Table(), _Table()
    terms = [
        [
            polynomials.numbers([coefficient.numerator(), coefficient.denominator()]),
            generators.numbers(monomial),
            list(map(polynomials.numbers, words)),
        ]
        for (words, monomial), coefficient in value._terms.items()
    ]
    return {
        "kind": "hyperlogarithm",
        "variables": list(value.parent().variable_names()),
        "constants": _encode_constants(generators),
        "polynomials": [[[str(c), *map(int, e)] for e, c in p.dict().items()] for p in polynomials],
        "terms": terms,
    }


def _decode_hyperlogarithm(data: Data) -> Hyperlogarithm:
    ring, generators = Hyperlogarithms(data["variables"]), _decode_constants(data)
    field = ring.function_field()
    polynomials = [
        field.ring()({tuple(exponents): QQ(c) for c, *exponents in terms})
        for terms in data["polynomials"]
    ]
    terms = {}
    for (above, below), numbers, words in data["terms"]:
        letters = tuple(tuple(polynomials[letter] for letter in word) for word in words)
        terms[letters, _monomial(generators, numbers)] = FractionFieldElement(
            field, polynomials[above], polynomials[below], coerce=False, reduce=False
        )
    return ring.element_class(ring, terms)


def _encode_radical(value: RadicalHyperlogarithm) -> Data:
    names = list(value.parent().variable_names())
    return {"kind": "radical", "variables": names, "formula": encode_formula(SR(value))}


def _decode_radical(data: Data) -> RadicalHyperlogarithm:
    return RadicalHyperlogarithms(data["variables"])(decode_formula(data["formula"]))


def _encode_series(series: Any) -> Data:
    terms = zip(series.exponents(), series.coefficients(), strict=True)
    return {
        "kind": "series",
        "variable": series.parent().variable_name(),
        "zero": encode(series.base_ring().zero()),
        "terms": [[int(order), encode(coefficient)] for order, coefficient in terms],
        "precision": None if series.prec() == Infinity else int(series.prec()),
    }


def _decode_series(data: Data) -> Any:
    zero = decode(data["zero"])
    kind = SeriesRing if isinstance(zero, ExactValue) else LaurentSeriesRing
    ring = kind(zero.parent(), data["variable"])
    terms = {order: decode(coefficient) for order, coefficient in data["terms"]}
    orders = range(min(terms, default=0), max(terms, default=0) + 1)
    series = ring([terms.get(order, zero) for order in orders]).shift(orders.start)
    return series if data["precision"] is None else series.add_bigoh(data["precision"])


_DECODERS = {
    "rational": lambda data: QQ(data["value"]),
    "period": _decode_period,
    "hyperlogarithm": _decode_hyperlogarithm,
    "radical": _decode_radical,
    "series": _decode_series,
}


def encode(value: Any) -> Data:
    """
    Return a value as JSON data.

    EXAMPLES::

        sage: from sage_mpl.batch.encoding import encode
        sage: encode(6*Periods().zeta(3))
        {'constants': [['zeta', '3']], 'kind': 'period', 'terms': [['6', [0]]]}
    """
    if isinstance(value, Period):
        return _encode_period(value)
    if isinstance(value, Hyperlogarithm):
        return _encode_hyperlogarithm(value)
    if isinstance(value, RadicalHyperlogarithm):
        return _encode_radical(value)
    if isinstance(value, LaurentSeries):
        return _encode_series(value)
    if isinstance(parent(value), Multizetas):
        return _encode_period(Periods()(value))
    if QQ.has_coerce_map_from(parent(value)):
        return {"kind": "rational", "value": str(QQ(value))}
    raise MPLError(
        f"cannot store a value in {parent(value)}: a result is a rational, a period, "
        "a hyperlogarithm or a Laurent series over these"
    )


def decode(data: Data) -> Any:
    """
    Return the value that :func:`encode` turned into ``data``.

    EXAMPLES::

        sage: from sage_mpl.batch.encoding import decode
        sage: decode({'kind': 'rational', 'value': '-3/7'})
        -3/7
    """
    if data["kind"] not in _DECODERS:
        raise MPLError(f"values of the kind {data['kind']!r} need a newer sage_mpl")
    return _DECODERS[data["kind"]](data)
