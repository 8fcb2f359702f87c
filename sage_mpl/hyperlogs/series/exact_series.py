"""Equality of series, and their way into ``SR``."""

from __future__ import annotations

from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import Expression as SymbolicExpression
from sage.structure.element import parent
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.operands import has_order_term
from sage_mpl.numerics.sage_fields import is_inexact
from sage_mpl.periods.elements.equality import formally, is_formal
from sage_mpl.periods.elements.exact_value import ExactValue
from sage_mpl.periods.elements.precise_expression import PreciseExpression, plain


def _formal(names: str) -> list[Any]:
    return [formally(getattr(LaurentSeries, name)) for name in names.split()]


class ExactSeries(LaurentSeries):
    """A series whose arithmetic never tests a coefficient for zero, and whose ``==`` does."""

    __init__, __neg__, _add_, _sub_, _mul_, _lmul_, _rmul_ = _formal(
        "__init__ __neg__ _add_ _sub_ _mul_ _lmul_ _rmul_"
    )
    _repr_, _latex_, add_bigoh, truncate, truncate_neg = _formal(
        "_repr_ _latex_ add_bigoh truncate truncate_neg"
    )
    coefficients, exponents, power_series, laurent_polynomial, lift_to_precision = _formal(
        "coefficients exponents power_series laurent_polynomial lift_to_precision"
    )

    truncate_laurentseries = add_bigoh  # Sage's drops the O-term if no other term is left

    @formally
    def _by_order(self) -> dict[int, Any]:
        start = LaurentSeries.valuation(self)
        return {int(start + i): c for i, c in enumerate(self.list()) if c}

    def _values(self, coefficient: Any) -> dict[int, Any]:
        """Return a coefficient by power of the logarithm, which this kind of series lacks."""
        return {0: coefficient}

    def __bool__(self) -> bool:
        if is_formal.get():
            return LaurentSeries.__bool__(self)
        values = [value for c in self._by_order().values() for value in self._values(c).values()]
        return not all(value._seems_to_vanish() for value in values) or any(values)

    def is_zero(self) -> bool:
        """
        Tell whether all known coefficients are 0, as ``== 0`` does.

        EXAMPLES::

            sage: eps = var('eps')
            sage: (exact_integral(x^eps, [(x, 0, 1)], eps=eps) - 1).is_zero()
            True
        """
        return not self

    def valuation(self) -> Any:
        """
        Return the lowest order whose coefficient is not 0.

        EXAMPLES::

            sage: eps = var('eps')
            sage: exact_integral(x^(eps - 1), [(x, 0, 1)], eps=eps).valuation()
            -1
        """
        orders = (k for k, c in self._by_order().items() if any(self._values(c).values()))
        return next(orders, Infinity)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, SymbolicExpression) and (other.is_relational() or other.is_infinity()):
            return False
        if is_inexact(parent(other)):
            return self[0] == other and not self - self[0]
        if isinstance(other, ExactSeries) and other.variable() == self.variable():
            return self._equals_series(other)
        try:
            difference = self - other
        except TypeError:
            return self == SR(other) if isinstance(other, ExactValue) else False
        if difference:
            return False
        if self.prec() == Infinity and difference.prec() < Infinity:
            if not isinstance(other, LaurentSeries | PowerSeries) and not has_order_term(other):
                raise MPLError(f"cannot prove this equality: it holds up to {difference}")
        return True

    def _equals_series(self, other: ExactSeries) -> bool:
        """Compare the coefficients, since their rings may have no common one."""
        prec, error = min(self.prec(), other.prec()), None
        left, right = (
            {
                (k, power): value
                for k, c in series._by_order().items()
                for power, value in series._values(c).items()
                if k < prec
            }
            for series in (self, other)
        )
        for key in sorted(left.keys() | right.keys()):
            try:
                if left.get(key, 0) != right.get(key, 0):
                    return False
            except MPLError as undecided:
                error = undecided
        if error:
            raise error
        return True

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        """Hash the leading term, which is all that equal series of different precision share."""
        for k, coefficient in self._by_order().items():
            for power, value in sorted(self._values(coefficient).items()):
                if not value._seems_to_vanish():
                    return hash((k, power, value) if k or power else value)
        return 0

    def _symbolic_(self, ring: Any) -> Any:
        x = SR.symbol(self.variable())
        terms = (
            SR(value) * x**k * (x.log() ** power if power else 1)
            for k, c in self._by_order().items()
            for power, value in self._values(c).items()
        )
        rest = (x ** self.prec()).Order() if self.prec() < Infinity else SR(0)
        total = sum(terms, rest)
        return PreciseExpression(plain(total), self, getattr(total, "_recipe", None))
