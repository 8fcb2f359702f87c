"""Symbolic expressions that come from results, and keep their digits and their exact ``==``.

Python asks the operand of a subclass first, so this holds on either side of an operator.
Sage's ``e`` has a subclass of ``Expression`` to itself, which is why that one is the base class.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from sage.functions.generalized import sgn
from sage.functions.other import Order
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.structure.element import parent
from sage.symbolic.assumptions import assumptions
from sage.symbolic.constants import e
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.numerics.format_strings import formatted
from sage_mpl.numerics.precision import approximation, requested_bits
from sage_mpl.numerics.real_numbers import RealNumber
from sage_mpl.numerics.sage_fields import (
    NotRealError,
    is_enclosing,
    is_inexact,
    is_real_field,
    like,
    precision,
)
from sage_mpl.periods.elements.elementary_functions import add_elementary_functions
from sage_mpl.periods.elements.equality import is_zero, unproved
from sage_mpl.periods.elements.recipes import Recipe, applied
from sage_mpl.periods.elements.subs_arguments import is_substitution, substitutions
from sage_mpl.periods.expressions.constant_reader import read_constant
from sage_mpl.periods.expressions.enclosures import ExpressionValue
from sage_mpl.periods.expressions.symbolic_functions import exact_number, symbolic_number
from sage_mpl.seeds import seeded

_MIRRORED = {
    operator.eq: operator.eq,
    operator.ne: operator.ne,
    operator.lt: operator.gt,
    operator.le: operator.ge,
    operator.gt: operator.lt,
    operator.ge: operator.le,
}
_REWRITINGS = (
    "expand factor collect combine normalize simplify simplify_full full_simplify "
    "simplify_rational simplify_log canonicalize_radical __copy__"
)
_OPERATIONS = (
    "abs real real_part imag imag_part conjugate sqrt log derivative diff __abs__ __invert__"
)
_PARTS = "numerator denominator coefficients list"


def plain(expression: Any) -> Any:
    """Return the same expression, as one of Sage's own."""
    return Expression(SR, SR(expression))


def precise(value: Any, origin: Any = None, recipe: Recipe | None = None) -> Any:
    if isinstance(value, list):
        return list(map(precise, value))
    is_plain = type(value) is Expression and not value.is_relational()
    return PreciseExpression(value, origin, recipe) if is_plain else value


def kept_precise(operation: Callable[[Any], Any], value: Any) -> Any:
    """Apply one of Sage's operations to the expression of a result."""
    return precise(operation(plain(value)), None, applied(operation, value))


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


def _formula_vanishes(expression: Any) -> bool:
    """Sage says ``False`` where it finds no proof, so a value has to confirm that."""
    if expression.expand().is_trivial_zero():
        return True
    choose = seeded(str(expression))
    point = {x: QQ((choose.getrandbits(64) + 1, 2**68)) for x in expression.variables()}
    try:
        differs = not ExpressionValue(expression.substitute(point)).ball(8).contains(0)
    except (TypeError, ValueError):
        return bool(expression == 0)
    if differs and not assumptions():
        return False
    with suppress(ImportError):  # Maxima is optional in modular installations
        if expression == 0:
            return True
    if differs:
        return False
    raise unproved("no basis is known for these functions")


def _real_number(expression: Any) -> RealNumber:
    value = ExpressionValue(expression)
    try:
        value.in_field(RBF)
    except NotRealError:
        raise NotRealError(f"{expression} is not real: take real(), imag() or abs()") from None
    return RealNumber(value.ball, lambda rational: constant_vanishes(expression - rational))


@contextmanager
def _unless_out_of_reach() -> Iterator[None]:
    """Leave to Sage what has no enclosure."""
    try:
        yield
    except TypeError as error:
        if isinstance(error, MPLError):
            raise


def _float_in(value: Any) -> Any:
    is_wrapped = isinstance(value, Expression) and value.is_numeric()
    number = value.pyobject() if is_wrapped else value
    return number if is_inexact(parent(number)) else None


def function_behind(value: Any) -> Any:
    """Return the function that an expression is the formula of, if that is known."""
    origin = getattr(value, "_origin", value)
    return origin if hasattr(origin, "_vanishes") and hasattr(origin, "evaluate") else None


def _combined_function(operation: Callable[[Any, Any], Any], *operands: Any) -> Any:
    """Follow sums and constant factors in the ring: a formula knows nothing of sheets."""
    functions = [f for f in map(function_behind, operands) if f is not None]
    is_linear = len(functions) == 1 or operation in (operator.add, operator.sub)
    if not functions or not is_linear or operation is operator.pow:
        return None

    def exact(value: Any) -> Any:
        function = function_behind(value)
        return functions[0]._period(read_constant(plain(value))) if function is None else function

    with suppress(MPLError, TypeError):
        return operation(*map(exact, operands))
    return None


def _operator_pair(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    def operand(self: PreciseExpression, other: Any) -> Any:
        """Sage multiplies a float into each term, so the terms are added up first."""
        if (number := _float_in(other)) is None or self.variables():
            return plain(self)
        with suppress(TypeError):
            return SR(like(number, ExpressionValue(plain(self)).in_field))
        return plain(self)

    def combined(left: Any, right: Any, value: Any) -> Any:
        if type(value) is not Expression:
            return value
        recipe = applied(
            operation, *(SR(a) if hasattr(a, "_vanishes") else a for a in (left, right))
        )
        return precise(value, _combined_function(operation, left, right), recipe)

    def bare(value: Any) -> Any:
        is_result = isinstance(value, PreciseExpression) or hasattr(value, "_vanishes")
        return plain(value) if is_result else value

    def forward(self: PreciseExpression, other: Any) -> Any:
        return combined(self, other, operation(operand(self, other), bare(other)))

    def reflected(self: PreciseExpression, other: Any) -> Any:
        return combined(other, self, operation(bare(other), operand(self, other)))

    return forward, reflected


def _kept_method(name: str) -> Callable[..., Any]:
    def method(self: PreciseExpression, *arguments: Any, **options: Any) -> Any:
        operation = operator.methodcaller(name, *arguments, **options)
        if name in _OPERATIONS.split():
            return kept_precise(operation, self)
        return precise(
            operation(plain(self)), None, None if name in _PARTS.split() else self._recipe
        )

    method.__doc__ = f"Apply Sage's ``{name}``. The result keeps its digits."
    return method


def _known_terms(expression: Any, variable: Any, order: Any) -> Any:
    """Leave out the O-terms, none of which may reach this power of the variable."""
    pattern, terms = Order(SR.wild()), []
    if not expression.has(pattern):
        return expression
    for term in expression.operands() if expression.operator() is add_vararg else [expression]:
        size = term.substitute(pattern == SR.wild())
        if not term.has(pattern) or not term.has(variable):
            terms.append(term)
        elif size.expand().low_degree(variable) <= order:
            raise MPLError(f"the coefficient of {variable**order} is not known, because of {term}")
    return sum(terms, SR(0))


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


class PreciseExpression(type(e)):  # type: ignore[misc]
    """
    A symbolic expression that is evaluated at as high a precision as its cancellations need.

    EXAMPLES::

        sage: p = exact_integral(x^40/(3 + x), [(x, 0, 1)])
        sage: (p*pi).n(), (p/log(2)).n()
        (0.0192714258675383, 0.00884990308918233)
    """

    def __init__(self, expression: Any, origin: Any = None, recipe: Recipe | None = None) -> None:
        Expression.__init__(self, SR, expression)
        self._origin = origin  # the result that this is the formula of
        self._recipe = recipe

    def __reduce__(self) -> tuple[Any, ...]:
        return PreciseExpression, (plain(self), self._origin, self._recipe)

    __add__, __radd__ = _operator_pair(operator.add)
    __sub__, __rsub__ = _operator_pair(operator.sub)
    __mul__, __rmul__ = _operator_pair(operator.mul)
    __truediv__, __rtruediv__ = _operator_pair(operator.truediv)
    __pow__, __rpow__ = _operator_pair(operator.pow)

    def __neg__(self) -> Any:
        return self * -1

    def __call__(self, *arguments: Any, **values: Any) -> Any:
        if all(map(is_substitution, arguments)):
            return self.substitute(*arguments, **values)
        return precise(plain(self)(*arguments, **values))

    def substitute(self, *arguments: Any, **values: Any) -> Any:
        """
        Substitute as Sage does. At a point, the formula of a function takes the function's value.

        EXAMPLES::

            sage: (Hyperlogarithms('x')(log(x)/(x - 1))*pi).subs(x == 1)
            pi
        """
        try:
            point = substitutions([*arguments, values])
            floats = {a: x for a, v in point.items() if (x := _float_in(v)) is not None}
            floats = {a: x for a, x in floats.items() if not is_enclosing(parent(x))}
            point |= {a: symbolic_number(exact_number(x)) for a, x in floats.items()}
        except MPLError:  # patterns and bad input are left to Sage
            return precise(plain(self).substitute(*arguments, **values))
        if not floats:
            return self._at(operator.methodcaller("substitute", *arguments, **values))
        if not (value := self._at(operator.methodcaller("substitute", **point))).variables():
            with suppress(TypeError):
                return SR(value.n(min(precision(parent(x)) for x in floats.values())))
        # 1/10 is easier to go on with than its binary neighbour.
        point |= {a: QQ(x) for a, x in floats.items() if is_real_field(parent(x))}
        return self._at(operator.methodcaller("substitute", **point))

    def _at(self, substitution: Callable[[Any], Any]) -> Any:
        recipe = applied(substitution, self)
        formula, recipe = recipe and recipe.with_values() or (substitution(plain(self)), recipe)
        return precise(formula, None, recipe)

    subs = substitute

    def coefficient(self, s: Any, n: Any = 1) -> Any:
        """
        Return a coefficient as Sage does, but refuse one that an O-term hides.

        EXAMPLES::

            sage: eps = var('eps')
            sage: SR(exact_integral(x^(eps - 1), [(x, 0, 2)], eps=eps)).coefficient(eps, 0)
            log(2)
        """
        if not (s := SR(s)).is_symbol():
            return precise(plain(self).coefficient(s, n))
        recipe = self._recipe
        if recipe and any(c.formula().has(s) for _, calls in recipe.products() for c in calls):
            recipe = None
        elif recipe:
            twin = _known_terms(recipe.expression.expand(), s, n)
            recipe = recipe._replace(expression=twin.coefficient(s, n))
        return precise(_known_terms(plain(self), s, n).coefficient(s, n), None, recipe)

    def is_positive(self) -> bool:
        """
        Tell whether this is known to be positive, which for a constant is decided.

        EXAMPLES::

            sage: (pi*exact_integral(x^40/(3 + x), [(x, 0, 1)])).is_positive()
            True
        """
        if not self.variables():
            with suppress(TypeError):
                return _real_number(plain(self)).compare(0) > 0
        return plain(self).is_positive()

    def is_negative(self) -> bool:
        """
        Tell whether this is known to be negative, which for a constant is decided.

        EXAMPLES::

            sage: (pi*exact_integral(x^40/(3 + x), [(x, 0, 1)])).is_negative()
            False
        """
        return (-self).is_positive()

    def sign(self) -> Any:
        """
        Return -1, 0 or 1 for a real constant, however much its terms cancel.

        EXAMPLES::

            sage: sign(pi*exact_integral(x^40/(3 + x), [(x, 0, 1)]))
            1
        """
        if not self.variables():
            with suppress(TypeError):
                return SR(_real_number(plain(self)).compare(0))
        return sgn(plain(self))

    def __format__(self, specification: str) -> str:
        def parts() -> list[RealNumber]:
            if self.variables():
                raise TypeError(f"give values for {', '.join(map(str, self.variables()))}")
            with suppress(NotRealError):
                return [_real_number(plain(self))]
            return [_real_number(plain(self).real_part()), _real_number(plain(self).imag_part())]

        return formatted(self, specification, parts)

    def _in_field(self, field: Any, otherwise: Callable[[], Any]) -> Any:
        if not self.variables():
            with _unless_out_of_reach():
                return ExpressionValue(plain(self)).in_field(field)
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
            bits = requested_bits(prec, digits)
            with suppress(TypeError):
                return approximation(ExpressionValue(plain(self)).ball(bits + 8), bits)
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
        from sage_mpl.periods.period_ring import Periods

        try:
            function = Periods().zero()._comparable(difference)
        except MPLError:
            return _formula_vanishes(difference)
        return not function

    def _holds(self, operation: Callable[[Any, Any], Any], other: Any) -> bool:
        if operation in (operator.eq, operator.ne):
            return self._equals(other) == (operation is operator.eq)
        if (number := _float_in(other)) is not None and not self.variables():
            with _unless_out_of_reach():
                return _real_number(plain(self)).is_related(operation, number)
        difference = plain(self) - plain(other)
        if not difference.variables() and not difference.is_infinity():
            with _unless_out_of_reach():
                return operation(_real_number(difference).compare(0), 0)
        return bool(operation(plain(self), plain(other)))

    __eq__, __ne__, __lt__, __le__, __gt__, __ge__ = map(_comparison, _MIRRORED)
    __hash__ = Expression.__hash__

    def __bool__(self) -> bool:
        return not self._equals(SR(0))


add_elementary_functions(PreciseExpression, kept_precise)
for _name in f"{_REWRITINGS} {_OPERATIONS} {_PARTS}".split():
    setattr(PreciseExpression, _name, _kept_method(_name))


class _Relation(Expression):
    """A relation for ``subs``, ``solve`` and ``assume``, whose truth is decided exactly."""

    def __init__(self, relation: Any, holds: Callable[[], bool]) -> None:
        Expression.__init__(self, SR, relation)
        self._holds = holds

    def __reduce__(self) -> tuple[Any, ...]:
        return plain, (plain(self),)

    def __bool__(self) -> bool:
        return bool(self._holds())
