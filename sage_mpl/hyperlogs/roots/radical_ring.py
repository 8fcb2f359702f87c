r"""
Results whose letters and coefficients hold square roots of the parameters.

No basis is known for these, so an element keeps its formula. It is exact and can be evaluated.

EXAMPLES::

    sage: s = var('s')
    sage: bubble = exact_integral(log(1 + s*x*(1 - x)), [(x, 0, 1)])
    sage: bubble.parent()
    Ring of hyperlogarithms with radicals in s
    sage: bubble(s=1/2)
    3*log(2) - 2
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import ceil, floor, log2
from typing import Any

from flint import fmpq
from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeAlgebraElement
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import from_sage, to_sage
from sage_mpl.algebra.constants import Constant
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms, name_list
from sage_mpl.hyperlogs.functions.operands import FunctionRing
from sage_mpl.hyperlogs.normal_form.vanishing_terms import function_hash
from sage_mpl.hyperlogs.roots.formula_values import FormulaValue, formula_ball
from sage_mpl.hyperlogs.values.arguments import complete_point, named_values
from sage_mpl.hyperlogs.values.plotting import plot_function
from sage_mpl.hyperlogs.values.sides import side_list
from sage_mpl.integrands.variables import natural_order, variable_name, variable_names
from sage_mpl.numerics.precision import refine, requested_bits, sage_ball
from sage_mpl.periods.elements.equality import constant_hash, is_zero, unproved
from sage_mpl.periods.elements.exact_value import ExactValue
from sage_mpl.periods.elements.precise_expression import plain
from sage_mpl.periods.expressions.constant_reader import as_hlog, read_constant
from sage_mpl.periods.expressions.symbolic_functions import symbolic_number
from sage_mpl.periods.period_ring import Period, Periods
from sage_mpl.periods.values.vanishing import (
    VANISHING_BITS,
    constant_ball,
    height,
    seems_to_vanish,
    size_in_bits,
)
from sage_mpl.seeds import seeded

_POINT_BITS = 64


def _function_parts(expression: Any) -> Iterator[tuple[Any, list[Any]]]:
    if parts := as_hlog(expression):
        yield parts[1], parts[2]
    else:
        for operand in expression.operands():
            yield from _function_parts(operand)


def _check_formula(formula: Any, is_algebraic: bool = False) -> None:
    """Refuse what is not a polynomial in hyperlogarithms of square roots."""
    operation, operands = formula.operator(), formula.operands()
    if operation is None or not formula.variables():
        return
    if operation is operator.pow and operands[1].is_numeric():
        if (power := operands[1].pyobject()) in QQ and QQ(power).denominator() <= 2:
            _check_formula(operands[0], is_algebraic or power < 0 or QQ(power).denominator() == 2)
            return
    is_function = not is_algebraic and as_hlog(formula) is not None
    if not is_function and operation not in (add_vararg, mul_vararg):
        raise MPLError(
            f"cannot handle {formula} here: use polynomials in log, polylog and hlog, whose "
            "arguments and coefficients are built from rational functions and square roots"
        )
    for operand in operands:
        _check_formula(operand, is_algebraic or is_function)


def _heights(formula: Any) -> Iterator[int]:
    """Yield the bits that the numbers of a formula take."""
    if formula.is_numeric() and formula.pyobject() in QQ:
        yield height(from_sage(formula.pyobject()))
    for operand in formula.operands():
        yield from _heights(operand)


def _degree(formula: Any) -> int:
    operation, operands = formula.operator(), formula.operands()
    if operation is operator.pow and operands[1].is_numeric():
        return ceil(abs(operands[1].pyobject())) * _degree(operands[0])
    if operation is None:
        return int(not formula.is_numeric())
    return (max if operation is add_vararg else sum)(map(_degree, operands))


class RadicalHyperlogarithm(ExactValue):
    """
    An element of :class:`RadicalHyperlogarithms`.

    EXAMPLES::

        sage: a = var('a')
        sage: (2*exact_integral(1/(x^2 + a), [x]))(a=1)
        pi
    """

    def __init__(self, parent: RadicalHyperlogarithms, formula: Any) -> None:
        CommutativeAlgebraElement.__init__(self, parent)
        self._formula = plain(formula)

    def _new(self, formula: Any) -> RadicalHyperlogarithm:
        return type(self)(self.parent(), formula)

    def _add_(self, other: RadicalHyperlogarithm) -> RadicalHyperlogarithm:
        return self._new(self._formula + other._formula)

    def _mul_(self, other: RadicalHyperlogarithm) -> RadicalHyperlogarithm:
        return self._new(self._formula * other._formula)

    def _lmul_(self, number: Any) -> RadicalHyperlogarithm:
        return self._new(self._formula * number)

    def _neg_(self) -> RadicalHyperlogarithm:
        return self._new(-self._formula)

    def __invert__(self) -> RadicalHyperlogarithm:
        if not self:
            raise ZeroDivisionError("division by zero")
        if any(_function_parts(self._formula)):
            raise MPLError(f"{self} has no inverse among the hyperlogarithms")
        return self._new(1 / self._formula)

    def _has_terms(self) -> bool:
        return not self._formula.is_trivial_zero()

    def _sample_point(self) -> list[Any]:
        """Return a random point near the base point: the larger the numbers, the nearer."""
        names, choose = self.parent().variable_names(), seeded(str(self._formula))
        step = 4 + min(max(_heights(self._formula), default=0), 12)
        return [
            fmpq(2**_POINT_BITS + choose.getrandbits(_POINT_BITS), 2 ** (_POINT_BITS + step * k))
            for k in range(len(names), 0, -1)
        ]

    def _seems_to_vanish(self) -> bool:
        if not self._formula.variables():
            return seems_to_vanish(read_constant(self._formula))
        names, point = self.parent().variable_names(), self._sample_point()
        heights = list(_heights(self._formula))
        largest = [max(heights, default=0) - floor(log2(point[0]))]
        zero_bits = VANISHING_BITS + size_in_bits(heights, largest, _degree(self._formula))
        value_of = FormulaValue(dict(zip(names, point, strict=True)), dict.fromkeys(names, 1))
        try:
            return bool(refine(partial(value_of, self._formula), 8, zero_bits).contains(0))
        except ZeroDivisionError:
            raise MPLError(f"{self} divides by zero") from None

    def _vanishes(self) -> bool:
        if not self._formula.variables():
            return is_zero(read_constant(self._formula))
        if not self._seems_to_vanish():
            return False
        expanded = self._formula.expand()
        if expanded.is_trivial_zero() or expanded.numerator().expand().is_trivial_zero():
            return True
        try:
            function = Hyperlogarithms(self.parent().variable_names())(expanded)
        except MPLError:
            raise unproved("no basis is known for functions with radicals") from None
        return function._vanishes()

    def _comparable(self, expression: Any) -> RadicalHyperlogarithm:
        names = self.parent().variable_names()
        more = sorted(set(variable_names(expression)) - set(names), key=natural_order)
        return RadicalHyperlogarithms([*names, *more])(expression)

    def _essential_variables(self) -> list[str]:
        variables = self._formula.variables()
        return [str(x) for x in variables if not self.derivative(x)._seems_to_vanish()]

    def _sample_value(self) -> Constant:
        names = self.parent().variable_names()
        point = dict(zip(map(SR.symbol, names), map(to_sage, self._sample_point()), strict=True))
        return read_constant(self._formula.subs(point))

    def _as_constant(self) -> Constant | None:
        if self._essential_variables() or any(map(self.derivative, self._formula.variables())):
            return None
        return self._sample_value()

    def __hash__(self) -> int:
        if variables := self._essential_variables():
            return function_hash(variables)
        return constant_hash(self._sample_value())

    def _repr_(self) -> str:
        return str(self._formula)

    def _latex_(self) -> str:
        return str(latex(self._formula))

    def _as_symbolic(self) -> Any:
        return self._formula

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: None = None
    ) -> Any:
        """
        Return the value of a constant function.

        EXAMPLES::

            sage: a = var('a')
            sage: (exact_integral(1/(x^2 + a), [x]).parent()(sqrt(2))).n()
            1.41421356237310
        """
        if (constant := self._as_constant()) is None:
            raise MPLError(f"give values for {', '.join(self.parent().variable_names())} first")
        return Periods().from_constant(constant).numerical_approx(prec, digits)

    def __call__(self, values: Any = None, /, *others: Any, **more: Any) -> Period:
        """
        Return the exact value at algebraic numbers.

        EXAMPLES::

            sage: a = var('a')
            sage: exact_integral(1/(x^2 + a), [x])(a=3)
            1/6*sqrt(3)*pi
        """
        names = self.parent().variable_names()
        numbers = complete_point(names, named_values(names, [values, *others], more))
        enclosure = self._ball(numbers, [0] * len(names), 64)
        point = {SR.symbol(a): symbolic_number(v) for a, v in zip(names, numbers, strict=True)}
        value = Periods()(self._formula.subs(point))
        if not constant_ball(value._constant, 64).overlaps(enclosure):
            raise MPLError("the formula's principal value is on another sheet here: use evaluate()")
        return value

    def _ball(self, numbers: list[Any], sides: list[int], bits: int) -> Any:
        return formula_ball(self._formula, self.parent().variable_names(), numbers, sides, bits)

    subs = substitute = __call__

    def evaluate(
        self,
        point: Mapping[Any, Any],
        side: Any = 0,
        prec: int | None = None,
        digits: int | None = None,
    ) -> Any:
        """
        Return a ball that holds the value. On a cut, ``side`` is 1 for +i0 or -1 for -i0.

        EXAMPLES::

            sage: a = var('a')
            sage: exact_integral(1/(x^2 + a), [x]).evaluate({a: 0.25}, digits=10).real()
            [3.14159265... +/- ...]
        """
        names, bits = self.parent().variable_names(), requested_bits(prec, digits)
        numbers = complete_point(names, named_values(names, point, {}))
        return sage_ball(self._ball(numbers, side_list(names, side), bits + 2), bits + 4)

    def derivative(self, variable: Any) -> RadicalHyperlogarithm:
        """
        Return a partial derivative.

        EXAMPLES::

            sage: a = var('a')
            sage: exact_integral(1/(x^2 + a), [x]).derivative(a)(a=1)
            -1/4*pi
        """
        return self._new(self._formula.derivative(SR.symbol(variable_name(variable))))

    def plot(
        self, interval: tuple[Any, Any, Any], at: Any = None, side: Any = 0, **options: Any
    ) -> Any:
        """
        Draw the function against one variable, with the others fixed by ``at``.

        EXAMPLES::

            sage: a = var('a')
            sage: exact_integral(1/(x^2 + a), [x]).plot((a, 1, 2), plot_points=5)
            Graphics object consisting of 1 graphics primitive
        """
        return plot_function(self, interval, at or {}, side, **options)


class RadicalHyperlogarithms(FunctionRing):
    """
    The exact ring of hyperlogarithms whose letters are algebraic in the parameters.

    EXAMPLES::

        sage: a = var('a')
        sage: exact_integral(1/(x^2 + a), [x]).parent()(sqrt(a))
        sqrt(a)
    """

    Element = RadicalHyperlogarithm

    @staticmethod
    def __classcall_private__(cls: Any, variables: Any) -> Any:
        return UniqueRepresentation.__classcall__(cls, name_list(variables))

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names)

    def _repr_(self) -> str:
        return f"Ring of hyperlogarithms with radicals in {', '.join(self.variable_names())}"

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, RadicalHyperlogarithms):
            other = Hyperlogarithms(other.variable_names())
        return bool(Hyperlogarithms(self.variable_names()).has_coerce_map_from(other))

    def _element_constructor_(self, value: Any) -> RadicalHyperlogarithm:
        if isinstance(value, str):
            raise MPLError(f"{value!r} is text: read it with sage_mpl.formats.parse first")
        formula = SR(value)
        if unknown := set(map(str, formula.variables())) - set(self.variable_names()):
            raise MPLError(
                f"{min(unknown)} is not among the variables {list(self.variable_names())}"
            )
        _check_formula(formula)
        return self.element_class(self, formula)

    def _an_element_(self) -> RadicalHyperlogarithm:
        return self((SR.symbol(self.variable_names()[0]) + 1).sqrt())
