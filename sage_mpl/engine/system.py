"""The state of the engine."""

from __future__ import annotations

from dataclasses import dataclass, field

from sage_mpl.algebra.letters import Alphabet, Letter
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Matrix, Vector
from sage_mpl.periods.values.transport import Values

Row = list[tuple[Scalar, Vector]]  # a row of rational functions: scalars times constant rows
Connection = dict[Letter, Matrix]


@dataclass(frozen=True)
class System:
    """The function ``row * J``, where dJ = sum_P connection[P] dlog(P) J.

    The matrices are strictly upper triangular, and ``values`` is J at the base point.
    """

    alphabet: Alphabet
    dimension: int = 0
    row: Row = field(default_factory=list)
    connection: Connection = field(default_factory=dict)
    values: Values = field(default_factory=dict)
    is_summed: bool = True  # otherwise some poles of the scalars may cancel

    def letters(self) -> list[Letter]:
        """Return the letters of the connection and of the denominators."""
        poles = (a for scalar, _ in self.row for a, power in scalar.exponents.items() if power < 0)
        return list(dict.fromkeys([*self.connection, *poles]))

    def obstacles(self, variable: int) -> list[Letter]:
        return [letter for letter in self.letters() if letter.degrees[variable] > 1]
