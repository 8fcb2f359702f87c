"""Integrate one task in one order."""

from __future__ import annotations

import time
from collections.abc import Iterable
from contextlib import closing, nullcontext
from dataclasses import dataclass
from typing import Any

from sage_mpl import cores
from sage_mpl.algebra.base_point import Terms, terms_of
from sage_mpl.algebra.scalars import Scalar, scalar_sum, size_of_sum
from sage_mpl.engine.builder import SystemBuilder
from sage_mpl.engine.elementary_systems import system_sum
from sage_mpl.engine.minimize import minimize
from sage_mpl.engine.pushforward import end_residue, pushforward
from sage_mpl.engine.system import System
from sage_mpl.hyperlogs.series.summands import Summand, coefficients_of
from sage_mpl.integrands.expression import Shape
from sage_mpl.integrands.prefactors import Prefactor
from sage_mpl.integration.divergences.asymptotics import Term
from sage_mpl.integration.divergences.regions import Regions
from sage_mpl.integration.domain.task import Order, Task
from sage_mpl.integration.substitutions.last_roots import RootIntegral, can_split
from sage_mpl.integration.substitutions.scalings import linear_scaling
from sage_mpl.progress import progress_bar

Step = tuple[int, bool | None]  # a variable to integrate, or the end where its residue is taken
Pools = dict[tuple[Step, ...], list[System]]  # summands, by the steps that they still need

_LARGE_POLYNOMIAL = 5000  # terms


@dataclass
class Obstruction(Exception):
    """A system that is not linear in the next variable, after some steps of an order."""

    order: Order
    steps: int
    polynomials: list[Terms]  # the terms of the nonlinear letters
    blocked: list[tuple[int, list[int]]]  # numbers of steps, with the positions that cannot follow
    lengths: list[int]  # of all letters, which are the same in failures that a symmetry relates
    scaling: dict[int, int] | None  # the weights of a change of variables that would get past it
    has_roots: bool  # whether algebraic letters would get past it

    def __reduce__(self) -> tuple[Any, ...]:
        return Obstruction, tuple(vars(self).values())


def _steps(variables: Iterable[int], residues: Iterable[Step] = ()) -> tuple[Step, ...]:
    return tuple((variable, dict(residues).get(variable)) for variable in variables)


def _shares(pools: Pools, count: int) -> list[Pools]:
    """Deal out the pools, the heaviest first, each to the lightest share."""
    weights = {key: len(key) * sum(s.dimension**2 for s in pool) + 1 for key, pool in pools.items()}
    shares: list[Pools] = [{} for _ in range(count)]
    for key in sorted(pools, key=weights.__getitem__, reverse=True):
        min(shares, key=lambda share: sum(map(weights.__getitem__, share)))[key] = pools[key]
    return [share for share in shares if share]


def _summable(systems: list[System]) -> int:
    """Return how many subtraction terms to add now. Unrelated ones make a huge numerator."""
    count = len(systems)
    while count > 1:
        scalars = [scalar for system in systems[:count] for scalar, _ in system.row]
        if not scalars or size_of_sum(scalars) <= _LARGE_POLYNOMIAL:
            break
        count //= 2
    return count


class Attempt:
    """The task with its variables in the given order, which also orders the base point."""

    def __init__(self, task: Task, order: Order, roots: bool) -> None:
        self.task, self.order, self.roots = task.affine(order), order, roots
        self.alphabet, self.variables = self.task.alphabet, tuple(range(self.task.count))
        self._blocked: list[tuple[int, list[int]]] = []
        self._start = time.perf_counter()

    def _pools(self, terms: list[tuple[Shape, Scalar]]) -> Pools:
        task, last = self.task, len(self.alphabet.names) - 1
        builder = SystemBuilder(
            self.alphabet, None if task.order is None else last, task.order or 0
        )
        if not task.continued:
            return {_steps(self.variables): [builder.term(*term) for term in terms]}
        regions = Regions(Scalar.variable(self.alphabet, last))
        groups: dict[Any, list[Term]] = {}
        for shape, scalar in terms:
            whole = Term.of(shape, scalar, task.count)
            diverges = regions.counter.divergent_rays(shape, scalar, self.variables)
            for piece in regions.subtractions(whole) if diverges else [whole]:
                groups.setdefault(piece.key(), []).append(piece)
        pools: Pools = {}
        for first, *others in groups.values():
            if scalar := scalar_sum(self.alphabet, ((1, p.scalar) for p in [first, *others])):
                system = builder.term(first.shape, scalar, first.powers)
                pools.setdefault(_steps(first.variables, first.residues), []).append(system)
        return pools

    def _step(self, system: System, remaining: tuple[Step, ...]) -> System | RootIntegral:
        variable, end = remaining[0]
        if not system.is_summed and system.obstacles(variable):
            system = minimize(system)
        if system.is_summed:
            self._blocked.append((variable, [i for i, _ in remaining if system.obstacles(i)]))
        if not (letters := system.obstacles(variable)):
            if end is not None:
                return end_residue(system, variable, end)
            return pushforward(system, variable, self.task.check)
        has_roots = len(remaining) == 1 and end is None and can_split(letters, variable)
        if has_roots and self.roots:
            return RootIntegral(system, variable, self.task.parameters, self.task.check)
        lengths = sorted(len(letter.polynomial) for letter in system.letters())
        scaling = linear_scaling(system.letters(), self.variables[variable:])
        polynomials = [terms_of(letter.polynomial) for letter in letters]
        raise Obstruction(
            self.order, variable, polynomials, self._blocked, lengths, scaling, has_roots
        )

    def _integrate(self, pools: Pools) -> list[dict[int, Any]]:
        """Return summands. Pools merge as they lose variables, or are shared out when slow."""
        summands: list[dict[int, Any]] = []
        with progress_bar(len(self.variables), "variable") as bar:
            while waiting := [key for key in pools if key]:
                is_slow = time.perf_counter() - self._start > cores.WORTH_A_FORK_SECONDS
                if is_slow and len(waiting) > 1 and (count := cores.core_count()) > 1:
                    shares = _shares(pools, count)
                    with closing(cores.forked_map(self._integrate, shares, bar)) as parts:
                        return summands + [summand for part in parts for summand in part]
                remaining = min(waiting, key=lambda key: key[0][0])
                variable, systems = remaining[0][0], pools.pop(remaining)
                if self.task.continued and len(systems) > (count := _summable(systems)):
                    systems, pools[remaining] = systems[:count], systems[count:]
                is_minimal = len(systems) == 1 and variable > 0
                system = systems[0] if is_minimal else system_sum(self.alphabet, systems)
                name = self.alphabet.names[variable]
                bar.set_description(f"{name}, {system.dimension} functions", refresh=False)
                bar.update(variable - bar.n)
                is_large = any(len(s.numerator) > _LARGE_POLYNOMIAL for s, _ in system.row)
                with cores.flint_threads() if is_large else nullcontext():
                    integral = self._step(system, remaining)
                if isinstance(integral, System):
                    pools.setdefault(remaining[1:], []).append(integral)
                else:
                    summands.append(integral.coefficients())
        finished = system_sum(self.alphabet, pools.get((), []))
        return [*summands, coefficients_of(finished, self.task.parameters)]

    def results(self) -> list[Summand]:
        groups: dict[Prefactor, list[tuple[Shape, Scalar]]] = {}
        for shape, scalar in self.task.integrand:
            groups.setdefault(shape.prefactor, []).append((shape, scalar))
        return [
            (prefactor, summand)
            for prefactor, terms in groups.items()
            for summand in self._integrate(self._pools(terms))
        ]
