r"""
The ring of periods.

A period is a polynomial in multiple zeta values, alternating sums, pi, logarithms, and values of
polylogarithms at algebraic numbers. ``zeta(n1,...,nr)`` sums over k1 < ... < kr, as Sage's
``Multizeta`` does, and a negative index alternates in sign.

EXAMPLES::

    sage: P = Periods()
    sage: P.zeta(5, 3)
    -zeta(8) - zeta(3,5) + zeta(3)*zeta(5)
    sage: P(polylog(2, 1/2))
    -1/2*log(2)^2 + 1/2*zeta(2)
    sage: P.zeta(1, -3).n(digits=30)
    0.0877856715686553020365932949978
"""

from __future__ import annotations

from math import prod
from typing import Any

from sage.categories.homset import Hom
from sage.categories.morphism import SetMorphism
from sage.categories.sets_with_partial_maps import SetsWithPartialMaps
from sage.modular.multiple_zeta import Multizeta, Multizetas
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeAlgebraElement
from sage.symbolic.ring import SR

from sage_mpl.algebra import constants
from sage_mpl.algebra.algebraic_numbers import as_constant, from_sage, quotient, to_sage
from sage_mpl.algebra.constants import PI, Constant
from sage_mpl.algebra.sparse import scaled
from sage_mpl.errors import MPLError
from sage_mpl.numerics.precision import approximation, requested_bits, sage_ball
from sage_mpl.periods.elements.elementary_functions import add_elementary_functions
from sage_mpl.periods.elements.equality import algebraic_value, canonical, constant_hash, is_zero
from sage_mpl.periods.elements.exact_value import ExactRing, ExactValue
from sage_mpl.periods.elements.precise_expression import kept_precise, plain
from sage_mpl.periods.elements.subs_arguments import substitutions
from sage_mpl.periods.expressions.constant_reader import inverse, read_constant
from sage_mpl.periods.expressions.constant_text import constant_text
from sage_mpl.periods.expressions.symbolic_functions import nested_sum, symbolic_constant
from sage_mpl.periods.values.at_one import zeta
from sage_mpl.periods.values.hlog_values import conjugate
from sage_mpl.periods.values.vanishing import constant_ball, is_reduced, seems_to_vanish


class Period(ExactValue):
    """
    An element of :class:`Periods`.

    EXAMPLES::

        sage: (Periods().zeta(2) + 1)^2
        5/2*zeta(4) + 2*zeta(2) + 1
    """

    def __init__(self, parent: Periods, constant: Constant) -> None:
        CommutativeAlgebraElement.__init__(self, parent)
        self._constant = constant

    def _new(self, constant: Constant) -> Period:
        return type(self)(self.parent(), constant)

    def _add_(self, other: Period) -> Period:
        return self._new(constants.linear_combination([(1, self._constant), (1, other._constant)]))

    def _neg_(self) -> Period:
        return self._new(scaled(-1, self._constant))

    def _mul_(self, other: Period) -> Period:
        return self._new(constants.multiply(self._constant, other._constant))

    def _lmul_(self, number: Any) -> Period:
        return self._new(scaled(from_sage(number), self._constant))

    def _pow_(self, exponent: Period) -> Any:
        if exponent._constant.keys() <= {()} and (power := exponent._rational_()) in ZZ:
            return self ** ZZ(power)
        return SR(self) ** SR(exponent)

    def __invert__(self) -> Period:
        if not self:
            raise ZeroDivisionError("division by zero")
        if (result := self._inverse()) is None:
            raise MPLError(f"{self} has no inverse among the periods: divide in SR instead")
        return self._new(result)

    def _inverse(self) -> Constant | None:
        if (result := inverse(self._constant)) is not None:
            return result
        constant = canonical(self._constant)
        if not constant or (algebraic := algebraic_value(constant)) is None:
            return inverse(constant)
        return as_constant(quotient(1, algebraic))

    def is_unit(self) -> bool:
        """
        Tell whether this is an algebraic number, or a single term in roots and powers of pi.

        EXAMPLES::

            sage: Periods().zeta(2).is_unit(), Periods().zeta(3).is_unit()
            (True, False)
        """
        return self._inverse() is not None

    def _has_terms(self) -> bool:
        return bool(self._constant)

    def _vanishes(self) -> bool:
        return is_zero(self._constant)

    def _seems_to_vanish(self) -> bool:
        return seems_to_vanish(self._constant)

    def _as_constant(self) -> Constant:
        return self._constant

    def _comparable(self, expression: Any) -> ExactValue:
        names = sorted(map(str, expression.variables()))
        return (Periods.function_rings(names) if names else self.parent())(expression)

    def __hash__(self) -> int:
        return constant_hash(self._constant)

    def _repr_(self) -> str:
        return constant_text(self._constant)

    def _latex_(self) -> str:
        return constant_text(self._constant, is_latex=True)

    def _as_symbolic(self) -> Any:
        return symbolic_constant(self._constant)

    def _rational_(self) -> Any:
        if not (constant := canonical(self._constant)).keys() <= {()}:
            raise TypeError(f"{self} is not rational")
        return to_sage(constant.get((), 0))

    def _integer_(self, ring: Any = None) -> Any:
        return ZZ(self._rational_())

    def __call__(self, *values: Any, **more: Any) -> Period:
        """
        Substitute for variables, of which a period has none.

        EXAMPLES::

            sage: Periods().zeta(3).subs(x == 2)
            zeta(3)
            sage: Periods()(pi).subs(pi == 3)
            Traceback (most recent call last):
            ...
            MPLError: pi is a constant: declare it with var('pi') to vary it
        """
        substitutions([*values, more])
        return self

    def subs(self, in_dict: Any = None, *values: Any, **more: Any) -> Period:
        """
        Check the substitution and return the period, which has no variables.

        EXAMPLES::

            sage: Periods().zeta(3).subs(x=2)
            zeta(3)
        """
        return self(in_dict, *values, **more)

    substitute = subs

    def is_reduced(self) -> bool:
        """
        Tell whether all constants belong to the basis, so that the form is unique.

        EXAMPLES::

            sage: Periods().zeta(3, 9).is_reduced(), Periods()(polylog(3, 1/5)).is_reduced()
            (True, False)
        """
        return is_reduced(self._constant)

    def weight(self) -> int:
        """
        Return the highest weight of a term.

        EXAMPLES::

            sage: Periods()(pi*zeta(3) + 1).weight()
            4
        """
        return max(map(constants.weight, self._constant), default=0)

    def terms(self) -> list[tuple[Any, Period]]:
        """
        Return the rational coefficients with their products of generators.

        EXAMPLES::

            sage: Periods()(3*zeta(3) - 1/2).terms()
            [(-1/2, 1), (3, zeta(3))]
        """
        return [(to_sage(c), self._new({m: 1})) for m, c in sorted(self._constant.items())]

    def conjugate(self) -> Period:
        """
        Return the complex conjugate.

        EXAMPLES::

            sage: Periods()(log(-2)).conjugate()
            log(2) - I*pi
        """
        return self._new(conjugate(self._constant))

    def real(self) -> Period:
        """
        Return the real part.

        EXAMPLES::

            sage: Periods()(log(-2)).real(), Periods()(log(-2)).imag()
            (log(2), pi)
        """
        return (self + self.conjugate()) / 2

    def imag(self) -> Period:
        """
        Return the imaginary part.

        EXAMPLES::

            sage: Periods()(dilog(2)).imag()
            -pi*log(2)
        """
        return (self * self._new({(constants.IMAGINARY_UNIT,): -1})).real()

    def sqrt(self) -> Any:
        """
        Return the square root as a symbolic expression that keeps its digits.

        EXAMPLES::

            sage: sqrt(Periods().zeta(3))
            sqrt(zeta(3))
        """
        return SR(self).sqrt()

    def log(self, base: Any = None) -> Any:
        """
        Return the logarithm as a symbolic expression that keeps its digits.

        EXAMPLES::

            sage: log(Periods().zeta(3))
            log(zeta(3))
        """
        return SR(self).log(base)

    def ball(self, prec: int | None = None, digits: int | None = None) -> Any:
        """
        Return a complex ball that holds the value.

        EXAMPLES::

            sage: Periods().zeta(3, 5).ball(digits=20).real()
            [0.037707672984847544011... +/- ...]
        """
        bits = requested_bits(prec, digits)
        return sage_ball(constant_ball(self._constant, bits + 2), bits + 4)

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: None = None
    ) -> Any:
        """
        Return the value, right to the last place however much the terms cancel.

        EXAMPLES::

            sage: Periods()(11253*zeta(2) - 13327519/720).n(digits=20)
            -1.3124634659314676853e-6
        """
        bits = requested_bits(prec, digits)
        return approximation(constant_ball(self._constant, bits + 8), bits)

    def multizeta(self) -> Any:
        """
        Return the same number in Sage's ``Multizetas(QQ)``.

        EXAMPLES::

            sage: Periods()(pi^4 + zeta(3)).multizeta()
            ζ(3) + 90*ζ(4)
        """
        total = Multizetas(QQ).zero()
        for monomial, coefficient in self._constant.items():
            factors = [g.arguments for g in monomial if g.kind == "zeta" and min(g.arguments) > 0]
            even = monomial.count(PI)
            if even % 2 or len(factors) + even != len(monomial):
                raise MPLError(f"{self} is not a multiple zeta value")
            if even:
                factors.append((even,))
                coefficient /= zeta(even)[(PI,) * even]
            values = (Multizeta(*indices) for indices in factors)
            total += to_sage(coefficient) * prod(values, start=Multizetas(QQ).one())
        return total


add_elementary_functions(Period, kept_precise)


class Periods(ExactRing):
    """
    The exact ring of the constants that integrals evaluate to.

    EXAMPLES::

        sage: P = Periods(); P
        Ring of periods
        sage: from sage.modular.multiple_zeta import Multizeta
        sage: P(log(6)) + Multizeta(1, 2)
        zeta(3) + log(2) + log(3)
        sage: P(pi^2/6) == zeta(2)
        True
    """

    Element = Period
    function_rings: Any  # set by the rings of hyperlogarithms, which are built on this one

    def __init__(self) -> None:
        super().__init__()
        self._multizetas = Multizetas(QQ)  # kept, or a new copy would not know the conversion
        back = Hom(self, self._multizetas, SetsWithPartialMaps())
        self._multizetas.register_conversion(SetMorphism(back, Period.multizeta))

    def _repr_(self) -> str:
        return "Ring of periods"

    def _latex_(self) -> str:
        return r"\mathcal{P}"

    def from_constant(self, constant: Constant) -> Period:
        """
        Return the period with the given internal form.

        EXAMPLES::

            sage: Periods().from_constant({(): int(2)})
            2
        """
        return self.element_class(self, constant)

    def _coerce_map_from_(self, other: Any) -> bool:
        base = other.base_ring() if isinstance(other, Multizetas) else other
        return bool(QQ.has_coerce_map_from(base) or QQbar.has_coerce_map_from(other))

    def _element_constructor_(self, value: Any) -> Period:
        if isinstance(getattr(value, "parent", lambda: None)(), Multizetas):
            terms = value.monomial_coefficients().items()
            return self.from_constant(
                constants.linear_combination((from_sage(c), nested_sum(w)) for w, c in terms)
            )
        if hasattr(value, "constant_value"):
            return value.constant_value()
        if isinstance(value, str):
            raise MPLError("text is not a period: read it with sage_mpl.formats.parse")
        return self.from_constant(read_constant(plain(value)))

    def zeta(self, *indices: int) -> Period:
        """
        Return a multiple zeta value or alternating sum.

        EXAMPLES::

            sage: Periods().zeta(1, 2), Periods().zeta(-1)
            (zeta(3), -log(2))
        """
        return self.from_constant(nested_sum(indices))

    def one(self) -> Period:
        """
        Return 1.

        EXAMPLES::

            sage: Periods().one()
            1
        """
        return self.from_constant(constants.ONE)

    def zero(self) -> Period:
        """
        Return 0.

        EXAMPLES::

            sage: Periods().zero()
            0
        """
        return self.from_constant({})

    def _an_element_(self) -> Period:
        return self.zeta(3) + self(2)

    def some_elements(self) -> list[Period]:
        """
        Return a few periods, for tests.

        EXAMPLES::

            sage: Periods().some_elements()
            [0, 1, zeta(3) + 2, I*pi]
        """
        return [self.zero(), self.one(), self.an_element(), self.from_constant(constants.I_PI)]
