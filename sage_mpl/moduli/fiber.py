"""Hyperlogarithms on the fibre of M_{0,n} over M_{0,n-1}, and their connection."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any

from sage.categories.tensor import tensor

from sage_mpl.moduli import word_calculus as words
from sage_mpl.moduli.coefficients import field_of
from sage_mpl.moduli.forms import LogLetter
from sage_mpl.moduli.hopf import WordAlgebra
from sage_mpl.moduli.maps import FormSpace, WordMap


def last_letters(names: Sequence[str], along: str | None = None) -> tuple[LogLetter, ...]:
    """
    Return the letters in which the last coordinate occurs, by length.

    EXAMPLES::

        sage: from sage_mpl.moduli.fiber import last_letters
        sage: [letter.text() for letter in last_letters(['x', 'y'], along='y')]
        ['dy/y', 'dy/(1 - y)', 'x*dy/(1 - x*y)']
    """
    ring = field_of(names).ring()
    products = (prod(map(ring, names[-length:])) for length in range(1, len(names) + 1))
    return tuple(LogLetter.of(p, along) for p in [ring(names[-1]), *(1 - p for p in products)])


def cubical_letters(names: Sequence[str]) -> tuple[LogLetter, ...]:
    """
    Return Omega_m, in the numbering of :mod:`sage_mpl.moduli.word_calculus`.

    EXAMPLES::

        sage: from sage_mpl.moduli.fiber import cubical_letters
        sage: [letter.text() for letter in cubical_letters(['x', 'y'])]
        ['dx/x', 'dx/(1 - x)', 'dy/y', 'dy/(1 - y)', 'd(x*y)/(1 - x*y)']
    """
    return tuple(a for level in range(1, len(names) + 1) for a in last_letters(names[:level]))


class FiberAlgebra(WordAlgebra):
    """
    The hyperlogarithms in the last coordinate, with the others held fixed.

    EXAMPLES::

        sage: B = BarAlgebra(3); F = B.fiber(); F
        Algebra of hyperlogarithms in x3 on the fibre over (x1, x2) over Rational Field
        sage: list(F.basis(1))
        [[dx3/x3], [dx3/(1 - x3)], [x2*dx3/(1 - x2*x3)], [x1*x2*dx3/(1 - x1*x2*x3)]]
    """

    def _make_letters(self) -> tuple[LogLetter, ...]:
        return last_letters(self._description, along=self._description[-1])

    def _repr_(self) -> str:
        *base, last = self._description
        place = f"on the fibre over ({', '.join(base)})"
        return f"Algebra of hyperlogarithms in {last} {place} over {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"V(\bar{{\Omega}}^F_{{{len(self._description)}}})"

    def _forms_up_to(self, level: int) -> FormSpace:
        return FormSpace(cubical_letters(self._description[:level]), self.base_ring())

    def lift_map(self) -> WordMap:
        """
        Return lambda, which sends each form on the fibre to the form of Omega_m above it.

        EXAMPLES::

            sage: B = BarAlgebra(2); F = B.fiber()
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: F.lift_map()(x1*dx2/(1 - x1*x2))
            d(x1*x2)/(1 - x1*x2)
        """
        m = len(self._description)
        return WordMap(
            "Lift",
            (self, "lift_map"),
            self.forms(),
            self._forms_up_to(m),
            lambda length: {words.letter_number(m, length): 1},
        )

    def _connection(self, name: str, method: str, level: int, on_words: Any) -> WordMap:
        self._require_constant_coefficients()
        m, codomain = len(self._description), tensor([self._forms_up_to(level), self])
        return WordMap(name, (self, method), self, codomain, lambda word: on_words(m, word))

    def connection(self) -> WordMap:
        """
        Return nabla, which applies the Arnold equations to each two neighbouring letters.

        EXAMPLES::

            sage: B = BarAlgebra(2); F = B.fiber()
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: F.connection()(F.bar(dx2/x2, x1*dx2/(1 - x1*x2)))
            -dx1/x1 # [x1*dx2/(1 - x1*x2)]
        """
        level = len(self._description) - 1
        return self._connection("Connection", "connection", level, words.connection)

    def total_connection(self) -> WordMap:
        """
        Return nabla_T = d - nabla, the differential in all coordinates.

        EXAMPLES::

            sage: B = BarAlgebra(2); F = B.fiber()
            sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
            sage: F.total_connection()(F.bar(dx2/x2, x1*dx2/(1 - x1*x2)))
            dx1/x1 # [x1*dx2/(1 - x1*x2)] + dx2/x2 # [x1*dx2/(1 - x1*x2)]
        """
        m = len(self._description)
        return self._connection("Total connection", "total_connection", m, words.total_connection)
