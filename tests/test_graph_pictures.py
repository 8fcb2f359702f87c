"""No line of a drawn graph hides another, or runs through a vertex."""

import random
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from sage_mpl import FeynmanGraph


def graph(edges, legs=""):
    pairs = [tuple(edge) for edge in edges.split()]
    return FeynmanGraph(pairs, [(v, f"p{i + 1}") for i, v in enumerate(legs)])


GRAPHS = {
    "crossed vertex": ("14 15 42 53 43 52", "123"),
    "crossed box": ("12 15 26 35 36 45 46", "1234"),
    "sunrise": ("12 12 12", "12"),
    "banana": ("12 12 12 12 12", "12"),
    "tadpole": ("11", ""),
    "clover": ("11 11 11", "11"),
    "kite with tadpoles": ("12 13 23 24 34 22 33", "14"),
    "bubbles": ("12 12 23 23 13 13", "1122"),
    "crossed propagator": ("12 23 34 45 56 61 25 36", "14"),
    "wheel": ("12 23 34 41 15 25 35 45", ""),
    "K5": ("12 13 14 15 23 24 25 34 35 45", ""),
    "K34": ("14 15 16 17 24 25 26 27 34 35 36 37", "4567"),
}


def random_graph(seed):
    rng = random.Random(seed)
    names = "1234567"[: rng.randint(3, 7)]
    edges = [v + rng.choice(names[:i]) for i, v in enumerate(names) if i]
    edges += ["".join(rng.choices(names, k=2)) for _ in range(rng.randint(2, 5))]
    return " ".join(edges), "".join(rng.choices(names, k=rng.randint(2, 4)))


def sampled(line):
    corners = np.array(line.xdata) + 1j * np.array(line.ydata)
    return np.interp(np.linspace(0, len(corners) - 1, 200), range(len(corners)), corners)


@pytest.mark.parametrize("name", [*GRAPHS, *range(8)])
def test_lines_keep_apart(name):
    edges, legs = GRAPHS.get(name) or random_graph(name)
    dots, *parts = graph(edges, legs).plot()
    vertices = np.array(dots.xdata) + 1j * np.array(dots.ydata)
    lines = [sampled(part) for part in parts if hasattr(part, "xdata")]
    assert len(lines) == len(edges.split()) + len(legs)
    everything = np.concatenate(lines)
    gap = max(np.ptp(everything.real), np.ptp(everything.imag)) / 60
    for line in lines:
        others = [v for v in vertices if min(abs(v - line[0]), abs(v - line[-1])) > 1e-9]
        assert len(others) >= len(vertices) - 2
        assert all(abs(line - v).min() > 2 * gap for v in others)
    for first, second in combinations(lines, 2):
        is_close = abs(first[:, None] - second) < gap
        assert max(is_close.any(axis=0).mean(), is_close.any(axis=1).mean()) < 0.4


@pytest.mark.parametrize(
    "edges, legs", [("12 12 12 12 22 22 23 13", "13"), GRAPHS["banana"], GRAPHS["bubbles"]]
)
def test_labels_keep_apart(edges, legs):
    picture = graph(edges, legs).plot()
    figure = picture.matplotlib(figsize=4.5, axes=False, aspect_ratio=1)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    boxes = [label.get_window_extent(canvas.get_renderer()) for label in figure.axes[0].texts]
    assert len(boxes) == len(edges.split()) + len(legs)
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
