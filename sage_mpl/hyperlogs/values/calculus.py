"""Substitution, limits, derivatives and primitives of normal forms."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from sage_mpl.algebra.letters import Alphabet
from sage_mpl.algebra.sage_polynomials import function_field, scalar_from_sage
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.sparse import add_entry, add_multiple
from sage_mpl.algebra.substitution import ScalarMap, substitution
from sage_mpl.engine.builder import SystemBuilder
from sage_mpl.engine.pushforward import pushforward
from sage_mpl.errors import MPLError, NotLinearlyReducibleError
from sage_mpl.hyperlogs.normal_form.expansion_at_zero import expand_at_zero
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms, terms_by_order
from sage_mpl.hyperlogs.normal_form.terms import (
    critical_polynomials,
    expression_to_terms,
    moved_terms,
    terms_to_expression,
)
from sage_mpl.hyperlogs.normal_form.vanishing_terms import terms_seem_to_vanish
from sage_mpl.hyperlogs.values.continuation import Continuation, terms_agree
from sage_mpl.hyperlogs.values.crossings import Choice, choice_of, overruled_variables
from sage_mpl.hyperlogs.values.sides import Ranking, settle, warn_of_doubts
from sage_mpl.integrands.reader import Reader
from sage_mpl.integrands.variables import infinite_sign
from sage_mpl.seeds import seeded

SMALL = "small__"  # the variable that tends to 0 in a limit
_RUNNING = "running__"
_SLOPES = 2**24  # the largest slope of a random line


def limit_at_zero(terms: Terms, field: Any) -> Terms | None:
    """Return the limit in the first variable, or ``None`` if it is infinite."""
    series = expand_at_zero(terms, field, 1)
    value = series.pop((0, 0), {})
    return value if all(map(terms_seem_to_vanish, series.values())) else None


class Outcome(NamedTuple):
    """A value, and what :class:`Verdict` and :func:`overruled_variables` say about its sides."""

    value: Any
    doubtful: frozenset[int] = frozenset()
    overruled: frozenset[int] = frozenset()


class _Approach:
    """A function on a line whose parameter ``SMALL`` tends to 0, and at its end if regular."""

    def __init__(self, line: Continuation, end: Continuation | None, target: Any) -> None:
        self.line, self.end, self.target = line, end or line, target
        self._limits: dict[Choice, Terms | None] = {}
        self._agreements: dict[tuple[Choice, Choice], bool] = {}

    def limit(self, ranking: Ranking) -> Terms | None:
        if (choice := choice_of(self.end.crossings, ranking)) not in self._limits:
            germ = expression_to_terms(self.end.expression(choice), self.target)
            self._limits[choice] = limit_at_zero(germ, self.target)
        return self._limits[choice]

    def agree(self, first: Ranking, second: Ranking) -> bool:
        """Compare on the line: at one point, sides can agree by accident, as (+-2 pi i)^2 do."""
        key = choice_of(self.line.crossings, first), choice_of(self.line.crossings, second)
        if key[0] == key[1]:
            return True
        if self.limit(first) is None:
            return self.limit(second) is None
        if key not in self._agreements:
            jump: Terms | None = expression_to_terms(self.line.jump(*key), self.target)
            if jump and self.line.is_degenerate_at_zero():  # the cut may begin at the point
                jump = limit_at_zero(jump, self.target)
            self._agreements[key] = jump is not None and terms_seem_to_vanish(jump)
        return self._agreements[key]


class Substitution:
    """Replaces variables at once, and takes a limit where single terms would be singular."""

    def __init__(self, field: Any, values: Mapping[str, Any], names: Sequence[str]) -> None:
        self.field, self.values = field, values
        self.target = function_field([SMALL, *names])
        self.old_names = [f"{a}__old" if a in values else a for a in field.variable_names()]
        self.alphabet = Alphabet([SMALL, *names, *(f"{name}__old" for name in values)])

    def _image(self, name: str, slope: int) -> Scalar:
        """Zero is approached from above, like a parameter."""
        small, value = Scalar.variable(self.alphabet, 0), self.values[name]
        if sign := infinite_sign(value):
            return (small * (abs(slope) or 1)) ** -1 * sign
        scalar = Reader(self.alphabet).scalar(value, f"the value of {name}")
        return scalar + small * (slope if scalar else abs(slope))

    def _map(self, direction: Sequence[int]) -> ScalarMap:
        steps = [
            substitution(self.alphabet.names.index(f"{name}__old"), self._image(name, slope))
            for name, slope in zip(self.values, direction, strict=True)
        ]

        def image_of(scalar: Scalar) -> Scalar:
            for step in steps:
                scalar = step(scalar)
            return scalar

        return image_of

    def _is_regular(self, terms: Terms, image: ScalarMap) -> bool:
        return all(
            image(scalar_from_sage(self.alphabet, self.field.ring()(p), self.old_names))
            for p in critical_polynomials(terms, self.field)
        )

    def point(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.values.items())

    def _random_directions(self, terms: Terms) -> Iterator[list[int]]:
        choose = seeded(self.point(), sorted(map(str, terms.items())))
        while True:
            yield [choose.choice((1, -1)) * choose.randint(1, _SLOPES) for _ in self.values]

    def _lines(self, terms: Terms, directions: Iterable[list[int]]) -> Iterator[Continuation]:
        for image in map(self._map, directions):
            if self._is_regular(terms, image):
                line = Continuation(terms, self.field, self.alphabet, self.old_names, image)
                if not line.has_coinciding_roots():
                    yield line

    def _approaches(self, terms: Terms) -> list[_Approach]:
        """Return the substitution itself, or else lines that lead to the point."""
        count, plain = len(self.values), None
        if not any(map(infinite_sign, self.values.values())):
            plain = next(self._lines(terms, [[0] * count]), None)
        if plain and not (plain.crossings and count):
            return [_Approach(plain, plain, self.target)]
        if plain:
            return [
                _Approach(
                    next(self._lines(terms, self._random_directions(terms))), plain, self.target
                )
            ]
        # The value comes from small slopes, which keep its constants simple. Random ones check it.
        small = [[k * k + 3 * k * shift + 1 for k in range(count)] for shift in range(1, 9)]
        candidates = []
        for sign in (1, -1):
            directions = ([sign * slope for slope in slopes] for slopes in small)
            lines = self._lines(terms, chain(directions, self._random_directions(terms)))
            candidates.append(next(lines))
            if not candidates[-1].crossings:
                break
        chosen = [min(candidates, key=lambda each: len(each.crossings))]
        if count > 1:
            chosen.append(next(self._lines(terms, self._random_directions(terms))))
        return [_Approach(line, None, self.target) for line in chosen]

    def _finite(self, limit: Terms | None) -> Terms:
        if limit is None:
            raise MPLError(f"the function is singular at {self.point()}")
        return limit

    def __call__(self, terms: Terms, sides: Sequence[int]) -> Outcome | None:
        """Return ``None`` on a cut whose side is not given."""
        first, *others = self.field.variable_names()
        if list(self.values) == [first] and self.target.variable_names()[1:] == tuple(others):
            if not self._image(first, 0):  # the series needs no roots of the letters
                return Outcome(
                    moved_terms(
                        self._finite(limit_at_zero(terms, self.field)), self.field, self.target
                    )
                )
        outcomes = []
        for approach in self._approaches(terms):
            if (verdict := settle(sides, approach.agree)) is None:
                return None
            value = self._finite(approach.limit(verdict.ranking))
            overruled = overruled_variables(approach.line.crossings, verdict.ranking)
            outcomes.append(Outcome(value, verdict.doubtful, overruled))
        if not terms_agree(outcomes[0].value, outcomes[-1].value):
            raise MPLError(f"the limit at {self.point()} depends on the direction")
        return outcomes[0]


def substitute(terms: Terms, field: Any, values: Mapping[str, Any], names: Sequence[str]) -> Terms:
    """Return the terms in ``names``, preceded by the variable ``SMALL``, which does not occur."""
    replacement, sides = Substitution(field, values, names), [0] * field.ngens()
    if (outcome := replacement(terms, sides)) is None:
        where = f" for small {', '.join(names)}, where the result is defined" if names else ""
        raise MPLError(
            f"{replacement.point()} lies on a branch cut{where}: give all values at once, or "
            "choose a side with evaluate()"
        )
    warn_of_doubts(field.variable_names(), sides, outcome.doubtful)
    return outcome.value


def derivative(terms: Terms, field: Any, i: int) -> Terms:
    x, names = field.ring().gen(i), field.variable_names()
    result: Terms = {}
    entangled: Terms = {}  # the variable occurs in the letters of an earlier one
    for (words, monomial), coefficient in terms.items():
        if any(letter.degree(x) > 0 for word in words[:i] for letter in word):
            entangled[words, monomial] = coefficient
            continue
        add_entry(result, (words, monomial), coefficient.derivative(x))
        if words[i]:
            letter, shorter = words[i][0], (*words[:i], words[i][1:], *words[i + 1 :])
            add_entry(result, (shorter, monomial), coefficient * letter.derivative(x) / letter)
    expression = terms_to_expression(entangled, Alphabet(names), names).derivative(i)
    add_multiple(result, 1, expression_to_terms(expression, field))
    return result


def primitive(terms: Terms, field: Any, i: int) -> Terms:
    """Integrate from x down to a small number, and drop what is singular as that tends to 0."""
    names = field.variable_names()
    alphabet = Alphabet([_RUNNING, SMALL, *names])
    t, small, x = (Scalar.variable(alphabet, k) for k in (0, 1, i + 2))
    path = substitution(i + 2, (x + small * t) / (t + 1))
    integrand = terms_to_expression(terms, alphabet, names).mapped(path)
    system = SystemBuilder(alphabet)(integrand * ((x - small) / (t + 1) ** 2))
    if system.obstacles(0):
        culprits = [
            p for p in critical_polynomials(terms, field) if p.degree(field.ring().gen(i)) > 1
        ]
        raise NotLinearlyReducibleError(f"a primitive in {names[i]} needs the roots of {culprits}")
    larger = function_field([SMALL, *names])
    integral = terms_by_order(pushforward(system, 0, check=False), larger).get(0, {})
    return moved_terms(expand_at_zero(integral, larger, 1).get((0, 0), {}), larger, field)
