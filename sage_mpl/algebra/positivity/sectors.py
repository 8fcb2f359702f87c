"""Positivity by Bernstein subdivision in the sectors of the Newton polytope.

A simplicial cone of the normal fan, with the rays w_j, is the cube 0 < t_j <= 1 under
x = prod t_j^(w_j). There a polynomial is a monomial times Q(t), and its restrictions to the faces
are those of Q to t_j = 0. So it is positive with all of them exactly if each Q is positive on the
closed cube. In that case the Bernstein coefficients on small enough boxes are positive.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import comb, prod
from typing import NamedTuple

import numpy
from flint import fmpq

from sage_mpl.algebra.base_point import Terms
from sage_mpl.algebra.fans import Ray

_MOST_WORK = 3 * 10**7  # products of integers
_WORK_OF_A_BOX = 3000
_MOST_HALVINGS = 100


class Corner(NamedTuple):
    """A point of a closed cube."""

    rays: list[Ray]
    coordinates: list[fmpq]


class Subdivision(NamedTuple):
    is_positive: bool = False
    negative: Corner | None = None
    zero: Corner | None = None


class _Box(NamedTuple):
    rays: list[Ray]
    coefficients: numpy.ndarray  # of prod u^k (1 - u)^(d - k), where t = (place + u) / 2^depth
    places: tuple[int, ...]
    depths: tuple[int, ...]

    def corner(self, ends: Sequence[int]) -> Corner:
        parts = zip(self.places, ends, self.depths, strict=True)
        return Corner(self.rays, [fmpq(place - end, 2**depth) for place, end, depth in parts])

    def halves(self, axis: int) -> Iterator["_Box"]:
        lower = _basis_change(self.coefficients.shape[axis] - 1, 2)
        for side, matrix in enumerate([lower, lower[::-1, ::-1]]):
            places, depths = list(self.places), list(self.depths)
            places[axis], depths[axis] = 2 * places[axis] + side, depths[axis] + 1
            coefficients = _along(axis, matrix, self.coefficients)
            yield _Box(self.rays, coefficients, tuple(places), tuple(depths))


@lru_cache(maxsize=2**6)
def _basis_change(degree: int, factor: int) -> numpy.ndarray:
    """Return the matrix that puts u + factor * v for v in the forms u^j v^(degree - j)."""
    matrix = numpy.zeros((degree + 1, degree + 1), dtype=object)
    for k in range(degree + 1):
        for j in range(k + 1):
            matrix[k, j] = comb(degree - j, k - j) * factor ** (degree - k)
    return matrix


def _along(axis: int, matrix: numpy.ndarray, array: numpy.ndarray) -> numpy.ndarray:
    return numpy.moveaxis(numpy.tensordot(matrix, array, (1, axis)), 0, axis)


def _maximal(sets: set[frozenset[int]]) -> list[frozenset[int]]:
    return sorted((a for a in sets if not any(a < b for b in sets)), key=sorted)


def _simplices(cone: frozenset[int], cones: Sequence[frozenset[int]]) -> Iterator[list[int]]:
    """Triangulate a cone, by joining its first ray to the facets that lack it."""
    if not cone:
        yield []
        return
    apex = min(cone)
    for facet in _maximal({cone & other for other in cones} - {cone} | {frozenset()}):
        if apex not in facet:
            yield from ([apex, *simplex] for simplex in _simplices(facet, cones))


def _sectors(terms: Terms, rays: Sequence[Ray]) -> Iterator[tuple[list[Ray], numpy.ndarray]]:
    """Yield the rays of each sector, and the exponents of the terms of its Q."""
    heights = numpy.array(list(terms)) @ numpy.array(rays).T
    heights -= heights.min(axis=0)
    cones = _maximal({frozenset(numpy.flatnonzero(row == 0).tolist()) for row in heights})
    for cone in cones:
        for simplex in _simplices(cone, cones):
            yield [rays[i] for i in simplex], heights[:, simplex]


def subdivide(terms: Terms, rays: Sequence[Ray]) -> Subdivision:
    """Examine a polynomial without homogeneity, given the rays of its normal fan."""
    waiting: deque[_Box] = deque()
    work, zero, is_complete = 0, None, True
    for sector, exponents in _sectors(terms, rays):
        shape = (exponents.max(axis=0) + 1).tolist()
        work += _WORK_OF_A_BOX + prod(shape) * sum(shape)
        if work > _MOST_WORK:
            is_complete = False
            break
        array = numpy.zeros(shape, dtype=object)
        for monomial, c in zip(exponents.tolist(), terms.values(), strict=True):
            array[tuple(monomial)] = c
        for axis, size in enumerate(shape):
            array = _along(axis, _basis_change(size - 1, 1), array)
        waiting.append(_Box(sector, array, (0,) * len(shape), (0,) * len(shape)))
    while waiting:
        box = waiting.popleft()
        array = box.coefficients
        lowest = min(product((0, -1), repeat=array.ndim), key=array.__getitem__)
        if array[lowest] < 0:
            return Subdivision(negative=box.corner(lowest))
        if array[lowest] == 0:
            zero = zero or box.corner(lowest)
        if array.min() < 0:
            curved = (axis for axis, size in enumerate(array.shape) if size > 2)
            axis = min(curved, key=box.depths.__getitem__)
            work += 2 * (_WORK_OF_A_BOX + array.size * array.shape[axis])
            if work > _MOST_WORK or box.depths[axis] >= _MOST_HALVINGS:
                is_complete = False
            else:
                waiting.extend(box.halves(axis))
    return Subdivision(is_complete and not zero, zero=zero)
