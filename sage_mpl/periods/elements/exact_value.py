"""What all results share where they meet the rest of Sage: equality, numbers and ``SR``."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

import mpmath  # type: ignore[import-untyped]
from sage.categories.action import Action
from sage.categories.algebras import Algebras
from sage.categories.homset import Hom
from sage.categories.integral_domains import IntegralDomains
from sage.categories.morphism import SetMorphism
from sage.categories.rings import Rings
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.sets.pythonclass import Set_PythonType
from sage.structure.element import Element, Expression, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import as_constant
from sage_mpl.algebra.constants import Constant, linear_combination
from sage_mpl.errors import MPLError
from sage_mpl.numerics.sage_fields import (
    flint_ball,
    is_enclosing,
    is_inexact,
    is_mpmath,
    like,
    precision,
    sage_number,
)
from sage_mpl.periods.elements.comparands import Comparands
from sage_mpl.periods.elements.equality import is_formal, is_zero
from sage_mpl.periods.elements.ordered_value import OrderedValue
from sage_mpl.periods.elements.precise_expression import PreciseExpression, constant_vanishes, plain
from sage_mpl.periods.elements.recipes import Recipe
from sage_mpl.periods.expressions.enclosures import constant_in_field
from sage_mpl.periods.expressions.symbolic_functions import exact_number
from sage_mpl.periods.values.vanishing import constant_ball

ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.truediv)


def _equals_inexact(constant: Constant, number: Any) -> bool:
    """A float or a ball equals a period only if it is exactly that period."""
    try:
        given = flint_ball(number)
    except MPLError:  # infinite, or not a number
        return False
    bits = precision(parent(number))
    if given.is_exact():
        if is_zero(linear_combination([(1, constant), (-1, as_constant(exact_number(number)))])):
            return True
    value = constant_ball(constant, bits + 8)
    rounding = 0 if is_enclosing(parent(number)) else given.abs_upper() / 2 ** (bits - 2)
    if (value - given).abs_lower() > rounding:
        return False
    raise MPLError(f"{number} is not exact, and agrees with the value: compare numbers with n()")


class ExactValue(OrderedValue):
    """A period or a function. ``==``, ``!=``, ``bool`` and ``is_zero`` all ask ``_vanishes``."""

    def _has_terms(self) -> bool:
        raise NotImplementedError

    def _vanishes(self) -> bool:
        raise NotImplementedError

    def _seems_to_vanish(self) -> bool:
        """Like ``_vanishes``, but take numerical agreement with 0 for an unknown relation."""
        raise NotImplementedError

    def _as_symbolic(self) -> Any:
        raise NotImplementedError

    def _comparable(self, expression: Any) -> ExactValue:
        """Return a symbolic expression in this ring, or in one with more variables."""
        raise NotImplementedError

    def _in_fewest_variables(self) -> ExactValue:
        return self

    def _symbolic_(self, ring: Any) -> Any:
        return PreciseExpression(self._as_symbolic(), self, Recipe.of(self))

    def __bool__(self) -> bool:
        return self._has_terms() and (is_formal.get() or not self._vanishes())

    def _equals_expression(self, expression: Any) -> bool:
        if isinstance(origin := getattr(expression, "_origin", None), ExactValue):
            return self == origin
        if expression.is_relational() or expression.is_infinity():
            return False
        if expression.is_numeric() and is_inexact(parent(expression.pyobject())):
            return self == expression.pyobject()
        try:
            other = self._comparable(expression)
        except MPLError:
            if expression.variables():
                raise
            if self._as_constant() is None:
                return False
            return constant_vanishes(self._as_symbolic() - plain(expression))
        return not self - other

    def _equals_across_rings(self, other: ExactValue) -> bool:
        """Compare near the base points of both rings, between which a cut may lie."""
        left, right = self._in_fewest_variables(), other._in_fewest_variables()
        try:
            return not left - right
        except TypeError:
            pass
        differences, errors = [], []
        for first, second in ((left, right), (right, left)):
            try:
                differences.append(first - first._comparable(second._as_symbolic()))
            except MPLError as error:
                errors.append(error)
        if not differences:
            raise errors[0]
        if len(answers := {not difference for difference in differences}) > 1:
            raise MPLError(
                "the rings order their variables differently, and the answer depends on the side "
                "of a cut between their base points: convert one function into the other's ring"
            )
        return answers.pop()

    def _shares_a_name(self, ring: Any) -> bool:
        """Sage would take the ring's variable for another one."""
        names = self.parent()._names or ()
        return not self.parent().has_coerce_map_from(ring) and bool({*names} & {*ring._names})

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Expression):
            return self._equals_expression(other)
        other = sage_number(other)
        if is_inexact(parent(other)):
            return (constant := self._as_constant()) is not None and _equals_inexact(
                constant, other
            )
        if isinstance(other, LaurentSeries) and hasattr(other, "_symbolic_"):
            return other == self
        if isinstance(other, Polynomial | MPolynomial) and self._shares_a_name(other.parent()):
            return self._equals_expression(SR(other))
        try:
            return not self - other
        except TypeError:
            if isinstance(other, ExactValue):
                return self._equals_across_rings(other)
        if not (isinstance(other, Element) and hasattr(other, "_symbolic_")):
            return False
        try:
            expression = SR(other)
        except TypeError:
            return False
        return self._equals_expression(expression)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        raise NotImplementedError

    def _div_(self, other: ExactValue) -> ExactValue:
        return self * ~other

    def _in_field(self, field: Any) -> Any:
        return constant_in_field(self._given_constant(), field)

    _mpfr_ = _complex_mpfr_field_ = _real_double_ = _complex_double_ = _in_field
    _arb_ = _acb_ = _real_mpfi_ = _complex_mpfi_ = _in_field

    def __float__(self) -> float:
        return self._in_field(float)

    def __complex__(self) -> complex:
        return self._in_field(complex)


class Arithmetic(Action):
    """Combines an element with a foreign operand, once its ring has converted the two."""

    def _act_(self, foreign: Any, element: Any) -> Any:
        return element.parent()._combined(self._in_order, element, foreign, self.operation())

    def _in_order(self, element: Any, foreign: Any) -> Any:
        return self.operation()(*((foreign, element) if self.is_left() else (element, foreign)))


class ExactRing(UniqueRepresentation, Parent):
    """What the rings of results share. Sage 9.5 asks a base ring for these facts by name."""

    def __init__(self, names: Sequence[str] | None = None) -> None:
        category = Algebras(QQ).Commutative() & IntegralDomains()
        Parent.__init__(self, base=QQ, names=names, category=category)
        SR.register_coercion(
            SetMorphism(Hom(self, SR, Rings()), lambda value: value._symbolic_(SR))
        )

    def _combined(self, combine: Callable, value: Any, expression: Any, operation: Any) -> Any:
        if is_mpmath(type(expression)):
            return combine(mpmath.mpmathify(value), expression)
        if not isinstance(expression, Expression):
            return combine(like(expression, value._in_field), expression)
        return combine(SR(value), expression)

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Any:
        if other is SR and operation in ARITHMETIC:
            return Arithmetic(SR, self, not self_on_left, operation)
        if (is_inexact(other) or is_mpmath(other)) and operation in (*ARITHMETIC, operator.pow):
            numbers = Set_PythonType(other) if isinstance(other, type) else other
            return Arithmetic(numbers, self, not self_on_left, operation)
        return None

    def _pushout_(self, other: Any) -> Any:
        return Comparands(self, other) if is_inexact(other) else None

    def characteristic(self) -> Any:
        """
        Return 0.

        EXAMPLES::

            sage: Periods().characteristic()
            0
        """
        return ZZ(0)

    def is_commutative(self) -> bool:
        """
        Return ``True``.

        EXAMPLES::

            sage: Periods().is_commutative()
            True
        """
        return True

    def is_exact(self) -> bool:
        """
        Return ``True``: no element is rounded.

        EXAMPLES::

            sage: Periods().is_exact()
            True
        """
        return True

    def is_field(self, proof: bool = True) -> bool:
        """
        Return ``False``: most elements have no inverse here.

        EXAMPLES::

            sage: Periods().is_field()
            False
        """
        return False

    def is_integral_domain(self, proof: bool = True) -> bool:
        """
        Return ``True``.

        EXAMPLES::

            sage: Periods().is_integral_domain()
            True
        """
        return True

    def _coerce_(self, value: Any) -> Any:
        return self.coerce(value)

    def is_prime_field(self) -> bool:
        """
        Return ``False``.

        EXAMPLES::

            sage: Periods().is_prime_field()
            False
        """
        return False
