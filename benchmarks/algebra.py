"""Time the bar algebra, cubical integration and polynomial reduction.

Run ``python benchmarks/algebra.py``. Each case has a process of its own, so caches start empty and
the peak memory, which includes Sage itself, is that case's.
"""

import resource
import subprocess
import sys
import time
from math import prod

from sage_mpl import BarAlgebra, Periods, cubical_integrate, polynomial_reduction
from sage_mpl.all import QQ, PolynomialRing, graphs
from sage_mpl.words.shuffle import shuffle


def seconds(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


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


def five_spoke_wheel():
    wheel = graphs.WheelGraph(6)
    ring = PolynomialRing(QQ, 10, "x")
    x = dict(zip(map(frozenset, wheel.edge_iterator(labels=False)), ring.gens(), strict=True))
    trees = (set(map(frozenset, t.edge_iterator(labels=False))) for t in wheel.spanning_trees())
    kirchhoff = sum(prod(x[edge] for edge in x.keys() - tree) for tree in trees)
    reduction = polynomial_reduction([kirchhoff], ring.gens())
    elapsed, (stages, reducible) = seconds(
        lambda: (reduction.stages(), reduction.is_linearly_reducible())
    )
    return elapsed, f"{len(stages)} stages, linearly reducible: {reducible}"


CASES = {f.__name__: f for f in (shuffle_product, integrable_basis, beukers, five_spoke_wheel)}

if __name__ == "__main__":
    for name in sys.argv[1:]:
        elapsed, remark = CASES[name]()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
        print(f"{name:18} {elapsed:9.4f} s {megabytes:6.0f} MB   {remark}")
    for name in [] if sys.argv[1:] else CASES:
        subprocess.run([sys.executable, __file__, name], check=True)
