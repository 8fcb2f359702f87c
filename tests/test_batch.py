"""Batches: executors, failures, limits and reruns."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from math import factorial
from pathlib import Path

import pytest
import test_batch_functions as functions

from sage_mpl import (
    FeynmanGraph,
    Hyperlogarithms,
    Job,
    MPLError,
    ParameterRangeWarning,
    Periods,
    exact_integral,
    hlog,
    read_result,
    run_batch,
)
from sage_mpl.all import SR, log, pi
from sage_mpl.batch import ResultFileError, running
from sage_mpl.batch.supervision import resident_bytes

a, x, eps = map(SR.symbol, ["a", "x", "eps"])
P = Periods()


def zeta_job(n):
    return Job(exact_integral, log(x) ** n / (1 - x), [(x, 0, 1)])


def zeta_value(n):
    return (-1) ** n * factorial(n) * P.zeta(n + 1)


def wait_until(condition):
    deadline = time.monotonic() + 100
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_integrals_and_graphs(tmp_path):
    wheel = FeynmanGraph([(1, 2), (2, 3), (3, 1), (0, 1), (0, 2), (0, 3)])
    bubble = FeynmanGraph([(1, 2), (1, 2)], external=[(1, "p"), (2, "-p")], invariants={"p^2": 1})
    jobs = {
        "P3,1": Job(wheel.period),
        "bubble / MSbar": Job(bubble.integral, order=0, normalization="MSbar"),
        ("log", 1): Job(exact_integral, log(x / a) / ((x - a) * (x + 1)), [x]),
        "hlog": Job(exact_integral, hlog(x, [0, 1]) / x, [(x, 0, 1)]),
    }
    results = run_batch(jobs, tmp_path / "new" / "folder", workers=1)
    assert not results.failures
    assert list(results) == list(jobs)
    assert results["P3,1"] == read_result(tmp_path / "new/folder/P3,1.json") == 6 * P.zeta(3)
    assert [results["bubble / MSbar"][order] for order in (-1, 0)] == [1, 2]
    assert results["log", 1] == Hyperlogarithms("a")((pi**2 + log(a) ** 2) / (2 + 2 * a))
    assert results["hlog"] == -P.zeta(3)


def test_failures_do_not_stop_the_others(tmp_path):
    jobs = {
        "crash": Job(functions.kill_own_process),
        "DivergentIntegralError": zeta_job(0),
        "KeyError": Job(functions.raise_error),
        "memory": Job(functions.fill_memory, 900),
        "good": zeta_job(2),
    }
    results = run_batch(jobs, tmp_path, workers=1, memory_limit="0.8 GB")
    assert dict(results) == {"good": zeta_value(2)}
    assert [failure.kind for failure in results.failures.values()] == list(jobs)[:-1]
    assert "signal 9" in str(results)
    assert "crash" not in results
    with pytest.raises(MPLError, match="limit of 0.8 GB"):
        results["memory"]
    assert [path.name for path in tmp_path.iterdir()] == ["good.json"]


def check_executor(executor, directory):
    jobs = [Job(functions.kill_own_process), Job(functions.run_forever), zeta_job(1), zeta_job(3)]
    results = run_batch(jobs, directory, executor=executor, time_limit=2)
    assert {name: failure.kind for name, failure in results.failures.items()} == {
        0: "crash",
        1: "time",
    }
    assert dict(results) == {2: zeta_value(1), 3: zeta_value(3)}


def test_threads(tmp_path):
    with ThreadPoolExecutor(2) as executor:
        check_executor(executor, tmp_path)


def test_process_pool(tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        check_executor(executor, tmp_path)


def test_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "local_directory": tmp_path / "dask"}
    addresses = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(**options, **addresses) as cluster,
        distributed.Client(cluster) as client,
    ):
        check_executor(client, tmp_path / "results")
        results = run_batch([zeta_job(2)], tmp_path / "results", executor=client.get_executor())
    assert dict(results) == {0: zeta_value(2)}


def test_a_pool_that_breaks_is_reported_and_loses_nothing(tmp_path):
    jobs = [zeta_job(1), Job(functions.kill_parent_process), zeta_job(2)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        results = run_batch(jobs, tmp_path, executor=executor)
    assert [failure.kind for failure in results.failures.values()] == ["executor"] * 2
    assert run_batch(jobs[:1], tmp_path).reused == [0]


def test_an_executor_that_is_gone_is_reported(tmp_path):
    executor = ThreadPoolExecutor()
    executor.shutdown()
    assert run_batch([zeta_job(1)], tmp_path, executor=executor).failures[0].kind == "executor"


def gated_batch(directory):
    """Run six jobs, of which the last three wait for the file ``gate``."""
    log_file, gate = f"{directory}/log", f"{directory}/gate"
    jobs = {
        n: Job(functions.logged_integral, n, log_file, gate if n > 3 else None) for n in range(1, 7)
    }
    return run_batch(jobs, f"{directory}/results", workers=2)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT], ids=["killed", "interrupted"])
def test_a_batch_that_ends_half_way_resumes(how, tmp_path):
    program = "import sys, test_batch; test_batch.gated_batch(sys.argv[1])"
    batch = subprocess.Popen([sys.executable, "-c", program, tmp_path], cwd=Path(__file__).parent)
    try:
        wait_until(lambda: len(list(tmp_path.glob("results/*.json"))) == 3)
        wait_until(lambda: len(list(tmp_path.glob("*.waiting"))) == 2)
        batch.send_signal(how)
        assert batch.wait(100) != 0
    finally:
        batch.kill()
    workers = [int(path.stem.removeprefix("gate-")) for path in tmp_path.glob("*.waiting")]
    wait_until(lambda: not any(map(resident_bytes, workers)))
    (tmp_path / "gate").touch()

    results = gated_batch(tmp_path)
    assert dict(results) == {n: zeta_value(n) for n in range(1, 7)}
    assert results.reused == [1, 2, 3]
    assert sorted((tmp_path / "log").read_text().split()) == list("123456")


def test_files_in_the_way_are_named_and_kept(tmp_path):
    run_batch({name: zeta_job(1) for name in ("changed", "damaged", "newer")}, tmp_path, workers=1)
    damaged, newer = tmp_path / "damaged.json", tmp_path / "newer.json"
    damaged.write_text(damaged.read_text()[:-20])
    newer.write_text(newer.read_text().replace('"version": 1', '"version": 2'))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    jobs = {"changed": zeta_job(2), "damaged": zeta_job(1), "newer": zeta_job(1)}
    with pytest.raises(ResultFileError, match="another job.*\n.*damaged.*\n.*version 2"):
        run_batch(jobs, tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_list_may_be_reordered_and_repeat_a_job(tmp_path):
    log_file = str(tmp_path / "log")
    first, second = (Job(functions.logged_integral, n, log_file) for n in (1, 2))
    run_batch([first, second, first], tmp_path, workers=1)
    results = run_batch([second, first], tmp_path)
    assert list(results.values()) == [zeta_value(2), zeta_value(1)]
    assert Path(log_file).read_text().split() == ["1", "2"]


def test_warnings_reach_the_user_on_every_run(tmp_path):
    for _ in range(2):
        with pytest.warns(ParameterRangeWarning, match="job 'f': only for a < 1"):
            run_batch({"f": Job(functions.warn_of_range)}, tmp_path)


def test_a_result_that_cannot_be_stored_is_returned_and_counted(tmp_path, monkeypatch, capsys):
    from tqdm import tqdm

    def full_disk(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    monkeypatch.setattr(running, "progress_bar", lambda total, unit: tqdm(total=total, unit=unit))
    with pytest.warns(UserWarning, match="not stored: No space"):
        assert run_batch([zeta_job(1), zeta_job(0)], tmp_path, workers=1)[0] == zeta_value(1)
    assert "2/2" in capsys.readouterr().err


@pytest.mark.parametrize(
    "jobs, options, message",
    [
        ([(x, [x])], {}, "not a job"),
        (zeta_job(1), {}, "list or a dictionary"),
        ({"p": zeta_job(1), "P": zeta_job(2)}, {}, "share a file"),
        ({"p" * 300: zeta_job(1)}, {}, "too long"),
        ([], {"time_limit": 0}, "positive"),
        ([], {"memory_limit": 8}, "8 GB"),
        ([], {"memory_limit": "much"}, "8 GB"),
        ([], {"workers": -1}, "positive"),
        ([], {"executor": "dask"}, "not a concurrent.futures executor"),
    ],
)
def test_bad_arguments(jobs, options, message, tmp_path):
    with pytest.raises(MPLError, match=message):
        run_batch(jobs, tmp_path, **options)
