"""How a term depends on eps: through powers of letters, and through its rational function."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from sage_mpl.algebra.constants import Constant, linear_combination, rational_log
from sage_mpl.algebra.letters import Letter, coefficients_in
from sage_mpl.algebra.scalars import Scalar, scalar_sum
from sage_mpl.algebra.sparse import Rational, add_multiple
from sage_mpl.integrands.expression import Shape


class LetterPowers(NamedTuple):
    """The function exp(rate * eps) * prod letter^(power * eps)."""

    powers: dict[Letter, Rational]
    rate: Constant

    @classmethod
    def of(cls, bases: Iterable[tuple[Scalar, Rational]]) -> LetterPowers:
        """Split powers whose bases keep the sign that they have near the base point."""
        powers: dict[Letter, Rational] = {}
        logs = []
        for base, multiple in bases:
            add_multiple(powers, multiple, base.exponents)
            logs.append((multiple, rational_log(base.number)))
        return cls(powers, linear_combination(logs))


def letter_powers(shape: Shape) -> LetterPowers:
    return LetterPowers.of((base.value, multiple) for base, multiple in shape.powers)


def valuation(scalar: Scalar, variable: int) -> int:
    return scalar.exponents.get(scalar.alphabet.variables[variable], 0)


def taylor_series(scalar: Scalar, variable: int, count: int) -> list[Scalar]:
    """Return the first coefficients of a scalar that is divided by its power of the variable."""
    alphabet = scalar.alphabet
    fixed, top, bottom = {}, scalar.numerator, alphabet.one
    for letter, power in scalar.exponents.items():
        if not letter.degrees[variable]:
            fixed[letter] = power
        elif letter is not alphabet.variables[variable]:
            top *= letter.polynomial ** max(power, 0)
            bottom *= letter.polynomial ** max(-power, 0)
    above, below = (
        [Scalar.from_polynomial(alphabet, c) for c in coefficients_in(p, variable)]
        for p in (top, bottom)
    )
    reciprocal = below[0] ** -1
    series: list[Scalar] = []
    for k in range(count):
        terms = [(1, c) for c in above[k : k + 1]]
        terms += [(-1, c * earlier) for c, earlier in zip(below[1:], series[::-1], strict=False)]
        series.append(scalar_sum(alphabet, terms) * reciprocal)
    return [Scalar(alphabet, scalar.number, fixed) * coefficient for coefficient in series]
