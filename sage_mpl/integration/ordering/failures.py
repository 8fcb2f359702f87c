"""What stopped the engine, said in the user's variables.

An attempt has its own order and ranges. No cell describes its variables after a joint scaling.
"""

from collections.abc import Iterable

from sage_mpl import limits
from sage_mpl.algebra.base_point import Terms, terms_of
from sage_mpl.engine.pushforward import Divergence
from sage_mpl.errors import DivergentIntegralError, LimitExceededError, NotLinearlyReducibleError
from sage_mpl.integration.domain.ranges import Cell
from sage_mpl.integration.domain.task import Order, Task
from sage_mpl.integration.ordering.attempt import Obstruction
from sage_mpl.integration.substitutions.last_roots import LargeField


def _polynomial_names(cell: Cell, task: Task, order: Order, polynomials: Iterable[Terms]) -> str:
    source, names = [*order, *range(task.count, len(task.alphabet.names))], []
    for terms in polynomials:
        degree, own = max(sum(m[: task.count]) for m in terms), {}
        for m, c in terms.items():
            exponents = [m[source.index(i)] for i in range(len(m))]
            if task.projective:  # the last variable was set to 1
                exponents[order[-1]] = degree - sum(m[: task.count])
            own[tuple(exponents)] = c
        (letter,) = task.alphabet.factor(task.alphabet.context.from_dict(own))[1]
        names.append(cell.original_name(letter))
    return "; ".join(names)


def _joint_scaling(task: Task) -> str:
    return "a joint scaling of " + ", ".join(task.alphabet.names[: task.count])


def divergent(
    cell: Cell | None, task: Task, order: Order, error: Divergence
) -> DivergentIntegralError:
    if cell is None:
        return DivergentIntegralError(f"the integral diverges along {_joint_scaling(task)}")
    done = ", ".join(task.alphabet.names[i] for i in order[: error.variable])
    return DivergentIntegralError(
        f"the integral diverges at {cell.end_name(order[error.variable], error.at_infinity)}"
        + (f", after integrating {done}" if done else "")
        + ": regulate it with eps in an exponent"
    )


def field_too_large(
    cell: Cell | None, task: Task, order: Order, error: LargeField
) -> LimitExceededError:
    if cell is None:
        roots = f"that are left after {_joint_scaling(task)}"
    else:
        polynomials = (terms_of(letter.polynomial) for letter in error.letters)
        roots = f"of {_polynomial_names(cell, task, order, polynomials)}"
    return LimitExceededError(
        f"the roots {roots} generate a number field of degree {error.degree} or more, "
        f"and the limit is {limits.FIELD.largest}"
    )


def not_reducible(
    cell: Cell, task: Task, obstruction: Obstruction, advice: str
) -> NotLinearlyReducibleError:
    order, steps = obstruction.order, obstruction.steps
    names = [task.alphabet.names[i] for i in order]
    polynomials = _polynomial_names(cell, task, order, obstruction.polynomials)
    if steps == task.count - task.projective - 1:
        advice = (
            f"In the last variable, the limit of the degree is {limits.FIELD.largest}, "
            f"or 2 with parameters. {advice}"
        )
    return NotLinearlyReducibleError(
        "no linearly reducible order was found. After integrating "
        f"{', '.join(names[:steps]) or 'nothing'}, these polynomials are not linear in "
        f"{names[steps]}: {polynomials}. {advice}"
    )
