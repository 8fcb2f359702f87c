"""A progress bar that appears only on long work, in a terminal or a notebook."""

import sys
from typing import Any

from tqdm.auto import tqdm

DELAY_SECONDS = 2.0


def is_watched() -> bool:
    if "sage.doctest.forker" in sys.modules:
        return False
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    in_terminal = sys.stderr.isatty() and (shell is not None or hasattr(sys, "ps1"))
    return in_terminal or hasattr(shell, "kernel")


def progress_bar(total: int, unit: str) -> Any:
    return tqdm(total=total, unit=unit, delay=DELAY_SECONDS, leave=False, disable=not is_watched())
