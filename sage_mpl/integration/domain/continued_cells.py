"""Elements of a ring as integrands, on cells that may lie past the zeros of their letters.

An element is continued from its base point, so its formula in principal values holds only up to
the first such zero. Past it, the element has a value only if both sides lead to the same one.
"""

from collections.abc import Sequence
from functools import reduce

from sage_mpl import limits
from sage_mpl.algebra.sage_polynomials import function_field
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.substitution import ScalarMap, substitution
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.normal_form.terms import NormalFormExpression, expression_to_terms
from sage_mpl.hyperlogs.values.continuation import Continuation, terms_agree
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.reader import Combination
from sage_mpl.integration.domain.cells import analytic_cells
from sage_mpl.integration.domain.ranges import Cell
from sage_mpl.integration.domain.signs import Signs

_Summand = tuple[Expression, NormalFormExpression]  # a cofactor times an element


def _change_of_variables(cell: Cell) -> ScalarMap:
    steps = [substitution(*change) for change in cell.changes]
    return lambda scalar: reduce(lambda value, step: step(value), steps, scalar)


def _summands(integrand: Expression) -> list[_Summand]:
    one = Expression.rational(Scalar(integrand.alphabet))
    summands = integrand.summands if isinstance(integrand, Combination) else [(one, integrand)]
    return [(a, element) for a, element in summands if isinstance(element, NormalFormExpression)]


def _correction(element: NormalFormExpression, image: ScalarMap) -> Expression:
    """Return the element's values less the principal values of its formula."""
    continued, nothing = Continuation.of(element, image), Expression(element.alphabet)
    if not continued.crossings:
        return nothing
    if (values := continued.single_valued()) is None:
        raise MPLError(
            "a part of the domain lies on a branch cut of the integrand, past a zero of "
            f"{continued.letters_met()}: an element of a ring is continued from small values of "
            "its variables, so write the integrand out as a symbolic expression"
        )
    principal, field = element.mapped(image), function_field(element.alphabet.names)
    if terms_agree(expression_to_terms(values, field), expression_to_terms(principal, field)):
        return nothing
    return values + principal * -1


def _corrected(integrand: Expression, summands: Sequence[_Summand], cell: Cell) -> Cell | None:
    """Return the cell with the elements' values, or ``None`` if the principal values are those."""
    image = _change_of_variables(cell)
    corrections = [(cofactor, _correction(element, image)) for cofactor, element in summands]
    parts = [cofactor.mapped(image) * part for cofactor, part in corrections if part]
    if not parts or not cell.integrand:
        return None
    shape, scalar = next(iter(integrand.mapped(image)))
    jacobian = cell.integrand.terms[shape] / scalar
    return Cell(cell.integrand + Expression.sum(integrand.alphabet, parts) * jacobian, cell.changes)


def _replayed(cell: Cell, changes: Sequence[tuple[int, Scalar]]) -> Cell:
    return reduce(lambda each, change: each.changed(*change), changes, cell)


def continued_cells(
    integrand: Expression, cells: list[Cell], signs: Signs, projective: bool = False
) -> list[Cell]:
    """Return the analytic cells of an integrand, on which an element has its continued values."""
    if not (summands := _summands(integrand)):
        return cells
    finished: list[Cell] = []
    waiting = cells[::-1]
    while waiting:
        limits.CELLS.check(len(waiting) + len(finished))
        cell = waiting.pop()
        if (corrected := _corrected(integrand, summands, cell)) is None:
            finished.append(cell)
        elif projective:
            raise MPLError("a letter of the integrand vanishes in the domain: set a variable to 1")
        elif len(pieces := analytic_cells([corrected], signs)) == 1:
            finished += pieces
        else:  # the new functions have cuts of their own, between which they must be found again
            waiting += [_replayed(cell, each.changes[len(cell.changes) :]) for each in pieces[::-1]]
    return finished
