"""Graphs as other programs write them."""

from __future__ import annotations

import string
from collections.abc import Mapping, Sequence
from typing import Any

from sage_mpl.errors import MPLError
from sage_mpl.feynman.kinematics import names_in, symbolic
from sage_mpl.feynman.topology import Edge

_DIGITS = string.digits + string.ascii_uppercase


def read_nickel(index: str) -> tuple[list[Edge], list[tuple[int, str]]]:
    """Return the edges and the legs. Two legs are p and -p; more are p1, p2, ..."""
    edges: list[Edge] = []
    attached = []
    if ":" in index:
        raise MPLError("a coloured Nickel index is not read: give squared_masses and invariants")
    vertex = 0
    for position, character in enumerate(index.strip(), start=1):
        if character in "|-":
            vertex += 1
        elif character == "e":
            attached.append(vertex)
        elif character in _DIGITS and _DIGITS.index(character) >= vertex:
            edges.append((vertex, _DIGITS.index(character)))
        else:
            raise MPLError(f"{character!r} at position {position} does not fit a Nickel index")
    names = ["p", "-p"] if len(attached) == 2 else [f"p{i + 1}" for i in range(len(attached))]
    return edges, list(zip(attached, names, strict=True))


def read_pysecdec(
    internal_lines: Sequence[Any],
    external_lines: Sequence[Any],
    replacement_rules: Sequence[Any],
    substitutions: Mapping[Any, Any],
) -> dict[str, Any]:
    """Return the arguments of a Euclidean graph, whose scalar products have the other sign."""
    try:
        masses, edges = zip(*((symbolic(m), (u, v)) for m, (u, v) in internal_lines), strict=True)
        external = [(vertex, symbolic(momentum)) for momentum, vertex in external_lines]
        rules = [(symbolic(left), symbolic(right)) for left, right in replacement_rules]
    except MPLError:
        raise
    except (TypeError, ValueError):
        raise MPLError(
            "pySecDec's lines are [mass, [vertex, vertex]] and [momentum, vertex], and its rules "
            "are pairs"
        ) from None
    if len(external) == 2 and (external[0][1] - external[1][1]).is_trivial_zero():
        external[1] = external[1][0], -external[1][1]  # pySecDec names both legs of a propagator p
    momenta = set(names_in(momentum for _, momentum in external))
    products = [rule for rule in rules if momenta & set(names_in(rule[:1]))]
    others = [rule for rule in rules if not momenta & set(names_in(rule[:1]))]
    values = {symbolic(name): symbolic(value) for name, value in substitutions.items()}

    def replaced(expression: Any) -> Any:
        for left, right in others:
            expression = expression.subs({left: right})
        return expression.subs(values)

    return {
        "edges": list(edges),
        "external": external,
        "squared_masses": [replaced(mass**2) for mass in masses],
        "invariants": {str(left): -replaced(right) for left, right in products},
    }
