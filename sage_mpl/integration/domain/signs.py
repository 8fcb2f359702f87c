"""Whether letters are positive on the orthant of the integration variables, and on its faces.

Parameters are taken near the base point; where that matters, the assumption is recorded.
"""

from collections.abc import Iterable
from itertools import groupby
from math import lcm, prod

from flint import fmpq

from sage_mpl.algebra.base_point import Point, near_base_point, terms_of
from sage_mpl.algebra.letters import Alphabet, Letter, Polynomial, coefficients_in
from sage_mpl.algebra.positivity.copositivity import QuadraticForm, sign_at_base_point
from sage_mpl.algebra.positivity.verdicts import (
    Judge,
    Outcome,
    Verdict,
    has_one_sign,
    used_variables,
)

__all__ = ["Signs", "has_one_sign"]

_POLYA_TERMS = 20000
_POLYA_ROUNDS = 60
_SMALL = fmpq(1, 1000)

Conditions = list[Polynomial]  # in the parameters; where all are positive, so is a polynomial


def _implies(first: Letter, second: Letter) -> bool:
    """Tell whether ``second`` is a multiple of ``first`` plus positive terms."""
    p, q = terms_of(first.polynomial), terms_of(second.polynomial)
    multiple = min(fmpq(q.get(m, 0), c) for m, c in p.items() if c > 0)
    return multiple > 0 and all(q.get(m, 0) >= multiple * p.get(m, 0) for m in p | q)


def substituted(polynomial: Polynomial, point: Point) -> Polynomial:
    """Return a positive multiple of the polynomial with values for some variables."""
    terms: dict[tuple[int, ...], fmpq] = {}
    for monomial, c in terms_of(polynomial).items():
        rest = tuple(0 if i in point else power for i, power in enumerate(monomial))
        terms[rest] = terms.get(rest, fmpq(0)) + c * prod(
            x ** monomial[i] for i, x in point.items()
        )
    scale = lcm(*(int(c.denominator) for c in terms.values()))
    return polynomial.context().from_dict({m: (c * scale).numerator for m, c in terms.items() if c})


class Signs:
    """Judges polynomials as functions of the first ``count`` variables of an alphabet."""

    def __init__(self, alphabet: Alphabet, count: int) -> None:
        self.alphabet, self.count = alphabet, count
        self.assumptions: dict[Letter, None] = {}  # parameter letters that must stay positive
        self._judge = Judge()
        self._verdicts: dict[Letter, Verdict] = {}

    def moves(self, letter: Letter) -> bool:
        return any(letter.degrees[: self.count])

    def _doubtful_factors(self, polynomial: Polynomial) -> list[Letter]:
        """Return each factor that may vanish, also a square: past it lies another function."""
        if has_one_sign(polynomial):
            return []
        letters = self.alphabet.factor(polynomial)[1]
        return [a for a in letters if self._judge(a.polynomial).outcome is not Outcome.POSITIVE]

    def assume_positive(self, polynomial: Polynomial) -> None:
        for letter in self._doubtful_factors(polynomial):
            if not any(_implies(known, letter) for known in self.assumptions):
                kept = [known for known in self.assumptions if not _implies(letter, known)]
                self.assumptions = dict.fromkeys([*kept, letter])

    def _coefficients(self, polynomial: Polynomial) -> dict[tuple[int, ...], Polynomial]:
        count, from_dict = self.count, self.alphabet.context.from_dict
        return {
            tuple(map(int, head)): from_dict({(0,) * count + m[count:]: c for m, c in terms})
            for head, terms in groupby(polynomial.terms(), lambda term: term[0][:count])
        }

    def _by_coefficients(self, polynomial: Polynomial) -> Conditions | None:
        groups = groupby(polynomial.terms(), lambda term: term[0][: self.count])
        if any(list(terms)[-1][1] < 0 for _, terms in groups):
            return None
        coefficients = self._coefficients(polynomial)
        if len(coefficients) == 3:
            (u, a), (v, b), (w, c) = coefficients.items()
            if all(i + k == 2 * j for i, j, k in zip(u, v, w, strict=True)):
                return [a, c, self._weaker(b, 4 * a * c - b * b)]
        return list(coefficients.values())

    def _weaker(self, middle: Polynomial, discriminant: Polynomial) -> Polynomial:
        """Return the condition that keeps a quadratic positive for longer: up to its threshold."""
        needed = self._doubtful_factors(middle)
        if needed and sign_at_base_point(discriminant) > 0:
            others = self._doubtful_factors(discriminant)
            if all(any(_implies(a, other) for a in needed) for other in others):
                return discriminant
        return middle

    def _as_quadratic_form(self, polynomial: Polynomial) -> Conditions | None:
        coefficients = self._coefficients(polynomial)
        if max(map(sum, coefficients)) > 2:
            return None
        form = QuadraticForm(coefficients)
        if not form.is_within_reach():
            return None
        conditions = [c for c in coefficients.values() if sign_at_base_point(c) > 0]
        for block in form.blocks():
            if block.fails():
                return None
            conditions.append(min(block.reasons(), key=lambda p: len(self._doubtful_factors(p))))
        return conditions

    def _by_polya(self, polynomial: Polynomial) -> Conditions | None:
        """Look for a multiple with positive coefficients. The second factor fits every face."""
        context, padding = self.alphabet.context, (0,) * (len(self.alphabet.names) - self.count)
        box = prod(context.gen(i) + 1 for i in used_variables(polynomial) if i < self.count)
        own = context.from_dict({head + padding: 1 for head in self._coefficients(polynomial)})
        for factor in (box, own):
            multiple = polynomial
            for _ in range(_POLYA_ROUNDS):
                multiple *= factor
                if len(multiple) > _POLYA_TERMS:
                    break
                if (conditions := self._by_coefficients(multiple)) is not None:
                    return conditions
        return None

    def _accept(self, conditions: Iterable[Polynomial] | None) -> bool:
        for condition in conditions or ():
            self.assume_positive(condition)
        return conditions is not None

    def has_positive_coefficients(self, letter: Letter) -> bool:
        """Try the cheapest proof of positivity, and record what it assumes."""
        polynomial = letter.polynomial
        return has_one_sign(polynomial) or self._accept(self._by_coefficients(polynomial))

    def _has_positive_ends(self, polynomial: Polynomial) -> bool:
        """Prove positivity where a variable has two powers only, whose coefficients are faces."""
        for variable in range(self.count):
            parts = [c for c in coefficients_in(polynomial, variable) if not c.is_zero()]
            if len(parts) == 2:
                before = dict(self.assumptions)
                if all(map(self._has_positive_factors, parts)):
                    return True
                self.assumptions = before
                break
        return False

    def _has_positive_factors(self, polynomial: Polynomial) -> bool:
        content, letters = self.alphabet.factor(polynomial)
        return content > 0 and all(self.judge(a).outcome is Outcome.POSITIVE for a in letters)

    def _judge_at_small_values(self, polynomial: Polynomial, parameters: list[int]) -> Verdict:
        ranks = {i: k for k, i in enumerate(reversed(parameters))}
        mild = {i: _SMALL ** (k + 1) for i, k in ranks.items()}
        steep = {i: _SMALL ** (3 ** min(k, 3) + k) for i, k in ranks.items()}
        for start in (mild, steep):
            values = near_base_point([polynomial], start)
            verdict = self._judge(substituted(polynomial, values))
            if verdict.outcome is Outcome.NEGATIVE:
                break
        point = {i: verdict.point.get(i, fmpq(1)) for i in range(self.count)}
        if verdict.outcome is Outcome.POSITIVE and parameters:
            return Verdict(Outcome.UNDECIDED)
        return verdict._replace(point=point | values)

    def judge(self, letter: Letter) -> Verdict:
        """Return a proven verdict. If it is against, its point has the parameters it holds for."""
        polynomial, positive = letter.polynomial, Verdict(Outcome.POSITIVE)
        if letter in self._verdicts:
            return self._verdicts[letter]
        if self.has_positive_coefficients(letter) or self._has_positive_ends(polynomial):
            return positive
        parameters = [i for i in used_variables(polynomial) if i >= self.count]
        if parameters and self._accept(self._as_quadratic_form(polynomial)):
            return positive
        verdict = self._judge_at_small_values(polynomial, parameters)
        if parameters and verdict.outcome is Outcome.UNDECIDED:
            if self._judge(polynomial).outcome is Outcome.POSITIVE:
                return positive
        if self._may_be_positive(polynomial, verdict) and self._accept(self._by_polya(polynomial)):
            return positive
        if verdict.outcome is not Outcome.POSITIVE:
            self._verdicts[letter] = verdict
        return verdict

    def _may_be_positive(self, polynomial: Polynomial, verdict: Verdict) -> bool:
        """Tell whether the verdict leaves that open for still smaller parameters."""
        if verdict.outcome is Outcome.NEGATIVE:
            point = {i: x for i, x in verdict.point.items() if i < self.count}
            return sign_at_base_point(substituted(polynomial, point)) > 0
        return verdict.outcome is Outcome.UNDECIDED

    def proviso(self, verdict: Verdict | None = None) -> str:
        """Return the words that say for which parameters a verdict, or a cut, was made."""
        if verdict is None:
            conditions = " and ".join(f"{letter} > 0" for letter in self.assumptions)
            return conditions and f", if {conditions}"
        names = self.alphabet.names
        values = [f"{names[i]} = {x}" for i, x in sorted(verdict.point.items()) if i >= self.count]
        return f", for small parameters such as {', '.join(values)}" if values else ""
