"""Hand the tasks of a batch to an executor, collect their outcomes, and call them off."""

import contextlib
import queue
import uuid
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from sage_mpl.batch.hosting import Batch, end_batch, run_task
from sage_mpl.batch.supervision import Task
from sage_mpl.batch.worker import Failure, Outcome
from sage_mpl.cores import Guard

_CHECK_SECONDS = 0.5

Keep = Callable[[Path, Outcome], None]


def _executor_failure(error: BaseException) -> Failure:
    if isinstance(error, CancelledError):
        return Failure("executor", "the task was cancelled, as when its executor is closed")
    return Failure("executor", f"{type(error).__name__}: {error}")


def _outcome(future: "Future[Outcome]") -> Outcome:
    error = CancelledError() if future.cancelled() else future.exception()
    return future.result() if error is None else _executor_failure(error)


class Dispatch:
    """One batch on any ``concurrent.futures`` executor."""

    def __init__(self, executor: Any) -> None:
        self._executor, self._batch = executor, Batch(uuid.uuid4().hex)
        self._pending: dict[Future[Outcome], Path] = {}
        self._done: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()

    def run(self, tasks: Mapping[Path, Task], keep: Keep) -> None:
        """
        Call ``keep`` with each outcome as it comes. Even an interrupt loses no result.

        EXAMPLES::

            sage: from sage_mpl.batch.executors import Dispatch
            sage: from concurrent.futures import ThreadPoolExecutor
            sage: from sage_mpl.batch.supervision import Task
            sage: threads = ThreadPoolExecutor(); threads.shutdown()
            sage: Dispatch(threads).run({'f.json': Task(b'', None, None)}, print)
            f.json executor: RuntimeError: cannot schedule new futures after shutdown
        """
        try:
            self._submit_all(tasks, keep)
            failure = self._collect(keep)
        finally:
            try:
                self._keep_finished(keep)
            finally:
                self._stop()
        if failure is not None:
            for path in self._pending.values():
                keep(path, failure)

    def _submit_all(self, tasks: Mapping[Path, Task], keep: Keep) -> None:
        for path, task in tasks.items():
            try:
                future = self._submit(task)
            except Exception as error:  # the executor is broken or shut down
                keep(path, _executor_failure(error))
                continue
            self._pending[future] = path
            future.add_done_callback(self._done.put)

    def _collect(self, keep: Keep) -> Failure | None:
        """Wait for all outcomes, or return why the remaining ones will never come."""
        while self._pending:
            try:
                future = self._done.get(timeout=_CHECK_SECONDS)
            except queue.Empty:
                pass
            else:
                keep(self._pending[future], _outcome(future))
                del self._pending[future]  # Dask computes again what it loses while this is held
                del future
                continue
            if failure := self._breakdown():
                return failure
        return None

    def _keep_finished(self, keep: Keep) -> None:
        for future in [future for future in self._pending if future.done()]:
            keep(self._pending.pop(future), _outcome(future))

    def _submit(self, task: Task) -> "Future[Outcome]":
        return self._executor.submit(run_task, self._batch, task)

    def _breakdown(self) -> Failure | None:
        return None

    def _stop(self) -> None:
        end_batch(self._batch)
        for future in self._pending:
            future.cancel()


class LocalDispatch(Dispatch):
    """A batch on threads of its own, each of which waits for a worker."""

    def __init__(self, count: int) -> None:
        super().__init__(ThreadPoolExecutor(count))

    def _stop(self) -> None:
        super()._stop()
        self._executor.shutdown()


class PoolDispatch(Dispatch):
    """A batch on a process pool. No message reaches its busy processes, so they watch a witness."""

    def run(self, tasks: Mapping[Path, Task], keep: Keep) -> None:
        """
        Run the tasks while the witness lives.

        EXAMPLES::

            sage: from sage_mpl.batch.executors import PoolDispatch
            sage: from concurrent.futures import ProcessPoolExecutor
            sage: from sage_mpl.batch.supervision import Task
            sage: pool = ProcessPoolExecutor(int(1)); pool.shutdown()
            sage: PoolDispatch(pool).run({'f.json': Task(b'', None, None)}, print)
            f.json executor: RuntimeError: cannot schedule new futures after shutdown
        """
        with contextlib.closing(Guard([])) as witness:
            self._batch = self._batch._replace(witness=witness.pid)
            super().run(tasks, keep)
