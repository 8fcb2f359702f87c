"""The search for an order of integration.

An order is good if each polynomial couples the variables done so far to the others in few ways.
For a graph polynomial, that is the number of partitions of the vertices between the two edge sets.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from sage_mpl.algebra.letters import Letter
from sage_mpl.integration.domain.task import Order

Width = Callable[[int], int]  # of a set of variables, given as a bit mask

FORBIDDEN = 10**9  # the width of a set that no order may start with
_BEAM = 24
_FIELD = 12  # bits for one exponent


class CofactorWidth:
    """Counts the distinct coefficients of polynomials with respect to a set of variables."""

    def __init__(self, letters: Iterable[Letter], count: int) -> None:
        supports = {
            frozenset(
                sum(int(power) << _FIELD * i for i, power in enumerate(monomial[:count]))
                for monomial in letter.polynomial.monoms()
            )
            for letter in letters
        }
        self._cofactors: dict[int, set[frozenset[int]]] = {0: {s for s in supports if len(s) > 1}}

    def _of(self, subset: int) -> set[frozenset[int]]:
        if subset not in self._cofactors:
            members = [i for i in range(subset.bit_length()) if subset >> i & 1]
            last = next((i for i in members if subset ^ 1 << i in self._cofactors), members[0])
            field = (2**_FIELD - 1) << _FIELD * last
            found: set[frozenset[int]] = set()
            for support in self._of(subset ^ 1 << last):
                parts: dict[int, list[int]] = {}
                for monomial in support:
                    parts.setdefault(monomial & field, []).append(monomial & ~field)
                found.update(map(frozenset, parts.values()))
            self._cofactors[subset] = found
        return self._cofactors[subset]

    def __call__(self, subset: int) -> int:
        return len(self._of(subset))


class OrderSearch:
    """Proposes orders, and learns from each failure which steps are impossible."""

    def __init__(self, count: int, width: Width) -> None:
        self.count, self.width = count, width
        self._blocked: set[tuple[int, int]] = set()
        self._failures: Counter[tuple[int, int]] = Counter()

    def block(self, done: Iterable[int], variables: Iterable[int]) -> None:
        subset = sum(1 << i for i in done)
        self._blocked.update((subset, variable) for variable in variables)

    def discourage(self, done: Sequence[int]) -> None:
        """Make all starts dearer that have the widths of a failed one, as its mirror images do."""
        for size in range(1, len(done) + 1):
            self._failures[size, self.width(sum(1 << i for i in done[:size]))] += 1

    def _price(self, subset: int) -> int:
        width = self.width(subset)
        return width**3 * (1 + self._failures[subset.bit_count(), width]) ** 3

    def cost(self, order: Sequence[int]) -> int:
        return sum(
            self.width(sum(1 << i for i in order[:k])) ** 3 for k in range(1, len(order) + 1)
        )

    def _beam_search(self, size: int) -> Order | None:
        beam: dict[int, tuple[int, Order]] = {0: (0, ())}
        for _ in range(self.count):
            extended: dict[int, tuple[int, Order]] = {}
            for subset, (cost, order) in beam.items():
                for variable in range(self.count):
                    larger = subset | 1 << variable
                    if larger != subset and (subset, variable) not in self._blocked:
                        candidate = cost + self._price(larger), (*order, variable)
                        extended[larger] = min(candidate, extended.get(larger, candidate))
            beam = dict(sorted(extended.items(), key=lambda entry: entry[1])[:size])
        cost, order = min(beam.values(), default=(FORBIDDEN**3, ()))
        return order if cost < FORBIDDEN**3 else None

    def best(self) -> Order | None:
        """Return the most promising order that is not known to fail."""
        return self._beam_search(_BEAM) or self._beam_search(20 * _BEAM)

    def several_best(self, count: int) -> list[Order]:
        """Return distinct orders, each the best if those before it were to fail."""
        failures = self._failures.copy()
        orders: list[Order] = []
        while len(orders) < count and (order := self.best()) and order not in orders:
            orders.append(order)
            self.discourage(order)
        self._failures = failures
        return orders
