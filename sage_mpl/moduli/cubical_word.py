"""The primitives and limits of functions on M_{0,n}."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.modular.multiple_zeta import Multizetas
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from sage_mpl import limits
from sage_mpl.algebra.sparse import add_multiple
from sage_mpl.errors import MPLError
from sage_mpl.integrands.variables import variable_name
from sage_mpl.moduli import derivatives
from sage_mpl.moduli import word_calculus as words
from sage_mpl.moduli.boundary_values import regularised_limit
from sage_mpl.moduli.coefficients import (
    ring_variables,
)
from sage_mpl.moduli.element import BarWord
from sage_mpl.moduli.forms import OneForm
from sage_mpl.moduli.maps import numbered_letters
from sage_mpl.periods.period_ring import Periods
from sage_mpl.words.shuffle import Combination


class CubicalWord(BarWord):
    """
    A combination of words in Omega_m.

    EXAMPLES::

        sage: B = BarAlgebra(1)
        sage: (x1,), (dx1,) = B.coordinates(), B.differentials()
        sage: B.bar(dx1/(1 - x1)).primitive(dx1/x1).limit(x1, 1)
        ζ(2)
    """

    def primitive(self, form: OneForm) -> CubicalWord:
        """
        Return the integral of a form on the fibre times this function, from x_m = 0.

        EXAMPLES::

            sage: B = BarAlgebra(2)
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: B.bar(B.d(x1*x2)/(1 - x1*x2)).primitive(dx2/x2)
            [dx1/x1|d(x1*x2)/(1 - x1*x2)] + [dx2/x2|d(x1*x2)/(1 - x1*x2)]
        """
        algebra, names = self.parent(), self.parent()._description
        lengths = numbered_letters(algebra.fiber()._numbers, form)
        self._require_integrable()
        limits.WEIGHT.check(self.weight() + 1)
        if lengths and names[-1] in ring_variables(self.base_ring()):
            integrand = self._times(form.components[names[-1]]).hyperlogarithm()
            return algebra.from_hyperlogarithm(derivatives.primitive(integrand, names[-1]))
        total: Combination = {}
        for length, c in lengths.items():
            add_multiple(total, c, words.primitive(len(names), length, self._words()))
        return algebra._from_dict(total, remove_zeros=False)

    def limit(self, coordinate: Any, value: int, rename: bool = True) -> Any:
        """
        Return the regularised limit at 0 or 1, which drops the powers of the singular logarithm.

        The later coordinates take the names of those before them, unless ``rename`` is false.

        EXAMPLES::

            sage: B = BarAlgebra(2)
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: f = B.symbol_map()(B.fiber().bar(dx2/(1 - x2), x1*dx2/(1 - x1*x2)))
            sage: f.limit(x2, 1)
            -[dx1/x1|dx1/(1 - x1)] - [dx1/(1 - x1)|dx1/(1 - x1)]
            sage: f.limit(x1, 1), f.limit(x1, 1, rename=False)
            ([dx1/(1 - x1)|dx1/(1 - x1)], [dx2/(1 - x2)|dx2/(1 - x2)])
        """
        return self.multiple_limit([(coordinate, value)], rename)

    def multiple_limit(self, points: Sequence[Any], rename: bool = True) -> Any:
        """
        Take regularised limits from left to right, given as pairs or as equations.

        All coordinates go by their present names. Once none is left, the result is a number.

        EXAMPLES::

            sage: B = BarAlgebra(2)
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: f = B.symbol_map()(B.fiber().bar(dx2/(1 - x2), x1*dx2/(1 - x1*x2)))
            sage: f.multiple_limit([(x2, 1), (x1, 1)]), f.multiple_limit([(x1, 1), (x2, 1)])
            (-ζ(2), 0)
        """
        names = self.parent()._description
        approaches = _approaches(names, points)
        self._require_integrable()
        limits.WEIGHT.check(self.weight())
        gone = {approach.level for approach in approaches}
        left = tuple(name for level, name in enumerate(names, 1) if level not in gone)
        target = self.parent()._with(names[: len(left)] if rename else left, Multizetas(QQ))
        if ring_variables(self.base_ring()):
            function = self.hyperlogarithm()
            for level, value, _ in approaches:
                function = regularised_limit(function, names[level - 1], value)
            result = target.from_hyperlogarithm(function, left)
        else:
            constants = {word: Periods()(c)._constant for word, c in self._words().items()}
            limit = words.multiple_limit(constants, approaches)
            periods = {word: Periods().from_constant(c) for word, c in limit.items()}
            if self.base_ring() is Periods():
                result = target.change_ring(Periods())._from_dict(periods)
            else:
                zetas = {word: period.multizeta() for word, period in periods.items()}
                result = target._from_dict(zetas, remove_zeros=False)
        return result if left else result._words().get((), result.base_ring().zero())


def limit_points(points: Sequence[Any]) -> list[tuple[str, Any]]:
    """
    Read pairs or equations as the names of coordinates with their values.

    EXAMPLES::

        sage: from sage_mpl.moduli.cubical_word import limit_points
        sage: limit_points([x == 1, ('y', 0)])
        [('x', 1), ('y', 0)]
    """
    pairs = [p.operands() if isinstance(p, Expression) and p.is_relational() else p for p in points]
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
        raise MPLError(f"give each limit as a pair (coordinate, value), not as in {points}")
    return [(variable_name(coordinate), value) for coordinate, value in pairs]


def _approaches(names: Sequence[str], points: Sequence[Any]) -> list[words.Approach]:
    approaches: list[words.Approach] = []
    for name, value in limit_points(points):
        if name not in names or any(names[earlier.level - 1] == name for earlier in approaches):
            raise MPLError(f"{name} is not among the coordinates {list(names)}, or is repeated")
        if value not in (0, 1):
            raise MPLError(f"limits are taken at 0 or 1: for {value}, use hyperlogarithm()")
        approaches.append(words.Approach(names.index(name) + 1, int(value)))
    return approaches
