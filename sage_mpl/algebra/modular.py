"""Echelon forms over the rationals, found modulo primes."""

from collections.abc import Callable, Iterator
from random import Random

from flint import fmpq, fmpz, nmod_mat
from sage.rings.integer import Integer

from sage_mpl.algebra.sparse import Matrix, Rational, narrow


def primes(choose: Random) -> Iterator[int]:
    """Yield distinct primes between 2^61 and 2^62, each drawn evenly from over 2^55."""
    seen = set()
    while True:
        candidate = choose.getrandbits(61) | 2**61 | 1
        if fmpz(candidate).is_probable_prime() and candidate not in seen:  # exact below 2^64
            seen.add(candidate)
            yield candidate


def residue(number: Rational, prime: int) -> int:
    if type(number) is int:
        return number % prime
    return int(number.numerator) * powers([int(number.denominator)], -1, prime)[0] % prime


def powers(values: list[int], exponent: int, prime: int) -> list[int]:
    try:
        return [pow(value, exponent, prime) for value in values]
    except ValueError:
        raise ZeroDivisionError(f"{prime} divides a denominator") from None


def _reconstructed(residues: Matrix, modulus: Integer) -> Matrix | None:
    """Return the small fractions with these residues, unless the modulus is still too small."""

    def fraction(value: int) -> Rational:
        found = Integer(value).rational_reconstruction(modulus)
        return narrow(fmpq(int(found.numerator()), int(found.denominator())))

    try:
        return {i: {j: fraction(value) for j, value in row.items()} for i, row in residues.items()}
    except ArithmeticError:
        return None


def _echelon_residues(matrix: nmod_mat) -> Matrix:
    echelon, rank = matrix.rref()
    rows: Matrix = {}
    for entries in echelon.tolist()[:rank]:
        row = {column: int(entry) for column, entry in enumerate(entries) if entry}
        rows[min(row)] = row
    return rows


def _agree(rationals: Matrix, residues: Matrix, prime: int) -> bool:
    return all(
        (value.numerator - value.denominator * residues[pivot].get(column, 0)) % prime == 0
        for pivot, row in rationals.items()
        for column, value in row.items()
    ) and all(row.keys() <= rationals[pivot].keys() for pivot, row in residues.items())


def rational_echelon_form(modulo: Callable[[int], nmod_mat], choose: Random) -> Matrix:
    """Return the reduced echelon form, by pivot, of the matrix that ``modulo`` gives mod primes.

    The result is accepted once a prime that did not go into it confirms it. A wrong one passes only
    if that prime divides a nonzero minor: for one of b bits, with probability below b / 2^60.
    A prime at which ``modulo`` divides by zero is skipped.
    """
    combined: Matrix = {}
    candidate: Matrix | None = None
    modulus = 1
    for prime in primes(choose):
        try:
            residues = _echelon_residues(modulo(prime))
        except ZeroDivisionError:
            continue
        if residues.keys() == combined.keys():
            if candidate is not None and _agree(candidate, residues, prime):
                return candidate
        else:  # the first prime, or one of the two was unlucky
            combined, modulus = {pivot: {} for pivot in residues}, 1
        inverse = pow(modulus, -1, prime)
        for pivot, row in combined.items():
            for column in row.keys() | residues[pivot].keys():
                old = row.get(column, 0)
                step = (residues[pivot].get(column, 0) - old) * inverse % prime
                row[column] = old + modulus * step
        modulus *= prime
        candidate = _reconstructed(combined, Integer(modulus))
    raise AssertionError("the primes do not run out")
