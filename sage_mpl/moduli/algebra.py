r"""
The bar algebra of M_{0,n}, for n = m + 3.

Its letters are the forms Omega_m in the cubical coordinates x_1, ..., x_m: the dx_i/x_i, and
dp/(1 - p) for each product p of consecutive coordinates. Words are integrated from the right, and
from the origin, where their regularised value is 0. The integrable words are the functions
V(Omega_m).

EXAMPLES::

    sage: B = BarAlgebra(2)
    sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
    sage: f = B.symbol_map()(B.fiber().bar(dx2/x2, x1*dx2/(1 - x1*x2))); f
    [dx1/x1|d(x1*x2)/(1 - x1*x2)] + [dx2/x2|d(x1*x2)/(1 - x1*x2)]
    sage: f.hyperlogarithm()
    dilog(x1*x2)
    sage: f.multiple_limit([(x2, 1), (x1, 1)])
    ζ(2)
"""

from __future__ import annotations

from functools import reduce
from typing import Any

from sage.categories.tensor import tensor
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from sage_mpl import limits
from sage_mpl.algebra.sparse import add_multiple
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import name_list
from sage_mpl.integrands.variables import variable_name
from sage_mpl.moduli import word_calculus as words
from sage_mpl.moduli.coefficients import (
    common_ring,
    field_of,
)
from sage_mpl.moduli.cubical_word import CubicalWord
from sage_mpl.moduli.cubical_word import limit_points as limit_points
from sage_mpl.moduli.element import BarWord
from sage_mpl.moduli.fiber import FiberAlgebra, cubical_letters
from sage_mpl.moduli.fiber_products import fiber_products
from sage_mpl.moduli.forms import FreeLetter, LogLetter, OneForm, letters_of
from sage_mpl.moduli.hopf import WordAlgebra, algebra_of_letters
from sage_mpl.moduli.maps import AlgebraMap, numbered_letters
from sage_mpl.moduli.word_functions import TwoForm
from sage_mpl.moduli.word_space import checked_weight
from sage_mpl.words.shuffle import Combination, Word, shuffle_combinations

BASIS = limits.Limit("dimension of the space of integrable words", 10**5)


class CubicalAlgebra(WordAlgebra):
    """
    The words in Omega_m. See :func:`BarAlgebra`.

    EXAMPLES::

        sage: BarAlgebra(1).letters()
        [dx1/x1, -dx1/(x1 - 1)]
    """

    Element = CubicalWord

    def _make_letters(self) -> tuple[LogLetter, ...]:
        return cubical_letters(self._description)

    def _letter_names(self) -> list[str]:
        pairs = map(words.level_and_length, range(len(self._letters)))
        return [f"w{b - length + 1}_{b}" if length else f"w{b}" for b, length in pairs]

    def _names_are_positions(self) -> bool:
        return False

    def _two_form_vanishes(self, two_form: TwoForm) -> bool:
        reduced: TwoForm = {}
        for pair, coefficient in two_form.items():
            add_multiple(reduced, coefficient, words.wedge(*pair))
        return not reduced

    def _repr_(self) -> str:
        space = f"M_{{0,{len(self._description) + 3}}} in ({', '.join(self._description)})"
        return f"Bar algebra of {space} over {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"B(\Omega_{{{len(self._description)}}})"

    def some_elements(self) -> list[BarWord]:
        """
        Return the elements that ``TestSuite`` tries. The last one is a function of weight 2.

        EXAMPLES::

            sage: BarAlgebra(2).some_elements()[-1]
            [dx1/x1|d(x1*x2)/(1 - x1*x2)] + [dx2/x2|d(x1*x2)/(1 - x1*x2)]
        """
        m = len(self._description)
        functions = [self._from_dict(dict(words.symbol(m, (0, m))), coerce=True)] if m else []
        return [*super().some_elements(), *functions]

    def coordinates(self) -> tuple[Any, ...]:
        """
        Return the cubical coordinates, as rational functions.

        EXAMPLES::

            sage: BarAlgebra(3, 'y').coordinates()
            (y1, y2, y3)
        """
        return tuple(map(field_of(self._description), self._description))

    def differentials(self) -> tuple[OneForm, ...]:
        """
        Return the differentials of the coordinates.

        EXAMPLES::

            sage: BarAlgebra(3).differentials()
            (dx1, dx2, dx3)
        """
        return tuple(map(self.d, self.coordinates()))

    def fiber(self) -> FiberAlgebra:
        """
        Return the algebra of hyperlogarithms in the last coordinate.

        EXAMPLES::

            sage: BarAlgebra(2).fiber()
            Algebra of hyperlogarithms in x2 on the fibre over (x1) over Rational Field
        """
        if not self._description:
            raise MPLError("M_{0,3} is a point, so it has no fibre")
        return FiberAlgebra(self._description, self.base_ring())

    def _base_and_fiber(self) -> Any:
        return tensor([CubicalAlgebra(self._description[:-1], self.base_ring()), self.fiber()])

    def arnold_equation(self, left: OneForm, right: OneForm) -> list[tuple[Any, Any]]:
        """
        Return pairs (alpha, omega) whose wedges add up to the wedge of two forms of Omega_m.

        In each pair, alpha involves only coordinates before the last one of omega.

        EXAMPLES::

            sage: B = BarAlgebra(2)
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: B.arnold_equation(dx2/(1 - x2), B.d(x1*x2)/(1 - x1*x2))
            [(-dx1/(1 - x1), dx2/(1 - x2)), (dx1/x1 + dx1/(1 - x1), d(x1*x2)/(1 - x1*x2))]
        """
        forms, total = self.forms(), dict[tuple[int, int], Any]()
        for i, a in numbered_letters(self._numbers, left).items():
            for j, b in numbered_letters(self._numbers, right).items():
                add_multiple(total, a * b, words.wedge(i, j))
        return [
            (
                forms._from_dict({i: c for (i, k), c in total.items() if k == j}, coerce=True),
                forms.monomial(j),
            )
            for j in sorted({j for _, j in total})
        ]

    def symbol_map(self) -> AlgebraMap:
        """
        Return Psi, which gives the integrable word of a hyperlogarithm in the last coordinate.

        EXAMPLES::

            sage: B = BarAlgebra(3)
            sage: (x1, x2, x3), (dx1, dx2, dx3) = B.coordinates(), B.differentials()
            sage: B.symbol_map()(B.fiber().bar(dx3/x3, x2*dx3/(1 - x2*x3)))
            [dx2/x2|d(x2*x3)/(1 - x2*x3)] + [dx3/x3|d(x2*x3)/(1 - x2*x3)]
        """
        m, origin = len(self._description), (self, "symbol_map")
        return AlgebraMap("Symbol", origin, self.fiber(), self, lambda word: words.symbol(m, word))

    def shuffle_map(self) -> AlgebraMap:
        """
        Return mu(id # Psi), which multiplies a word on the base with a hyperlogarithm.

        EXAMPLES::

            sage: B = BarAlgebra(2); f = B.integrable_basis(3)[30]
            sage: (B.shuffle_map() * B.unshuffle_map())(f) == f
            True
        """
        m = len(self._description)

        def on_basis(pair: tuple[Word, Word]) -> Combination:
            return shuffle_combinations({pair[0]: 1}, words.symbol(m, pair[1]))

        return AlgebraMap("Shuffle", (self, "shuffle_map"), self._base_and_fiber(), self, on_basis)

    def _splitting(self, name: str, method: str, codomain: Any, split: Any) -> AlgebraMap:
        def on_basis(word: Word) -> dict[Any, int]:
            parts = split(len(self._description), word)
            return {} if parts is None else {parts: 1}

        return AlgebraMap(
            name, (self, method), self, codomain, on_basis, BarWord._require_integrable
        )

    def unshuffle_map(self) -> AlgebraMap:
        """
        Return Phi, the inverse of :meth:`shuffle_map` on integrable words.

        EXAMPLES::

            sage: B = BarAlgebra(2)
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: B.unshuffle_map()(B.bar(dx1/x1)*B.bar(B.d(x1*x2)/(1 - x1*x2)))
            [dx1/x1] # [x1*dx2/(1 - x1*x2)]
        """
        return self._splitting(
            "Unshuffle", "unshuffle_map", self._base_and_fiber(), words.unshuffle
        )

    def decomposition_map(self) -> AlgebraMap:
        """
        Return the map that writes a function in products of hyperlogarithms in x_1, ..., x_m.

        EXAMPLES::

            sage: B = BarAlgebra(3)
            sage: (x1, x2, x3), (dx1, dx2, dx3) = B.coordinates(), B.differentials()
            sage: B.decomposition_map()(B.bar(dx1/x1)*B.bar(B.d(x2*x3)/(1 - x2*x3)))
            [dx1/x1] # 1 # [x2*dx3/(1 - x2*x3)]
        """
        names, ring = self._description, self.base_ring()
        fibers = [*(FiberAlgebra(names[:k], ring) for k in range(1, len(names))), self.fiber()]
        return self._splitting(
            "Decomposition", "decomposition_map", tensor(fibers), words.decompose
        )

    def integrable_basis(self, weight: int) -> list[CubicalWord]:
        """
        Return a basis of the integrable words of exactly this weight.

        EXAMPLES::

            sage: [len(BarAlgebra(2).integrable_basis(weight)) for weight in range(4)]
            [1, 5, 19, 65]
        """
        m, dimensions = len(self._description), [1] + [0] * checked_weight(weight)
        for level in range(1, m + 1):
            for w in range(1, weight + 1):
                dimensions[w] += (level + 1) * dimensions[w - 1]
        BASIS.check(dimensions[-1])
        symbols = map(words.symbol_of_product, words.basis_factors(m, int(weight)))
        return [self._from_dict(symbol, coerce=True) for symbol in symbols]

    def from_hyperlogarithm(self, function: Any, variables: Any = None) -> CubicalWord:
        """
        Return the integrable word of a function, with a larger ring of coefficients if need be.

        ``variables`` are the function's own names for the coordinates, if they differ.

        EXAMPLES::

            sage: B = BarAlgebra(2); x1, x2 = var('x1 x2')
            sage: B(dilog(x1*x2))
            [dx1/x1|d(x1*x2)/(1 - x1*x2)] + [dx2/x2|d(x1*x2)/(1 - x1*x2)]
            sage: B.from_hyperlogarithm(dilog(1 - x1))
            ζ(2) + [dx1/(1 - x1)|dx1/x1]
        """
        names = self._description if variables is None else name_list(variables)
        if len(names) != len(self._description):
            raise MPLError(f"give {len(self._description)} variables, not {list(names)}")
        coefficients = fiber_products(function, names, self._description)
        ring = reduce(common_ring, {c.parent() for c in coefficients.values()}, self.base_ring())
        algebra = self.change_ring(ring)
        total: Combination = {}
        for factors, coefficient in coefficients.items():
            add_multiple(total, algebra._coefficient(coefficient), words.symbol_of_product(factors))
        return algebra._from_dict(total, remove_zeros=False)

    def _from_function(self, value: Any) -> BarWord:
        return self(self.from_hyperlogarithm(value))


def BarAlgebra(m: Any = None, name: str = "x", base_ring: Any = QQ, names: Any = None) -> Any:
    r"""
    Return the graded Hopf algebra of words, with the shuffle product and deconcatenation.

    INPUT:

    - ``m`` -- the number of cubical coordinates, for the letters Omega_m of M_{0,m+3}; or the names
      of free letters; or a list of 1-forms ``d(P)/P`` and ``dx/(x - r)`` in any variables

    - ``name`` -- the stem of the names of the cubical coordinates

    - ``base_ring`` -- ``QQ``, ``Multizetas(QQ)``, ``Periods()``, rational functions over ``QQ``, or
      ``Hyperlogarithms`` for both constants and functions; arithmetic enlarges it as needed

    - ``names`` -- free letters in place of ``m``; they keep their order, while those in ``m`` are
      sorted

    EXAMPLES::

        sage: B = BarAlgebra(3); B
        Bar algebra of M_{0,6} in (x1, x2, x3) over Rational Field
        sage: (x1, x2, x3), (dx1, dx2, dx3) = B.coordinates(), B.differentials()
        sage: B.bar(dx1/x1)*B.bar(dx3/(1 - x3))
        [dx1/x1|dx3/(1 - x3)] + [dx3/(1 - x3)|dx1/x1]
        sage: Multizeta(2)*B.bar(dx1/x1)/x2
        zeta(2)/x2*[dx1/x1]

    Free letters, and other logarithmic forms::

        sage: a, b = var('a b')
        sage: BarAlgebra([a, b]).bar(3*a, 2*b)
        6*[a|b]
        sage: W.<v, u> = BarAlgebra()
        sage: u.concatenate(v)
        [u|v]
        sage: form = B.d(a + b)/(a + b)
        sage: BarAlgebra([form]).bar(form, form).hyperlogarithm() == log(a + b)^2/2
        True
    """
    if names is not None:
        if m is not None:
            raise MPLError(
                "names make free letters, as in B.<u, v> = BarAlgebra(); "
                "otherwise use gens() or coordinates()"
            )
        return WordAlgebra(tuple(map(FreeLetter, name_list(names))), base_ring)
    if isinstance(m, list | tuple) and any(isinstance(form, OneForm) for form in m):
        return algebra_of_letters((a for form in m for a in letters_of(form)), base_ring)
    if isinstance(m, str | list | tuple):
        return algebra_of_letters(map(FreeLetter, name_list(m)), base_ring)
    if not hasattr(m, "__index__") or isinstance(m, bool | Expression) or m < 0:
        raise MPLError(f"give a number of coordinates, names of letters or 1-forms, not {m}")
    limits.VARIABLES.check(m)
    return CubicalAlgebra(tuple(f"{variable_name(name)}{i}" for i in range(1, m + 1)), base_ring)
