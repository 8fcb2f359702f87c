"""What the reference covers. It goes by public names, so that modules are free to move."""

import importlib
import inspect
import pkgutil
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import sage_mpl

MODULES = ["sage_mpl", "sage_mpl.formats", "sage_mpl.batch", "sage_mpl.procedures"]
# No module exports these, but users hold their instances.
RETURNED_CLASSES = """
    Period Hyperlogarithm Symbol RadicalHyperlogarithm RadicalHyperlogarithms Series SeriesRing
    Estimate WordAlgebra BarWord CubicalAlgebra CubicalWord FiberAlgebra OneForm FormSpace WordMap
    AlgebraMap AlgebraMap Lift Retraction PolynomialReduction OrderReport ReductionList
""".split()


def is_ours(value: Any) -> bool:
    return getattr(value, "__module__", "").partition(".")[0] == "sage_mpl"


def exported() -> dict[str, dict[str, Any]]:
    """Return the objects of each public module by name. Each is under its first module only."""
    seen, found = set(), {}
    for module in map(importlib.import_module, MODULES):
        objects = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
        found[module.__name__] = {name: o for name, o in objects.items() if id(o) not in seen}
        seen.update(map(id, objects.values()))
    return found


def all_classes() -> set[type]:
    modules = pkgutil.walk_packages(sage_mpl.__path__, "sage_mpl.")
    return {
        value
        for module in modules
        for value in vars(importlib.import_module(module.name)).values()
        if inspect.isclass(value) and value.__module__ == module.name
    }


def returned() -> dict[str, type]:
    classes, found = all_classes(), {}
    for name in RETURNED_CLASSES:
        matches = [cls for cls in classes if cls.__name__ == name]
        if len(matches) != 1:
            raise LookupError(f"{len(matches)} classes are called {name}")
        found[name] = matches[0]
    return found


def function_of(member: Any) -> Any:
    """Return the function inside a property, a static or class method, or a cache of Sage."""
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    if type(member).__module__ == "sage.misc.cachefunc":
        return (member if hasattr(member, "f") else member.__get__(None, object)).f
    return inspect.unwrap(getattr(member, "__func__", member))


def _wraps_sage(cls: type, name: str, function: Any) -> bool:
    """Tell whether a method is one of Sage's own, passed through a decorator."""
    inherited = any(name in vars(base) for base in cls.__mro__ if not is_ours(base))
    return inherited and "<locals>" in function.__qualname__


def members(cls: type) -> dict[str, Any]:
    """Return the public methods and properties that the package, and not Sage, gives a class."""
    found = {}
    for base in reversed(cls.__mro__):
        found.update(vars(base))
    return {
        name: member
        for name, member in sorted(found.items())
        if inspect.isfunction(function := function_of(member))
        and is_ours(function)
        and not _wraps_sage(cls, name, function)
        and (not name.startswith("_") or name == "__call__" and function.__doc__)
    }


def docstrings() -> Iterator[tuple[str, str]]:
    """Yield the name and the docstring of everything in the reference."""
    for objects in [*exported().values(), returned()]:
        for name, value in objects.items():
            yield name, value.__doc__ or ""
            if inspect.isclass(value):
                for function in map(function_of, members(value).values()):
                    yield function.__qualname__, function.__doc__ or ""
