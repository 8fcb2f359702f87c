"""Tensor products of algebras of words, with the Hopf structure that Sage leaves out."""

from __future__ import annotations

from itertools import product
from typing import Any

from sage.categories.category import Category
from sage.categories.hopf_algebras import HopfAlgebras
from sage.categories.modules_with_basis import ModulesWithBasis
from sage.categories.tensor import tensor

from sage_mpl.moduli.homsets import algebra_homset
from sage_mpl.moduli.word_space import WordSpace
from sage_mpl.words.shuffle import Word


def word_tensor(*parents: Any, **options: Any) -> Any:
    """
    Serve as the method ``tensor`` of algebras of words and of their tensor products.

    The result is Sage's own parent, which pickles refer to. Only its category is refined.

    EXAMPLES::

        sage: B = BarAlgebra('u, v')
        sage: tensor([tensor([B, B]), B]) is tensor([B, B, B])
        True
    """
    factors = [factor for parent in parents for factor in getattr(parent, "_sets", [parent])]
    ring = parents[0].base_ring()
    are_words = all(isinstance(f, WordSpace) and f.base_ring() is ring for f in factors)
    if not are_words or options.get("constructor", tensor) is not tensor:
        return ModulesWithBasis.ParentMethods.tensor(*parents, **options)
    result = ModulesWithBasis.ParentMethods.tensor(*factors)
    result._refine_category_(WordTensors(ring))
    return result


class WordTensors(Category):
    """
    The category of the tensor products of algebras of words, such as the codomain of Phi.

    EXAMPLES::

        sage: B = BarAlgebra('u, v'); u, v = B.gens()
        sage: tensor([u, v]) * tensor([u, B.one()])
        2*[u|u] # [v]
    """

    def __init__(self, ring: Any) -> None:
        self._ring = ring
        Category.__init__(self)

    def _repr_object_names(self) -> str:
        return f"tensor products of algebras of words over {self._ring}"

    def super_categories(self) -> list[Any]:
        """
        Return the categories that these tensor products also belong to.

        EXAMPLES::

            sage: BarAlgebra('u').tensor_square() in HopfAlgebras(QQ)
            True
        """
        words = HopfAlgebras(self._ring).Commutative().WithBasis().Graded().Connected()
        return [words.TensorProducts()]

    class ElementMethods:
        """
        The product, which Sage binds only to the elements of a category that it starts with.

        EXAMPLES::

            sage: BarAlgebra('u').gen().coproduct()^2
            2*1 # [u|u] + 2*[u] # [u] + 2*[u|u] # 1
        """

        def _mul_(self: Any, other: Any) -> Any:
            return self.parent().product(self, other)

    class ParentMethods:
        """
        The structure on tuples of words.

        EXAMPLES::

            sage: TestSuite(BarAlgebra('u').tensor_square()).run()
        """

        _Hom_ = algebra_homset
        tensor = word_tensor

        def degree_on_basis(self: Any, words: tuple[Word, ...]) -> int:
            """
            Return the total length of the words.

            EXAMPLES::

                sage: BarAlgebra('u, v').tensor_square().degree_on_basis(((0, 1), (1,)))
                3
            """
            return sum(map(len, words))

        def counit_on_basis(self: Any, words: tuple[Word, ...]) -> Any:
            """
            Return 1 if all words are empty, and otherwise 0.

            EXAMPLES::

                sage: BarAlgebra('u, v').tensor_square().one().counit()
                1
            """
            return self.base_ring()(0 if any(words) else 1)

        def antipode_on_basis(self: Any, words: tuple[Word, ...]) -> Any:
            """
            Apply the antipode to each word.

            EXAMPLES::

                sage: B = BarAlgebra('u, v')
                sage: tensor([B.bar('u', 'v'), B.bar('u')]).antipode()
                -[v|u] # [u]
            """
            sign = self.base_ring()((-1) ** self.degree_on_basis(words))
            return self.term(tuple(word[::-1] for word in words), sign)

        def coproduct_on_basis(self: Any, words: tuple[Word, ...]) -> Any:
            """
            Cut each word in two. The left parts come first, and then the right parts.

            EXAMPLES::

                sage: B = BarAlgebra('u, v')
                sage: tensor([B.one(), B.bar('u')]).coproduct()
                1 # 1 # 1 # [u] + 1 # [u] # 1 # 1
            """
            cuts = product(*([(w[:i], w[i:]) for i in range(len(w) + 1)] for w in words))
            return self.tensor_square().sum_of_monomials(
                (*(left for left, _ in cut), *(right for _, right in cut)) for cut in cuts
            )

        def _test_antipode(self: Any, **options: Any) -> None:
            """Check the law of the antipode. Sage's own check takes the factors for single ones."""
            tester, half = self._tester(**options), len(self._sets)
            for element in tester.some_elements():
                cuts = element.coproduct().monomial_coefficients().items()
                total = self.sum(
                    c * self.antipode_on_basis(key[:half]) * self.monomial(key[half:])
                    for key, c in cuts
                )
                tester.assertEqual(total, element.counit() * self.one())
