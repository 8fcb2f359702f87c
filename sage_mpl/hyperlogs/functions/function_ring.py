r"""
Rings of hyperlogarithms.

An element is a sum of rational functions times periods times one word in each variable. This
fibration basis is linearly independent, so functional equations reduce to 0.

EXAMPLES::

    sage: y = var('y')
    sage: H = Hyperlogarithms(['x', 'y'])
    sage: H(dilog(x/(1 - y)) + dilog(y/(1 - x)) - dilog(x*y/((1 - x)*(1 - y))))
    dilog(x) + dilog(y) + log(-x + 1)*log(-y + 1)

A function is the one that its formula gives for 0 < x << y << 1, continued analytically. Past
a branch point of the formula, this need not be the formula's principal value.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.algebra.algebraic_numbers import from_sage
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.sage_polynomials import function_field
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.hyperlogarithm import Hyperlogarithm
from sage_mpl.hyperlogs.functions.operands import FunctionRing, rational_function_names
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.hyperlogs.normal_form.terms import constant_terms, moved_terms
from sage_mpl.hyperlogs.values.continuation import converted_terms
from sage_mpl.integrands.reader import Reader
from sage_mpl.integrands.variables import natural_order, normalised, variable_name
from sage_mpl.periods.elements.precise_expression import function_behind
from sage_mpl.periods.period_ring import Period, Periods


def name_list(variables: Any) -> tuple[str, ...]:
    """Return the names of some distinct variables, which may be given as one text."""
    if isinstance(variables, str):
        variables = variables.replace(",", " ").split()
    elif not isinstance(variables, list | tuple):
        variables = [variables]
    names = tuple(map(variable_name, variables))
    if repeated := [name for name in names if names.count(name) > 1]:
        raise MPLError(f"the variable {repeated[0]} is repeated")
    limits.VARIABLES.check(len(names))
    return names


def _is_subsequence(part: Sequence[str], whole: Sequence[str]) -> bool:
    return list(part) == [name for name in whole if name in part]


class Hyperlogarithms(FunctionRing):
    """
    The exact ring of hyperlogarithms in some variables, whose order fixes the normal form.

    EXAMPLES::

        sage: H = Hyperlogarithms(['x']); H
        Ring of hyperlogarithms in x
        sage: H(dilog(-1/x))
        -dilog(-x) - 1/2*log(x)^2 - zeta(2)
        sage: H(polylog(3, x^2)) == 4*H(polylog(3, x) + polylog(3, -x))
        True
    """

    Element = Hyperlogarithm

    @staticmethod
    def __classcall_private__(cls: Any, variables: Any = (), names: Any = ()) -> Any:
        if not (names := name_list(names or variables)):
            raise MPLError("a ring of hyperlogarithms needs a variable: Periods() has none")
        return UniqueRepresentation.__classcall__(cls, names)

    def __init__(self, names: Sequence[str]) -> None:
        self._field = function_field(names)
        super().__init__(names)

    def _repr_(self) -> str:
        return f"Ring of hyperlogarithms in {', '.join(self.variable_names())}"

    def _latex_(self) -> str:
        return rf"\mathcal{{H}}({', '.join(self.latex_variable_names())})"

    def function_field(self) -> Any:
        """
        Return the field of the rational coefficients.

        EXAMPLES::

            sage: Hyperlogarithms('x').function_field()
            Fraction Field of Multivariate Polynomial Ring in x over Rational Field
        """
        return self._field

    @staticmethod
    def with_variables(names: Sequence[str]) -> Any:
        """
        Return the ring in these variables, which for none is the ring of periods.

        EXAMPLES::

            sage: Hyperlogarithms.with_variables([])
            Ring of periods
        """
        return Hyperlogarithms(list(names)) if names else Periods()

    @staticmethod
    def from_terms(terms: Terms, field: Any, names: Sequence[str]) -> Any:
        """
        Return the element with internal terms over ``field``, in which only ``names`` occur.

        EXAMPLES::

            sage: H = Hyperlogarithms('x, y')
            sage: H.from_terms(H(log(x))._terms, H.function_field(), ['x']).parent()
            Ring of hyperlogarithms in x
        """
        if not names:
            return Periods().from_constant({m: from_sage(c) for (_, m), c in terms.items()})
        ring = Hyperlogarithms(list(names))
        same = field is ring._field
        return ring.element_class(ring, terms if same else moved_terms(terms, field, ring._field))

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, Hyperlogarithms):
            return _is_subsequence(other.variable_names(), self.variable_names())
        return bool(Periods().has_coerce_map_from(other) or self._field.has_coerce_map_from(other))

    def _pushout_(self, other: Any) -> Any:
        own = self.variable_names()
        if set(own) & set(names := rational_function_names(other)):
            # Polynomials over this ring would have a second variable of the same name.
            return Hyperlogarithms([*own, *(name for name in names if name not in own)])
        if not isinstance(other, Hyperlogarithms):
            return super()._pushout_(other)
        theirs = other.variable_names()
        for union in (
            sorted({*own, *theirs}, key=natural_order),
            list(dict.fromkeys(own + theirs)),
        ):
            if _is_subsequence(own, union) and _is_subsequence(theirs, union):
                return Hyperlogarithms(union)
        return None

    def _element_constructor_(self, value: Any) -> Hyperlogarithm:
        function = function_behind(value)
        if function is not None and self.has_coerce_map_from(function.parent()):
            value = function
        value, names = normalised(value), self.variable_names()
        if isinstance(value, Period):
            return self.element_class(self, constant_terms(value._constant, self._field))
        if isinstance(value, Hyperlogarithm) and self.has_coerce_map_from(value.parent()):
            return self.from_terms(value._terms, value._field, names)
        if self._field.has_coerce_map_from(value.parent()):  # coercion must not need the engine
            return self.one()._lmul_(self._field(value))
        expression = Reader(Alphabet(names))(value)
        return self.element_class(self, converted_terms(expression, self._field))

    def gens(self) -> tuple[Hyperlogarithm, ...]:
        """
        Return the variables.

        EXAMPLES::

            sage: H.<s, t> = Hyperlogarithms()
            sage: H.gens()
            (s, t)
        """
        return tuple(map(self, self._field.gens()))

    def gen(self, index: int = 0) -> Hyperlogarithm:
        """
        Return a variable.

        EXAMPLES::

            sage: Hyperlogarithms('s, t').gen(1)
            t
        """
        return self.gens()[index]

    def ngens(self) -> int:
        """
        Return the number of variables.

        EXAMPLES::

            sage: Hyperlogarithms('s, t').ngens()
            2
        """
        return len(self.variable_names())

    def one(self) -> Hyperlogarithm:
        """
        Return 1.

        EXAMPLES::

            sage: Hyperlogarithms('x').one()
            1
        """
        return self(Periods().one())

    def zero(self) -> Hyperlogarithm:
        """
        Return 0.

        EXAMPLES::

            sage: Hyperlogarithms('x').zero()
            0
        """
        return self.element_class(self, {})

    def _an_element_(self) -> Hyperlogarithm:
        return self((SR.symbol(self.variable_names()[0]) + 1).log())

    def some_elements(self) -> list[Hyperlogarithm]:
        """
        Return a few functions, for tests.

        EXAMPLES::

            sage: Hyperlogarithms('x').some_elements()[:3]
            [0, 1, x]
        """
        return [self.zero(), self.one(), self.gen(), self.an_element() * Periods().an_element()]


Periods.function_rings = Hyperlogarithms
