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
    """
    Send the progress of this process through a pipe, or stop that with ``None``.

    EXAMPLES::

        sage: from sage_mpl.progress import relay_to
        sage: from multiprocessing import Pipe
        sage: from sage_mpl.progress import progress_bar
        sage: receiver, sender = Pipe()
        sage: relay_to(sender); progress_bar(3, 'step').update(2); relay_to(None)
        sage: receiver.recv()
        ('progress', ('', 2))
    """
    _Relay.pipe = pipe


def is_watched() -> bool:
    """
    Tell whether someone sits at a terminal or a notebook.

    EXAMPLES::

        sage: from sage_mpl.progress import is_watched
        sage: is_watched()
        False
    """
    if "sage.doctest.forker" in sys.modules or multiprocessing.parent_process():
        return False
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    in_terminal = sys.stderr.isatty() and (shell is not None or hasattr(sys, "ps1"))
    return in_terminal or hasattr(shell, "kernel")


def progress_bar(total: int, unit: str) -> Any:
    """
    Return a bar for ``total`` steps, which stays hidden unless someone waits for it.

    EXAMPLES::

        sage: from sage_mpl.progress import progress_bar
        sage: with progress_bar(int(3), 'step') as bar:
        ....:     _ = bar.update()
        sage: bar.total
        3
    """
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
