"""The symbol of a function."""

from typing import Any

from sage.misc.latex import latex

from sage_mpl.algebra.sage_polynomials import polynomial_to_sage, scalar_to_sage
from sage_mpl.algebra.sparse import add_entry, dot
from sage_mpl.engine.system import System
from sage_mpl.hyperlogs.normal_form.fibration_basis import paths


class Symbol(dict[tuple[Any, ...], Any]):
    """
    Maps each tensor of irreducible polynomials, first entry first, to its coefficient.

    EXAMPLES::

        sage: dict(Hyperlogarithms('x')(log(x)^2).symbol())
        {(x, x): 2}
    """

    @classmethod
    def _of(cls, system: System, field: Any) -> "Symbol":
        symbol = cls()
        rows = dict(enumerate(vector for _, vector in system.row))
        for (word,), images in paths(rows, [system.connection]):
            tensor = tuple(
                polynomial_to_sage(system.alphabet, a.polynomial, field.ring()) for a in word[::-1]
            )
            for i, image in images.items():
                scalar = system.row[i][0] * dot(image, system.values.get((), {}))
                add_entry(symbol, tensor, scalar_to_sage(scalar, field))
        return symbol

    def alphabet(self) -> list[Any]:
        """
        Return the polynomials that occur.

        EXAMPLES::

            sage: Hyperlogarithms('x')(log(x^2 + x)).symbol().alphabet()
            [x, x + 1]
        """
        return sorted({letter for tensor in self for letter in tensor})

    def _text(self, show: Any, separator: str, times: str) -> str:
        text = ""
        for tensor in sorted(self, key=lambda tensor: (-len(tensor), tensor)):
            coefficient = self[tensor]
            factor = "" if coefficient in (1, -1) else f"({show(coefficient)}){times}"
            text += " - " if coefficient == -1 else " + "
            entries = (show(a) if a.is_monomial() else f"({show(a)})" for a in tensor)
            text += f"{factor}[{separator.join(entries)}]"
        return "0" if not text else text[3:] if text[1] == "+" else "-" + text[3:]

    def __repr__(self) -> str:
        return self._text(str, " # ", "*")

    def _latex_(self) -> str:
        return self._text(latex, r" \otimes ", " ")
