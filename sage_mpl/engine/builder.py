"""From expressions to the engine's systems."""

from __future__ import annotations

from math import factorial

from sage_mpl import limits
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.engine.elementary_systems import (
    divided_log_power,
    expansion,
    rational_function,
    system_product,
    system_sum,
    times_constant,
)
from sage_mpl.engine.goncharov import hyperlogarithm
from sage_mpl.engine.system import System
from sage_mpl.integrands.eps_factors import LetterPowers, letter_powers, taylor_series, valuation
from sage_mpl.integrands.expression import Expression, Hlog, Shape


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
