"""Words of logarithmic forms as functions: the test of integrability, and their values."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from math import prod
from typing import Any

from sage_mpl.algebra.constants import ONE
from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.sage_polynomials import scalar_from_sage
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import add_entry, add_multiple, add_row, scaled
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.moduli.coefficients import field_of
from sage_mpl.moduli.conversion import as_hyperlogarithm
from sage_mpl.moduli.fibration import Function, Legs, PathIntegrals, legs, ring_element
from sage_mpl.moduli.forms import LogLetter
from sage_mpl.words.shuffle import Word

TwoForm = dict[tuple[int, int], Any]  # wedges of two letters, the smaller number first


def is_integrable(combination: Mapping[Word, Any], vanishes: Callable[[TwoForm], bool]) -> bool:
    """Test Chen's condition: wedging any two neighbouring places must give 0."""
    two_forms: dict[tuple[Word, Word], TwoForm] = {}
    for word, coefficient in combination.items():
        for i in range(len(word) - 1):
            if (a := word[i]) != (b := word[i + 1]):
                wedge = {(a, b): 1} if a < b else {(b, a): -1}
                add_row(two_forms, (word[:i], word[i + 2 :]), coefficient, wedge)
    return all(map(vanishes, two_forms.values()))


def two_form_vanishes(letters: Sequence[LogLetter], two_form: TwoForm) -> bool:
    """Decide by expansion. A partial form has no relation with the forms of other directions."""
    pairs = {
        (letters[i], letters[j]): coefficient
        for (i, j), coefficient in two_form.items()
        if len({*letters[i].directions, *letters[j].directions}) > 1
    }
    used = {letter for pair in pairs for letter in pair}
    if not used or any(letter.along for letter in used):
        return not used
    ring = field_of(name for letter in used for name in letter.variables).ring()
    numerators: dict[Any, Any] = {}
    for (a, b), coefficient in pairs.items():
        p, q = ring(a.polynomial), ring(b.polynomial)
        cofactor = prod((ring(c.polynomial) for c in used - {a, b}), start=ring(a.sign * b.sign))
        for x, y in combinations(ring.gens(), 2):
            minor = p.derivative(x) * q.derivative(y) - p.derivative(y) * q.derivative(x)
            terms = (minor * cofactor).dict().items()
            add_multiple(numerators, coefficient, {(x, y, powers): c for powers, c in terms})
    return not numerators


def _path_order(letters: Sequence[LogLetter], names: Sequence[str]) -> Sequence[str]:
    """Return an order in which each partial form has its own variable before its other ones."""
    before = {
        (a.along, name) for a in letters for name in a.variables if a.along not in (None, name)
    }
    order, left = [], list(names)
    while free := [y for y in left if not any((x, y) in before for x in left)]:
        order.append(free[0])
        left.remove(free[0])
    # Total forms in several variables tie the word to the base point that was asked for.
    if left or order != list(names) and any(len(a.directions) > 1 for a in letters):
        raise MPLError(
            f"the word is no hyperlogarithm for the order {list(names)}: "
            "a form dx/(x - r) needs x before the variables of r"
        )
    return order


def _legs(letter: LogLetter, alphabet: Alphabet) -> Legs:
    exponents = scaled(
        letter.sign, scalar_from_sage(alphabet, letter.polynomial).factored().exponents
    )
    if letter.along:
        return {alphabet.names.index(letter.along): exponents}
    return legs(alphabet, exponents)


def hyperlogarithm(
    combination: Mapping[Word, Any], letters: Sequence[LogLetter], names: Sequence[str]
) -> Any:
    """Return the function of an integrable word, in the ring of hyperlogarithms in ``names``."""
    ring = Hyperlogarithms.with_variables(names)
    if not names:
        return ring(combination.get((), 0))
    used = {number for word in combination for number in word}
    alphabet = Alphabet(_path_order([letters[number] for number in used], names))
    forms = {number: _legs(letters[number], alphabet) for number in used}

    def differential(word: Word) -> Iterator[tuple[Legs, Word]]:
        return ((forms[number], word[1:]) for number in word[:1])

    integrals = PathIntegrals(range(len(names)), differential, lambda word: {} if word else ONE)
    coefficients: dict[Any, Any] = {}
    for word, coefficient in combination.items():
        for term, count in integrals(word).items():
            add_entry(coefficients, term, coefficient * count)
    functions: dict[Any, Function] = {}
    for term, coefficient in coefficients.items():
        functions.setdefault(coefficient, {})[term] = Scalar(alphabet)
    total = ring.zero()
    for coefficient, function in functions.items():
        words = as_hyperlogarithm(ring_element(function, alphabet), names)
        total += as_hyperlogarithm(coefficient, names) * words
    return total
