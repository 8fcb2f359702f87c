"""The elements of a ring of hyperlogarithms."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.structure.element import CommutativeAlgebraElement
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.algebra.algebraic_numbers import Number
from sage_mpl.algebra.constants import Constant
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.sage_polynomials import function_field
from sage_mpl.algebra.sparse import add_multiple, scaled
from sage_mpl.engine.builder import SystemBuilder
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.normal_form.expansion_at_zero import expand_at_zero
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.hyperlogs.normal_form.presentation import Presentation
from sage_mpl.hyperlogs.normal_form.symbol import Symbol
from sage_mpl.hyperlogs.normal_form.terms import multiply_terms, terms_to_expression
from sage_mpl.hyperlogs.normal_form.vanishing_terms import (
    coefficient_constants,
    constant_part,
    essential_variables,
    function_hash,
    terms_seem_to_vanish,
)
from sage_mpl.hyperlogs.values import calculus
from sage_mpl.hyperlogs.values.arguments import complete_point, named_values
from sage_mpl.hyperlogs.values.plotting import plot_function
from sage_mpl.hyperlogs.values.point_values import ball_value, exact_value
from sage_mpl.hyperlogs.values.sides import side_list
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.variables import natural_order, normalised, variable_names
from sage_mpl.numerics.precision import requested_bits, sage_ball
from sage_mpl.periods.elements.equality import constant_hash, is_zero
from sage_mpl.periods.elements.exact_value import ExactValue
from sage_mpl.periods.expressions.constant_reader import read_number
from sage_mpl.periods.period_ring import Period, Periods


class Hyperlogarithm(ExactValue):
    """
    An element of :class:`Hyperlogarithms`.

    EXAMPLES::

        sage: Hyperlogarithms('x')(log(x^2))^2
        4*log(x)^2
    """

    def __init__(self, parent: Any, terms: Terms) -> None:
        CommutativeAlgebraElement.__init__(self, parent)
        self._terms = terms

    @property
    def _field(self) -> Any:
        return self.parent().function_field()

    @property
    def _names(self) -> tuple[str, ...]:
        return self.parent().variable_names()

    def _new(self, terms: Terms) -> Hyperlogarithm:
        return type(self)(self.parent(), terms)

    def _position(self, variable: Any) -> int:
        (name,) = named_values(self._names, {variable: None}, {})
        return self._names.index(name)

    def _expression(self, alphabet: Alphabet) -> Expression:
        return terms_to_expression(self._terms, alphabet, self._names)

    def _add_(self, other: Hyperlogarithm) -> Hyperlogarithm:
        terms = dict(self._terms)
        add_multiple(terms, 1, other._terms)
        return self._new(terms)

    def _neg_(self) -> Hyperlogarithm:
        return self._lmul_(-1)

    def _mul_(self, other: Hyperlogarithm) -> Hyperlogarithm:
        return self._new(multiply_terms(self._terms, other._terms))

    def _lmul_(self, number: Any) -> Hyperlogarithm:
        return self._new(scaled(number, self._terms))

    def is_unit(self) -> bool:
        """
        Tell whether this is a rational function times an invertible period.

        EXAMPLES::

            sage: Hyperlogarithms('x')(pi/(1 + x)).is_unit()
            True
        """
        return self._inverse() is not None

    def _inverse(self) -> Hyperlogarithm | None:
        if not self._terms or any(any(words) for words, _ in self._terms):
            return None
        function = next(iter(self._terms.values()))
        rest = self._lmul_(~function)._as_constant()
        if rest is None or not (period := Periods().from_constant(rest)).is_unit():
            return None
        return self.parent()(~period)._lmul_(~function)

    def __invert__(self) -> Hyperlogarithm:
        if not self:
            raise ZeroDivisionError("division by zero")
        if (inverse := self._inverse()) is None:
            raise MPLError(f"{self} has no inverse among the hyperlogarithms")
        return inverse

    def _has_terms(self) -> bool:
        return bool(self._terms)

    def _comparable(self, expression: Any) -> Hyperlogarithm:
        more = sorted(set(variable_names(expression)) - set(self._names), key=natural_order)
        return self.parent().with_variables([*self._names, *more])(expression)

    def _in_fewest_variables(self) -> Any:
        polynomials = [letter for words, _ in self._terms for word in words for letter in word]
        polynomials += [p for c in self._terms.values() for p in (c.numerator(), c.denominator())]
        used = {str(x) for p in polynomials for x in p.variables()}
        names = [name for name in self._names if name in used]
        return self.parent().from_terms(self._terms, self._field, names)

    def _seems_to_vanish(self) -> bool:
        return terms_seem_to_vanish(self._terms)

    def _vanishes(self) -> bool:
        return self._seems_to_vanish() and all(map(is_zero, coefficient_constants(self._terms)))

    def _as_constant(self) -> Constant | None:
        if essential_variables(self._terms, self._field):
            return None
        constant = constant_part(self._terms, self._field)
        return None if self - Periods().from_constant(constant) else constant

    def __hash__(self) -> int:
        if variables := essential_variables(self._terms, self._field):
            return function_hash(variables)
        return constant_hash(constant_part(self._terms, self._field))

    def _repr_(self) -> str:
        return Presentation(self._terms, self._field).text()

    def _latex_(self) -> str:
        return Presentation(self._terms, self._field).text(is_latex=True)

    def _as_symbolic(self) -> Any:
        return Presentation(self._terms, self._field).symbolic()

    def is_constant(self) -> bool:
        """
        Tell whether the function depends on no variable.

        EXAMPLES::

            sage: Hyperlogarithms('x')(dilog(x) + dilog(1 - x) + log(x)*log(1 - x)).is_constant()
            True
        """
        return self._as_constant() is not None

    def constant_value(self) -> Period:
        """
        Return a constant function as a period.

        EXAMPLES::

            sage: Hyperlogarithms('x')(log(2*x) - log(x)).constant_value()
            log(2)
        """
        if (constant := self._as_constant()) is None:
            raise MPLError(f"give values for {', '.join(self._names)} first")
        return Periods().from_constant(constant)

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: None = None
    ) -> Any:
        """
        Return the value of a constant function.

        EXAMPLES::

            sage: Hyperlogarithms('x')(log(2*x) - log(x)).n()
            0.693147180559945
        """
        return self.constant_value().numerical_approx(prec, digits)

    def weight(self) -> int:
        """
        Return the highest weight of a term.

        EXAMPLES::

            sage: Hyperlogarithms('x')(pi*dilog(x) + 1/x).weight()
            3
        """
        weights = (sum(map(len, w)) + sum(g.weight() for g in m) for w, m in self._terms)
        return max(weights, default=0)

    def __call__(self, values: Any = None, /, *others: Any, **more: Any) -> Any:
        """
        Substitute numbers or rational functions. A removable singularity gives the limit.

        The values are given as equations, dictionaries, lists of these, or keywords.

        EXAMPLES::

            sage: a, b, t = var('a b t')
            sage: f = Hyperlogarithms('a, b')(log(a/b)/(a - b))
            sage: f(a=6, b=2), f.subs(a == 2, b == 2), f({a: b})
            (1/4*log(3), 1/2, 1/b)
            sage: f(a=t*b)
            log(t)/(b*(t - 1))
        """
        given = named_values(self._names, [values, *others], more)
        exact = {a: v if calculus.infinite_sign(v) else normalised(v) for a, v in given.items()}
        finite = [value for value in exact.values() if not calculus.infinite_sign(value)]
        new = {name for value in finite for name in variable_names(value)}
        names = [name for name in self._names if name not in exact or name in new]
        names += sorted(new - set(names), key=natural_order)
        if not names and len(finite) == len(exact):
            point = [_exact_coordinate(exact[name]) for name in self._names]
            return Periods().from_constant(exact_value(self._terms, self._field, point))
        terms = calculus.substitute(self._terms, self._field, exact, names)
        return self.parent().from_terms(terms, function_field([calculus.SMALL, *names]), names)

    subs = substitute = __call__

    def limit(self, variable: Any, value: Any) -> Any:
        """
        Return the limit in one variable, at a rational function or at ``oo``.

        EXAMPLES::

            sage: H = Hyperlogarithms('x')
            sage: H(dilog(-x) + log(x)^2/2).limit(x, oo)
            -zeta(2)
            sage: H(log(x)).limit(x, 0)
            Traceback (most recent call last):
            ...
            MPLError: the function is singular at x = 0
        """
        return self({variable: value})

    def evaluate(
        self,
        point: Mapping[Any, Any],
        side: int | Mapping[Any, int] = 0,
        prec: int | None = None,
        digits: int | None = None,
    ) -> Any:
        """
        Return a complex ball that holds the value at a point, which may be complex or a float.

        On a branch cut, ``side`` gives the variables an imaginary part +i0 (1) or -i0 (-1); a
        dictionary sets it for each.

        EXAMPLES::

            sage: f = Hyperlogarithms('x')(dilog(x))
            sage: f.evaluate({x: 2}, side=1, digits=10).mid()
            2.4674011002... + 2.1775860903...*I
            sage: f.evaluate({x: 2})
            Traceback (most recent call last):
            ...
            MPLError: the point lies on a branch cut: choose a side with evaluate()
        """
        bits = requested_bits(prec, digits)
        coordinates = complete_point(self._names, named_values(self._names, point, {}))
        sides = side_list(self._names, side)
        return sage_ball(
            ball_value(self._terms, self._field, coordinates, sides, bits + 2), bits + 4
        )

    def derivative(self, variable: Any, count: int = 1) -> Hyperlogarithm:
        """
        Return a partial derivative.

        EXAMPLES::

            sage: y = var('y')
            sage: Hyperlogarithms('x, y')(polylog(3, x/y)).derivative(y)
            -dilog(x/y)/y
        """
        if count < 0:
            raise MPLError("the number of derivatives cannot be negative: use primitive()")
        terms = self._terms
        for _ in range(count):
            terms = calculus.derivative(terms, self._field, self._position(variable))
        return self._new(terms)

    def primitive(self, variable: Any) -> Hyperlogarithm:
        """
        Return the primitive whose regularised value is 0 where the variable is 0.

        EXAMPLES::

            sage: Hyperlogarithms('x')(log(x)/(1 + x)).primitive(x)
            dilog(-x) + log(x)*log(x + 1)
        """
        return self._new(calculus.primitive(self._terms, self._field, self._position(variable)))

    def series(self, variable: Any, prec: int = 6) -> Any:
        """
        Return the Laurent series at 0, with coefficients that are polynomials in the logarithm.

        For another point, substitute first.

        EXAMPLES::

            sage: t = var('t')
            sage: Hyperlogarithms('x')(dilog(x))(x=1 - t).series(t, 2)
            zeta(2) + (log_t - 1)*t + O(t^2)
        """
        from sage_mpl.hyperlogs.series.log_series import log_series

        limits.DEGREE.check(abs(prec))
        name = self._names[self._position(variable)]
        others = [other for other in self._names if other != name]
        first = self.parent().with_variables([name, *others])(self)
        by_order: dict[int, dict[int, Any]] = {}
        for (k, power), terms in expand_at_zero(first._terms, first._field, prec).items():
            by_order.setdefault(k, {})[power] = self.parent().from_terms(
                terms, first._field, others
            )
        return log_series(by_order, self.parent().with_variables(others), name, prec)

    def symbol(self) -> Symbol:
        """
        Return the symbol. Terms with transcendental constants drop out.

        EXAMPLES::

            sage: symbol = Hyperlogarithms('x')(dilog(x)).symbol(); symbol
            -[(-x + 1) # x]
            sage: symbol.alphabet()
            [-x + 1, x]
        """
        alphabet = Alphabet(self._names)
        return Symbol._of(SystemBuilder(alphabet)(self._expression(alphabet)), self._field)

    def plot(
        self, interval: tuple[Any, Any, Any], at: Any = None, side: Any = 0, **options: Any
    ) -> Any:
        """
        Draw the function against one variable, with the others fixed by ``at``.

        An imaginary part is drawn dashed.

        EXAMPLES::

            sage: Hyperlogarithms('x')(dilog(x)).plot((x, -2, 3), side=1, plot_points=20)
            Graphics object consisting of 2 graphics primitives
        """
        return plot_function(self, interval, at or {}, side, **options)


def _exact_coordinate(value: Any) -> Number:
    coordinate = read_number(SR(value))
    if coordinate is None:
        raise MPLError(f"{value} is not algebraic: use evaluate() with an approximation")
    return coordinate
