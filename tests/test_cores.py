import multiprocessing
import os
import sys

import pytest
from helpers import symbols

from sage_mpl import (
    DivergentIntegralError,
    FeynmanGraph,
    MPLError,
    Periods,
    cores,
    exact_integral,
    progress,
)
from sage_mpl.all import QQ, graphs

x, y, w, a, eps = symbols("x y w a eps")
z = Periods().zeta
DIVERGENT = x ** (eps - 2) * y ** (eps - 1) * w ** (eps - 1) * (a + x + y + w) ** (-7 * eps)


@pytest.fixture
def forks(monkeypatch):
    """Share out all work, however small, and count how often that happens."""
    calls, original = [], cores.forked_map
    monkeypatch.setenv("SAGE_MPL_CORES", "3")
    monkeypatch.setattr(cores, "WORTH_A_FORK_SECONDS", 0)
    monkeypatch.setattr(
        cores, "forked_map", lambda *arguments: calls.append(1) or original(*arguments)
    )
    yield calls
    assert not multiprocessing.active_children()


def test_shared_subtractions_give_the_same_series(forks, monkeypatch):
    shared = exact_integral(DIVERGENT, [x, y, w], eps=eps, order=1)
    monkeypatch.setenv("SAGE_MPL_CORES", "1")
    assert len(forks) == 1 and shared == exact_integral(DIVERGENT, [x, y, w], eps=eps, order=1)


def test_candidate_orders_run_side_by_side(forks):
    """K(3,4) needs a joint scaling. Its period is from Schnetz, arXiv:0801.2856."""
    bracket = QQ(27) / 80 * z(3, 5) + QQ(45) / 64 * z(3) * z(5) - QQ(261) / 320 * z(8)
    assert (
        FeynmanGraph(graphs.CompleteBipartiteGraph(3, 4)).period()
        == 288 * z(3) * z(5) - 4096 * bracket
    )
    assert forks


def test_errors_come_back_from_workers(forks):
    with pytest.raises(DivergentIntegralError):
        exact_integral(1 / ((1 + x + x**2 * y) * (1 + y + y**2 * w)), [x, y, w])
    with progress.progress_bar(1, "job") as bar, pytest.raises(MemoryError):
        list(cores.forked_map(os._exit, [1, 1], bar))


def test_a_bad_number_of_cores(monkeypatch):
    monkeypatch.setenv("SAGE_MPL_CORES", "all")
    with pytest.raises(MPLError, match="SAGE_MPL_CORES"):
        cores.core_count()


@pytest.mark.parametrize("watched", [True, False])
def test_the_bar_names_variable_and_size_if_someone_watches(watched, forks, monkeypatch, capsys):
    monkeypatch.setattr(progress, "DELAY_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    if watched:
        monkeypatch.setattr(sys, "ps1", ">>> ", raising=False)
    exact_integral(DIVERGENT, [x, y, w], eps=eps, order=3)
    shown = capsys.readouterr().err
    assert ("functions" in shown and "x, " in shown) if watched else not shown
