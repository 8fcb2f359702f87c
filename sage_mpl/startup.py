"""Start Sage, then load python-flint so that it keeps to its own copy of FLINT."""

import gc
import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def sage_namespaces() -> list[str]:
    """
    Return the modules whose import starts the installed kind of Sage.

    EXAMPLES::

        sage: from sage_mpl.startup import sage_namespaces
        sage: sage_namespaces()
        ['sage.all...']
    """
    try:
        importlib.import_module("sage.all")
    except ModuleNotFoundError:
        parts = ("modules", "combinat", "flint", "graphs", "symbolics")
        return [f"sage.all__sagemath_{part}" for part in parts]
    return ["sage.all"]


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """Serve work that makes many objects and few cycles: each collection walks all of Sage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@without_cycle_collection()
def _start_sage() -> None:
    try:
        for name in sage_namespaces():
            importlib.import_module(name)
    except ModuleNotFoundError as error:
        raise ImportError(
            "sage_mpl needs SageMath: run it in Sage, or install 'sage_mpl[passagemath]'"
        ) from error


def _load_flint() -> None:
    # Sage 9.5 exports the symbols of an older FLINT. Bound to those, python-flint crashes.
    if not hasattr(os, "RTLD_DEEPBIND"):  # macOS binds each symbol to its own library anyway
        importlib.import_module("flint")
        return
    flags = sys.getdlopenflags()
    sys.setdlopenflags(os.RTLD_NOW | os.RTLD_DEEPBIND)
    try:
        importlib.import_module("flint")
    finally:
        sys.setdlopenflags(flags)


_start_sage()
_load_flint()
