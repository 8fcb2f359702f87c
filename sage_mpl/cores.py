"""Independent work on several cores, in forked processes."""

import multiprocessing
import os
import signal
import subprocess
import threading
import warnings
import weakref
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from flint import ctx

from sage_mpl.errors import MPLError
from sage_mpl.progress import relay_to

Item = TypeVar("Item")
Value = TypeVar("Value")

WORTH_A_FORK_SECONDS = 0.3  # work done so far, before the rest is shared out
_DEFAULT_MOST = 8


def available_cores() -> int:
    """
    Return the number of cores that this process may use.

    EXAMPLES::

        sage: from sage_mpl.cores import available_cores
        sage: available_cores() >= 1
        True
    """
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def core_count() -> int:
    """
    Return ``SAGE_MPL_CORES``, or else the number of cores. A worker keeps to one.

    EXAMPLES::

        sage: from sage_mpl.cores import core_count
        sage: from concurrent.futures import ThreadPoolExecutor
        sage: with ThreadPoolExecutor() as threads:
        ....:     threads.submit(core_count).result()
        1
    """
    if (
        multiprocessing.parent_process()
        or threading.current_thread() is not threading.main_thread()
    ):
        return 1
    if (setting := os.environ.get("SAGE_MPL_CORES")) is None:
        return min(available_cores(), _DEFAULT_MOST) if hasattr(os, "fork") else 1
    if not setting.isdecimal() or not int(setting):
        raise MPLError(f"SAGE_MPL_CORES must be a positive integer, not {setting!r}")
    if int(setting) > 1 and not hasattr(os, "fork"):
        warnings.warn("this system cannot fork, so an integral keeps to one core", stacklevel=1)
        return 1
    return int(setting)


@contextmanager
def flint_threads() -> Iterator[None]:
    """
    Let FLINT multiply large polynomials on all cores. Its threads would not survive a fork.

    EXAMPLES::

        sage: from sage_mpl.cores import flint_threads
        sage: from flint import fmpz_poly
        sage: with flint_threads():
        ....:     fmpz_poly([int(1), int(1)])**int(2)
        x^2 + 2*x + 1
    """
    if (count := core_count()) == 1:
        yield
        return
    previous, ctx.threads = ctx.threads, count
    try:
        yield
    finally:
        ctx.threads = previous


class Guard:
    """
    A shell that kills processes, or groups given by negative numbers, if this process dies.

    They cannot watch for that themselves: a long call of FLINT blocks all threads of Python.

    EXAMPLES::

        sage: from sage_mpl.cores import Guard
        sage: guard = Guard([])
        sage: guard.pid > 0
        True
        sage: guard.close()
    """

    def __init__(self, targets: Iterable[int]) -> None:
        self._shell = subprocess.Popen(
            ["/bin/sh", "-c", 'read line; kill -s KILL -- "$@"', "guard", *map(str, targets)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # out of reach of Ctrl-C
        )
        self.pid = self._shell.pid
        _lifelines.add(self._shell.stdin)

    def close(self) -> None:
        """
        End the shell, and leave its targets alone.

        EXAMPLES::

            sage: from sage_mpl.cores import Guard
            sage: import subprocess
            sage: child = subprocess.Popen(['cat'], stdin=subprocess.PIPE)
            sage: Guard([child.pid]).close()
            sage: _ = child.communicate(); child.returncode
            0
        """
        with self._shell:
            self._shell.kill()


_lifelines: "weakref.WeakSet[Any]" = weakref.WeakSet()


def _drop_lifelines() -> None:
    """A guard waits for its pipe to close, so a forked child must not hold it open."""
    for pipe in _lifelines:
        pipe.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_drop_lifelines)


def _answer(function: Callable[[Any], Any], item: Any, pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends this process
    relay_to(pipe)
    try:
        pipe.send(("value", function(item)))
    except Exception as error:
        pipe.send(("error", error))


def _receive(pipe: Any, bar: Any) -> Any:
    while True:
        try:
            kind, content = pipe.recv()
        except EOFError:
            raise MemoryError("a worker was killed: try SAGE_MPL_CORES=1") from None
        if kind == "value":
            return content
        if kind == "error":
            raise content
        bar.set_description(content[0], refresh=False)
        bar.update(content[1] - bar.n)


def _end(process: Any) -> None:
    if process.pid is not None:
        process.kill()
        process.join()


def forked_map(
    function: Callable[[Item], Value], items: Sequence[Item], bar: Any
) -> Generator[Value, None, None]:
    """
    Yield the values in order, each computed in a process of its own.

    EXAMPLES::

        sage: from sage_mpl.cores import forked_map
        sage: list(forked_map(factorial, [3, 4], bar=None))
        [6, 24]
    """
    context, processes, receivers = multiprocessing.get_context("fork"), [], []
    with ExitStack() as cleanup:
        for item in items:
            receiver, sender = context.Pipe(duplex=False)
            process = context.Process(target=_answer, args=(function, item, sender), daemon=True)
            receivers.append(cleanup.enter_context(receiver))
            cleanup.callback(_end, process)
            with sender:
                process.start()
            processes.append(process)
        guard = Guard(process.pid for process in processes if process.pid and process.is_alive())
        cleanup.callback(guard.close)
        for receiver in receivers:
            yield _receive(receiver, bar)
