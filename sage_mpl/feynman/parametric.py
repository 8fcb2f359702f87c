"""The parametric integrand of a Feynman integral.

With omega = sum nu_i - L D / 2, it is

    Gamma(omega) prod_i x_i^(nu_i - 1) / Gamma(nu_i) * U^(omega - D/2) F^(-omega).

For a large omega, the powers of F make the intermediate polynomials explode. A further parameter x0
with nu_0 = D/2 - omega keeps the poles low until x0 is integrated, which is then done late:

    Gamma(D/2) prod_i x_i^(nu_i - 1) / Gamma(nu_i) * (x0 U + F)^(-D/2).

For a graph with two legs, x0 belongs to the edge that glues them together.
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

from sage_mpl import limits
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.substitution import relabelling, substitution
from sage_mpl.errors import DivergentIntegralError, LimitExceededError, MPLError
from sage_mpl.feynman.kinematics import symbolic
from sage_mpl.feynman.symanzik import parameter_names
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.reader import Reader
from sage_mpl.integration.divergences.convergence import is_scaleless
from sage_mpl.integration.domain.ranges import Range
from sage_mpl.integration.domain.task import Task
from sage_mpl.integration.problem import Problem

EPS = "eps"
_GLUE = "glue__"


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
        except LimitExceededError:
            raise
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
        glued: bool = False,
    ) -> None:
        names = parameter_names(polynomials[0].parent().ngens() - len(parameters))
        if EPS in parameters:
            raise MPLError("eps is the regulator: rename that invariant or mass")
        self._powers = _read_powers(powers, len(names))
        self.kept = [
            i for i, power in enumerate(self._powers) if loops and not _is_pole_of_gamma(power)
        ]
        self._glued, glue = glued, [_GLUE] * glued
        self.problem = Problem(
            list(map(Range, [*(names[i] for i in self.kept), *glue])),
            [],
            projective=bool(self.kept),
            eps=EPS,
            order=order,
            parameters=list(parameters),
        )
        self._reader = Reader(Alphabet([*names, *glue, *parameters, EPS]), EPS)
        u, f = (self._reader.scalar(p, "a Symanzik polynomial").factored() for p in polynomials)
        self._half = _half_dimension(dimension)
        self._omega = (sum(self._powers) - loops * self._half).expand()
        factor = self._reader(_normalization(normalization, loops))
        image = relabelling(self._reader.alphabet, self.problem.alphabet)
        whole = (self._integrand(u, f) if loops else self._tree(f)) * factor
        self.integrand = whole.mapped(image, self.problem.alphabet)

    def has_high_poles(self) -> bool:
        """Tell whether the form with x0 exists and has lower poles."""
        excess = (self._omega - self._half).expand()
        return bool(excess.variables()) and int(excess.subs({SR.symbol(EPS): 0})) > 0

    def is_scaleless(self) -> bool:
        """Tell whether dimensional regularisation makes the integral 0, whatever else diverges."""
        return is_scaleless(Task(self.integrand, len(self.kept), (), projective=True))

    def _power(self, base: Scalar, exponent: Any) -> Expression:
        n, m = self._reader.linear_in_eps(exponent, exponent)
        return Expression.power(base, m) * base**n

    def _contracted(self, scalar: Scalar) -> Scalar:
        for i in set(range(len(self._powers))) - set(self.kept):
            scalar = substitution(i, scalar * 0)(scalar)
        return scalar

    def _tree(self, f: Scalar) -> Expression:
        """Return the product of the propagators, which are the coefficients of F."""
        product = Expression.rational(Scalar(f.alphabet))
        for i, power in enumerate(self._powers):
            if propagator := f.derivative(i).factored():
                product *= self._power(propagator, -power)
            elif not power.variables() and int(power) > 0:
                raise DivergentIntegralError(f"the edge x{i + 1} has neither momentum nor mass")
            elif not power.is_trivial_zero():
                product *= 0
        return product

    def _integrand(self, u: Scalar, f: Scalar) -> Expression:
        alphabet, powers, half, omega = self._reader.alphabet, self._powers, self._half, self._omega
        if not (self.kept and self._contracted(u) and self._contracted(f)):
            return Expression(alphabet)  # scaleless
        if _is_pole_of_gamma(omega):
            raise DivergentIntegralError("the whole graph diverges, and eps does not regulate this")
        for exponent in (omega, omega - half):
            size = abs(int(exponent.subs({SR.symbol(EPS): 0})))
            limits.DEGREE.check(size, "the power of U or F for these powers and this dimension")
        if self._glued:
            x0 = Scalar.variable(alphabet, len(powers))
            integrand = self._power(x0, half - omega - 1) * self._power(
                (x0 * u + f).factored(), -half
            )
            gammas = gamma(half) / gamma((half - omega).expand())
        else:
            integrand = self._power(u, omega - half) * self._power(f, -omega)
            gammas = gamma(omega)
        eps = Scalar.variable(alphabet, len(alphabet.names) - 1)
        for i, power in enumerate(powers):
            if i in self.kept:
                integrand *= self._power(Scalar.variable(alphabet, i), power - 1)
                continue
            for _ in range(-int(power)):
                integrand = integrand.derivative(i, eps) * -1
        gammas /= prod(gamma(powers[i]) for i in self.kept)
        return integrand.mapped(self._contracted) * self._reader(gammas)
