"""Batches on Dask, which by itself neither stops a running task nor gives up on its workers."""

import contextlib
import math
import sys
import time
import warnings
from concurrent.futures import CancelledError, Future
from typing import Any

from sage_mpl.batch import hosting
from sage_mpl.batch.executors import Dispatch
from sage_mpl.batch.supervision import Task
from sage_mpl.batch.worker import Failure, Outcome

QUIET_SECONDS = 3.0  # without workers, before the user is told
PATIENCE_SECONDS = 30.0  # without workers, and with none on their way
_REPLY_SECONDS = 10


def is_dask(executor: Any) -> bool:
    """
    Tell whether this is a Dask client, or the executor of one.

    EXAMPLES::

        sage: from sage_mpl.batch.clusters import is_dask
        sage: from concurrent.futures import ThreadPoolExecutor
        sage: is_dask(ThreadPoolExecutor())
        False
    """
    return hasattr(getattr(executor, "_client", executor), "get_executor")


def _run_on_node(batch: hosting.Batch, task: Task) -> Outcome:
    from distributed import Reschedule, get_worker

    node = get_worker()
    key = node.get_current_task()

    def is_cancelled() -> bool:
        """The scheduler also cancels the tasks of a client that was closed or killed."""
        state = node.state.tasks.get(key)
        is_closing = node.status.name in ("closing", "closed", "failed")
        return is_closing or state is None or state.state == "cancelled"

    try:
        return hosting.run_task(batch, task, is_cancelled)
    except CancelledError:
        raise Reschedule from None  # no failure of the job: if it is still wanted, it runs again


class DaskDispatch(Dispatch):
    """A batch on a Dask cluster, which may be without workers for ``patience`` seconds."""

    def __init__(self, executor: Any, patience: float | None) -> None:
        self._client = getattr(executor, "_client", executor)
        options = getattr(executor, "_kwargs", {}) | {"pure": False}
        super().__init__(self._client.get_executor(**options))
        self._patience = patience
        self._had_workers = self._has_warned = self._has_tasks = False
        self._empty_since: float | None = None

    def _submit(self, task: Task) -> "Future[Outcome]":
        if not self._has_tasks:
            self._has_tasks, self._had_workers = True, bool(self._worker_count())
        return self._executor.submit(_run_on_node, self._batch, task)

    def _worker_count(self) -> int | None:
        """Return ``None`` if the scheduler does not answer."""
        if self._client.status == "running":
            with contextlib.suppress(Exception):
                return len(self._client.nthreads(callback_timeout=_REPLY_SECONDS))
        return None

    def _expects_workers(self) -> bool:
        cluster = self._client.cluster
        adapts = getattr(getattr(cluster, "_adaptive", None), "periodic_callback", None)
        return bool(not self._had_workers or adapts or getattr(cluster, "requested", None))

    def _breakdown(self) -> Failure | None:
        if self._client.status in ("closing", "closed"):
            return Failure("executor", "the Dask client was closed, or has lost its scheduler")
        if (count := self._worker_count()) is None:
            return None  # if the scheduler is gone rather than busy, the client closes
        if count:
            self._had_workers, self._has_warned, self._empty_since = True, False, None
            return None
        if self._empty_since is None:
            self._empty_since = time.monotonic()
        waited, patience = time.monotonic() - self._empty_since, self._patience
        if patience is None:
            patience = math.inf if self._expects_workers() else PATIENCE_SECONDS
        if waited > patience:
            return Failure(
                "executor",
                f"the Dask cluster has had no workers for {waited:.0f} s: start some and run the "
                "batch again, or give a longer worker_timeout",
            )
        if waited > QUIET_SECONDS and not self._has_warned:
            self._has_warned = True
            self._warn()
        return None

    def _warn(self) -> None:
        state = "has no workers left" if self._had_workers else "has no workers yet"
        if self._patience is None and self._had_workers:
            limit = f"for {PATIENCE_SECONDS:g} s, or longer if new ones are on their way"
        elif self._patience is None or self._patience == math.inf:
            limit = "until one comes"
        else:
            limit = f"for {self._patience:g} s"
        message = (
            f"the Dask cluster {state}. The batch waits {limit}, with {len(self._pending)} of its "
            "jobs to do. Finished results are stored, so it is safe to interrupt it"
        )
        # Unlike warn, this does not fall silent the second time.
        warnings.warn_explicit(message, UserWarning, "run_batch", 0, module=__name__)

    def _stop(self) -> None:
        batch, module = self._batch, hosting.__name__
        name = batch.name

        def end_on_node() -> None:
            """Sent as code, so that a node that had no task need not start Sage."""
            if loaded := sys.modules.get(module):
                loaded.end_batch(loaded.Batch(name))

        hosting.end_batch(batch)
        if self._has_tasks and self._client.status == "running":
            with contextlib.suppress(Exception):  # a node out of reach ends its workers itself
                self._executor.shutdown(wait=False)
                self._client.sync(
                    self._client.run,
                    end_on_node,
                    on_error="ignore",
                    callback_timeout=_REPLY_SECONDS,
                )
