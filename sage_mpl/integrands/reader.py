"""Read what users type into an expression."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from math import comb, prod
from typing import Any

from sage.symbolic.operators import add_vararg, mul_vararg

from sage_mpl import limits
from sage_mpl.algebra.constants import Constant
from sage_mpl.algebra.letters import Alphabet, Letter, coefficients_in, factors_of
from sage_mpl.algebra.sage_polynomials import scalar_from_sage, scalar_from_terms
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Rational, add_entry, narrow, ratio, scaled
from sage_mpl.errors import MPLError
from sage_mpl.integrands.expression import Expression, Shape
from sage_mpl.integrands.prefactors import Prefactor
from sage_mpl.integrands.variables import (
    _is_rational_function,
    normalised,
    variable_names,
)
from sage_mpl.periods.elements.recipes import product_of
from sage_mpl.periods.expressions.constant_reader import (
    as_hlog,
    constant_log,
    function_name,
    inverse,
    read_constant,
    read_number,
    unsupported,
)
from sage_mpl.periods.period_ring import Period

_HOPELESS_DEGREE = 100  # below, the search is quick, and it may find that a letter drops out


class Combination(Expression):
    """A symbolic expression that holds results, as a sum of cofactors times ring elements."""

    def __init__(self, source: Any, summands: list[tuple[Expression, Expression]]) -> None:
        products = (term for cofactor, element in summands for term in cofactor * element)
        super().__init__(summands[0][0].alphabet, products)
        self.source, self.summands = source, summands


class Reader:
    """Reads values in the variables of an alphabet, one of which may be the regulator.

    The first ``integrated`` variables are those of an integral.
    """

    def __init__(self, alphabet: Alphabet, eps: str | None = None, integrated: int = 0) -> None:
        self.alphabet, self._integrated = alphabet, integrated
        self.eps = None if eps is None else alphabet.names.index(eps)
        self._index = {name: i for i, name in enumerate(alphabet.names)}

    def __call__(self, value: Any) -> Expression:
        value = normalised(value)
        if isinstance(value, Period):
            return Expression.constant(self.alphabet, value._constant)
        if unknown := set(variable_names(value)) - set(self._index):
            raise MPLError(f"{', '.join(sorted(unknown))} is not among {list(self._index)}")
        if hasattr(value, "_expression"):
            return value._expression(self.alphabet)
        if _is_rational_function(value):
            if value.parent().is_field():
                self.check_locus(value, scalar_from_sage(self.alphabet, value.denominator()))
            return Expression.rational(scalar_from_sage(self.alphabet, value))
        if self._integrated and (combination := self._read_results(value)) is not None:
            return combination
        try:
            return self._read(value)
        except ZeroDivisionError:
            raise MPLError(f"a denominator of {value} is 0") from None

    def _read_results(self, value: Any) -> Combination | None:
        """Take results from their rings, since their formulas may be on another sheet."""
        if (recipe := getattr(value, "_recipe", None)) is None:
            return None
        products = [(cofactor, product_of(calls)) for cofactor, calls in recipe.products()]
        try:
            return Combination(value, [(self(left), self(right)) for left, right in products])
        except MPLError:  # such as roots or variables that cancel in the formula
            return None

    def scalar(self, value: Any, role: str) -> Scalar:
        scalar = self(value).as_scalar()
        if scalar is None or self.eps is not None and scalar.depends_on(self.eps):
            raise MPLError(f"{role} must be a rational function over QQ, free of eps: {value}")
        return scalar

    def _monomial(self, term: Any) -> tuple[tuple[int, ...], Rational] | None:
        exponents = [0] * len(self._index)
        coefficient: Rational = 1
        for factor in term.operands() if term.operator() is mul_vararg else [term]:
            if factor.is_symbol():
                exponents[self._index[repr(factor)]] += 1
            elif factor.is_numeric() and hasattr(value := read_number(factor), "denominator"):
                coefficient *= value
            elif factor.operator() is operator.pow:
                base, power = factor.operands()
                value = read_number(power) if base.is_symbol() and power.is_numeric() else None
                if type(value) is not int or value < 0:
                    return None
                exponents[self._index[repr(base)]] += value
            else:
                return None
        return tuple(exponents), coefficient

    def _read_sum(self, terms: list[Any]) -> Expression:
        polynomial: dict[tuple[int, ...], Rational] = {}
        others = []
        for term in terms:
            if monomial := self._monomial(term):
                add_entry(polynomial, *monomial)
            else:
                others.append(self._read(term))
        plain = Expression.rational(scalar_from_terms(self.alphabet, polynomial))
        return Expression.sum(self.alphabet, [plain, *others])

    def _read(self, value: Any) -> Expression:
        operation, operands = value.operator(), value.operands()
        if value.is_symbol():
            return self._read_sum([value])
        if operation is add_vararg:
            return self._read_sum(operands)
        if operation is mul_vararg:
            first, *others = factors = list(map(self._read_factor, operands))
            limits.WEIGHT.check(sum(factor.weight() for factor in factors), value)
            return prod(others, start=first)
        if operation is None or not value.variables():
            return Expression.constant(self.alphabet, read_constant(value))
        if operation is operator.pow:
            return self._read_power(value)
        if parts := as_hlog(value):
            return self._read_hlog(value, *parts)
        if function_name(value) == "gamma":
            return self._read_gamma(value)
        if function_name(value) == "exp":
            return self._exponential(self._rate(value, operands[0]))
        raise unsupported(value)

    def check_locus(self, whole: Any, scalar: Scalar) -> None:
        """Refuse a singular locus that would take minutes to factor, and is of no use after it."""
        polynomial, count = scalar.numerator, self._integrated
        if count and _locus_degree(polynomial.degrees()[:count]) > limits.LOCUS.largest:
            for factor, _ in factors_of(polynomial, squarefree=True):
                limits.LOCUS.check(_locus_degree(factor.degrees()[:count]), whole)

    def _read_factor(self, value: Any) -> Expression:
        expression = self._read(value)
        scalar = expression.as_scalar()
        if scalar is None or max(scalar.numerator.degrees()) > limits.LOCUS.largest:
            return expression
        return Expression.rational(scalar.factored())

    def _read_hlog(self, value: Any, sign: int, argument: Any, letters: list[Any]) -> Expression:
        role = f"each argument of {value}"
        scalars = [self.scalar(part, role) for part in [argument, *letters]]
        for letter in scalars[1:] if self._integrated else ():
            self.check_locus(value, scalars[0] - letter)
        return Expression.hlog(scalars[0], scalars[1:]) * sign

    def linear_in_eps(self, whole: Any, value: Any) -> tuple[int, Rational]:
        """Return n and m for a value n + m*eps."""
        scalar = self._read(value).as_scalar()
        if scalar is not None:
            top, bottom = scalar.fraction()
            parts = [top] if self.eps is None else coefficients_in(top, self.eps)
            if len(parts) <= 2 and all(p.is_constant() for p in [*parts, bottom]):
                numbers = [
                    ratio(p.leading_coefficient(), bottom.leading_coefficient()) for p in parts
                ]
                if type(numbers[0]) is int:
                    limits.DEGREE.check(abs(numbers[0]), whole)
                    return numbers[0], [*numbers, 0][1]
        if self.eps is None and value.variables():
            raise MPLError(f"cannot handle {whole}: to expand it, name the regulator with eps=")
        raise unsupported(whole)

    def _rate(self, whole: Any, exponent: Any) -> Constant:
        """Return c for an exponent c*eps."""
        rate: Constant = {}
        for shape, scalar in self._read(exponent):
            if self.eps is not None:
                scalar = scalar / Scalar.variable(self.alphabet, self.eps)
            if self.eps is None or shape != Shape(shape.constant) or not scalar.is_number():
                raise unsupported(whole)
            rate[shape.constant] = narrow(scalar.number)
        return rate

    def _exponential(self, rate: Constant) -> Expression:
        shape = Shape(prefactor=Prefactor(rate=frozenset(rate.items())))
        return Expression.rational(Scalar(self.alphabet), shape)

    def _read_gamma(self, value: Any) -> Expression:
        n, m = self.linear_in_eps(value, value.operands()[0])
        if self.eps is None:
            raise unsupported(value)
        slope = Scalar.variable(self.alphabet, self.eps) * m
        scalar = Scalar(self.alphabet)
        for k in range(min(n, 1), max(n, 1)):
            scalar *= (slope + k).factored() ** (1 if n > 1 else -1)
        return Expression.rational(scalar, Shape(prefactor=Prefactor(frozenset({(m, 1)}))))

    def _read_power(self, value: Any) -> Expression:
        n, m = self.linear_in_eps(value, value.operands()[1])
        base = self._read(value.operands()[0])
        for scalar in base.terms.values() if n < 0 or m else ():
            self.check_locus(value, scalar)
        result = self._integer_power(value, base, n)
        if not m:
            return result
        if len(base.terms) != 1:
            raise unsupported(value)
        ((shape, scalar),) = base
        log = constant_log({shape.constant: 1})
        if log is None or shape != Shape(shape.constant) or scalar.depends_on(self.eps or 0):
            raise unsupported(value)
        return result * Expression.power(scalar, m) * self._exponential(scaled(m, log))

    def _integer_power(self, whole: Any, base: Expression, n: int) -> Expression:
        if n < 0:
            base, n = self._inverse(whole, base), -n
        if (scalar := base.as_scalar()) is not None:
            scalar = scalar.factored()
            for letter, exponent in scalar.exponents.items():
                _check_power(whole, letter, abs(exponent) * n)
            return Expression.rational(scalar**n)
        limits.WEIGHT.check(n * base.weight(), whole)
        limits.TERMS.check(comb(len(base.terms) + n - 1, n), whole)
        return prod([base] * n, start=Expression.rational(Scalar(self.alphabet)))

    def _inverse(self, whole: Any, base: Expression) -> Expression:
        if not base:
            raise ZeroDivisionError
        (shape, scalar), *others = base
        constant = inverse({shape.constant: 1})
        if others or shape.functions or constant is None:
            raise MPLError(f"cannot handle {whole}: a denominator must be a polynomial over QQ")
        powers = frozenset((b, -m) for b, m in shape.powers)
        flipped = Shape(powers=powers, prefactor=Prefactor().times_power(shape.prefactor, -1))
        return Expression.rational(scalar**-1, flipped) * Expression.constant(
            self.alphabet, constant
        )


def is_hopeless(degrees: Sequence[int]) -> bool:
    """Tell whether a polynomial is far from linear in each variable that it has."""
    return bool(min(filter(None, degrees), default=0) > _HOPELESS_DEGREE)


def _locus_degree(degrees: Sequence[int]) -> int:
    return int(sum(degrees)) if is_hopeless(degrees) else 0


def _check_power(whole: Any, letter: Letter, power: int) -> None:
    limits.DEGREE.check(power * max(letter.degrees), whole)
    if power > 20:  # small powers of large graph polynomials are never expanded
        dense = prod(degree * power + 1 for degree in letter.degrees)
        limits.TERMS.check(min(dense, comb(len(letter.polynomial) + power - 1, power)), whole)
        bits = max(c.bit_length() for c in letter.polynomial.coeffs())
        limits.POWER_DIGITS.check(power * bits * 3 // 10, whole)
