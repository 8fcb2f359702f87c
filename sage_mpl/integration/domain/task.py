"""What is left of an integral once its domain is an orthant."""

from __future__ import annotations

from dataclasses import dataclass, replace

from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.substitution import relabelling
from sage_mpl.integrands.expression import Expression


@dataclass(frozen=True)
class Task:
    """An integral over the first ``count`` variables of its alphabet; eps is the last one."""

    integrand: Expression
    count: int
    parameters: tuple[str, ...]
    projective: bool = False
    order: int | None = None  # in eps
    check: bool = True  # whether the engine has to look for divergences
    continued: bool = False  # whether there are poles in eps

    @property
    def alphabet(self) -> Alphabet:
        return self.integrand.alphabet

    def affine(self, order: Order | None = None) -> Task:
        """Return the task in this order of the variables. If it is projective, the last is 1."""
        names, source = list(self.alphabet.names), self.alphabet
        names[: self.count] = [names[i] for i in order or range(self.count)]
        target = source if tuple(names) == source.names else Alphabet(names)
        if target is source and not self.projective:
            return self
        image = relabelling(source, target, names[self.count - 1] if self.projective else None)
        integrand = self.integrand.mapped(image, target)
        return replace(
            self, integrand=integrand, count=self.count - self.projective, projective=False
        )


Order = tuple[int, ...]
