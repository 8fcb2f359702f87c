"""Linear combinations of words in bar notation."""

from __future__ import annotations

from math import comb, prod
from typing import Any

from sage.categories.tensor import tensor
from sage.modular.multiple_zeta import Multizetas
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.structure.element import Expression, coercion_model, parent

from sage_mpl import limits
from sage_mpl.algebra.sparse import add_entry
from sage_mpl.errors import MPLError, NotIntegrableError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms, name_list
from sage_mpl.hyperlogs.functions.hyperlogarithm import Hyperlogarithm
from sage_mpl.integrands.variables import variable_name
from sage_mpl.moduli import derivatives
from sage_mpl.moduli import word_functions as evaluation
from sage_mpl.moduli.coefficients import (
    as_coefficient,
    common_ring,
    field_of,
    ring_variables,
    sorted_names,
)
from sage_mpl.moduli.conversion import as_hyperlogarithm
from sage_mpl.moduli.forms import LogLetter, sum_text
from sage_mpl.periods.period_ring import Periods
from sage_mpl.words.shuffle import Combination, shuffle_combinations

SHUFFLES = limits.Limit("number of ways to shuffle two words", 2 * 10**6)


def _derivative(coefficient: Any, name: str) -> Any:
    ring = coefficient.parent()
    if name not in ring_variables(ring):
        return ring.zero()
    if isinstance(coefficient, Hyperlogarithm):
        return derivatives.derivative(coefficient, name)
    return coefficient.derivative(ring(name))


def _shown(coefficient: Any) -> Any:
    """Keep a rational multiple zeta value from printing with the empty zeta."""
    if isinstance(coefficient.parent(), Multizetas) and not any(map(len, coefficient.support())):
        return sum(coefficient.coefficients())
    return coefficient


class BarWord(IndexedFreeModuleElement):
    """
    A linear combination of words. The leftmost letter of a word is the last integration.

    EXAMPLES::

        sage: B = BarAlgebra('u, v')
        sage: f = B.bar('u', 'v'); f*B.bar('u')
        2*[u|u|v] + [u|v|u]
        sage: f.coproduct()
        1 # [u|v] + [u] # [v] + [u|v] # 1
        sage: f.antipode()
        [v|u]
    """

    def _words(self) -> Combination:
        return self.monomial_coefficients(copy=False)

    def _text(self, is_latex: bool) -> str:
        words = sorted(self._words(), key=lambda word: (len(word), word))
        show = self.parent()._latex_term if is_latex else self.parent()._repr_term
        return sum_text([(_shown(self._words()[w]), show(w) if w else "") for w in words], is_latex)

    def _repr_(self) -> str:
        return self._text(is_latex=False)

    def _latex_(self) -> str:
        return self._text(is_latex=True)

    def _mul_(self, other: BarWord) -> BarWord:
        SHUFFLES.check(comb(self.weight() + other.weight(), self.weight()))
        product = shuffle_combinations(self._words(), other._words())
        return self.parent()._from_dict(product, remove_zeros=False)

    def _acted_upon_(self, scalar: Any, self_on_left: bool = False) -> BarWord | None:
        # Sage would take any Python object for a coefficient, such as a float or a 1-form.
        if not self.base_ring().has_coerce_map_from(parent(scalar)):
            return None
        scalar = self.parent()._coefficient(scalar)
        return IndexedFreeModuleElement._acted_upon_(self, scalar, self_on_left)

    def __truediv__(self, scalar: Any) -> BarWord:
        if isinstance(scalar, BarWord):
            raise MPLError(f"cannot divide by the word {scalar}")
        scalar = as_coefficient(scalar)
        return self._times(
            ~(Periods()(scalar) if isinstance(scalar.parent(), Multizetas) else scalar)
        )

    def _times(self, scalar: Any) -> BarWord:
        """Multiply without Sage's coercion into ``Hyperlogarithms``, which calls the engine."""
        ring = common_ring(self.base_ring(), scalar.parent())
        if not isinstance(ring, Hyperlogarithms):
            return self * scalar
        return self * self.parent().change_ring(ring)._coefficient(scalar)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Expression):
            other = as_coefficient(other)
        if isinstance(other, Hyperlogarithm):
            names = sorted_names(self._variables() + other.parent().variable_names())
            function = self.hyperlogarithm(names)
            return function == as_hyperlogarithm(other, names)
        try:
            left, right = coercion_model.canonical_coercion(self, other)
        except TypeError:
            return False
        if isinstance(left.base_ring(), Multizetas):  # whose own comparison is slow
            left, right = left.reduced(), right.reduced()
        if left._words() == right._words():
            return True
        difference = left - right
        return difference._has_transcendental_coefficients() and difference._is_zero_function()

    def _has_transcendental_coefficients(self) -> bool:
        functions = (c for c in self._words().values() if isinstance(c, Hyperlogarithm))
        return any(any(words) for function in functions for words, _ in function._terms)

    def _is_zero_function(self) -> bool:
        """Decide by the value, since log(x) as a coefficient is the same function as [dx/x]."""
        is_function = all(isinstance(letter, LogLetter) for letter in self.parent()._letters)
        return is_function and self.is_integrable() and self.hyperlogarithm() == 0

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        words = self._words()
        if not any(words):
            return hash(words.get((), 0))
        letters = self.parent()._letters
        return hash(frozenset(tuple(letters[i] for i in word) for word in words))

    def _variables(self) -> tuple[str, ...]:
        return sorted_names(self.parent()._variables() + ring_variables(self.base_ring()))

    def weight(self) -> int:
        """
        Return the length of the longest word.

        EXAMPLES::

            sage: (BarAlgebra('u, v').bar('u', 'v') + 1).weight()
            2
        """
        return max(map(len, self._words()), default=0)

    def terms(self) -> list[tuple[Any, list[Any]]]:
        """
        Return the pairs ``(c, [P_1, ..., P_k])`` that stand for c*[dlog P_1|...|dlog P_k].

        EXAMPLES::

            sage: B = BarAlgebra(1)
            sage: (x1,), (dx1,) = B.coordinates(), B.differentials()
            sage: B.bar(dx1/x1, dx1/(1 - x1)).terms()
            [(-1, [x1, -x1 + 1])]
        """
        letters, field = self.parent()._log_letters(), field_of(self.parent()._variables())
        if any(letters[i].along for word in self._words() for i in word):
            raise MPLError("a form along one variable is no dlog: apply the symbol map first")
        return [
            (c * prod(letters[i].sign for i in word), [field(letters[i].polynomial) for i in word])
            for word, c in sorted(self._words().items(), key=lambda term: (len(term[0]), term[0]))
        ]

    def lift(self) -> Any:
        """
        Return the same combination in Sage's free algebra.

        EXAMPLES::

            sage: BarAlgebra('u, v').bar('u', 'v', 'v').lift()
            u*v^2
        """
        return self.parent().lift(self)

    def concatenate(self, other: BarWord) -> BarWord:
        """
        Return the concatenation, which is the product of the free algebra.

        EXAMPLES::

            sage: B = BarAlgebra('u, v')
            sage: B.bar('v').concatenate(B.bar('u', 'u') + 2)
            2*[v] + [v|u|u]
        """
        left, right = coercion_model.canonical_coercion(self, other)
        return left.parent().retract(left.lift() * right.lift())

    def reduced(self) -> BarWord:
        """
        Write multiple zeta values in the basis of :class:`Periods`, complete through weight 13.

        EXAMPLES::

            sage: f = Multizeta(3, 2)*BarAlgebra('u').bar('u'); f
            ζ(3,2)*[u]
            sage: f.reduced()
            (9/2*zeta(5) - 2*zeta(2)*zeta(3))*[u]
        """
        if not isinstance(self.base_ring(), Multizetas):
            return self
        return self.parent().change_ring(Periods())(self)

    def is_integrable(self) -> bool:
        """
        Tell whether the iterated integral depends on the homotopy class of the path alone.

        EXAMPLES::

            sage: B = BarAlgebra(3)
            sage: (x1, x2, x3), (dx1, dx2, dx3) = B.coordinates(), B.differentials()
            sage: B.bar(dx3/x3 + dx2/x2, B.d(x2*x3)/(x2*x3 - 1)).is_integrable()
            True
            sage: B.bar(dx3/x3, B.d(x2*x3)/(x2*x3 - 1)).is_integrable()
            False
        """
        self.parent()._log_letters()
        return evaluation.is_integrable(self.reduced()._words(), self.parent()._two_form_vanishes)

    def _require_integrable(self) -> None:
        if not self.is_integrable():
            shown = self if len(self._words()) <= 4 else "the word"
            raise NotIntegrableError(
                f"{shown} is not integrable, so it is no function: "
                "build functions with symbol_map() or from integrable_basis()"
            )

    def differential(self) -> Any:
        """
        Return the differential, which splits off the leftmost letter.

        A coefficient that varies adds its own differential, written in the forms dx/x.

        EXAMPLES::

            sage: B = BarAlgebra(1)
            sage: (x1,), (dx1,) = B.coordinates(), B.differentials()
            sage: B.bar(dx1/x1, dx1/(1 - x1)).differential()
            dx1/x1 # [dx1/(1 - x1)]
            sage: (x1*B.bar(dx1/x1)).differential()
            x1*dx1/x1 # 1 + x1*dx1/x1 # [dx1/x1]
        """
        algebra, ring = self.parent(), self.base_ring()
        terms = {(word[0], word[1:]): c for word, c in self._words().items() if word}
        for name in ring_variables(ring):
            x = field_of([name]).ring().gen()
            for word, c in self._words().items():
                if slope := _derivative(c, name):
                    if LogLetter.of(x) not in algebra._numbers:
                        raise MPLError(f"d{x}/{x} is not a letter here: use derivative()")
                    key = algebra._numbers[LogLetter.of(x)], word
                    add_entry(terms, key, algebra._coefficient(x) * slope)
        return tensor([algebra.forms(), algebra])._from_dict(terms, remove_zeros=False)

    def derivative(self, variable: Any) -> BarWord:
        """
        Return a partial derivative of the function.

        EXAMPLES::

            sage: B = BarAlgebra(1)
            sage: (x1,), (dx1,) = B.coordinates(), B.differentials()
            sage: B.bar(dx1/x1, dx1/(1 - x1)).derivative(x1)
            1/x1*[dx1/(1 - x1)]
        """
        self._require_integrable()
        name, letters = variable_name(variable), self.parent()._log_letters()
        used = {letters[i] for word in self._words() for i in word}
        if any(name in letter.variables and name not in letter.directions for letter in used):
            raise MPLError(f"the letters depend on {name}: apply the symbol map first")
        ring = common_ring(self.base_ring(), field_of(self.parent()._variables()))
        algebra = self.parent().change_ring(ring)
        slopes = [algebra._coefficient(letter.form().components.get(name, 0)) for letter in letters]
        terms: Combination = {}
        for word, c in self._words().items():
            add_entry(terms, word, algebra._coefficient(_derivative(c, name)))
            if word:
                add_entry(terms, word[1:], slopes[word[0]] * algebra._coefficient(c))
        return algebra._from_dict(terms, remove_zeros=False)

    def hyperlogarithm(self, variables: Any = None) -> Any:
        """
        Return the function as an element of :class:`Hyperlogarithms`.

        Each word has the regularised value 0 at the base point 0 < first << second << ... << 1 of
        the ``variables``, which by default are in natural order. On M_{0,n} every order gives the
        same function.

        EXAMPLES::

            sage: B = BarAlgebra(2)
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: f = B.bar(dx1/x1 + dx2/x2, B.d(x1*x2)/(1 - x1*x2)).hyperlogarithm(); f
            dilog(x1*x2)
            sage: f(x1=1/2, x2=1/3).n()
            0.17417956274165...
        """
        self._require_integrable()
        names = self._variables() if variables is None else name_list(variables)
        if missing := set(self._variables()) - set(names):
            raise MPLError(f"{', '.join(sorted_names(missing))} is not among {list(names)}")
        limits.WEIGHT.check(self.weight())
        return evaluation.hyperlogarithm(self.reduced()._words(), self.parent()._letters, names)
