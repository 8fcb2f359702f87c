"""Polynomial reduction, against its definition and against known graphs."""

import pickle
import random
from itertools import combinations, permutations
from math import prod

import pytest

from sage_mpl import feynman_integrate, polynomial_reduction
from sage_mpl.all import QQ, SR, Graph, PolynomialRing
from sage_mpl.errors import MPLError, NotLinearlyReducibleError

A = PolynomialRing(QQ, "x, y, z, s")
x, y, z, s = A.gens()


def factors(*polynomials):
    found = (p for f in polynomials if A(f).degree() > 0 for p, _ in A(f).factor())
    return frozenset(p / p.lc() for p in found if not p.is_monomial())


def bracket(p, q, t):
    """Section 4.1 of Bogner, arXiv:1510.04562, in Sage's own arithmetic."""
    p, q = (q, p) if isinstance(p, str) else (p, q)
    if isinstance(p, str):
        return A(1)
    if isinstance(q, str):
        return p.derivative(t) if q == "oo" and p.derivative(t) else p.subs({t: 0})
    return p.derivative(t) * q.subs({t: 0}) - q.derivative(t) * p.subs({t: 0})


def complete(polynomials):
    return polynomials, {frozenset(pair) for pair in combinations(polynomials, 2)}


def naive_stage(start, done, compatibility, fubini):
    if not done:
        return complete(factors(*start))
    bounds = []
    for t in done if fubini else done[-1:]:
        before = naive_stage(start, [u for u in done if u != t], compatibility, fubini)
        if before is None or any(p.degree(t) > 1 for p in before[0]):
            continue
        cliques = [
            factors(*(bracket(p, q, t) for p, q in combinations(triple, 2)))
            for triple in combinations([*before[0], "0", "oo"], 3)
            if all(
                frozenset((p, q)) in before[1] or isinstance(q, str)
                for p, q in combinations(triple, 2)
            )
        ]
        polynomials = frozenset().union(*cliques)
        edges = set().union(*(complete(clique)[1] for clique in cliques))
        bounds.append((polynomials, edges) if compatibility else complete(polynomials))
    if not bounds:
        return None
    return tuple(part[0].intersection(*part[1:]) for part in zip(*bounds, strict=True))


def random_polynomial(rng):
    return sum(prod(rng.sample([x, y, z, s, 1, 1], 2)) for _ in range(3))


@pytest.mark.parametrize("fubini", [False, True])
@pytest.mark.parametrize("compatibility", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_against_the_definition(seed, compatibility, fubini):
    rng = random.Random(seed)
    start = [A(random_polynomial(rng)) for _ in range(2 + seed % 2)]
    reduction = polynomial_reduction(start, [x, y, z], compatibility, fubini)
    stages = {
        done: naive_stage(start, list(done), compatibility, fubini)
        for count in range(3)
        for done in permutations([x, y, z], count)
    }
    for done, expected in stages.items():
        if expected is None:
            with pytest.raises(NotLinearlyReducibleError, match="is not linear in"):
                reduction.polynomials(done)
            continue
        edges = reduction.compatibility_graph(done).edge_iterator(labels=False)
        assert factors(*reduction.polynomials(done)) == expected[0]
        assert {factors(*edge) for edge in edges} == expected[1]
    assert reduction.orders() == [
        list(order)
        for order in permutations([x, y, z])
        if all(
            stages[order[:i]] is not None and all(p.degree(t) <= 1 for p in stages[order[:i]][0])
            for i, t in enumerate(order)
        )
    ]


def tetrahedron():
    ring = PolynomialRing(QQ, 6, "a")
    variables = dict(zip(combinations(range(4), 2), ring.gens(), strict=True))
    trees = (edges for edges in combinations(variables, 3) if Graph(list(edges)).is_tree())
    return sum(prod(v for e, v in variables.items() if e not in tree) for tree in trees)


def test_finer_reductions_give_smaller_bounds():
    polynomial = tetrahedron()
    variables = polynomial.parent().gens()
    simple, fubini, graphs = (
        set(polynomial_reduction([polynomial], variables, *options).polynomials(variables[:3]))
        for options in ((False, False), (False, True), (True, True))
    )
    assert graphs <= fubini <= simple and graphs != simple


def test_an_order_that_passes_the_check_integrates():
    polynomial = tetrahedron()
    reduction = polynomial_reduction([polynomial], polynomial.parent().gens())
    orders = random.Random(0).sample(reduction.orders(), 12)
    passing = [order for order in orders if reduction.check_order(order)]
    assert passing
    for *variables, last in passing:
        value = feynman_integrate(1 / polynomial**2, variables, [last])
        assert value({last: 1}) == 6 * SR(3).zeta()


@pytest.mark.parametrize(
    ("polynomials", "variable", "failure"),
    [
        ([x + y - 1], "x", "not properly ordered"),
        ([x + y, x + s], "y", "not properly ordered"),
        ([x + 2 + y], "x", "ramified"),
        ([x + s, x + 2 * s], "x", "tends to 1/2"),
        ([x + 1 + y + y**2], "y", "not linear"),
    ],
)
def test_check_order_names_the_failure(polynomials, variable, failure):
    report = polynomial_reduction(polynomials, [x, y]).check_order([x, y], [s])
    assert not report and report.variable == variable and failure in str(report)


def test_the_order_of_the_parameters_matters():
    reduction = polynomial_reduction([x + s - z], [x])
    assert reduction.check_order([x], [z, s]) and not reduction.check_order([x], [s, z])


def test_input_forms_and_pickling():
    reduction = polynomial_reduction([SR(x + y) ** 2 * SR(x + s)], "x, y")
    assert list(map(str, reduction.polynomials(["x"]))) == ["s - y"]
    assert pickle.loads(pickle.dumps(reduction)).orders() == reduction.orders()


def test_bad_input():
    reduction = polynomial_reduction([x + y + s], [x, y])
    for call in [
        lambda: polynomial_reduction([0], [x]),
        lambda: polynomial_reduction([SR(x).log()], [x]),
        lambda: polynomial_reduction([x], [x, x]),
        lambda: polynomial_reduction([x], [f"a{i}" for i in range(30)]),
        lambda: reduction.polynomials([s]),
        lambda: reduction.check_order([x], [y]),
    ]:
        with pytest.raises(MPLError):
            call()
