"""The workers of whichever process an executor sends tasks to.

A task only waits here for a worker, so threads, processes and cluster nodes all serve.
"""

import os
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import NamedTuple

from sage_mpl.batch.supervision import Task, Worker
from sage_mpl.batch.worker import Outcome

IDLE_SECONDS = 10.0  # not every executor can tell its nodes that a batch has ended
_POLL_SECONDS = 0.1


class Batch(NamedTuple):
    """
    One call of ``run_batch``. A witness is a process on this machine that ends with it.

    EXAMPLES::

        sage: from sage_mpl.batch.hosting import Batch
        sage: Batch('first')
        Batch(name='first', witness=None)
    """

    name: str
    witness: int | None = None


def _has_ended(batch: Batch) -> bool:
    try:
        if batch.witness is not None:
            os.kill(batch.witness, 0)
    except OSError:
        return True
    return False


class _Host:
    """Keeps workers between the jobs of a batch, as starting Sage takes seconds."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._batches: dict[Worker, Batch] = {}
        self._idle_since: dict[Worker, float] = {}
        self._ended: deque[Batch] = deque(maxlen=1000)  # their last tasks may still arrive

    def run(self, batch: Batch, task: Task, is_cancelled: Callable[[], bool]) -> Outcome:
        worker = self._take(batch, task)
        try:
            return worker.run(task, lambda: _has_ended(batch) or is_cancelled())
        except BaseException:
            worker.stop()
            raise
        finally:
            self._put_back(batch, worker)

    def end(self, batch: Batch) -> None:
        with self._lock:
            self._ended.append(batch)
            for worker in [w for w, owner in self._batches.items() if owner == batch]:
                self._dismiss(worker)

    def _take(self, batch: Batch, task: Task) -> Worker:
        with self._lock:
            if batch in self._ended or _has_ended(batch):
                raise CancelledError
            for worker in [w for w in reversed(self._idle_since) if self._batches[w] == batch]:
                if worker.suits(task):
                    del self._idle_since[worker]
                    return worker
                self._dismiss(worker)
            worker = Worker()
            self._batches[worker] = batch
            return worker

    def _put_back(self, batch: Batch, worker: Worker) -> None:
        with self._lock:
            if not worker.is_alive():
                self._dismiss(worker)
                return
            since = self._idle_since[worker] = time.monotonic()
        threading.Thread(target=self._retire, args=(batch, worker, since), daemon=True).start()

    def _retire(self, batch: Batch, worker: Worker, since: float) -> None:
        """End an idle worker, unless it gets another job first."""
        while True:
            with self._lock:
                if self._idle_since.get(worker) != since:
                    return
                if _has_ended(batch) or time.monotonic() - since > IDLE_SECONDS:
                    self._dismiss(worker)
            time.sleep(_POLL_SECONDS)

    def _dismiss(self, worker: Worker) -> None:
        worker.stop()
        self._batches.pop(worker, None)
        self._idle_since.pop(worker, None)


_host = _Host()


def _forget_workers() -> None:
    """Leave the workers to the parent, since two processes cannot share a connection."""
    global _host
    _host = _Host()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_workers)


def run_task(batch: Batch, task: Task, is_cancelled: Callable[[], bool] = lambda: False) -> Outcome:
    """
    Run a task in a worker of this process, which is kept for the batch's next task.

    EXAMPLES::

        sage: from sage_mpl.batch.hosting import run_task
        sage: from sage_mpl.batch.hosting import Batch, Task, end_batch
        sage: task = Task(Job(exact_integral, 1/(1 + x), [x]).pickled_call, None, None)
        sage: run_task(Batch('one'), task)
        DivergentIntegralError: the integral diverges...
        sage: end_batch(Batch('one'))
    """
    return _host.run(batch, task, is_cancelled)


def end_batch(batch: Batch) -> None:
    """
    Stop the batch's workers in this process, busy or idle, and refuse its further tasks.

    EXAMPLES::

        sage: from sage_mpl.batch.hosting import end_batch
        sage: from sage_mpl.batch.hosting import Batch, Task, run_task
        sage: end_batch(Batch('old'))
        sage: run_task(Batch('old'), Task(b'', None, None))
        Traceback (most recent call last):
        ...
        CancelledError
    """
    _host.end(batch)
