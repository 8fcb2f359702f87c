"""Limits that can be told from an integrand as it was typed, before any work is done on it."""

from collections.abc import Iterable, Sequence

from sage_mpl import limits
from sage_mpl.algebra.letters import Letter, coefficients_in
from sage_mpl.algebra.scalars import Scalar, polynomial_at
from sage_mpl.errors import LimitExceededError, abridged
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.reader import Reader, is_hopeless
from sage_mpl.integrands.variables import infinite_sign
from sage_mpl.integration.domain.cells import critical_letters
from sage_mpl.integration.domain.ranges import Range, degree_in


def _check_at_bounds(reader: Reader, letters: Iterable[Letter], each: Range, variable: int) -> None:
    """A primitive is singular where a letter vanishes at a bound."""
    for bound in (b for b in (each.lower, each.upper) if not infinite_sign(b)):
        value = reader.scalar(bound, f"a bound of {each.name}")
        for letter in (a for a in letters if a.degrees[variable]):
            parts = coefficients_in(letter.polynomial, variable)
            locus = polynomial_at([Scalar.from_polynomial(value.alphabet, c) for c in parts], value)
            reader.check_locus(f"{letter} at {each.name} = {bound}", locus)


def check_size(reader: Reader, integrand: Expression, ranges: Sequence[Range]) -> None:
    limits.WEIGHT.check(integrand.weight())
    for variable in range(len(integrand.alphabet.names)):
        limits.TOTAL_DEGREE.check(degree_in(integrand, variable))
    letters = dict.fromkeys(critical_letters(integrand))
    for letter in letters:
        # Elsewhere the search refuses soon enough, and only if it needs the roots.
        is_pole = len(ranges) == 1 and any(s.exponents.get(letter, 0) < 0 for _, s in integrand)
        degrees = list(filter(None, letter.degrees[: len(ranges)]))
        if (is_pole or len(degrees) > 1) and is_hopeless(degrees):
            raise LimitExceededError(
                "the integrand is singular at the roots of an irreducible polynomial of degree "
                f"{max(degrees)}, and the limit is {limits.FIELD.largest}: {abridged(letter)}"
            )
    is_steep = any(max(letter.degrees) > limits.LOCUS.largest for letter in letters)
    for variable, each in enumerate(ranges):
        if is_steep or each.names_in_bounds():
            _check_at_bounds(reader, letters, each, variable)
