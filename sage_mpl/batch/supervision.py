"""Start a worker process, hold its jobs to the limits, and end it with all that it started."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from multiprocessing.connection import Pipe
from pathlib import Path
from typing import NamedTuple

from sage_mpl.batch.worker import Failure, Outcome
from sage_mpl.cores import Guard
from sage_mpl.errors import MPLError

_POLL_SECONDS = 0.05
_PROC = Path("/proc")
_PROGRAM = "import sys; from sage_mpl.batch.worker import serve; serve(int(sys.argv[1]))"


class Task(NamedTuple):
    """
    A job's call, with its limits in seconds and bytes.

    EXAMPLES::

        sage: from sage_mpl.batch.supervision import Task
        sage: Task(Job(exact_integral, 1/(1 + x)^2, [x]).pickled_call, 60, None).time_limit
        60
    """

    pickled_call: bytes
    time_limit: float | None
    memory_limit: int | None


def resident_bytes(group: int) -> int:
    """
    Return the memory that a group of processes holds.

    EXAMPLES::

        sage: from sage_mpl.batch.supervision import resident_bytes
        sage: import os
        sage: resident_bytes(os.getpgrp()) > 10^7
        True
    """
    if not (_PROC / "self/statm").exists():
        try:
            lines = subprocess.check_output(["ps", "-A", "-o", "pgid=", "-o", "rss="]).splitlines()
        except (OSError, subprocess.CalledProcessError) as error:
            raise MPLError(f"a memory limit needs /proc or the program ps: {error}") from None
        return 1024 * sum(int(size) for g, size in map(bytes.split, lines) if int(g) == group)
    pages = 0
    for pid in map(int, filter(str.isdigit, os.listdir(_PROC))):
        with contextlib.suppress(OSError, IndexError):  # the process has just ended
            if os.getpgid(pid) == group:
                pages += int((_PROC / f"{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE")


class Worker:
    """
    A process that leads a group of its own, which holds whatever a job starts.

    EXAMPLES::

        sage: from sage_mpl.batch.supervision import Worker
        sage: worker = Worker(); worker.is_alive()
        True
        sage: worker.stop()
    """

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
        self._guard = Guard([-self._process.pid])
        self._stopping = threading.Lock()
        self._is_ready = self._is_stopped = False

    def is_alive(self) -> bool:
        """
        Tell whether the process still runs.

        EXAMPLES::

            sage: from sage_mpl.batch.supervision import Worker
            sage: worker = Worker(); worker.stop(); worker.is_alive()
            False
        """
        return self._process.poll() is None

    def suits(self, task: Task) -> bool:
        """
        Tell whether what earlier jobs left in memory leaves room for this one.

        EXAMPLES::

            sage: from sage_mpl.batch.supervision import Worker
            sage: from sage_mpl.batch.supervision import Task
            sage: worker = Worker(); worker.suits(Task(b'', None, 10^10))
            True
            sage: worker.stop()
        """
        limit = task.memory_limit
        return self.is_alive() and (not limit or resident_bytes(self._process.pid) < limit / 2)

    def stop(self) -> None:
        """
        Kill the process and its group. Any thread may do so, and more than once.

        EXAMPLES::

            sage: from sage_mpl.batch.supervision import Worker
            sage: worker = Worker(); worker.stop(); worker.stop()
            sage: worker.is_alive()
            False
        """
        with self._stopping:
            if not self._is_stopped:  # later, its number may be another group's
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._process.pid, signal.SIGKILL)
                self._is_stopped = True
            self._guard.close()
            self._process.wait()

    def run(self, task: Task, is_cancelled: Callable[[], bool]) -> Outcome:
        """
        Return the outcome of a task, or raise ``CancelledError`` once ``is_cancelled()``.

        EXAMPLES::

            sage: from sage_mpl.batch.supervision import Worker
            sage: from sage_mpl.batch.supervision import Task
            sage: task = Task(Job(exact_integral, 1/(1 + x), [x]).pickled_call, None, None)
            sage: worker = Worker(); worker.run(task, lambda: False)
            DivergentIntegralError: the integral diverges...
            sage: worker.stop()
        """
        try:
            if not self._is_ready:
                while not self._has_answered(is_cancelled):
                    pass
                self._is_ready = self.connection.recv() == "ready"
            self.connection.send_bytes(task.pickled_call)
            if failure := self._watch(task, is_cancelled):
                self.stop()
                return failure
            return self.connection.recv()
        except (EOFError, OSError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(1)  # let it end by itself, to learn how
            self.stop()
            return Failure("crash", f"the worker {self._cause_of_death()}")

    def _has_answered(self, is_cancelled: Callable[[], bool]) -> bool:
        if self.connection.poll(_POLL_SECONDS):
            return True
        if is_cancelled():
            raise CancelledError
        if not self.is_alive():
            raise EOFError
        return False

    def _watch(self, task: Task, is_cancelled: Callable[[], bool]) -> Failure | None:
        """Wait for the answer, unless a limit is passed first."""
        start = time.monotonic()
        while not self._has_answered(is_cancelled):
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
