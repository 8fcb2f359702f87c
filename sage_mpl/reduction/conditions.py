"""The conditions under which one variable can be traded for cubical coordinates.

Signs and limits are those at the base point 0 < first << second << ... << 1 of the alphabet.
"""

from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from typing import NamedTuple

from flint import fmpq

from sage_mpl.algebra.letters import Alphabet, Letter, coefficients_in
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import Rational, narrow
from sage_mpl.errors import NotLinearlyReducibleError, OrderConditionError

ADVICE = "try another order, or exact_integral, which has no such condition"


def _compare_downwards(left: Scalar, right: Scalar) -> int:
    """Compare near the base point, where a scalar has the sign of its number."""
    return 1 if (right - left).number > 0 else -1


_DOWNWARDS = cmp_to_key(_compare_downwards)


class LeadingTerm(NamedTuple):
    """
    The monomial that a rational function is close to near the base point.

    EXAMPLES::

        sage: from sage_mpl.reduction.conditions import *
        sage: LeadingTerm(-2, (0, 1)).exponents
        (0, 1)
    """

    coefficient: Rational
    exponents: tuple[int, ...]

    def limit(self) -> Rational | None:
        """
        Return the limit at the base point, or ``None`` for infinity.

        EXAMPLES::

            sage: from sage_mpl.reduction.conditions import *
            sage: [LeadingTerm(3, powers).limit() for powers in [(1, -5), (0, 0), (0, -1)]]
            [0, 3, None]
        """
        first = next((exponent for exponent in self.exponents if exponent), 0)
        return None if first < 0 else 0 if first > 0 else self.coefficient


def leading_term(scalar: Scalar) -> LeadingTerm:
    """
    Return the monomial that dominates near the base point.

    EXAMPLES::

        sage: from sage_mpl.reduction.conditions import *
        sage: alphabet = Alphabet(['x', 's', 't'])
        sage: x, s, t = (Scalar.variable(alphabet, i) for i in range(3))
        sage: leading_term(x/(s + t)).exponents
        (1, 0, -1)
    """
    scalar = scalar.factored()
    coefficient, exponents = fmpq(scalar.number), [0] * len(scalar.alphabet.names)
    for letter, power in scalar.exponents.items():
        factor, monomial = letter.leading_term
        coefficient *= fmpq(factor) ** power
        exponents = [e + power * k for e, k in zip(exponents, monomial, strict=True)]
    return LeadingTerm(narrow(coefficient), tuple(exponents))


def root(letter: Letter, alphabet: Alphabet, variable: int) -> Scalar:
    """
    Return the zero of a polynomial that is linear in the variable.

    EXAMPLES::

        sage: from sage_mpl.reduction.conditions import *
        sage: alphabet = Alphabet(['x', 's', 't'])
        sage: x, s, t = (Scalar.variable(alphabet, i) for i in range(3))
        sage: (letter,) = (x*t + s).factored().exponents
        sage: bool(root(letter, alphabet, 0) + s/t)
        False
    """
    parts = coefficients_in(letter.polynomial, variable)
    at_zero, slope = (Scalar.from_polynomial(alphabet, part).factored() for part in parts)
    return -at_zero / slope


def ordered_roots(
    letters: Iterable[Letter], alphabet: Alphabet, variable: int
) -> dict[Letter, Scalar]:
    """
    Return the nonzero roots from 0 downwards, if they are properly ordered and unramified.

    EXAMPLES::

        sage: from sage_mpl.reduction.conditions import *
        sage: alphabet = Alphabet(['x', 's', 't'])
        sage: x, s, t = (Scalar.variable(alphabet, i) for i in range(3))
        sage: letters = ((x + s).factored()*(x + t).factored()).exponents
        sage: list(ordered_roots(letters, alphabet, 0))
        [x + s, x + t]
    """
    name, roots = alphabet.names[variable], {}
    moving = [a for a in letters if a.degrees[variable] and a is not alphabet.variables[variable]]
    if nonlinear := [letter for letter in moving if letter.degrees[variable] > 1]:
        raise NotLinearlyReducibleError(
            f"after {variable} integrations, {nonlinear} is not linear in {name}: "
            "polynomial_reduction finds the orders that stay linear"
        )
    for letter in sorted(moving, key=repr):
        roots[letter] = root(letter, alphabet, variable)
        leading = leading_term(roots[letter])
        if leading.coefficient > 0:
            raise OrderConditionError(
                f"not properly ordered at {name}: {letter} has a positive root near the base "
                f"point; {ADVICE}"
            )
        if leading.limit() not in (0, -1, None):
            raise OrderConditionError(
                f"ramified at {name}: the root of {letter} tends to {leading.limit()}, and not to "
                f"0, -1 or infinity; {ADVICE}"
            )
    return {letter: roots[letter] for letter in sorted(roots, key=lambda a: _DOWNWARDS(roots[a]))}


def cubical_products(roots: Sequence[Scalar]) -> list[Scalar]:
    """
    Return the products x_k...x_(m-1) of the cubical coordinates, from the shortest.

    EXAMPLES::

        sage: from sage_mpl.reduction.conditions import *
        sage: alphabet = Alphabet(['x', 's', 't'])
        sage: x, s, t = (Scalar.variable(alphabet, i) for i in range(3))
        sage: (product,) = cubical_products([-s, -t])
        sage: bool(product - (t - s)/t)
        False
    """
    return [(1 - roots[0] / other).factored() for other in reversed(roots[1:])]


def corner(products: Sequence[Scalar], name: str) -> list[tuple[int, Rational]]:
    """
    Return how the coordinates with these products approach 1: their levels and scales, in order.

    The scale of x is the leading coefficient of 1 - x. A limit is a multiple zeta value, up to the
    logarithms of the scales, only at a corner of the compactified cube. There, two coordinates
    that meet never approach 1 equally fast.

    EXAMPLES::

        sage: from sage_mpl.reduction.conditions import *
        sage: alphabet = Alphabet(['x', 's', 't'])
        sage: x, s, t = (Scalar.variable(alphabet, i) for i in range(3))
        sage: corner([(t - s)/t], 'x')
        [(1, 1)]
    """
    coordinates = [b / a for a, b in zip([1, *products], products, strict=False)][::-1]
    distances = {level: leading_term(1 - x) for level, x in enumerate(coordinates, 1)}
    for distance in distances.values():
        if gap := distance.limit():
            raise OrderConditionError(
                f"ramified at {name}: a cubical coordinate tends to {1 - gap}; {ADVICE}"
            )
    order = sorted(distances, key=lambda level: distances[level].exponents, reverse=True)
    for i, level in enumerate(order):
        left = sorted(order[i:])
        place = left.index(level)
        neighbours = left[max(place - 1, 0) : place] + left[place + 1 : place + 2]
        if any(distances[other].exponents == distances[level].exponents for other in neighbours):
            raise OrderConditionError(
                f"ramified at {name}: three roots approach each other equally fast; {ADVICE}"
            )
    return [(level, distances[level].coefficient) for level in order]


def check_step(letters: Iterable[Letter], alphabet: Alphabet, variable: int) -> None:
    """
    Raise the error of the first condition that fails for one integration.

    EXAMPLES::

        sage: from sage_mpl.reduction.conditions import *
        sage: alphabet = Alphabet(['x', 's', 't'])
        sage: x, s, t = (Scalar.variable(alphabet, i) for i in range(3))
        sage: check_step((x - t).factored().exponents, alphabet, 0)
        Traceback (most recent call last):
        ...
        OrderConditionError: not properly ordered at x: ...
    """
    products = cubical_products(list(ordered_roots(letters, alphabet, variable).values()))
    corner([p for p in products if leading_term(p).limit() != 0], alphabet.names[variable])
