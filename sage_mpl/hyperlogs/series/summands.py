"""From the engine's systems to the coefficients of a series in eps."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.hyperlogs.normal_form.fibration_basis import constants_by_order, terms_by_order
from sage_mpl.integrands.prefactors import Prefactor
from sage_mpl.periods.period_ring import Periods

Summand = tuple[Prefactor, dict[int, Any]]  # a prefactor times coefficients, by order in eps


def coefficients_of(system: Any, names: Iterable[str]) -> dict[int, Any]:
    """Return the value of a system in these parameters, by order."""
    if not (names := list(names)):
        return {k: Periods().from_constant(c) for k, c in constants_by_order(system).items()}
    field = Hyperlogarithms(names).function_field()
    by_order = terms_by_order(system, field)
    return {k: Hyperlogarithms.from_terms(terms, field, names) for k, terms in by_order.items()}


def add_up(summands: Iterable[Summand], order: int) -> dict[int, Any]:
    """Return the coefficients through ``order`` that do not vanish."""
    total: dict[int, Any] = {}
    for prefactor, coefficients in summands:
        lowest = min(coefficients, default=order)
        factors = list(map(Periods().from_constant, prefactor.series(order + 1 - lowest)))
        for k, coefficient in coefficients.items():
            for j in range(order + 1 - k):
                total[k + j] = total.get(k + j, 0) + coefficient * factors[j]
    return {k: value for k, value in total.items() if not value._seems_to_vanish()}
