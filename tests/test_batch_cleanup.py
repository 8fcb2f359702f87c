"""However a batch ends, its jobs stop, its results are kept, and no process stays behind."""

import contextlib
import ctypes
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

from sage_mpl import Job, MPLError, cores, read_result, run_batch
from sage_mpl.batch import clusters, hosting

psutil = pytest.importorskip("psutil")

DEADLINE = 120


def wait_until(condition):
    deadline = time.monotonic() + DEADLINE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def hold(directory):
    """Stay in C code with the interpreter locked, as in a long call of FLINT."""
    if directory:
        Path(directory, f"{os.getpid()}.pid").touch()
        ctypes.PyDLL(None).sleep(600)


def hold_with_a_child(directory):
    values = cores.forked_map(hold, [None, directory], None)
    next(values)
    hold(directory)


def square(n, log_file=None):
    if log_file:
        with open(log_file, "a") as file:
            print(n, file=file)
    return n * n


def interrupt():
    os.kill(os.getpid(), signal.SIGINT)


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Scene:
    """A quick job, then one that never ends, and the processes that they start."""

    def __init__(self, directory):
        self.directory, self.processes = directory, set()
        self.jobs = {
            "quick": Job(square, 3, str(directory / "log")),
            "endless": Job(hold_with_a_child, str(directory)),
        }

    def run(self, **options):
        return run_batch(self.jobs, self.directory, **options)

    def wait_for_job(self):
        """Return the process that waits for the endless job, and note all that are below it."""
        wait_until(lambda: len(list(self.directory.glob("*.pid"))) == 2)
        holders = [psutil.Process(int(path.stem)) for path in self.directory.glob("*.pid")]
        (host,) = {process.parent() for process in holders} - set(holders)
        self.processes |= set(host.children(recursive=True)) - self.bystanders
        return host

    def wait_for_both(self):
        wait_until((self.directory / "quick.json").exists)
        return self.wait_for_job()

    def run_and(self, action, **options):
        """Run the batch, and act from another thread while the endless job runs."""
        self.bystanders = set(psutil.Process().children(recursive=True))
        with ThreadPoolExecutor(1) as thread:
            acting = thread.submit(lambda: action(self.wait_for_both()))
            acting.add_done_callback(lambda done: done.exception() and interrupt())
            try:
                return self.run(**options)
            finally:
                acting.result()

    def interrupt(self, **options):
        with pytest.raises(KeyboardInterrupt):
            self.run_and(lambda _: interrupt(), **options)
        assert read_result(self.directory / "quick.json") == 9

    def assert_all_end(self):
        assert self.processes
        wait_until(lambda: not any(map(is_running, self.processes)))


@pytest.fixture
def scene(tmp_path):
    scene = Scene(tmp_path)
    yield scene
    for process in scene.processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


@contextlib.contextmanager
def dask_client(directory, **options):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "processes": False} | options
    addresses = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            **options, **addresses, scheduler_kwargs=scheduler, local_directory=directory / "dask"
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def start_program(call, directory):
    program = f"import sys, pathlib, test_batch_cleanup as t; d = pathlib.Path(sys.argv[1]); {call}"
    return subprocess.Popen([sys.executable, "-c", program, directory], cwd=Path(__file__).parent)


def test_an_interrupt_stops_local_jobs(scene):
    scene.interrupt(workers=1)
    scene.assert_all_end()


def test_an_interrupt_stops_the_jobs_of_threads(scene):
    threads = ThreadPoolExecutor(1)
    scene.interrupt(executor=threads)
    scene.assert_all_end()
    threads.shutdown()


def test_an_interrupt_stops_the_jobs_of_a_process_pool(scene):
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))
    pid = pool.submit(os.getpid).result()
    scene.interrupt(executor=pool)
    scene.assert_all_end()
    assert pool.submit(os.getpid).result() == pid
    pool.shutdown()


@pytest.mark.parametrize("call", ["t.Scene(d).run(workers=1)", "t.hold_with_a_child(d)"])
def test_nothing_outlives_a_killed_session(call, scene):
    session = start_program(call, scene.directory)
    try:
        wait_until(lambda: len(list(scene.directory.glob("*.pid"))) == 2)
        scene.processes |= set(psutil.Process(session.pid).children(recursive=True))
    finally:
        session.kill()
        session.wait()
    scene.assert_all_end()


def test_dask_after_an_interrupt_a_finished_batch_and_a_killed_worker(scene):
    with dask_client(scene.directory, processes=True) as client:
        (worker,) = map(psutil.Process, client.run(os.getpid).values())
        scene.interrupt(executor=client)
        scene.assert_all_end()

        jobs = [Job(hold_with_a_child, str(scene.directory)), Job(square, None), Job(square, 2)]
        results = run_batch(jobs, scene.directory, executor=client.get_executor(), time_limit=3)
        assert results.failures[0].kind == "time"
        assert list(results.failures)[:2] == [0, 1]
        wait_until(lambda: not worker.children())

        def kill_worker(host):
            host.kill()
            scene.assert_all_end()
            client.close()

        for path in scene.directory.glob("*.pid"):
            path.unlink()
        results = scene.run_and(kill_worker, executor=client)
        assert (dict(results), results.failures["endless"].kind) == ({"quick": 9}, "executor")


def test_a_closed_cluster_ends_the_batch(scene):
    with dask_client(scene.directory) as client:
        results = scene.run_and(lambda _: client.cluster.close(), executor=client)
        scene.assert_all_end()
    assert (dict(results), results.failures["endless"].kind) == ({"quick": 9}, "executor")


def test_a_cluster_that_starts_late_and_then_loses_its_workers(scene, monkeypatch, recwarn):
    monkeypatch.setattr(clusters, "QUIET_SECONDS", 0)
    monkeypatch.setattr(clusters, "PATIENCE_SECONDS", 1)

    def was_told(text):
        return any(text in str(warning.message) for warning in recwarn)

    def start_late():
        wait_until(lambda: was_told("no workers yet"))
        time.sleep(2 * clusters.PATIENCE_SECONDS)
        client.cluster.scale(1)

    with dask_client(scene.directory, n_workers=0) as client, ThreadPoolExecutor(1) as thread:
        thread.submit(start_late)
        results = scene.run_and(lambda _: client.cluster.scale(0), executor=client)
        scene.assert_all_end()
        assert was_told("no workers left")
        assert dict(results) == {"quick": 9}
        assert "no workers for" in results.failures["endless"].message

        results = scene.run(executor=client, worker_timeout=0.1)
        assert results.reused == ["quick"]
        assert "worker_timeout" in results.failures["endless"].message


def test_a_new_worker_takes_over_and_repeats_no_finished_job(scene):
    def replace_worker(_):
        (address,) = client.nthreads()
        client.cluster.scale(2)
        client.wait_for_workers(2)
        for path in scene.directory.glob("*.pid"):
            path.unlink()
        client.retire_workers([address], close_workers=True)
        scene.assert_all_end()
        scene.wait_for_job()
        client.close()

    with dask_client(scene.directory) as client:
        assert dict(scene.run_and(replace_worker, executor=client)) == {"quick": 9}
        scene.assert_all_end()
    assert (scene.directory / "log").read_text() == "3\n"


def test_an_idle_worker_ends_without_word_from_its_batch(monkeypatch):
    monkeypatch.setattr(hosting, "IDLE_SECONDS", 0.1)
    before = set(psutil.Process().children())
    task = hosting.Task(Job(square, 2).pickled_call, None, None)
    assert hosting.run_task(hosting.Batch("forgotten"), task)["value"]["value"] == "4"
    wait_until(lambda: set(psutil.Process().children()) <= before)


def test_forked_work_leaves_no_process(tmp_path):
    before = set(psutil.Process().children())
    assert list(cores.forked_map(square, [1, 2], None)) == [1, 4]
    with pytest.raises(TypeError):
        list(cores.forked_map(hold, [1, tmp_path], None))
    assert set(psutil.Process().children()) <= before


def test_a_bad_worker_timeout(tmp_path):
    with pytest.raises(MPLError, match="worker_timeout"):
        run_batch([], tmp_path, worker_timeout="long")
