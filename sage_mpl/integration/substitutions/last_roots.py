"""The last integration, when some polynomials are not linear in its variable.

Each is split into factors x - rho with new variables rho, so that Hermite reduction applies as it
is. The integrals that remain are expanded into words, and the roots are put in.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from itertools import product as choices
from math import factorial, prod
from random import Random
from typing import Any

from flint import fmpq
from sage.functions.log import log
from sage.functions.other import sqrt
from sage.rings.number_field.splitting_field import SplittingFieldAbort
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.algebra.algebraic_numbers import Number, as_constant, number, to_sage
from sage_mpl.algebra.base_point import near_base_point
from sage_mpl.algebra.constants import Constant, Monomial, linear_combination, multiply, tag, untag
from sage_mpl.algebra.letters import Alphabet, Letter, coefficients_in
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import add_entry, add_matrix, add_row, dot, transpose
from sage_mpl.algebra.substitution import relabelling
from sage_mpl.engine.end_points import singular_coefficients
from sage_mpl.engine.fiber import Chart, Fiber, Point, add_dlog
from sage_mpl.engine.hermite import hermite_reduce, row_times
from sage_mpl.engine.minimize import minimize
from sage_mpl.engine.pushforward import Divergence
from sage_mpl.engine.sampling import row_digest, solution_digest
from sage_mpl.engine.system import Connection, Row, System
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.hyperlogs.normal_form.fibration_basis import restriction_to_zero, terms_by_order
from sage_mpl.hyperlogs.roots.radical_ring import RadicalHyperlogarithms
from sage_mpl.hyperlogs.values.point_values import exact_value
from sage_mpl.integrands.pointwise import balanced_sum, scalar_value
from sage_mpl.integrands.to_symbolic import symbolic_scalar
from sage_mpl.periods.expressions.symbolic_functions import (
    classical_form,
    symbolic_constant,
    symbolic_number,
)
from sage_mpl.periods.period_ring import Periods
from sage_mpl.periods.values.transport import Values, half_line_value, transport
from sage_mpl.periods.values.vanishing import seems_to_vanish
from sage_mpl.seeds import seeded
from sage_mpl.words.shuffle import Combination, convergent_part, trailing

_TEST_BITS = 32


class LargeField(Exception):
    """The roots of some letters generate a number field of at least this degree."""

    def __init__(self, letters: Sequence[Letter], degree: int) -> None:
        super().__init__(letters, degree)
        self.letters, self.degree = letters, degree


def can_split(letters: Sequence[Letter], variable: int) -> bool:
    return all(
        a.degrees[variable] <= (2 if any(a.degrees[variable + 1 :]) else limits.FIELD.largest)
        for a in letters
    )


def _check_field(letters: Sequence[Letter], variable: int) -> None:
    """Refuse at once a number field in which exact arithmetic would take hours."""
    numeric = [letter for letter in letters if not any(letter.degrees[variable + 1 :])]
    parts = (coefficients_in(letter.polynomial, variable) for letter in numeric)
    polynomial = prod(
        (QQ["x"]([int(c.leading_coefficient()) for c in each]) for each in parts), start=QQ["x"](1)
    )
    try:
        if polynomial.degree() > 3:
            polynomial.splitting_field("root", abort_degree=limits.FIELD.largest, simplify=False)
    except SplittingFieldAbort as abort:
        raise LargeField(numeric, abort.degree_divisor) from None


def _with_algebraic_coefficients(coefficients: dict[Monomial, Any]) -> Constant:
    return linear_combination(
        (1, multiply({monomial: 1}, as_constant(value))) for monomial, value in coefficients.items()
    )


def _rescaled(word: Sequence[int], root: Any) -> Any:
    """Return G(-root * word; infinity) for a word in 0 and -1, in logarithms and zeta values."""
    scale = -log(-1 / root)  # for a positive root, this branch passes below it
    return sum(
        (-scale) ** i
        * scale**k
        / (factorial(i) * factorial(k))
        * symbolic_constant(half_line_value(tuple(word[i : len(word) - k])))
        for k in range(trailing(tuple(word), 0) + 1)
        for i in range(len(word) - k + 1)
    )


def _symbolic_half_line(letters: Sequence[Any]) -> Any:
    """Return the regularised G(letters; infinity) by the change to t = x / (1 + x)."""
    nonzero = {str(letter): letter for letter in letters if not letter.is_trivial_zero()}
    if len(nonzero) == 1:
        return _rescaled([-int(str(letter) in nonzero) for letter in letters], *nonzero.values())
    images: dict[str, Any] = {"0": SR(0), "1": SR(1)}
    options = []
    for letter in letters:
        options.append([("1", -1)])
        if not (letter + 1).is_trivial_zero():
            image = letter / (letter + 1)
            options[-1].append((str(image), 1))
            images[str(image)] = image
    words: Combination = {}
    for choice in choices(*options):
        for word, count in convergent_part(tuple(name for name, _ in choice), "0", "1").items():
            add_entry(words, word, count * prod(sign for _, sign in choice))
    return sum(
        (k * classical_form(SR(1), [images[a] for a in word]) for word, k in words.items()), SR(0)
    )


class RootIntegral:
    """The integral of a system over its one variable that is left."""

    def __init__(
        self, system: System, variable: int, parameters: Sequence[str], check: bool
    ) -> None:
        self.variable, self.parameters = variable, list(parameters)
        _check_field(system.obstacles(variable), variable)
        source, nonlinear = system.alphabet, system.obstacles(variable)
        count = sum(letter.degrees[variable] for letter in nonlinear)
        self.alphabet = Alphabet([*source.names, *(f"root__{i}" for i in range(count))])
        image, x = relabelling(source, self.alphabet), Scalar.variable(self.alphabet, variable)
        self.polynomials: list[list[Scalar]] = []  # their roots are the new variables, in order
        roots = (Scalar.variable(self.alphabet, len(source.names) + i) for i in range(count))
        split = {}
        for letter in nonlinear:
            parts = coefficients_in(letter.polynomial, variable)
            self.polynomials.append([image(Scalar.from_polynomial(source, c)) for c in parts])
            factors = ((x - next(roots)).factored() for _ in parts[1:])
            split[letter] = prod(factors, start=self.polynomials[-1][-1].factored())

        def moved(scalar: Scalar) -> Scalar:
            kept = {a: k for a, k in scalar.exponents.items() if a not in split}
            rest = image(
                Scalar(
                    source, scalar.number, kept, None if scalar.is_factored() else scalar.numerator
                )
            )
            return prod(
                (split[a] ** k for a, k in scalar.exponents.items() if a in split), start=rest
            )

        connection: Connection = {}
        for letter, matrix in system.connection.items():
            add_dlog(connection, moved(Scalar(source, 1, {letter: 1})), matrix)
        row = [(moved(scalar), vector) for scalar, vector in system.row]
        self.fiber = Fiber(
            System(self.alphabet, system.dimension, row, connection, system.values), variable
        )
        self.reduction = hermite_reduce(self.fiber)
        self.start = replace(
            system, connection=restriction_to_zero(source, system.connection, variable)
        )
        if check and (self.reduction.poles_at_zero or self.reduction.poles_at_infinity):
            self._check_convergence(system)

    def _point(self, values: Sequence[Any]) -> list[Any]:
        """Return Sage numbers for all variables, given those of the parameters."""
        given = dict(zip(self.parameters, values, strict=True))
        point = [given.get(name, QQ(0)) for name in self.start.alphabet.names]
        padded = point + [QQ(0)] * (len(self.alphabet.names) - len(point))
        for parts in self.polynomials:
            polynomial = QQ["x"]([to_sage(scalar_value(c, padded)) for c in parts])
            point += polynomial.roots(QQbar, multiplicities=False)
        return point

    def _normal_forms(self, vector: dict[int, Any]) -> dict[int, Any]:
        """Return the terms of ``vector`` times the limit of J at 0, by order in eps."""
        system = minimize(replace(self.start, row=[(Scalar(self.start.alphabet), vector)]))
        return terms_by_order(system, Hyperlogarithms(self.parameters).function_field())

    def _start_values(self, values: Sequence[Any]) -> Values:
        if not self.parameters:
            return self.start.values
        field = Hyperlogarithms(self.parameters).function_field()
        result: Values = {}
        for i in range(self.start.dimension):
            for order, terms in self._normal_forms({i: 1}).items():
                for monomial, c in multiply(
                    {tag(order): 1}, exact_value(terms, field, list(map(number, values)))
                ).items():
                    add_row(result, monomial, c, {i: 1})
        return result

    def _random_parameters(self, system: System, choose: Random) -> list[Any]:
        """Return values at which the letters have their signs, and the roots are distinct."""
        polynomials = [a.polynomial for a in [*system.letters(), *self.start.letters()]]
        moving = [a.polynomial for a in system.letters() if a.degrees[self.variable]]
        polynomials += [p.resultant(q, self.variable) for p, q in combinations(moving, 2)]
        polynomials += [
            a.polynomial.discriminant(self.variable) for a in system.obstacles(self.variable)
        ]
        places = list(map(system.alphabet.names.index, self.parameters))
        start = {
            i: fmpq(2**_TEST_BITS + choose.getrandbits(_TEST_BITS), 2 ** (_TEST_BITS + 1))
            for i in places
        }
        point = near_base_point(polynomials, start)
        return [to_sage(point[i]) for i in places]

    def _check_convergence(self, system: System) -> None:
        """Test the singular terms at a random point near the base point."""
        choose = seeded(row_digest(system.row), solution_digest(system.connection, system.values))
        values = self._random_parameters(system, choose)
        point, start = self._point(values), self._start_values(values)

        def value(scalar: Scalar) -> Number:
            return scalar_value(scalar, point)

        for origin, poles in (
            (self.fiber.origin, self.reduction.poles_at_zero),
            (None, self.reduction.poles_at_infinity),
        ):
            if poles and origin is None:
                operators: dict[Number, Any] = {}
                for singular in self.fiber.points:
                    add_matrix(
                        operators.setdefault(value(singular.position), {}),
                        1,
                        transpose(singular.residue),
                    )
                start = transport(operators, start)
            for order, coefficient in singular_coefficients(
                Chart(self.fiber, origin), poles, transpose(start), value
            ):
                by_order: dict[int, dict[Monomial, Any]] = {}
                for tagged, c in coefficient.items():
                    by_order.setdefault(untag(tagged)[0], {})[untag(tagged)[1]] = c
                if not all(
                    seems_to_vanish(_with_algebraic_coefficients(c)) for c in by_order.values()
                ):
                    raise Divergence(self.variable, origin is None, order)

    def _words(self) -> Iterator[tuple[tuple[Point, ...], Row]]:
        """Yield words w and rows: the integral is the sum of G(w; infinity) * row * J(0)."""
        yield (), self.reduction.at_zero
        stack = [
            ((), self.reduction.at_infinity),
            *(((p,), row) for p, row in self.reduction.residues.items()),
        ]
        while stack:
            word, row = stack.pop()
            if row:
                yield word, row
                stack += [
                    ((*word, point), row_times(row, point.residue)) for point in self.fiber.points
                ]

    def _numbers(self) -> dict[int, Any]:
        point = self._point([])
        positions = {p: scalar_value(p.position, point) for p in self.fiber.points}
        sums: dict[Scalar, Constant] = {}
        for word, row in self._words():
            for scalar, vector in row:
                if start := {
                    m: c for m, values in self.start.values.items() if (c := dot(vector, values))
                }:
                    add_row(
                        sums,
                        scalar,
                        1,
                        multiply(start, half_line_value(tuple(positions[p] for p in word))),
                    )
        totals: dict[int, dict[Monomial, list[Any]]] = {}
        for scalar, constant in sums.items():
            value = to_sage(scalar_value(scalar, point))
            for tagged, c in constant.items():
                order, monomial = untag(tagged)
                totals.setdefault(order, {}).setdefault(monomial, []).append(value * to_sage(c))
        return {
            order: Periods().from_constant(
                _with_algebraic_coefficients({m: number(balanced_sum(c)) for m, c in total.items()})
            )
            for order, total in totals.items()
        }

    def _symbolic_roots(self) -> dict[Any, Any]:
        roots = []
        for parts in self.polynomials:
            if all(part.is_number() for part in parts):
                polynomial = QQ["x"]([to_sage(part.number) for part in parts])
                roots += [
                    symbolic_number(number(r))
                    for r in polynomial.roots(QQbar, multiplicities=False)
                ]
            else:
                c, b, a = parts
                root = sqrt(symbolic_scalar(b * b - a * c * 4).expand())
                roots += [
                    (sign * root - symbolic_scalar(b)) / symbolic_scalar(a * 2) for sign in (1, -1)
                ]
        return {SR.symbol(f"root__{i}"): root for i, root in enumerate(roots)}

    def _functions(self) -> dict[int, Any]:
        roots, ring = self._symbolic_roots(), Hyperlogarithms(self.parameters)
        positions = {p: symbolic_scalar(p.position).subs(roots) for p in self.fiber.points}
        sums: dict[Scalar, dict[int, Any]] = {}
        for word, row in self._words():
            letters = [positions[point] for point in word]
            if any(letter.variables() for letter in letters):
                integral = _symbolic_half_line(letters)
            else:
                integral = symbolic_constant(half_line_value(tuple(map(number, letters))))
            for scalar, vector in row:
                for order, terms in self._normal_forms(vector).items():
                    start = SR(ring.from_terms(terms, ring.function_field(), self.parameters))
                    total = sums.setdefault(scalar, {})
                    total[order] = total.get(order, 0) + integral * start
        totals: dict[int, Any] = {}
        for scalar, total in sums.items():
            coefficient = _simplified(scalar, roots)
            for order, value in total.items():
                totals[order] = totals.get(order, 0) + coefficient * value
        return {
            order: RadicalHyperlogarithms(self.parameters)(value) for order, value in totals.items()
        }

    def coefficients(self) -> dict[int, Any]:
        """Return the value, by order in eps."""
        return self._functions() if self.parameters else self._numbers()


def _simplified(scalar: Scalar, roots: dict[Any, Any]) -> Any:
    """Put the roots in, and multiply out each factor, where their differences collapse."""
    alphabet = scalar.alphabet
    factors = [(Scalar(alphabet, 1, {letter: 1}), k) for letter, k in scalar.exponents.items()]
    factors.append((Scalar(alphabet, scalar.number, None, scalar.numerator), 1))
    return prod(symbolic_scalar(factor).subs(roots).expand() ** k for factor, k in factors)
