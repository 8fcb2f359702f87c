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

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeAlgebraElement
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.arguments import complete_point, named_values
from sage_mpl.hyperlogs.formula_values import FormulaValue
from sage_mpl.hyperlogs.plotting import plot_function
from sage_mpl.hyperlogs.reading import variable_name
from sage_mpl.hyperlogs.ring import Hyperlogarithms, name_list
from sage_mpl.hyperlogs.sides import side_list
from sage_mpl.periods.numerics import (
    constant_ball,
    refine,
    requested_bits,
    sage_ball,
    seems_to_vanish,
)
from sage_mpl.periods.reading import as_hlog
from sage_mpl.periods.ring import ExactRing, ExactValue, Period, Periods
from sage_mpl.periods.symbolic import symbolic_number


def _function_parts(expression: Any) -> Iterator[tuple[Any, list[Any]]]:
    if parts := as_hlog(expression):
        yield parts[1], parts[2]
    else:
        for operand in expression.operands():
            yield from _function_parts(operand)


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
        self._formula = formula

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
        if any(_function_parts(self._formula)):
            raise MPLError(f"{self} has no inverse among the hyperlogarithms")
        return self._new(1 / self._formula)

    def __bool__(self) -> bool:
        return not self._formula.is_trivial_zero()

    def _seems_to_vanish(self) -> bool:
        names = self.parent().variable_names()
        near_base_point = (
            QQ((101 + 12 * i, 997 * 17 ** (len(names) - i))) for i in range(len(names))
        )
        point = dict(zip(map(SR.symbol, names), near_base_point, strict=True))
        return seems_to_vanish(Periods()(self._formula.subs(point))._constant)

    def _vanishes(self) -> bool:
        if not self._seems_to_vanish():
            return False
        if self._formula.expand().is_trivial_zero():
            return True
        raise MPLError("cannot prove this equality: it holds numerically, but no basis is known")

    def __hash__(self) -> int:
        return hash(self._formula.expand())

    def _repr_(self) -> str:
        return str(self._formula)

    def _latex_(self) -> str:
        return str(latex(self._formula))

    def _symbolic_(self, ring: Any) -> Any:
        return self._formula

    def __call__(self, values: Mapping[Any, Any] | None = None, /, **more: Any) -> Period:
        """
        Return the exact value at algebraic numbers.

        EXAMPLES::

            sage: a = var('a')
            sage: exact_integral(1/(x^2 + a), [x])(a=3)
            1/6*sqrt(3)*pi
        """
        names = self.parent().variable_names()
        numbers = complete_point(names, named_values(names, values, more))
        enclosure = self._ball(numbers, [0] * len(names), 64)
        point = {SR.symbol(a): symbolic_number(v) for a, v in zip(names, numbers, strict=True)}
        value = Periods()(self._formula.subs(point))
        if not constant_ball(value._constant, 64).overlaps(enclosure):
            raise MPLError("the formula's principal value is on another sheet here: use evaluate()")
        return value

    def _ball(self, numbers: list[Any], sides: list[int], bits: int) -> Any:
        names, values = self.parent().variable_names(), []
        for default in (1, -1):
            shifts = {name: side or default for name, side in zip(names, sides, strict=True)}
            value_of = FormulaValue(dict(zip(names, numbers, strict=True)), shifts)
            try:
                values.append(refine(partial(value_of, self._formula), bits, 4 * bits))
            except ZeroDivisionError:
                raise MPLError(
                    "the formula is singular at this point, even if the function is not: put the "
                    "numbers into the integral"
                ) from None
            if all(sides) or not value_of.touches_a_cut:
                break
        if not values[0].overlaps(values[-1]):
            raise MPLError("the point lies on a branch cut: choose a side with evaluate()")
        return values[0]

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


class RadicalHyperlogarithms(ExactRing):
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
        return bool(Hyperlogarithms(self.variable_names()).has_coerce_map_from(other))

    def _element_constructor_(self, value: Any) -> RadicalHyperlogarithm:
        if isinstance(value, str):
            raise MPLError(f"{value!r} is text: read it with sage_mpl.formats.parse first")
        formula = SR(value)
        if unknown := set(map(str, formula.variables())) - set(self.variable_names()):
            raise MPLError(
                f"{min(unknown)} is not among the variables {list(self.variable_names())}"
            )
        return self.element_class(self, formula)

    def _an_element_(self) -> RadicalHyperlogarithm:
        return self((SR.symbol(self.variable_names()[0]) + 1).sqrt())
