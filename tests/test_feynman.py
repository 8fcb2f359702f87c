import random
from itertools import combinations

import mpmath
import pytest
from helpers import close, series_is, symbols

from sage_mpl import (
    DivergentIntegralError,
    FeynmanGraph,
    MPLError,
    Periods,
    exact_integral,
    integrate_by_parts,
    symanzik_polynomials,
)
from sage_mpl.all import QQ, SR, Graph, dumps, graphs, loads, log, prod
from sage_mpl.feynman.parametric import ParametricIntegral

z = Periods().zeta
eps, s, t = symbols("eps s t")
KITE = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
BOX_LEGS = [(1, "p1"), (2, "p2"), (3, "p3"), (4, "p4")]
ON_SHELL = {"p1^2": 0, "p2^2": 0, "p3^2": 0, "p4^2": 0, "(p1+p2)^2": "s", "(p2+p3)^2": "t"}


def propagator(edges, start, end, **options):
    return FeynmanGraph(edges, [(start, "p"), (end, "-p")], invariants={"p^2": 1}, **options)


def edge_list(text):
    return [tuple(map(int, edge)) for edge in text.split()]


def bubble_function(a, b, half):
    return mpmath.gammaprod([half - a, half - b, a + b - half], [a, b, 2 * half - a - b])


@pytest.mark.parametrize("seed", range(8))
def test_polynomials_are_sums_over_forests(seed):
    choose = random.Random(seed)
    edges = [(i, choose.randrange(i)) for i in range(1, 4)]
    edges += [(choose.randrange(4), choose.randrange(4)) for _ in range(3)]
    masses = [choose.choice([0, 2, s]) for _ in edges]
    first, second = propagator(edges, 0, 3, squared_masses=masses).symanzik_polynomials()
    x = first.parent().gens()
    trees = forests = 0
    for size in (2, 3):
        for kept in combinations(range(6), size):
            graph = Graph(
                [range(4), [edges[i] for i in kept]],
                format="vertices_and_edges",
                loops=True,
                multiedges=True,
            )
            if graph.connected_components_number() == 4 - size:
                term = prod(x[i] for i in range(6) if i not in kept)
                trees += term * (size == 3)
                forests += term * (
                    3 not in graph.connected_component_containing_vertex(0, sort=True)
                )
    assert first == trees
    assert second == forests + trees * sum(
        v * first.parent()(m) for v, m in zip(x, masses, strict=False)
    )


def test_all_notations_give_the_same_box():
    box = FeynmanGraph(edge_list("12 23 34 41"), BOX_LEGS, invariants=ON_SHELL)
    x1, x2, x3, x4, S, T = box.symanzik_polynomials()[0].parent().gens()
    expected = (x1 + x2 + x3 + x4, S * x2 * x4 + T * x1 * x3)
    assert box.symanzik_polynomials() == expected
    products = {
        "p1^2": 0,
        "p2^2": 0,
        "p3^2": 0,
        "p1*p2": s / 2,
        "p2*p3": t / 2,
        "p1*p3": -(s + t) / 2,
    }
    lines = ["(k+p1)^2", "(k+p1+p2)^2", "(k+p1+p2+p3)^2", "k^2"]
    assert symanzik_polynomials(lines, "k", products) == expected
    # In Minkowski space F = -s x2 x4 - t x1 x3, as pySecDec prints it.
    rules = [(key.replace("^", "**"), value) for key, value in products.items()]
    arguments = [[0, list(edge)] for edge in box.edges()], [[p, v] for v, p in BOX_LEGS], rules
    assert FeynmanGraph.from_pysecdec(*arguments).symanzik_polynomials()[1] == -expected[1]
    euclidean = FeynmanGraph.from_pysecdec(*arguments, {"s": "-s", "t": "-t"})
    assert euclidean.symanzik_polynomials() == expected
    assert loads(dumps(box)) == box == FeynmanGraph(**box.description())


@pytest.mark.parametrize("seed", range(4))
def test_relabelling_changes_nothing(seed):
    """M21 of Baikov and Chetyrkin, arXiv:1004.1153."""
    choose = random.Random(seed)
    names = dict(zip(range(1, 5), choose.sample(["a", "b", 7, (0, 1), "v10"], 4), strict=True))
    edges = [choose.sample([names[u], names[v]], 2) for u, v in edge_list("12 12 13 23 23 24 34")]
    choose.shuffle(edges)
    series = propagator(edges, names[1], names[4]).integral(normalization="G")
    expected = [QQ("-5/48"), QQ("-31/96"), QQ("-95/192"), QQ("1133/384") - 19 * z(3) / 12]
    assert (series.valuation(), series.list()) == (-3, expected)


@pytest.mark.parametrize("seed", range(10))
def test_one_loop_insertions(seed):
    choose = random.Random(seed)
    powers = [(choose.randint(-1, 3), choose.choice([1, 2, 3])) for _ in range(3)]
    powers.append((choose.randint(1, 2), 0))
    dimension = choose.choice([2, 4, 6])
    graph = propagator(edge_list("12 12 23 13"), 1, 3)
    series = graph.integral(1, [n + m * eps for n, m in powers], dimension)

    def expected(e):
        a, b, c, d = (n + m * e for n, m in powers)
        half = dimension // 2 - e
        return bubble_function(a, b, half) * bubble_function(a + b + c - half, d, half)

    assert series_is(series, expected, 3, 1)


@pytest.mark.parametrize(
    "powers",
    [(1, 1, 1, 1, 1), (2, 1, 1, 1, 1), (1, 1, 2, 1 + eps, 2), (1, 1, 1, -1, 1), (0, 2, 1, 1, 1)],
)
def test_triangle_identity(powers):
    """Chetyrkin and Tkachov's rule, for the triangle of the edges 3, 4 and 5."""
    kite = propagator(KITE, 1, 4)

    def integral(raised=None, lowered=None):
        return kite.integral(2, [n + (i == raised) - (i == lowered) for i, n in enumerate(powers)])

    def series(value):
        return exact_integral(value, [], eps=eps, order=9)

    if powers[3] == -1:
        powers = powers[3:] + powers[2:3] + powers[:2]
    left = series(4 - 2 * eps - 2 * powers[2] - powers[3] - powers[4]) * integral()
    right = sum(series(powers[i]) * (integral(i, 2) - integral(i, i - 3)) for i in (3, 4))
    assert (left - right).prec() >= 3 and (left - right).list() == [] and left.list()


def test_numerators_agree_with_tensor_reduction():
    """The mean of (k - p)^2 over the directions of k is k^2 + p^2, and k^2 = -m^2."""
    graph = FeynmanGraph([(1, 2), (1, 2)], [(1, "p"), (2, "-p")], [3, 0], {"p^2": 7})
    assert series_is(
        graph.integral(1, [1, -1]), lambda e: (7 - 3) * mpmath.gamma(e - 1) * 3 ** (1 - e), 1, 1
    )


def test_scaleless_integrals_vanish():
    tadpole = FeynmanGraph([(1, 1)])
    on_shell = FeynmanGraph("e11|e|", invariants={"p^2": 0})
    attached = propagator(edge_list("12 12 22"), 1, 2)
    for graph in (tadpole, on_shell, attached, FeynmanGraph(KITE)):
        assert graph.integral(order=2).list() == []


def test_four_loop_propagator():
    """M36 of Lee, Smirnov and Smirnov, arXiv:1108.0732."""
    series = propagator(edge_list("35 13 45 14 25 12 23 24"), 1, 5).integral(normalization="G")
    assert series.list() == [5 * z(5), -7 * z(3) ** 2 - 5 * z(5) + 25 * z(6) / 2]


def test_boxes():
    """The double box is Smirnov's, hep-ph/9905323."""
    box = FeynmanGraph(edge_list("12 23 34 41"), BOX_LEGS, invariants=ON_SHELL)
    series = box.integral(normalization="MSbar")
    assert series[0] == (2 * log(s) * log(t) - 4 * SR.pi() ** 2 / 3) / (s * t)
    assert box.estimate(normalization="MSbar", at={s: 3, t: 2}).agrees_with(series)
    assert not box.estimate(at={s: 3, t: 2}).agrees_with(series)
    double = FeynmanGraph(edge_list("12 25 56 61 53 34 46"), BOX_LEGS, invariants=ON_SHELL)
    series = double.integral(normalization="MSbar")
    assert series[-4] == 4 / (s**2 * t)
    assert close(series[0](s=1, t=QQ(2) / 5).n(digits=35), "-353.24105809124902940189773259116211")


def test_periods():
    """Schnetz's census, arXiv:0801.2856."""
    assert FeynmanGraph([(1, 2), (1, 2)]).period() == 1
    assert FeynmanGraph(graphs.CompleteGraph(4)).period() == 6 * z(3)
    p62 = FeynmanGraph(edge_list("12 13 16 17 23 25 27 34 36 45 47 56"))
    assert p62.period() == QQ(1063) / 9 * z(9) + 8 * z(3) ** 3
    p75 = FeynmanGraph(edge_list("14 16 17 18 24 25 27 28 34 35 36 37 48 56"))
    assert p75.period() == 450 * z(5) ** 2 - 189 * z(3) * z(7)


def test_the_step_of_appendix_a():
    x1, x2, x3, x4, a, b = symbols("x1 x2 x3 x4 a b")
    u = x1 * x4 + (x1 + x4) * (x2 + x3)
    g = x1 * x4 * (x3 * (1 + a) * (1 + b) + x2 * a * b)
    f = x2 * x3 * (x1 + x4) + g
    integrand = u ** (3 * eps - 2) * f ** (-2 * eps)
    expected = integrand * ((2 - 3 * eps) * x1 * x4 / u + 2 * eps * g / f) / eps
    point = {x1: 2, x2: 3, x3: 5, x4: 7, a: 11, b: 13, eps: 2}
    assert integrate_by_parts(integrand, [x1, x4], eps).subs(point) == expected.subs(point)


def test_the_plot_shows_masses_and_legs():
    picture = propagator(KITE + [(2, 2)], 1, 4, squared_masses=["m^2", 0, 0, 0, 0, 1]).plot()
    labels = " ".join(getattr(part, "string", "") for part in picture)
    assert "m^{2}" in labels and "-p" in labels and "x_{6}" in labels


BUBBLE = [(1, 2), (1, 2)]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: FeynmanGraph([(1, 2), (3, 4)]), r"disconnected.*\[3, 4\]"),
        (lambda: FeynmanGraph([]), "at least one edge"),
        (lambda: FeynmanGraph([(1, 2, 3)]), "pairs"),
        (lambda: FeynmanGraph("e1?|e|"), "position 3"),
        (lambda: FeynmanGraph(BUBBLE, [(1, "p"), (2, "p")]), r"add up to 2\*p"),
        (lambda: FeynmanGraph(BUBBLE, [(1, "p")]), "add up to p"),
        (lambda: FeynmanGraph(BUBBLE, [(1, "p"), (5, "-p")]), "-p is at 5"),
        (lambda: FeynmanGraph(BUBBLE, [(1, "p^2"), (2, "q")]), "linear"),
        (
            lambda: FeynmanGraph(BUBBLE, [(1, "p"), (2, "q")], None, {"p^2": 1, "q^2": 2}),
            "contradict",
        ),
        (lambda: FeynmanGraph(BUBBLE, [(1, "p"), (2, "-p")], None, {"q^2": 1}), "q, which is not"),
        (lambda: FeynmanGraph(BUBBLE, [(1, "p"), (2, "-p")]).integral(), r"p\^2 is missing"),
        (lambda: FeynmanGraph(BUBBLE, squared_masses=[1]), "each of the 2 edges"),
        (lambda: FeynmanGraph(BUBBLE, squared_masses=["x1", 0]).integral(), "x1 is the name"),
        (lambda: FeynmanGraph("e11|e|", None, [1, 1], {"p^2": -5}).integral(), r"p\^2 = -5"),
        (lambda: FeynmanGraph("e11|e|", None, None, {"p^2": "-s"}).integral(), r"p\^2 = -s"),
        (lambda: propagator(BUBBLE, 1, 2).integral(dimension=3), "even"),
        (lambda: propagator(BUBBLE, 1, 2).integral(powers=[1, QQ(1) / 2]), "1/2"),
        (lambda: propagator(BUBBLE, 1, 2).integral(normalization="ms"), "MSbar"),
        (lambda: FeynmanGraph(KITE).period(), "5 edges and 2 loops"),
    ],
)
def test_bad_graphs_name_the_cause(make, cause):
    with pytest.raises(MPLError, match=cause):
        make()


def test_divergent_subgraphs_are_named():
    with pytest.raises(DivergentIntegralError, match=r"x1 = \(1, 2\), x2 = \(1, 2\) diverges"):
        FeynmanGraph(edge_list("12 12 13 23")).period()
    with pytest.raises(DivergentIntegralError, match=r"x1 = \(1, 2\), x2 = \(1, 2\) shrinks"):
        propagator(edge_list("12 12 23 13"), 1, 3).integral(powers=[1 - eps, 1, 1, 1])


def test_glued_and_plain_forms_agree(monkeypatch):
    graph = propagator(edge_list("12 13 23 24 35 45 46 56"), 1, 6)
    powers = [2, 1, 1, 1, 1, 1, 1, 1]
    glued = graph.integral(powers=powers)
    monkeypatch.setattr(ParametricIntegral, "has_high_poles", lambda self: False)
    assert glued == graph.integral(powers=powers) and glued.valuation() < 0


def test_a_tree_is_the_product_of_its_propagators():
    chain = FeynmanGraph([(1, 2), (2, 3)], [(1, "p"), (3, "-p")], [t, 0], [("p^2", s)])
    assert chain.integral(powers=[-1, 1])[0] == (s + t) / s
    assert chain.integral(powers=[0, 0])[0] == 1
    assert chain.integral(1, [2, eps])[1] == -log(s) / (s + t) ** 2
