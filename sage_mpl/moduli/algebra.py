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

from collections.abc import Sequence
from functools import reduce
from math import prod
from typing import Any

from sage.categories.tensor import tensor
from sage.modular.multiple_zeta import Multizetas
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.reading import normalised, variable_name, variable_names
from sage_mpl.hyperlogs.ring import Hyperlogarithms, name_list
from sage_mpl.hyperlogs.series import expand_at_zero
from sage_mpl.moduli import words
from sage_mpl.moduli.coefficients import (
    common_ring,
    field_of,
    narrowed,
    ring_variables,
    sorted_names,
)
from sage_mpl.moduli.element import BarWord
from sage_mpl.moduli.evaluation import TwoForm
from sage_mpl.moduli.fiber import FiberAlgebra, cubical_letters, last_letters
from sage_mpl.moduli.forms import FreeLetter, LogLetter, OneForm, letters_of
from sage_mpl.moduli.hopf import WordAlgebra, algebra_of_letters, checked_weight
from sage_mpl.moduli.maps import WordMap, numbered_letters
from sage_mpl.periods.ring import Periods
from sage_mpl.sparse import add_entry, add_multiple
from sage_mpl.words.shuffle import Combination, Word, shuffle_combinations

BASIS = limits.Limit("dimension of the space of integrable words", 10**5)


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
            integrand = (self * form.components[names[-1]]).hyperlogarithm()
            return algebra.from_hyperlogarithm(integrand.primitive(names[-1]))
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
        target = CubicalAlgebra(names[: len(left)] if rename else left, Multizetas(QQ))
        if ring_variables(self.base_ring()):
            function = self.hyperlogarithm()
            for level, value, _ in approaches:
                function = _regularised_limit(function, names[level - 1], value)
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
    """Read pairs or equations as the names of coordinates with their values."""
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


def _regularised_limit(function: Any, name: str, value: int) -> Any:
    """Expand a hyperlogarithm, since the poles of its coefficients may cancel."""
    if value == 1:
        function = function({name: 1 - SR.symbol(name)})
    others = [other for other in function.parent().variable_names() if other != name]
    function = Hyperlogarithms([name, *others])(function)
    field = function.parent().function_field()
    series = {
        powers: Hyperlogarithms.from_terms(terms, field, others)
        for powers, terms in expand_at_zero(function._terms, field, 1).items()
    }
    if any(c != 0 for (power, _), c in series.items() if power < 0):
        raise MPLError(f"the function has a pole at {name} = {value}")
    return series.get((0, 0), Hyperlogarithms.with_variables(others).zero())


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

    def symbol_map(self) -> WordMap:
        """
        Return Psi, which gives the integrable word of a hyperlogarithm in the last coordinate.

        EXAMPLES::

            sage: B = BarAlgebra(3)
            sage: (x1, x2, x3), (dx1, dx2, dx3) = B.coordinates(), B.differentials()
            sage: B.symbol_map()(B.fiber().bar(dx3/x3, x2*dx3/(1 - x2*x3)))
            [dx2/x2|d(x2*x3)/(1 - x2*x3)] + [dx3/x3|d(x2*x3)/(1 - x2*x3)]
        """
        m, origin = len(self._description), (self, "symbol_map")
        return WordMap("Symbol", origin, self.fiber(), self, lambda word: words.symbol(m, word))

    def shuffle_map(self) -> WordMap:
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

        return WordMap("Shuffle", (self, "shuffle_map"), self._base_and_fiber(), self, on_basis)

    def _splitting(self, name: str, method: str, codomain: Any, split: Any) -> WordMap:
        def on_basis(word: Word) -> dict[Any, int]:
            parts = split(len(self._description), word)
            return {} if parts is None else {parts: 1}

        return WordMap(name, (self, method), self, codomain, on_basis, BarWord._require_integrable)

    def unshuffle_map(self) -> WordMap:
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

    def decomposition_map(self) -> WordMap:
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
        function = normalised(function)
        parameters = sorted_names(set(variable_names(function)) - set(names))
        if clash := set(parameters) & set(self._description):
            raise MPLError(f"{min(clash)} is a coordinate, so it cannot be a parameter too")
        function = Hyperlogarithms.with_variables([*names[::-1], *parameters])(function)
        if not names:
            return self.one() * (_narrowed_function if parameters else narrowed)(function)
        coefficients = _cubical_terms(function, names, [*self._description[::-1], *parameters])
        ring = reduce(common_ring, {c.parent() for c in coefficients.values()}, self.base_ring())
        total: Combination = {}
        for factors, coefficient in coefficients.items():
            add_multiple(total, ring(coefficient), words.symbol_of_product(factors))
        return self.change_ring(ring)._from_dict(total, remove_zeros=False)

    def _from_function(self, value: Any) -> BarWord:
        return self(self.from_hyperlogarithm(value))


def _cubical_terms(function: Any, names: Sequence[str], renamed: list[str]) -> dict[Any, Any]:
    """Return the coefficient of each product of words on the fibres, with new names."""
    lengths = {
        letter: length
        for level in range(1, len(names) + 1)
        for length, letter in enumerate(last_letters(names[:level]))
    }
    ring, images = (
        Hyperlogarithms(list(sorted_names(renamed))),
        list(map(field_of(renamed), renamed)),
    )
    terms: dict[tuple[Word, ...], Any] = {}
    for (polynomial_words, monomial), c in function._terms.items():
        try:
            factors = tuple(tuple(lengths[LogLetter.of(p)] for p in w) for w in polynomial_words)
        except KeyError as error:
            raise MPLError(
                f"the function has the letter {error.args[0].text()}, which is not in Omega_m"
            ) from None
        coefficient = ring(c(*images) * prod(map(words.dlog_sign, factors)))
        constant = Periods().from_constant({monomial: 1})
        add_entry(terms, factors[: len(names)][::-1], coefficient * constant)
    return {factors: _narrowed_function(c) for factors, c in terms.items()}


def _narrowed_function(coefficient: Any) -> Any:
    if coefficient.is_constant():
        return narrowed(coefficient.constant_value())
    (key, rational), *others = coefficient._terms.items()
    return coefficient if others or key[1] else rational


def BarAlgebra(m: Any, name: str = "x", base_ring: Any = QQ) -> Any:
    r"""
    Return the graded Hopf algebra of words, with the shuffle product and deconcatenation.

    INPUT:

    - ``m`` -- the number of cubical coordinates, for the letters Omega_m of M_{0,m+3}; or the names
      of free letters; or a list of 1-forms ``d(P)/P`` and ``dx/(x - r)`` in any variables

    - ``name`` -- the stem of the names of the cubical coordinates

    - ``base_ring`` -- ``QQ``, ``Multizetas(QQ)``, ``Periods()``, rational functions over ``QQ``, or
      ``Hyperlogarithms`` for both constants and functions; arithmetic enlarges it as needed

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
        sage: form = B.d(a + b)/(a + b)
        sage: BarAlgebra([form]).bar(form, form).hyperlogarithm() == log(a + b)^2/2
        True
    """
    if isinstance(m, list | tuple) and any(isinstance(form, OneForm) for form in m):
        return algebra_of_letters((a for form in m for a in letters_of(form)), base_ring)
    if isinstance(m, str | list | tuple):
        return algebra_of_letters(map(FreeLetter, name_list(m)), base_ring)
    if not hasattr(m, "__index__") or isinstance(m, bool | Expression) or m < 0:
        raise MPLError(f"give a number of coordinates, names of letters or 1-forms, not {m}")
    limits.VARIABLES.check(m)
    return CubicalAlgebra(tuple(f"{variable_name(name)}{i}" for i in range(1, m + 1)), base_ring)
