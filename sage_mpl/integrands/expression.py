"""Integrands as written: sums of rational functions times hyperlogarithms and powers.

Unlike a normal form, an expression has a meaning at each point and refers to no base point, so
variables can be substituted in it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from sage_mpl.algebra.constants import Constant, Monomial, multiply_monomials
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.scalars import Scalar, scalar_sum
from sage_mpl.algebra.sparse import Rational, add_multiple
from sage_mpl.algebra.substitution import ScalarMap
from sage_mpl.errors import MPLError
from sage_mpl.integrands.prefactors import Prefactor


class _Atom:
    """A function of some scalars, which compares by their values."""

    def __init__(self, *scalars: Scalar) -> None:
        self.scalars = tuple(scalar.factored() for scalar in scalars)
        self._key = tuple(scalar.key() for scalar in self.scalars)
        self._hash = hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Atom) and self._key == other._key


class Hlog(_Atom):
    """G(letters; argument), from the argument and then the letters."""

    @property
    def argument(self) -> Scalar:
        return self.scalars[0]

    @property
    def letters(self) -> tuple[Scalar, ...]:
        return self.scalars[1:]


class Base(_Atom):
    """The base of a power with a multiple of eps as its exponent."""

    @property
    def value(self) -> Scalar:
        return self.scalars[0]


def _merged(left: frozenset[Any], right: frozenset[Any]) -> frozenset[Any]:
    if not left or not right:
        return left or right
    total = dict(left)
    add_multiple(total, 1, dict(right))
    return frozenset(total.items())


class Shape(NamedTuple):
    """A term without its rational function."""

    constant: Monomial = ()
    functions: frozenset[tuple[Hlog, int]] = frozenset()
    powers: frozenset[tuple[Base, Rational]] = frozenset()  # base^(number * eps)
    prefactor: Prefactor = Prefactor()

    def times(self, other: Shape) -> tuple[int, Shape]:
        factor, constant = multiply_monomials(self.constant, other.constant)
        return factor, Shape(
            constant,
            _merged(self.functions, other.functions),
            _merged(self.powers, other.powers),
            self.prefactor.times_power(other.prefactor),
        )


PLAIN = Shape()


class Expression:
    """A sum of rational functions times shapes."""

    def __init__(self, alphabet: Alphabet, terms: Iterable[tuple[Shape, Scalar]] = ()) -> None:
        self.alphabet = alphabet
        groups: dict[Shape, list[tuple[int, Scalar]]] = {}
        for shape, scalar in terms:
            groups.setdefault(shape, []).append((1, scalar))
        sums = {
            shape: group[0][1] if len(group) == 1 else scalar_sum(alphabet, group)
            for shape, group in groups.items()
        }
        self.terms = {shape: scalar for shape, scalar in sums.items() if scalar}

    @classmethod
    def rational(cls, scalar: Scalar, shape: Shape = PLAIN) -> Expression:
        return cls(scalar.alphabet, [(shape, scalar)])

    @classmethod
    def constant(cls, alphabet: Alphabet, constant: Constant) -> Expression:
        return cls(alphabet, ((Shape(m), Scalar(alphabet, c)) for m, c in constant.items()))

    @classmethod
    def hlog(cls, argument: Scalar, letters: Iterable[Scalar]) -> Expression:
        alphabet, function = argument.alphabet, Hlog(argument, *letters)
        if not function.letters:
            return cls.rational(Scalar(alphabet))
        if not argument and any(function.letters):
            return cls(alphabet)
        if not argument - function.letters[0]:
            raise MPLError("a logarithm or hlog is taken at its singular point")
        return cls.rational(Scalar(alphabet), Shape(functions=frozenset({(function, 1)})))

    @classmethod
    def power(cls, base: Scalar, multiple: Rational) -> Expression:
        """Return base^(multiple * eps)."""
        if not base:
            raise MPLError("the base of a power with eps in its exponent is 0")
        shape = Shape(powers=frozenset({(Base(base), multiple)} if multiple else ()))
        return cls.rational(Scalar(base.alphabet), shape)

    @classmethod
    def sum(cls, alphabet: Alphabet, expressions: Iterable[Expression]) -> Expression:
        return cls(alphabet, (term for each in expressions for term in each))

    def __iter__(self) -> Iterator[tuple[Shape, Scalar]]:
        return iter(self.terms.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Expression) -> Expression:
        return Expression.sum(self.alphabet, [self, other])

    def __mul__(self, other: Any) -> Expression:
        if not isinstance(other, Expression):
            return Expression(self.alphabet, ((shape, scalar * other) for shape, scalar in self))
        terms = []
        for left, r in self:
            for right, s in other:
                factor, shape = left.times(right)
                terms.append((shape, r * s * factor))
        return Expression(self.alphabet, terms)

    def as_scalar(self) -> Scalar | None:
        """Return the rational function that this is, if it is one."""
        if self.terms.keys() <= {PLAIN}:
            return self.terms.get(PLAIN, Scalar(self.alphabet, 0))
        return None

    def functions(self) -> list[Hlog]:
        return list(dict.fromkeys(f for shape in self.terms for f, _ in shape.functions))

    def weight(self) -> int:
        """Return the highest weight of the functions of a term."""
        weights = (sum(len(f.letters) * k for f, k in shape.functions) for shape in self.terms)
        return max(weights, default=0)

    def bases(self) -> list[Scalar]:
        return [b.value for b in dict.fromkeys(b for shape in self.terms for b, _ in shape.powers)]

    def mapped(self, image: ScalarMap, target: Alphabet | None = None) -> Expression:
        """Apply a change of variables."""
        functions = {
            f: Expression.hlog(image(f.argument), map(image, f.letters)) for f in self.functions()
        }
        terms = []
        for shape, scalar in self:
            term = Expression.rational(
                image(scalar), Shape(shape.constant, prefactor=shape.prefactor)
            )
            for function in Counter(dict(shape.functions)).elements():
                term *= functions[function]
            for base, multiple in shape.powers:
                term *= Expression.power(image(base.value), multiple)
            terms.append(term)
        return Expression.sum(target or self.alphabet, terms)

    def derivative(self, variable: int, eps: Scalar | None = None) -> Expression:
        parts = []
        for shape, scalar in self:
            slopes = [(1, scalar.derivative(variable))]
            slopes += [
                (multiple, scalar * _dlog(base.value, variable) * eps)
                for base, multiple in shape.powers
            ]
            parts.append(Expression.rational(scalar_sum(self.alphabet, slopes), shape))
            for function, power in shape.functions:
                rest = _merged(shape.functions, frozenset({(function, -1)}))
                cofactor = Expression.rational(scalar * power, shape._replace(functions=rest))
                parts.append(cofactor * _hlog_derivative(function, variable))
        return Expression.sum(self.alphabet, parts)


def _dlog(scalar: Scalar, variable: int) -> Scalar:
    """Return the logarithmic derivative, which for 0 is taken to be 0."""
    return scalar.derivative(variable) / scalar if scalar else scalar


def _hlog_derivative(function: Hlog, variable: int) -> Expression:
    alphabet, argument, letters = function.argument.alphabet, function.argument, function.letters
    points = [argument, *letters, Scalar(alphabet, 0)]
    parts = []
    for i, letter in enumerate(letters):
        slope = _dlog(points[i] - letter, variable) - _dlog(points[i + 2] - letter, variable)
        if slope:
            parts.append(Expression.hlog(argument, letters[:i] + letters[i + 1 :]) * slope)
    return Expression.sum(alphabet, parts)
