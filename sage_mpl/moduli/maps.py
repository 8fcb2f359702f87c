"""Spaces of letters, and linear maps that are known by their names."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from sage.categories.modules_with_basis import ModulesWithBasis
from sage.categories.tensor import tensor
from sage.combinat.free_module import CombinatorialFreeModule
from sage.modules.with_basis.morphism import ModuleMorphism
from sage.structure.richcmp import op_EQ, op_NE

from sage_mpl.errors import MPLError
from sage_mpl.moduli.forms import Letter, OneForm, letters_of
from sage_mpl.sparse import add_multiple


def numbered_letters(numbers: Mapping[Letter, int], value: Any) -> dict[int, Any]:
    """Write a form in the letters that have ``numbers``."""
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
        return None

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
        category = ModulesWithBasis(domain.base_ring())
        ModuleMorphism.__init__(self, domain, codomain, category=category)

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
        return WordMap(
            f"Identity # {self._name}",
            (self, "after_identity", module),
            tensor([module, self.domain()]),
            tensor([module, self.codomain()]),
            lambda pair: {(pair[0], key): c for key, c in self._image(pair[1]).items()},
        )


def _remake(owner: Any, method: str, *arguments: Any) -> WordMap:
    return getattr(owner, method)(*arguments)
