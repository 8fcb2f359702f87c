"""Symbolic expressions that come from results, and keep their digits and their exact ``==``.

Python asks the operand of a subclass first, so this holds on either side of an operator.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from sage.rings.real_arb import RBF
from sage.structure.element import parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.periods import numerics
from sage_mpl.periods.enclosures import ExpressionValue
from sage_mpl.periods.equality import is_zero, unproved
from sage_mpl.periods.fields import is_enclosing, is_inexact, precision
from sage_mpl.periods.reading import read_constant

_MIRRORED = {
    operator.eq: operator.eq,
    operator.ne: operator.ne,
    operator.lt: operator.gt,
    operator.le: operator.ge,
    operator.gt: operator.lt,
    operator.ge: operator.le,
}


def plain(expression: Any) -> Any:
    """Return the same expression, as one of Sage's own."""
    return Expression(SR, SR(expression))


def precise(value: Any) -> Any:
    is_plain = type(value) is Expression and not value.is_relational()
    return PreciseExpression(value) if is_plain else value


def constant_vanishes(expression: Any) -> bool:
    """Decide whether an expression without variables is zero, or say that this cannot be done."""
    try:
        constant = read_constant(expression)
    except MPLError as error:
        if expression.expand().is_trivial_zero():
            return True
        try:
            value = ExpressionValue(expression).ball(8)
        except TypeError:
            raise error from None
        if value.contains(0):
            raise unproved("hold constants that are not periods") from None
        return False
    return is_zero(constant)


def _float_in(value: Any) -> Any:
    is_wrapped = isinstance(value, Expression) and value.is_numeric()
    number = value.pyobject() if is_wrapped else value
    return number if is_inexact(parent(number)) else None


def _operator_pair(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    def operand(self: PreciseExpression, other: Any) -> Any:
        """Sage multiplies a float into each term, so the terms are added up first."""
        if (number := _float_in(other)) is None or self.variables():
            return plain(self)
        if is_enclosing(field := parent(number)):
            return plain(self)
        with suppress(TypeError):
            return SR(self.numerical_approx(precision(field)))
        return plain(self)

    def bare(value: Any) -> Any:
        return plain(value) if isinstance(value, PreciseExpression) else value

    return (
        lambda self, other: precise(operation(operand(self, other), bare(other))),
        lambda self, other: precise(operation(bare(other), operand(self, other))),
    )


def _kept_precise(name: str) -> Callable[..., Any]:
    def method(self: PreciseExpression, *arguments: Any, **options: Any) -> Any:
        return precise(getattr(plain(self), name)(*arguments, **options))

    return method


def _conversion(name: str) -> Callable[[Any, Any], Any]:
    def method(self: PreciseExpression, field: Any) -> Any:
        return self._in_field(field, lambda: getattr(plain(self), name)(field))

    return method


def _comparison(operation: Callable[[Any, Any], Any]) -> Any:
    def method(self: PreciseExpression, other: Any) -> Any:
        if hasattr(other, "_vanishes"):
            other = SR(other)
        is_symbolic = isinstance(other, Expression)
        relation = operation(plain(self), plain(other) if is_symbolic else other)
        if not isinstance(relation, Expression):
            return relation
        # Python turns `a == result` round, but what is to be substituted belongs on the left.
        if is_symbolic and other.variables() and (other.is_symbol() or not self.variables()):
            relation = _MIRRORED[operation](plain(other), plain(self))
        return _Relation(relation, partial(self._holds, operation, other))

    return method


class PreciseExpression(Expression):
    """
    A symbolic expression that is evaluated at as high a precision as its cancellations need.

    EXAMPLES::

        sage: p = exact_integral(x^40/(3 + x), [(x, 0, 1)])
        sage: (p*pi).n(), (p/log(2)).n()
        (0.0192714258675383, 0.00884990308918233)
    """

    def __init__(self, expression: Any, origin: Any = None) -> None:
        Expression.__init__(self, SR, expression)
        self._origin = origin  # the result that this is the formula of

    def __reduce__(self) -> tuple[Any, ...]:
        return PreciseExpression, (plain(self),)

    __add__, __radd__ = _operator_pair(operator.add)
    __sub__, __rsub__ = _operator_pair(operator.sub)
    __mul__, __rmul__ = _operator_pair(operator.mul)
    __truediv__, __rtruediv__ = _operator_pair(operator.truediv)
    __pow__, __rpow__ = _operator_pair(operator.pow)
    __neg__, __invert__ = _kept_precise("__neg__"), _kept_precise("__invert__")
    __abs__, __call__ = _kept_precise("__abs__"), _kept_precise("__call__")
    subs = substitute = _kept_precise("substitute")
    real = real_part = _kept_precise("real_part")
    imag = imag_part = _kept_precise("imag_part")
    abs, sqrt, log, exp, expand = map(_kept_precise, ["abs", "sqrt", "log", "exp", "expand"])

    def _in_field(self, field: Any, otherwise: Callable[[], Any]) -> Any:
        if not self.variables():
            try:
                return ExpressionValue(plain(self)).in_field(field)
            except TypeError as error:
                if isinstance(error, MPLError):
                    raise
        return otherwise()

    _arb_, _acb_, _real_mpfi_, _complex_mpfi_ = map(
        _conversion, ["_arb_", "_acb_", "_real_mpfi_", "_complex_mpfi_"]
    )
    _mpfr_, _complex_mpfr_field_, _real_double_, _complex_double_ = map(
        _conversion, ["_mpfr_", "_complex_mpfr_field_", "_real_double_", "_complex_double_"]
    )

    def __float__(self) -> float:
        return self._in_field(float, plain(self).__float__)

    def __complex__(self) -> complex:
        return self._in_field(complex, plain(self).__complex__)

    def numerical_approx(self, prec: Any = None, digits: Any = None, algorithm: Any = None) -> Any:
        """
        Return the value, right to the last place however much the terms cancel.

        EXAMPLES::

            sage: (Periods().zeta(2)*pi - 5167712780049970/10^15).n(digits=5)
            2.9246e-17
        """
        if not self.variables():
            bits = numerics.requested_bits(prec, digits)
            with suppress(TypeError):
                return numerics.approximation(ExpressionValue(plain(self)).ball(bits + 8), bits)
        return plain(self).numerical_approx(prec, digits, algorithm)

    def _equals(self, other: Any) -> bool:
        difference = plain(self) - plain(other)
        if difference.is_trivial_zero():
            return True
        if self._origin is not None:
            return bool(self._origin == SR(other))
        if difference.is_infinity():
            return False
        if not difference.variables():
            return constant_vanishes(difference)
        from sage_mpl.periods.ring import Periods  # whose elements convert to this class

        try:
            function = Periods().zero()._comparable(difference)
        except MPLError:
            return bool(plain(self) == plain(other))
        return not function

    def _holds(self, operation: Callable[[Any, Any], Any], other: Any) -> bool:
        if operation in (operator.eq, operator.ne):
            return self._equals(other) == (operation is operator.eq)
        difference = plain(self) - plain(other)
        if not difference.variables() and not difference.is_infinity():
            with suppress(TypeError):
                value = ExpressionValue(difference).in_field(RBF)
                is_null = value.contains_zero() and constant_vanishes(difference)
                return operation(0 if is_null else value.mid().sign(), 0)
        return bool(operation(plain(self), plain(other)))

    __eq__, __ne__, __lt__, __le__, __gt__, __ge__ = map(_comparison, _MIRRORED)
    __hash__ = Expression.__hash__

    def __bool__(self) -> bool:
        return not self._equals(SR(0))


class _Relation(Expression):
    """A relation for ``subs``, ``solve`` and ``assume``, whose truth is decided exactly."""

    def __init__(self, relation: Any, holds: Callable[[], bool]) -> None:
        Expression.__init__(self, SR, relation)
        self._holds = holds

    def __reduce__(self) -> tuple[Any, ...]:
        return plain, (plain(self),)

    def __bool__(self) -> bool:
        return bool(self._holds())
