"""Whether polynomials keep their sign on the positive orthant.

Parameters are taken near the base point; where that matters, the assumption is recorded.
"""

import random
from itertools import groupby

from flint import fmpq, fmpq_poly

from sage_mpl.engine.letters import Alphabet, Letter, Polynomial, coefficients_in

_POLYA_TERMS = 20000
_POLYA_ROUNDS = 60
_RANDOM_LINES = 200


def has_one_sign(polynomial: Polynomial) -> bool:
    return len({coefficient > 0 for coefficient in polynomial.coeffs()}) <= 1


class Signs:
    """Judges polynomials as functions of the first ``count`` variables of an alphabet."""

    def __init__(self, alphabet: Alphabet, count: int) -> None:
        self.alphabet, self.count = alphabet, count
        self.assumptions: dict[Letter, None] = {}  # parameter letters that must stay positive

    def moves(self, letter: Letter) -> bool:
        return any(letter.degrees[: self.count])

    def assume_positive(self, polynomial: Polynomial) -> None:
        """Record each factor, also a square: past its zero the integral is another function."""
        for letter in self.alphabet.factor(polynomial)[1]:
            used = [i for i, degree in enumerate(letter.degrees) if degree]
            if not has_one_sign(letter.polynomial):
                if len(used) > 1 or positive_roots(letter.polynomial, used[0], {}):
                    self.assumptions[letter] = None

    def _has_positive_coefficients(self, polynomial: Polynomial) -> bool:
        count = self.count
        groups = [list(terms) for _, terms in groupby(polynomial.terms(), lambda t: t[0][:count])]
        if any(terms[-1][1] < 0 for terms in groups):
            return False
        for terms in groups:
            coefficient = {(0,) * count + monomial[count:]: c for monomial, c in terms}
            self.assume_positive(self.alphabet.context.from_dict(coefficient))
        return True

    def is_positive(self, letter: Letter, thorough: bool = False) -> bool:
        """Prove that a letter and its restrictions to the boundary have no zeros.

        With ``thorough``, try Polya's certificate: a positive multiple with positive coefficients.
        """
        polynomial = letter.polynomial
        if has_one_sign(polynomial) or self._has_positive_coefficients(polynomial):
            return True
        if not thorough:
            return False
        used = [i for i, degree in enumerate(letter.degrees) if degree]
        if len(used) == 1:
            return not positive_roots(polynomial, used[0], {})
        for _ in range(_POLYA_ROUNDS):
            for i in used:
                polynomial *= self.alphabet.context.gen(i) + 1 if i < self.count else 1
            if len(polynomial) > _POLYA_TERMS:
                break
            if self._has_positive_coefficients(polynomial):
                return True
        return False

    def find_zero(self, letter: Letter) -> tuple[int, dict[int, fmpq]] | None:
        """Return a variable and values of the others, on whose line the letter has a zero."""
        choose = random.Random(0)
        moving = [i for i in range(self.count) if letter.degrees[i]]
        for attempt in range(_RANDOM_LINES):
            variable, spread = moving[attempt % len(moving)], 1 + attempt // 10
            point = {
                i: fmpq(choose.randint(50, 150), 101) * fmpq(2) ** choose.randint(-spread, spread)
                for i in range(len(self.alphabet.names))
                if i != variable
            }
            if positive_roots(letter.polynomial, variable, point):
                return variable, point
        return None


def value_at(polynomial: Polynomial, point: dict[int, fmpq]) -> fmpq:
    total = fmpq(0)
    for monomial, coefficient in polynomial.terms():
        term = fmpq(coefficient)
        for i, power in enumerate(monomial):
            term *= point[i] ** int(power) if power else 1
        total += term
    return total


def restricted(polynomial: Polynomial, variable: int, point: dict[int, fmpq]) -> fmpq_poly:
    return fmpq_poly([value_at(c, point) for c in coefficients_in(polynomial, variable)])


def positive_roots(polynomial: Polynomial, variable: int, point: dict[int, fmpq]) -> int:
    roots = restricted(polynomial, variable, point).numer().complex_roots()
    return sum(1 for root, _ in roots if root.imag.is_zero() and root.real > 0)
