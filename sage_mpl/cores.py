"""Independent work on several cores, in forked processes."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from flint import ctx

from sage_mpl.errors import MPLError
from sage_mpl.progress import relay_to

Item = TypeVar("Item")
Value = TypeVar("Value")

WORTH_A_FORK_SECONDS = 0.3  # work done so far, before the rest is shared out
_DEFAULT_MOST = 8


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def core_count() -> int:
    """Return ``SAGE_MPL_CORES``, or else the number of cores. A worker keeps to one."""
    if (
        multiprocessing.parent_process()
        or threading.current_thread() is not threading.main_thread()
    ):
        return 1
    if (setting := os.environ.get("SAGE_MPL_CORES")) is None:
        return min(available_cores(), _DEFAULT_MOST)
    if not setting.isdecimal() or not int(setting):
        raise MPLError(f"SAGE_MPL_CORES must be a positive integer, not {setting!r}")
    return int(setting)


@contextmanager
def flint_threads() -> Iterator[None]:
    """Let FLINT multiply large polynomials on all cores. Its threads would not survive a fork."""
    if (count := core_count()) == 1:
        yield
        return
    previous, ctx.threads = ctx.threads, count
    try:
        yield
    finally:
        ctx.threads = previous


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


def forked_map(
    function: Callable[[Item], Value], items: Sequence[Item], bar: Any
) -> Generator[Value, None, None]:
    """Yield the values in order, each computed in a process of its own."""
    context, workers = multiprocessing.get_context("fork"), []
    try:
        for item in items:
            receiver, sender = context.Pipe(duplex=False)
            process = context.Process(target=_answer, args=(function, item, sender), daemon=True)
            process.start()
            workers.append((process, receiver))
            sender.close()
        for _, receiver in workers:
            yield _receive(receiver, bar)
    finally:
        for process, receiver in workers:
            process.kill()
            process.join()
            receiver.close()
