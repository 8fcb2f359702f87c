"""The parametric integrand of a Feynman integral.

With omega = sum nu_i - L D / 2, it is

    Gamma(omega) prod_i x_i^(nu_i - 1) / Gamma(nu_i) * U^(omega - D/2) F^(-omega).
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from math import prod
from typing import Any

from sage.functions.gamma import gamma
from sage.functions.log import exp
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import euler_gamma
from sage.symbolic.ring import SR

from sage_mpl.engine.letters import Alphabet
from sage_mpl.engine.scalars import Scalar
from sage_mpl.engine.substitution import relabelling, substitution
from sage_mpl.errors import DivergentIntegralError, MPLError
from sage_mpl.feynman.kinematics import symbolic
from sage_mpl.feynman.symanzik import parameter_names
from sage_mpl.hyperlogs.expression import Expression
from sage_mpl.hyperlogs.reading import Reader
from sage_mpl.integration.problem import Problem
from sage_mpl.integration.ranges import Range

EPS = "eps"


def _normalization(name: str | None, loops: int) -> Any:
    eps = SR.symbol(EPS)
    factors = {
        None: SR(1),
        "MSbar": exp(loops * eps * euler_gamma),
        "G": (gamma(2 - 2 * eps) / (gamma(1 + eps) * gamma(1 - eps) ** 2)) ** loops,
    }
    if name not in list(factors):
        raise MPLError(f"normalization must be None, 'MSbar' or 'G', not {name!r}")
    return factors[name]


def _read_powers(powers: Sequence[Any] | None, count: int) -> list[Any]:
    if powers is None:
        return [SR(1)] * count
    if not isinstance(powers, list | tuple) or len(powers) != count:
        raise MPLError(f"powers must be a list with one entry for each of the {count} edges")
    reader, eps = Reader(Alphabet([EPS]), EPS), SR.symbol(EPS)
    result = []
    for power in map(symbolic, powers):
        try:
            reader(power)
            n, m = reader.linear_in_eps(power, power)
        except MPLError:
            raise MPLError(f"a power must be n + m*eps with an integer n, not {power}") from None
        result.append(n + QQ((int(m.numerator), int(m.denominator))) * eps)
    return result


def _half_dimension(dimension: Any) -> Any:
    if dimension not in ZZ or dimension % 2:
        raise MPLError(f"the dimension must be an even integer, not {dimension}")
    return operator.index(ZZ(dimension)) // 2 - SR.symbol(EPS)


def _is_pole_of_gamma(argument: Any) -> bool:
    return not argument.variables() and int(argument) <= 0


class ParametricIntegral:
    """A projective problem and its integrand. Edges of power 0, -1, ... are contracted."""

    def __init__(
        self,
        polynomials: tuple[Any, Any],
        loops: int,
        parameters: Sequence[str],
        *,
        order: int,
        powers: Sequence[Any] | None,
        dimension: Any,
        normalization: str | None,
    ) -> None:
        names = parameter_names(polynomials[0].parent().ngens() - len(parameters))
        if EPS in parameters:
            raise MPLError("eps is the regulator: rename that invariant or mass")
        self._powers = _read_powers(powers, len(names))
        self.kept = [i for i, power in enumerate(self._powers) if not _is_pole_of_gamma(power)]
        self.problem = Problem(
            [Range(names[i]) for i in self.kept],
            [],
            projective=bool(self.kept),
            eps=EPS,
            order=order,
            parameters=list(parameters),
        )
        self._reader = Reader(Alphabet([*names, *parameters, EPS]), EPS)
        u, f = (self._reader.scalar(p, "a Symanzik polynomial").factored() for p in polynomials)
        half = _half_dimension(dimension)
        factor = self._reader(_normalization(normalization, loops))
        image = relabelling(self._reader.alphabet, self.problem.alphabet)
        whole = self._integrand(u, f, half, loops) * factor
        self.integrand = whole.mapped(image, self.problem.alphabet)

    def _power(self, base: Scalar, exponent: Any) -> Expression:
        n, m = self._reader.linear_in_eps(exponent, exponent)
        return Expression.power(base, m) * base**n

    def _contracted(self, scalar: Scalar) -> Scalar:
        for i in set(range(len(self._powers))) - set(self.kept):
            scalar = substitution(i, scalar * 0)(scalar)
        return scalar

    def _integrand(self, u: Scalar, f: Scalar, half: Any, loops: int) -> Expression:
        alphabet, powers = self._reader.alphabet, self._powers
        if not (self.kept and self._contracted(u) and self._contracted(f)):
            return Expression(alphabet)  # scaleless
        omega = (sum(powers) - loops * half).expand()
        if _is_pole_of_gamma(omega):
            raise DivergentIntegralError("the whole graph diverges, and eps does not regulate this")
        integrand = self._power(u, omega - half) * self._power(f, -omega)
        eps = Scalar.variable(alphabet, len(alphabet.names) - 1)
        for i, power in enumerate(powers):
            if i in self.kept:
                integrand *= self._power(Scalar.variable(alphabet, i), power - 1)
                continue
            for _ in range(-int(power)):
                integrand = integrand.derivative(i, eps) * -1
        gammas = gamma(omega) / prod(gamma(powers[i]) for i in self.kept)
        return integrand.mapped(self._contracted) * self._reader(gammas)
