"""Graphs as other programs write them."""

from __future__ import annotations

import string
from collections.abc import Mapping, Sequence
from typing import Any

from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.feynman.kinematics import names_in, symbolic
from sage_mpl.feynman.replacements import Rule, replaced
from sage_mpl.feynman.topology import Edge, numbered_graph, vertices_of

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
    if isinstance(replacement_rules, Mapping):
        replacement_rules = list(replacement_rules.items())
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
    values = {symbolic(name): symbolic(value) for name, value in substitutions.items()}
    legs, products = _kinematics(edges, external, rules)
    invariants: dict[str, Any] = {}
    for product, value in products:
        euclidean = -value.subs(values)
        if not (invariants.setdefault(str(product), euclidean) - euclidean).is_trivial_zero():
            raise MPLError(f"the rules for {product} contradict each other")
    return {
        "edges": list(edges),
        "external": [(vertex, leg) for (vertex, _), leg in zip(external, legs, strict=True)],
        "squared_masses": [replaced(mass**2, rules).subs(values) for mass in masses],
        "invariants": invariants,
    }


def _channels(edges: Sequence[Edge], attached: Sequence[Any]) -> list[tuple[int, ...]]:
    """Return the sets of at most half the legs that a cut into two connected parts separates."""
    vertices, graph = vertices_of(edges), numbered_graph(edges).to_simple()
    channels = set()
    for part in graph.connected_subgraph_iterator(vertices_only=True):
        inside = {vertices[i] for i in part}
        channel = tuple(i for i, vertex in enumerate(attached) if vertex in inside)
        if 0 < len(channel) <= len(attached) / 2 and channel not in channels:
            if graph.subgraph(set(graph) - set(part)).is_connected():
                channels.add(channel)
    return sorted(channels)


def _kinematics(
    edges: Sequence[Edge], external: Sequence[tuple[Any, Any]], rules: Sequence[Rule]
) -> tuple[list[Any], list[Rule]]:
    """Return incoming momenta for pySecDec's legs, and the values of their scalar products."""
    renamings = [rule for rule in rules if rule[0].is_symbol()]
    legs = [replaced(leg, renamings) for _, leg in external]
    if len(legs) == 2 and (legs[0] - legs[1]).is_trivial_zero():
        legs[1] = -legs[1]  # pySecDec names both legs of a propagator p
    momenta = set(names_in(legs))
    products = [
        (product, replaced(right, rules))
        for left, right in rules
        if not left.is_symbol()
        and set(names_in([product := replaced(left, renamings)])) <= momenta
        and product.variables()
    ]
    total = SR(sum(legs))
    if len(legs) < 2 or total.expand().is_trivial_zero():
        return legs, products
    if len(legs) > 3:
        imbalance = [replaced((total * leg).expand(), rules).expand() for leg in legs]
        if momenta & set(names_in(imbalance)) or all(v.is_trivial_zero() for v in imbalance):
            return legs, products
    # pySecDec only squares the momenta through cuts. So its examples get by with products that
    # break momentum conservation, and with either direction for each of two or three legs.
    channels: list[tuple[int, ...]] = [(i,) for i in range(len(legs))]
    if len(legs) > 3:
        channels = _channels(edges, [vertex for vertex, _ in external])
    squares = [replaced(SR(sum(legs[i] for i in c) ** 2).expand(), rules) for c in channels]
    if momenta & set(names_in(squares)):
        return legs, products
    if len(legs) <= 3 and (len(momenta) != len(legs) or not all(p.is_symbol() for p in legs)):
        legs = [symbolic(f"p{i + 1}") for i in range(len(legs))]
    return legs, [(sum(legs[i] for i in c) ** 2, s) for c, s in zip(channels, squares, strict=True)]
