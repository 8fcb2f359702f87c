"""Changes of variables in scalars."""

from collections.abc import Callable

from sage_mpl.algebra.letters import Alphabet, Letter, Polynomial, coefficients_in, last_coefficient
from sage_mpl.algebra.scalars import Scalar, polynomial_at, scalar_sum

ScalarMap = Callable[[Scalar], Scalar]


def _extend(
    target: Alphabet,
    of_letter: Callable[[Letter], Scalar],
    of_polynomial: Callable[[Polynomial], Scalar],
) -> ScalarMap:
    images: dict[Letter, Scalar] = {}

    def image(scalar: Scalar) -> Scalar:
        result = Scalar(target, scalar.number)
        for letter, power in scalar.exponents.items():
            if letter not in images:
                images[letter] = of_letter(letter)
            result *= images[letter] ** power
        if scalar.is_factored():
            return result
        return scalar_sum(target, [(1, result * of_polynomial(scalar.numerator))])

    return image


def substitution(variable: int, value: Scalar) -> ScalarMap:
    """Return the map that replaces one variable. It raises ``ZeroDivisionError`` at a pole."""
    alphabet, value = value.alphabet, value.factored()

    def of_polynomial(polynomial: Polynomial) -> Scalar:
        coefficients = coefficients_in(polynomial, variable)
        return polynomial_at([Scalar.from_polynomial(alphabet, c) for c in coefficients], value)

    def of_letter(letter: Letter) -> Scalar:
        if not letter.degrees[variable]:
            return Scalar(alphabet, 1, {letter: 1})
        return of_polynomial(letter.polynomial).factored()

    return _extend(alphabet, of_letter, of_polynomial)


def relabelling(source: Alphabet, target: Alphabet, set_to_one: str | None = None) -> ScalarMap:
    """Return the map that matches variables by name.

    Letters must be homogeneous if a variable is set to one, so that they stay irreducible.
    """
    mapping = {
        i: target.names.index(name) for i, name in enumerate(source.names) if name in target.names
    }

    def moved(polynomial: Polynomial) -> Polynomial:
        if set_to_one is not None:
            polynomial = polynomial.subs({source.names.index(set_to_one): 1})
        return polynomial.project_to_context(target.context, mapping)

    def of_letter(letter: Letter) -> Scalar:
        polynomial = moved(letter.polynomial)
        sign = 1 if last_coefficient(polynomial) > 0 else -1
        exponents = {} if polynomial.is_constant() else {target.intern(sign * polynomial): 1}
        return Scalar(target, sign, exponents)

    return _extend(target, of_letter, lambda p: Scalar.from_polynomial(target, moved(p)))
