"""Start worker processes, hold their jobs to the limits, and replace the ones that die.

An executor's task only waits here for a worker, so threads, processes and cluster nodes all serve.
"""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from multiprocessing.connection import Pipe
from pathlib import Path
from typing import NamedTuple

from sage_mpl.batch.worker import Failure, Outcome

_POLL_SECONDS = 0.05
_PROGRAM = "import sys; from sage_mpl.batch.worker import serve; serve(int(sys.argv[1]))"


class Task(NamedTuple):
    pickled_call: bytes
    time_limit: float | None
    memory_limit: int | None


def resident_bytes(group: int) -> int:
    """Return the memory that a group of processes holds."""
    if not Path("/proc/self/stat").exists():
        lines = subprocess.check_output(["ps", "-A", "-o", "pgid=", "-o", "rss="]).splitlines()
        return 1024 * sum(int(size) for g, size in map(bytes.split, lines) if int(g) == group)
    pages = 0
    for pid in map(int, filter(str.isdigit, os.listdir("/proc"))):
        with contextlib.suppress(OSError, IndexError):  # the process has just ended
            if os.getpgid(pid) == group:
                pages += int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE")


class Worker:
    """A process that leads a group of its own, which holds whatever a job starts."""

    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        settings = {"PYTHONPATH": path, "SAGE_MPL_CORES": "1"}  # the batch fills the cores
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=os.environ | settings,
                start_new_session=True,
            )
        self._is_ready = False

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def suits(self, task: Task) -> bool:
        """Tell whether what earlier jobs left in memory leaves room for this one."""
        limit = task.memory_limit
        return self.is_alive() and (not limit or resident_bytes(self._process.pid) < limit / 2)

    def stop(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()

    def run(self, task: Task) -> Outcome:
        try:
            if not self._is_ready:
                self._is_ready = self.connection.recv() == "ready"
            self.connection.send_bytes(task.pickled_call)
            if failure := self._watch(task):
                self.stop()
                return failure
            return self.connection.recv()
        except (EOFError, OSError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(1)  # let it end by itself, to learn how
            self.stop()
            return Failure("crash", f"the worker {self._cause_of_death()}")

    def _watch(self, task: Task) -> Failure | None:
        """Wait for the answer, unless a limit is passed first."""
        start = time.monotonic()
        while not self.connection.poll(_POLL_SECONDS):
            if not self.is_alive():
                raise EOFError
            if task.time_limit and time.monotonic() - start > task.time_limit:
                return Failure("time", f"stopped at the limit of {task.time_limit:g} s")
            if task.memory_limit and resident_bytes(self._process.pid) > task.memory_limit:
                return Failure("memory", f"stopped at the limit of {task.memory_limit / 1e9:g} GB")
        return None

    def _cause_of_death(self) -> str:
        status = self._process.returncode
        if status >= 0:
            return f"exited with status {status}"
        hint = ", as when the machine runs out of memory" if -status == signal.SIGKILL else ""
        return f"was ended by signal {-status} ({signal.strsignal(-status)}){hint}"


class Workers:
    """Keeps workers between jobs, as starting Sage and loading the tables takes seconds."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._is_closed = False

    def run(self, task: Task) -> Outcome:
        worker = self._take(task)
        try:
            return worker.run(task)
        except BaseException:
            worker.stop()
            raise
        finally:
            with self._lock:
                self._busy.remove(worker)
                if worker.is_alive():
                    self._idle.append(worker)

    def _take(self, task: Task) -> Worker:
        with self._lock:
            if self._is_closed:
                raise RuntimeError("the batch has ended")
            while self._idle and not self._idle[-1].suits(task):
                self._idle.pop().stop()
            worker = self._idle.pop() if self._idle else Worker()
            self._busy.add(worker)
            return worker

    def stop_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().stop()

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            for worker in self._busy:
                worker.stop()
        self.stop_idle()


_shared = Workers()


def _forget_shared_workers() -> None:
    """Leave the workers to the parent, since two processes cannot share a connection."""
    global _shared
    _shared = Workers()


os.register_at_fork(after_in_child=_forget_shared_workers)


def run_task(task: Task) -> Outcome:
    """Run a task in a worker of whichever process an executor has sent it to."""
    return _shared.run(task)


def release_shared_workers() -> None:
    _shared.stop_idle()
