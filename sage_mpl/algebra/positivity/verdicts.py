"""Whether a polynomial over ZZ is positive on the orthant and on all faces of its Newton polytope.

Every verdict is proven. One always is found in one variable, in two up to a degree, and for
quadratic forms. Otherwise subdivision finds one, unless a zero only touches or the work runs out.
"""

import warnings
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import count, pairwise
from math import prod
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpq_poly, fmpz_mat
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from sage_mpl.algebra.algebraic_numbers import to_sage
from sage_mpl.algebra.base_point import Point, Terms, terms_of
from sage_mpl.algebra.fans import Ray, normal_fan
from sage_mpl.algebra.letters import Polynomial, coefficients_in, factors_of, last_coefficient
from sage_mpl.algebra.positivity.copositivity import UNIT, QuadraticForm
from sage_mpl.algebra.positivity.sectors import Corner, subdivide

_MOST_VARIABLES = 7  # of a normal fan
_MOST_ELIMINATED_DEGREE = 12


class Outcome(Enum):
    POSITIVE = auto()
    NEGATIVE = auto()  # at ``point``
    ZERO = auto()  # somewhere in the open orthant
    ZERO_ON_FACE = auto()  # the leading terms along ``ray`` cancel somewhere
    UNDECIDED = auto()


class Verdict(NamedTuple):
    outcome: Outcome
    point: Point = {}  # noqa: RUF012
    ray: Ray = ()


def has_one_sign(polynomial: Polynomial) -> bool:
    return len({coefficient > 0 for coefficient in polynomial.coeffs()}) <= 1


def used_variables(polynomial: Polynomial) -> list[int]:
    return [i for i, degree in enumerate(polynomial.degrees()) if degree > 0]


def value_at(polynomial: Polynomial, point: Point) -> fmpq:
    """Return the value where the variables that ``point`` lacks are 1."""
    terms = polynomial.terms()
    return sum((c * prod(x ** int(m[i]) for i, x in point.items()) for m, c in terms), fmpq(0))


def restricted(polynomial: Polynomial, variable: int, point: Point) -> fmpq_poly:
    return fmpq_poly([value_at(c, point) for c in coefficients_in(polynomial, variable)])


def _exact(value: arb) -> fmpq:
    mantissa, exponent = value.man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def separating_points(line: fmpq_poly) -> list[fmpq]:
    """Return a point of each interval that the roots cut the positive axis into."""
    simple = (line // line.gcd(line.derivative())).numer()
    roots = [z.real for z, _ in simple.complex_roots() if z.imag.is_zero() and z.real > 0]
    ends = sorted(_exact(x.mid()) + sign * _exact(x.rad()) for x in roots for sign in (-1, 1))
    gaps = list(pairwise([fmpq(0), *ends, 2 * max(ends, default=fmpq(1))]))[::2]
    return [(lower + upper) / 2 for lower, upper in gaps]


def _on_line(polynomial: Polynomial, variable: int, point: Point) -> Verdict:
    line = restricted(polynomial, variable, point)
    if line.is_zero():
        return Verdict(Outcome.ZERO)
    values = separating_points(line)
    for value in values:
        if line(value) < 0:
            return Verdict(Outcome.NEGATIVE, point | {variable: value})
    return Verdict(Outcome.ZERO if len(values) > 1 else Outcome.POSITIVE)


def _negative_towards(polynomial: Polynomial, point: Point, ray: Ray) -> Verdict:
    """Follow a ray from a point where the leading terms are negative."""
    for step in count():
        moved = {i: point.get(i, fmpq(1)) / fmpq(2) ** (w * step**2) for i, w in enumerate(ray)}
        if value_at(polynomial, moved) < 0:
            return Verdict(Outcome.NEGATIVE, moved)
    raise AssertionError("the steps do not run out")


def _at_corner(polynomial: Polynomial, corner: Corner, is_negative: bool) -> Verdict:
    pairs = list(zip(corner.rays, corner.coordinates, strict=True))
    variables = range(len(corner.rays[0]))
    point = {i: prod((t ** w[i] for w, t in pairs if t), start=fmpq(1)) for i in variables}
    ray = tuple(sum(w[i] for w, t in pairs if not t) for i in variables)
    if is_negative:
        return _negative_towards(polynomial, point, ray)
    return Verdict(Outcome.ZERO_ON_FACE, ray=ray) if any(ray) else Verdict(Outcome.ZERO)


def _without_homogeneity(polynomial: Polynomial) -> Polynomial:
    """Set the variables to 1 that a scaling of the polynomial can bring there."""
    first, *others = terms_of(polynomial)
    steps = [[a - b for a, b in zip(m, first, strict=True)] for m in [first, *others]]
    echelon, _, rank = fmpz_mat(steps).rref()
    kept = {next(i for i, entry in enumerate(row) if entry) for row in echelon.tolist()[:rank]}
    reduced = polynomial.subs({i: 1 for i in range(len(first)) if i not in kept})
    content = reduced.term_content()
    return reduced / (content if last_coefficient(content) > 0 else -content)


def facet_rays(terms: Terms, variables: Sequence[int]) -> list[Ray]:
    """Return the rays of the normal fan in some variables, with the weight 0 for the others."""
    support = frozenset(tuple(monomial[i] for i in variables) for monomial in terms)
    rays = normal_fan(frozenset({support}), len(variables)).rays
    weights = (dict(zip(variables, ray, strict=True)) for ray in rays)
    return [tuple(w.get(i, 0) for i in range(len(next(iter(terms))))) for w in weights]


def signed_facets(
    polynomial: Polynomial, variables: Sequence[int]
) -> Iterator[tuple[Ray, Polynomial]]:
    """Yield the restrictions to the facets that have a negative term, with their rays."""
    terms = terms_of(polynomial)
    for ray in facet_rays(terms, variables) if len(variables) <= _MOST_VARIABLES else ():
        heights = {m: sum(w * power for w, power in zip(ray, m, strict=True)) for m in terms}
        lowest = min(heights.values())
        face = {m: c for m, c in terms.items() if heights[m] == lowest}
        if min(face.values()) < 0:
            yield ray, polynomial.context().from_dict(face)


def _judge_quadratic(polynomial: Polynomial, form: QuadraticForm) -> Verdict:
    verdict, variables = Verdict(Outcome.POSITIVE), used_variables(polynomial)
    for block in form.blocks():
        if block.fails():
            vector = {i: fmpq(last_coefficient(v)) for i, v in block.vector.items()}
            ray = tuple(
                (UNIT in vector) - (i in vector) if i in variables else 0
                for i in range(polynomial.context().nvars())
            )
            if not block.determinant.is_zero():
                point = {i: v / vector.get(UNIT, 1) for i, v in vector.items() if i != UNIT}
                return _negative_towards(polynomial, point, ray)
            verdict = Verdict(Outcome.ZERO_ON_FACE, ray=ray) if any(ray) else Verdict(Outcome.ZERO)
    return verdict


def _judge_plane(polynomial: Polynomial, x: int, y: int) -> Verdict:
    """Examine the open quadrant. The roots in x keep their number between critical values of y."""
    simple: Polynomial = prod(factor for factor, _ in factors_of(polynomial, squarefree=True))
    parts = [c for c in coefficients_in(simple, x) if not c.is_zero()]
    critical = restricted(parts[0] * simple.resultant(simple.derivative(x), x), y, {})
    outcome = Outcome.POSITIVE
    for value in separating_points(critical):
        verdict = _on_line(polynomial, x, {y: value})
        if verdict.outcome is Outcome.NEGATIVE:
            return verdict
        if verdict.outcome is Outcome.ZERO:
            outcome = Outcome.ZERO
    if outcome is Outcome.ZERO:
        return Verdict(outcome)
    # Zeros are left only on critical lines, and are singular points of the curve.
    singular = critical.gcd(restricted(simple.resultant(simple.derivative(y), x), y, {}))
    rows = [sage_polynomial(restricted(c, y, {})) for c in coefficients_in(simple, x)]
    for value, _ in real_roots(sage_polynomial(singular)):
        if value > 0:
            line = AA["t"]([row(value) for row in rows])
            if not line or any(root > 0 for root, _ in real_roots(line)):
                return Verdict(Outcome.ZERO)
    return Verdict(Outcome.POSITIVE)


def real_roots(line: Any) -> list[tuple[Any, int]]:
    """Return the real roots of one of Sage's polynomials, with their multiplicities."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # Sage 9.5 misuses randrange
        return list(line.roots(AA))


def sage_polynomial(line: fmpq_poly) -> Any:
    return QQ["t"](list(map(to_sage, line.coeffs())))


class Judge:
    """Remembers its verdicts, since faces share their faces."""

    def __init__(self) -> None:
        self._verdicts: dict[str, Verdict] = {}

    def __call__(self, polynomial: Polynomial) -> Verdict:
        if has_one_sign(polynomial):
            return Verdict(Outcome.POSITIVE if value_at(polynomial, {}) > 0 else Outcome.NEGATIVE)
        polynomial = _without_homogeneity(polynomial)
        if (key := str(polynomial)) not in self._verdicts:
            self._verdicts[key] = self._judge(polynomial)
        return self._verdicts[key]

    def _judge(self, polynomial: Polynomial) -> Verdict:
        variables, terms = used_variables(polynomial), terms_of(polynomial)
        if value_at(polynomial, {}) < 0:
            return Verdict(Outcome.NEGATIVE)
        if len(variables) == 1:
            return _on_line(polynomial, variables[0], {})
        if polynomial.total_degree() == 2:
            form = QuadraticForm({m: polynomial.context().constant(c) for m, c in terms.items()})
            if form.is_within_reach():
                return _judge_quadratic(polynomial, form)
        if len(variables) > _MOST_VARIABLES:
            return Verdict(Outcome.UNDECIDED)
        is_plane = len(variables) == 2 and polynomial.total_degree() <= _MOST_ELIMINATED_DEGREE
        if is_plane:
            verdict = _judge_plane(polynomial, *variables)
            if verdict.outcome is not Outcome.POSITIVE:
                return verdict
            return self._judge_facets(polynomial)
        found = subdivide(terms, facet_rays(terms, variables))
        if corner := found.negative or found.zero:
            return _at_corner(polynomial, corner, bool(found.negative))
        if found.is_positive:
            return Verdict(Outcome.POSITIVE)
        verdict = self._judge_facets(polynomial)
        return Verdict(Outcome.UNDECIDED) if verdict.outcome is Outcome.POSITIVE else verdict

    def _judge_facets(self, polynomial: Polynomial) -> Verdict:
        result = Verdict(Outcome.POSITIVE)
        for ray, face in signed_facets(polynomial, used_variables(polynomial)):
            verdict = self(face)
            if verdict.outcome is Outcome.NEGATIVE:
                return _negative_towards(polynomial, verdict.point, ray)
            if verdict.outcome is Outcome.UNDECIDED:  # subdivision gives up on the whole, too
                return verdict if result.outcome is Outcome.POSITIVE else result
            if verdict.outcome is not Outcome.POSITIVE:
                result = Verdict(Outcome.ZERO_ON_FACE, ray=ray)
        return result
