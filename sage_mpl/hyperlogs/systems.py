"""From expressions to the engine's systems."""

from __future__ import annotations

from collections.abc import Iterable
from math import factorial
from typing import NamedTuple

from sage_mpl import limits
from sage_mpl.engine.functions import (
    divided_log_power,
    expansion,
    rational_function,
    system_product,
    system_sum,
    times_constant,
)
from sage_mpl.engine.goncharov import hyperlogarithm
from sage_mpl.engine.letters import Alphabet, Letter, coefficients_in
from sage_mpl.engine.scalars import Scalar, scalar_sum
from sage_mpl.engine.system import System
from sage_mpl.hyperlogs.expression import Expression, Hlog, Shape
from sage_mpl.periods.constants import Constant, linear_combination, rational_log
from sage_mpl.sparse import Rational, add_multiple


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


class SystemBuilder:
    """Builds the systems of terms, through ``order`` in the variable ``eps`` if there is one."""

    def __init__(self, alphabet: Alphabet, eps: int | None = None, order: int = 0) -> None:
        self.alphabet, self.eps, self.order = alphabet, eps, order
        self._functions: dict[Hlog, System] = {}

    def _function_factors(self, shape: Shape) -> list[System]:
        limits.WEIGHT.check(sum(len(f.letters) * power for f, power in shape.functions))
        factors = []
        for function, power in sorted(shape.functions, key=lambda entry: hash(entry[0])):
            if len(function.letters) == 1 and not function.letters[0]:
                divided = divided_log_power(function.argument, power)
                factors.append(times_constant(divided, {(): factorial(power)}))
                continue
            if function not in self._functions:
                self._functions[function] = hyperlogarithm(function.argument, function.letters)
            factors += power * [self._functions[function]]
        return factors

    def term(self, shape: Shape, scalar: Scalar, powers: LetterPowers | None = None) -> System:
        """Return the system of one term without its prefactor."""
        if self.eps is None:
            head = rational_function(scalar)
        else:
            orders = range(valuation(scalar, self.eps), self.order + 1)
            if not orders:
                return System(self.alphabet)
            limits.EXPANSION.check(len(orders))
            coefficients = taylor_series(scalar, self.eps, len(orders))
            head = expansion(coefficients, *(powers or letter_powers(shape)), orders)
        head = times_constant(head, {shape.constant: 1})
        return system_product([*self._function_factors(shape), head])

    def __call__(self, expression: Expression) -> System:
        return system_sum(self.alphabet, (self.term(*term) for term in expression))
