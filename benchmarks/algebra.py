"""Time the bar algebra, cubical integration and polynomial reduction.

Run ``python benchmarks/algebra.py``. Times are CPU times. The cases from ``shuffle_product`` on
compare an inner loop with the same work in Sage's own types. Each case has a process of its own, so
caches start empty and the peak memory, which includes Sage itself, is that case's.
"""

import gc
import resource
import subprocess
import sys
import time
from itertools import combinations, product
from math import prod

from sage_mpl import BarAlgebra, Periods, cubical_integrate, polynomial_reduction
from sage_mpl.all import QQ, Multizeta, PolynomialRing, Word, graphs
from sage_mpl.reduction.factors import FactorTable
from sage_mpl.words.shuffle import first_lyndon_factor, shuffle


def seconds(work):
    gc.collect()  # or a short case pays for the garbage of its preparation
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def shuffle_product():
    B = BarAlgebra(list("abcdefghijkl"))
    S, u, v = B.shuffle_algebra(), B.bar(*"abcdef"), B.bar(*"ghijkl")
    sage_u, sage_v = S(u), S(v)
    ours, theirs = [], []
    for _ in range(5):
        shuffle.cache_clear()
        ours.append(seconds(lambda: u * v)[0])
        theirs.append(seconds(lambda: sage_u * sage_v)[0])
    if B(sage_u * sage_v) != u * v:
        raise RuntimeError("the two shuffle products differ")
    ratio = min(theirs) / min(ours)
    return min(ours), f"{ratio:.0f} times faster than ShuffleAlgebra ({min(theirs):.4f} s)"


def integrable_basis():
    elapsed, basis = seconds(lambda: BarAlgebra(3).integrable_basis(4))
    return elapsed, f"{len(basis)} elements for m = 3 at weight 4"


def beukers():
    x1, x2, x3 = BarAlgebra(3).coordinates()
    top = x2**21 * (x1 * (1 - x1) * (1 - x2) * x3 * (1 - x3)) ** 10
    f = top / ((1 - x1 * x2) * (1 - x2 * x3)) ** 11
    elapsed, value = seconds(lambda: cubical_integrate(f, [x3, x2, x1]))
    return elapsed, f"N = 10: {Periods()(value)}"


def wheel_polynomial(spokes):
    wheel = graphs.WheelGraph(spokes + 1)
    ring = PolynomialRing(QQ, 2 * spokes, "x")
    x = dict(zip(map(frozenset, wheel.edge_iterator(labels=False)), ring.gens(), strict=True))
    trees = (set(map(frozenset, t.edge_iterator(labels=False))) for t in wheel.spanning_trees())
    return sum(prod(x[edge] for edge in x.keys() - tree) for tree in trees)


def five_spoke_wheel():
    kirchhoff = wheel_polynomial(5)
    reduction = polynomial_reduction([kirchhoff], kirchhoff.parent().gens())
    elapsed, (stages, reducible) = seconds(
        lambda: (reduction.stages(), reduction.is_linearly_reducible())
    )
    return elapsed, f"{len(stages)} stages, linearly reducible: {reducible}"


def compared(ours, theirs, name):
    """Time two ways to one result."""
    (fast, result), (slow, expected) = seconds(ours), seconds(theirs)
    if result != expected:
        raise RuntimeError(f"{name} gives another result")
    return fast, f"{slow / fast:.1f} times faster than {name} ({slow:.4f} s)"


def wheel_brackets():
    """Return the resultants of the fourth integration of the wheel with five spokes."""
    kirchhoff = wheel_polynomial(5)
    x = kirchhoff.parent().gens()
    reduction, brackets = polynomial_reduction([kirchhoff], x), []
    for done in combinations(x[:5], 3):
        linear = [p for p in reduction.polynomials(done) if p.degree(x[9]) == 1]
        brackets += [
            p.derivative(x[9]) * q - q.derivative(x[9]) * p for p, q in combinations(linear, 2)
        ]
    return brackets


def known_factors():
    brackets = wheel_brackets()
    table = FactorTable(brackets[0].parent())
    likely = frozenset().union(*map(table.factors, brackets))
    return compared(
        lambda: [len(table.factors(p, likely)) for p in brackets],
        lambda: [sum(not q.is_term() for q, _ in p.factor()) for p in brackets],
        f"factoring {len(brackets)} resultants again",
    )


def pairs_of_factors():
    brackets = wheel_brackets()
    factors = frozenset().union(*map(FactorTable(brackets[0].parent()).factors, brackets))
    polynomials = [factor.polynomial for factor in factors]
    return compared(
        lambda: len(set(map(frozenset, combinations(factors, 2)))),
        lambda: len(set(map(frozenset, combinations(polynomials, 2)))),
        f"pairs of {len(factors)} bare polynomials",
    )


def zeta_relation():
    """Prove that the multiple zeta values of weight 9 and depth 3 add up to zeta(9)."""
    indices = [(a, b, 9 - a - b) for a in range(1, 7) for b in range(1, 8 - a)]
    difference = sum(Multizeta(*each) for each in indices) - Multizeta(9)
    return compared(lambda: Periods()(difference) == 0, lambda: difference == 0, "Multizetas")


def lyndon_factors():
    words = list(product(range(4), repeat=6))
    return compared(
        lambda: [len(first_lyndon_factor(word, int)) for word in words],
        lambda: [len(Word(word).lyndon_factorization()[0]) for word in words],
        f"Word.lyndon_factorization on {len(words)} words",
    )


CASES = {
    case.__name__: case
    for case in (
        integrable_basis,
        beukers,
        five_spoke_wheel,
        shuffle_product,
        known_factors,
        pairs_of_factors,
        zeta_relation,
        lyndon_factors,
    )
}

if __name__ == "__main__":
    for name in sys.argv[1:]:
        elapsed, remark = CASES[name]()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
        print(f"{name:18} {elapsed:9.4f} s {megabytes:6.0f} MB   {remark}")
    for name in [] if sys.argv[1:] else CASES:
        subprocess.run([sys.executable, __file__, name], check=True)
