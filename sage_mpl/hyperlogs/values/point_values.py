"""Values at any point: regular ones directly, removable singularities as limits."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from math import prod
from typing import Any, NamedTuple

from flint import acb, fmpq

from sage_mpl.algebra.algebraic_numbers import Algebraic, Number, from_sage, is_real, to_sage
from sage_mpl.algebra.constants import Constant, linear_combination
from sage_mpl.algebra.sage_polynomials import function_field
from sage_mpl.algebra.sparse import add_multiple, scaled
from sage_mpl.errors import MPLError, NotLinearlyReducibleError
from sage_mpl.hyperlogs.normal_form.fibration_basis import Terms
from sage_mpl.hyperlogs.normal_form.terms import (
    critical_polynomials,
    letters_by_variable,
    moved_terms,
)
from sage_mpl.hyperlogs.values.calculus import Outcome, Substitution, derivative, limit_at_zero
from sage_mpl.hyperlogs.values.crossings import overruled_variables
from sage_mpl.hyperlogs.values.path_values import Evaluation, PinchError, height, is_regular
from sage_mpl.hyperlogs.values.sides import Ranking, cut_error, ranked, settle, warn_of_doubts
from sage_mpl.hyperlogs.values.windings import straighter_order
from sage_mpl.periods.values.vanishing import constant_ball, seems_to_vanish
from sage_mpl.seeds import seeded

_SLOPES = 2**64  # the largest slope of a random line
_COMPARISON_BITS = 64
_LINES = 8  # tried until one avoids the cuts that begin at a point
_NEAR_BITS = 120  # of the distance at which a limit is checked


class _Value(NamedTuple):
    """One value, in either form on demand."""

    ball: Callable[[int], acb]
    constant: Callable[[], Constant]

    @classmethod
    def of(cls, evaluation: Evaluation, ranking: Ranking) -> "_Value":
        evaluation.check_pinches(ranking)
        return cls(partial(evaluation.ball, ranking), partial(evaluation.constant, ranking))

    def overlaps(self, other: "_Value") -> bool:
        return bool(self.ball(_COMPARISON_BITS).overlaps(other.ball(_COMPARISON_BITS)))

    def equals(self, other: "_Value") -> bool:
        return self.overlaps(other) and seems_to_vanish(
            linear_combination([(1, self.constant()), (-1, other.constant())])
        )


def _directly(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]
) -> Outcome | None:
    evaluation = Evaluation(terms, field, point)
    if (verdict := settle(sides, evaluation.agree)) is None:
        return None
    overruled = overruled_variables(evaluation.crossings, verdict.ranking)
    return Outcome(_Value.of(evaluation, verdict.ranking), verdict.doubtful, overruled)


def _without_poles(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]
) -> Outcome | None:
    """Apply l'Hopital's rule, which holds on every sheet, along two random lines."""
    values, generators = list(map(to_sage, point)), field.ring().gens()
    orders: dict[Any, int] = {}
    for denominator in {coefficient.denominator() for coefficient in terms.values()}:
        for factor, power in denominator.factor():
            if factor(*values) == 0:
                orders[factor] = max(power, orders.get(factor, 0))
    pole = prod((factor**power for factor, power in orders.items()), start=field.ring().one())
    numerator = scaled(pole, terms)
    if (outcome := _directly(numerator, field, point, sides)) is None:
        return None
    # The sides are those of the numerator, whose derivatives may lack some of its letters.
    whole, ranking = Evaluation(numerator, field, point), ranked(sides)

    def value_of(terms: Terms) -> _Value:
        if not is_regular(terms, field, point):
            raise MPLError(f"cannot take the limit at {tuple(values)}: use limit()")
        return _Value.of(Evaluation(terms, field, point, whole.letters), ranking)

    def limit(direction: Sequence[int]) -> _Value:
        top, bottom = numerator, pole
        while bottom(*values) == 0:
            if not value_of(top).equals(value_of({})):
                raise MPLError(f"the function is singular at {tuple(values)}")
            bottom = sum(
                k * bottom.derivative(x) for k, x in zip(direction, generators, strict=True)
            )
            slopes: Terms = {}
            for i, slope in enumerate(direction):
                add_multiple(slopes, slope, derivative(top, field, i))
            top = slopes
        return value_of(scaled(1 / bottom, top))

    choose = seeded(point, sorted(map(str, terms.items())))
    first, second = (limit([choose.randint(1, _SLOPES) for _ in point]) for _ in range(2))
    if not first.equals(second):
        raise MPLError("the limit at this point depends on the direction")
    return outcome._replace(value=first)


def _as_limit(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]
) -> Outcome | None:
    values = dict(zip(field.variable_names(), map(to_sage, point), strict=True))
    if (outcome := Substitution(field, values, [])(terms, sides)) is None:
        return None
    constant = {monomial: from_sage(c) for (_, monomial), c in outcome.value.items()}
    return outcome._replace(value=_Value(partial(constant_ball, constant), constant.copy))


def _in_variables(
    rewritten: tuple[Terms, Any] | None,
    point: Sequence[Number],
    sides: Sequence[int],
    order: Sequence[int],
) -> Outcome | None:
    """Evaluate a normal form in the variables ``order``."""
    if rewritten is None:
        return None
    outcome = _on_the_path(*rewritten, [point[k] for k in order], [sides[k] for k in order])
    if outcome is None:
        return None
    return Outcome(outcome.value, frozenset(order[k] for k in outcome.doubtful))


@lru_cache(maxsize=16)
def _rewritten(
    terms: tuple[Any, ...],
    field: Any,
    values: tuple[tuple[str, Any], ...],
    order: tuple[int, ...],
    sides: tuple[int, ...],
) -> tuple[Terms, Any] | None:
    """Return the terms and their field in the variables ``order``. A plot asks many times."""
    kept = [field.variable_names()[k] for k in order]
    replacement, target = Substitution(field, dict(values), kept), function_field(kept)
    outcome = replacement(dict(terms), sides)
    if outcome is None or outcome.doubtful:
        return None
    return moved_terms(outcome.value, replacement.target, target), target


def _is_approached(
    value: _Value, terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]
) -> bool:
    """Tell whether the function tends to the value on a random line that lies on no open cut."""
    choose = seeded(point, sorted(map(str, terms.items())))
    near = _NEAR_BITS + 2 * max(map(height, point))
    for _ in range(_LINES):
        direction = [choose.randint(2**31, 2**32) * choose.choice((1, -1)) for _ in point]
        distances = []
        for bits in (near // 8, near):
            steps = (fmpq(k, 2 ** (32 + bits)) for k in direction)
            nearby = [
                x + step if x != 0 else abs(step) for x, step in zip(point, steps, strict=True)
            ]
            if is_regular(terms, field, nearby) and (
                found := _on_any_path(terms, field, nearby, sides)
            ):
                distances.append(found.value.ball(near) - value.ball(near))
        if len(distances) == 2:
            return not distances[1].abs_lower() * 2 ** (_NEAR_BITS // 3) > distances[0].abs_upper()
    return False


def _at_irrational_point(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]
) -> Outcome | None:
    """Restrict the function to a divisor through the point, and go on from there.

    The path along the divisor may end on another sheet, so the value is checked nearby.
    """
    values, ring = list(map(to_sage, point)), field.ring()
    critical = critical_polynomials(dict.fromkeys(terms, field.one()), field)
    factors = (f for p in critical if p(*values) == 0 for f, _ in ring(p).factor())
    for factor in dict.fromkeys(f for f in factors if f(*values) == 0):
        for k, x in enumerate(ring.gens()):
            if factor.degree(x) != 1 or factor.derivative(x)(*values) == 0:
                continue
            root = ((str(x), field(-factor.coefficient({x: 0}), factor.derivative(x))),)
            order = tuple(j for j in range(len(point)) if j != k)
            for leading in dict.fromkeys(
                [_signs(point, sides), (1,) * len(point), (-1,) * len(point)]
            ):
                with suppress(MPLError):
                    rewritten = _rewritten(tuple(terms.items()), field, root, order, leading)
                    outcome = _in_variables(rewritten, point, sides, order)
                    if outcome and _is_approached(outcome.value, terms, field, point, sides):
                        return outcome
    raise MPLError(
        "cannot take the limit at this irrational point, where a letter vanishes: the function may "
        "be singular there, or on a branch cut"
    )


def _signs(point: Sequence[Number], sides: Sequence[int]) -> tuple[int, ...]:
    """Return the signs of the imaginary parts, finite or not."""
    return tuple(
        side if is_real(x) else int(x.value.imag().sign())
        for x, side in zip(point, sides, strict=True)
    )


def _only_first_vanishes(terms: Terms, field: Any, point: Sequence[Number]) -> bool:
    values, x = list(map(to_sage, point)), field.ring().gen(0)
    vanishing = (field.ring()(p) for p in critical_polynomials(terms, field) if p(*values) == 0)
    return all(f == x or f(*values) != 0 for p in vanishing for f, _ in p.factor())


def _without_vanishing_words(terms: Terms, field: Any, point: Sequence[Number]) -> Terms:
    """Drop the words of variables that are 0, if nothing else is singular at the point."""
    values, generators = list(map(to_sage, point)), field.ring().gens()
    zeros = [k for k, x in enumerate(point) if x == 0]
    if not zeros:
        return terms
    for k in zeros:
        for word in {words[k] for words, _ in terms if words[k]}:
            letters = set(word) - {generators[k]}
            if not letters or any(letter(*values) == 0 for letter in letters):
                return terms
    others = {tuple(() if k in zeros else w for k, w in enumerate(words)) for words, _ in terms}
    if any(c.denominator()(*values) == 0 for c in terms.values()):
        return terms
    if not is_regular({(words, ()): field.one() for words in others}, field, point):
        return terms
    return {key: c for key, c in terms.items() if not any(key[0][k] for k in zeros)}


def _on_the_path(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]
) -> Outcome | None:
    """Return ``None`` on a cut whose side is not given."""
    rational = not any(isinstance(value, Algebraic) for value in point)
    if any(x == 0 and side for x, side in zip(point, sides, strict=True)):
        # The short ways for a variable that is 0 would lose its side.
        if rational and not is_regular(terms, field, point):
            with suppress(NotLinearlyReducibleError):
                return _as_limit(terms, field, point, sides)
    terms = _without_vanishing_words(terms, field, point)
    if is_regular(terms, field, point):
        try:
            return _directly(terms, field, point, sides)
        except PinchError:
            if not rational:
                raise
    elif (
        _only_first_vanishes(terms, field, point)
        and (limit := limit_at_zero(terms, field)) is not None
    ):
        return _on_the_path(limit, field, [1, *point[1:]], sides)
    elif is_regular(dict.fromkeys(terms, field.one()), field, point):
        if rational and not any(sides):
            with suppress(NotLinearlyReducibleError):
                return _as_limit(terms, field, point, sides)
        try:
            return _without_poles(terms, field, point, sides)
        except MPLError:
            if not rational:
                raise
    return (_as_limit if rational else _at_irrational_point)(terms, field, point, sides)


def _in_order(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int], order: Sequence[int]
) -> Outcome | None:
    """Take the path of another order, on all of which the side of its last variable holds."""
    if list(order) == sorted(order):
        return None
    leading = tuple(sign * (k == order[-1]) for k, sign in enumerate(_signs(point, sides)))
    with suppress(MPLError):  # this order may need roots, or lead through a singularity
        rewritten = _rewritten(tuple(terms.items()), field, (), tuple(order), leading)
        return _in_variables(rewritten, point, sides, order)
    return None


def _with_last(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int], last: Sequence[int]
) -> Outcome | None:
    order = [*(k for k in range(len(point)) if k not in last), *last]
    return _in_order(terms, field, point, sides, order)


def _on_any_path(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]
) -> Outcome | None:
    arguments = terms, field, point, sides
    if (order := straighter_order(*arguments)) and (outcome := _in_order(*arguments, order)):
        return outcome
    off_the_line = [k for k, sign in enumerate(_signs(point, sides)) if sign]
    return _on_the_path(*arguments) or _with_last(*arguments, off_the_line)


def _resolve(terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int]) -> _Value:
    arguments = terms, field, point, sides
    outcome = _on_any_path(*arguments)
    if outcome is None:
        raise cut_error(field.variable_names(), sides)
    doubtful = set(outcome.doubtful)
    for k in (k for k in sorted(outcome.overruled - outcome.doubtful) if sides[k]):
        other = _with_last(*arguments, [k])
        if other is None or not other.value.overlaps(outcome.value):
            doubtful |= {k, *_neighbours(terms, field, k, sides)}
    warn_of_doubts(field.variable_names(), sides, doubtful)
    return outcome.value


def _neighbours(terms: Terms, field: Any, k: int, sides: Sequence[int]) -> set[int]:
    """Return the variables with a side that share a letter with the variable k."""
    generators = field.ring().gens()
    letters = [p for each in letters_by_variable(terms, len(sides)) for p in each]
    shared = [p for p in letters if p.degree(generators[k]) > 0]
    return {
        j for j, x in enumerate(generators) if sides[j] and any(p.degree(x) > 0 for p in shared)
    }


def exact_value(terms: Terms, field: Any, point: Sequence[Number]) -> Constant:
    return _resolve(terms, field, point, [0] * len(point)).constant()


def ball_value(
    terms: Terms, field: Any, point: Sequence[Number], sides: Sequence[int], bits: int
) -> acb:
    return _resolve(terms, field, point, sides).ball(bits)
