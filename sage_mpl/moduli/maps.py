"""Spaces of letters, and the morphisms between words, which are known by their names."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import combinations_with_replacement
from typing import Any

from sage.categories.algebras import Algebras
from sage.categories.modules_with_basis import ModulesWithBasis
from sage.categories.tensor import tensor
from sage.combinat.free_module import CombinatorialFreeModule
from sage.modules.with_basis.morphism import ModuleMorphism
from sage.structure.richcmp import op_EQ, op_NE

from sage_mpl.algebra.sparse import add_multiple
from sage_mpl.errors import MPLError, NotIntegrableError
from sage_mpl.moduli.forms import Letter, OneForm, letters_of


def numbered_letters(numbers: Mapping[Letter, int], value: Any) -> dict[int, Any]:
    """
    Write a form in the letters that have ``numbers``.

    EXAMPLES::

        sage: from sage_mpl.moduli.maps import numbered_letters
        sage: B = BarAlgebra(1); omega0, omega1 = B.letters()
        sage: numbered_letters(B._numbers, 3*omega1)
        {1: 3}
    """
    combination = letters_of(value)
    if not combination.keys() <= numbers.keys():
        known = ", ".join(letter.text() for letter in numbers)
        raise MPLError(f"{value} is not a combination of the letters {known}")
    return {numbers[letter]: c for letter, c in combination.items()}


class FormSpace(CombinatorialFreeModule):
    """
    The span of some letters, such as the space A_m of the forms in Omega_m.

    EXAMPLES::

        sage: B = BarAlgebra(1)
        sage: (x1,), (dx1,) = B.coordinates(), B.differentials()
        sage: A = B.forms(); A
        Span of dx1/x1, dx1/(1 - x1) over Rational Field
        sage: A(dx1/(x1*(x1 - 1)))
        -dx1/x1 - dx1/(1 - x1)
    """

    def __init__(self, letters: tuple[Letter, ...], base_ring: Any) -> None:
        self._letters = letters
        CombinatorialFreeModule.__init__(self, base_ring, tuple(range(len(letters))))

    @staticmethod
    def __classcall_private__(cls: Any, letters: tuple[Letter, ...], base_ring: Any) -> Any:
        return super(CombinatorialFreeModule, cls).__classcall__(cls, letters, base_ring)

    def _repr_(self) -> str:
        letters = ", ".join(letter.text() for letter in self._letters) or "no form"
        return f"Span of {letters} over {self.base_ring()}"

    def _repr_term(self, number: int) -> str:
        return self._letters[number].text()

    def _latex_term(self, number: int) -> str:
        return self._letters[number].text(is_latex=True)

    def construction(self) -> None:
        """
        Return ``None``, since no functor builds this space from its coefficients.

        EXAMPLES::

            sage: BarAlgebra(1).forms().construction() is None
            True
        """
        return

    def _element_constructor_(self, value: Any) -> Any:
        if not isinstance(value, OneForm):
            return CombinatorialFreeModule._element_constructor_(self, value)
        numbers = {letter: i for i, letter in enumerate(self._letters)}
        return self._from_dict(numbered_letters(numbers, value), coerce=True)


class WordMap(ModuleMorphism):
    """
    A linear map between spaces of words. Maps compose with ``*``.

    EXAMPLES::

        sage: B = BarAlgebra(2)
        sage: B.symbol_map()
        Symbol morphism:
          From: Algebra of hyperlogarithms in x2 on the fibre over (x1) over Rational Field
          To:   Bar algebra of M_{0,5} in (x1, x2) over Rational Field
        sage: h = B.fiber().an_element()
        sage: (B.unshuffle_map() * B.symbol_map())(h) == tensor([BarAlgebra(1).one(), h])
        True
    """

    def __init__(
        self,
        name: str,
        origin: tuple[Any, ...],
        domain: Any,
        codomain: Any,
        on_basis: Callable[[Any], Mapping[Any, Any]],
        check: Callable[[Any], None] | None = None,
    ) -> None:
        """``origin`` is an object, the name of its method that made the map, and the arguments."""
        self._name, self._origin, self._image, self._check = name, origin, on_basis, check
        ModuleMorphism.__init__(
            self, domain, codomain, category=self._structure(domain.base_ring())
        )

    @staticmethod
    def _structure(ring: Any) -> Any:
        """Return the category whose structure the map preserves."""
        return ModulesWithBasis(ring)

    def _repr_type(self) -> str:
        return self._name

    def __reduce__(self) -> tuple[Any, ...]:
        return _remake, self._origin

    def _richcmp_(self, other: Any, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (isinstance(other, WordMap) and self._origin == other._origin) == (op == op_EQ)

    def __hash__(self) -> int:
        return hash(self._origin)

    def __bool__(self) -> bool:
        return True

    def _call_(self, element: Any) -> Any:
        if self._check:
            self._check(element)
        image: dict[Any, Any] = {}
        for key, coefficient in element.monomial_coefficients(copy=False).items():
            add_multiple(image, coefficient, self._image(key))
        return self.codomain()._from_dict(image, remove_zeros=False)

    def _samples(self, tester: Any) -> list[Any]:
        """Return those of the tester's elements on which the map is defined."""
        samples = []
        for element in tester.some_elements(self.domain().some_elements()):
            with suppress(NotIntegrableError):
                self(element)
                samples.append(element)
        return samples

    def _test_linearity(self, **options: Any) -> None:
        tester = self._tester(**options)
        for f, g in combinations_with_replacement(self._samples(tester), 2):
            tester.assertEqual(self(f - 3 * g), self(f) - 3 * self(g))

    def after_identity(self, module: Any) -> WordMap:
        """
        Return the tensor product of the identity of ``module`` with this map.

        EXAMPLES::

            sage: B = BarAlgebra(2); F, Psi = B.fiber(), B.symbol_map()
            sage: left = Psi.after_identity(B.forms()) * F.total_connection()
            sage: right = B.differential_map() * Psi
            sage: all(left(h) == right(h) for h in F.basis(3))
            True
        """
        if self._check or any(
            hasattr(m, "_sets") for m in (module, self.domain(), self.codomain())
        ):
            raise MPLError("only a map between spaces that are not tensor products is extended")
        keeps_products = isinstance(self, AlgebraMap) and hasattr(module, "shuffle_algebra")
        return (AlgebraMap if keeps_products else WordMap)(
            f"Identity # {self._name}",
            (self, "after_identity", module),
            tensor([module, self.domain()]),
            tensor([module, self.codomain()]),
            lambda pair: {(pair[0], key): c for key, c in self._image(pair[1]).items()},
        )


class AlgebraMap(WordMap):
    """
    An injective morphism of graded algebras of words.

    EXAMPLES::

        sage: B = BarAlgebra(2); F, Psi = B.fiber(), B.symbol_map()
        sage: Psi.category_for().is_subcategory(Algebras(QQ))
        True
        sage: a, b, c = F.gens()
        sage: Psi(a*c) == Psi(a)*Psi(c)
        True
        sage: TestSuite(Psi).run()
    """

    @staticmethod
    def _structure(ring: Any) -> Any:
        return Algebras(ring).WithBasis()

    def is_injective(self) -> bool:
        """
        Return ``True``. For Phi, this is about the integrable words, which alone it takes.

        EXAMPLES::

            sage: BarAlgebra(2).symbol_map().is_injective()
            True
        """
        return True

    def _test_one(self, **options: Any) -> None:
        self._tester(**options).assertEqual(self(self.domain().one()), self.codomain().one())

    def _test_products(self, **options: Any) -> None:
        tester = self._tester(**options)
        for f, g in combinations_with_replacement(self._samples(tester), 2):
            tester.assertEqual(self(f * g), self(f) * self(g))

    def _test_weights(self, **options: Any) -> None:
        tester = self._tester(**options)
        for f in self._samples(tester):
            tester.assertEqual(_weights(self(f)), _weights(f))


def _weights(element: Any) -> set[int]:
    return set(map(element.parent().degree_on_basis, element.monomial_coefficients()))


def _remake(owner: Any, method: str, *arguments: Any) -> WordMap:
    return getattr(owner, method)(*arguments)
