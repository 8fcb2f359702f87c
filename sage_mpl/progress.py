"""A progress bar that appears only on long work, in a terminal or a notebook."""

import multiprocessing
import sys
from typing import Any

# A text bar also in notebooks: each widget stays in memory, and old ipywidgets break clients.
from tqdm import tqdm

DELAY_SECONDS = 2.0


class _Relay:
    """The bar of a forked worker, which hands its state to the parent's bar."""

    pipe: Any = None

    def __init__(self) -> None:
        self.n, self._description = 0, ""

    def __enter__(self) -> "_Relay":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def set_description(self, description: str, refresh: bool) -> None:
        self._description = description

    def update(self, steps: int) -> None:
        self.n += steps
        self.pipe.send(("progress", (self._description, self.n)))


def relay_to(pipe: Any) -> None:
    _Relay.pipe = pipe


def is_watched() -> bool:
    if "sage.doctest.forker" in sys.modules or multiprocessing.parent_process():
        return False
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    in_terminal = sys.stderr.isatty() and (shell is not None or hasattr(sys, "ps1"))
    return in_terminal or hasattr(shell, "kernel")


def progress_bar(total: int, unit: str) -> Any:
    if _Relay.pipe is not None:
        return _Relay()
    return tqdm(
        total=total,
        unit=unit,
        delay=DELAY_SECONDS,
        leave=False,
        disable=not is_watched(),
        miniters=0,
        mininterval=0,
    )
