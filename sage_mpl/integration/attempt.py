"""Integrate one cell in one order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from sage_mpl.engine.functions import system_sum
from sage_mpl.engine.letters import Alphabet
from sage_mpl.engine.minimize import minimize
from sage_mpl.engine.scalars import Scalar, scalar_sum
from sage_mpl.engine.step import end_residue, pushforward
from sage_mpl.engine.substitution import relabelling
from sage_mpl.engine.system import System
from sage_mpl.hyperlogs.expression import Expression, Shape
from sage_mpl.hyperlogs.prefactors import Prefactor
from sage_mpl.hyperlogs.systems import SystemBuilder, letter_powers
from sage_mpl.integration.newton import PowerCounter
from sage_mpl.integration.orders import Order, OrderSearch
from sage_mpl.integration.regions import PowerProduct, Regions
from sage_mpl.integration.roots import RootIntegral, can_split
from sage_mpl.progress import progress_bar

Result = tuple[Prefactor, System | RootIntegral]  # a summand of the integral
Step = tuple[int, bool | None]  # a variable to integrate, or the end where its residue is taken
Pools = dict[tuple[Step, ...], list[System]]  # summands, by the steps that they still need


@dataclass(frozen=True)
class Task:
    """An integral over the first ``count`` variables of its alphabet; eps is the last one."""

    integrand: Expression
    count: int
    parameters: tuple[str, ...]
    projective: bool = False
    order: int | None = None  # in eps
    check: bool = True  # whether the engine has to look for divergences
    continued: bool = False  # whether there are poles in eps

    @property
    def alphabet(self) -> Alphabet:
        return self.integrand.alphabet


class Obstruction(Exception):
    """A system that is not linear in the next variable, after some steps of an attempt."""

    def __init__(self, attempt: Attempt, steps: int, system: System, has_roots: bool) -> None:
        super().__init__()
        self.attempt, self.order, self.steps = attempt, attempt.order, steps
        self.letters, self.all_letters = system.obstacles(steps), system.letters()
        self.has_roots = has_roots  # whether algebraic letters would get past it


def _steps(variables: Iterable[int], residues: Iterable[Step] = ()) -> tuple[Step, ...]:
    return tuple((variable, dict(residues).get(variable)) for variable in variables)


class Attempt:
    """The task with its variables in the given order, which also orders the base point."""

    def __init__(self, task: Task, order: Order, search: OrderSearch, roots: bool) -> None:
        self.task, self.order, self.search, self.roots = task, order, search, roots
        names = task.alphabet.names
        self.alphabet = Alphabet([*(names[i] for i in order), *names[task.count :]])
        unit = names[order[-1]] if task.projective else None
        self.integrand = task.integrand.mapped(
            relabelling(task.alphabet, self.alphabet, unit), self.alphabet
        )
        self.variables = tuple(range(task.count - task.projective))
        eps = None if task.order is None else len(names) - 1
        self.builder = SystemBuilder(self.alphabet, eps, task.order or 0)

    def _pools(self, terms: list[tuple[Shape, Scalar]]) -> Pools:
        pools: Pools = {}
        groups: dict[Any, list[PowerProduct]] = {}
        regions = Regions(
            PowerCounter(), Scalar.variable(self.alphabet, len(self.alphabet.names) - 1)
        )
        for shape, scalar in terms:
            if shape.functions or not self.task.continued:
                pools.setdefault(_steps(self.variables), []).append(
                    self.builder.term(shape, scalar)
                )
                continue
            for piece in regions.subtractions(
                PowerProduct(scalar, letter_powers(shape), self.variables)
            ):
                groups.setdefault((shape.constant, piece.key()), []).append(piece)
        for (constant, _), pieces in groups.items():
            if scalar := scalar_sum(self.alphabet, ((1, piece.scalar) for piece in pieces)):
                system = self.builder.term(Shape(constant), scalar, pieces[0].powers)
                pools.setdefault(_steps(pieces[0].variables, pieces[0].residues), []).append(system)
        return pools

    def _step(self, system: System, remaining: tuple[Step, ...]) -> System | RootIntegral:
        variable, end = remaining[0]
        if not system.is_summed and system.obstacles(variable):
            system = minimize(system)
        if system.is_summed:
            blocked = (self.order[i] for i, _ in remaining if system.obstacles(i))
            self.search.block(self.order[:variable], blocked)
        if not (letters := system.obstacles(variable)):
            if end is not None:
                return end_residue(system, variable, end)
            return pushforward(system, variable, self.task.check)
        has_roots = len(remaining) == 1 and end is None and can_split(letters, variable)
        if has_roots and self.roots:
            return RootIntegral(system, variable, self.task.parameters, self.task.check)
        raise Obstruction(self, variable, system, has_roots)

    def _integrate(self, pools: Pools) -> Iterator[System | RootIntegral]:
        with progress_bar(len(self.variables), "variable") as bar:
            for variable in self.variables:
                for remaining in [key for key in pools if key and key[0][0] == variable]:
                    systems = pools.pop(remaining)
                    minimal = len(systems) == 1 and variable > 0
                    system = systems[0] if minimal else system_sum(self.alphabet, systems)
                    name = self.alphabet.names[variable]
                    bar.set_description(f"{name}, {system.dimension} functions", refresh=False)
                    bar.update(0)
                    integral = self._step(system, remaining)
                    if isinstance(integral, System):
                        pools.setdefault(remaining[1:], []).append(integral)
                    else:
                        yield integral
                bar.update()
        yield system_sum(self.alphabet, pools.get((), []))

    def results(self) -> list[Result]:
        groups: dict[Prefactor, list[tuple[Shape, Scalar]]] = {}
        for shape, scalar in self.integrand:
            groups.setdefault(shape.prefactor, []).append((shape, scalar))
        return [
            (prefactor, integral)
            for prefactor, terms in groups.items()
            for integral in self._integrate(self._pools(terms))
        ]
