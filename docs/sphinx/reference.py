"""
The pages of the reference, as reStructuredText.

Autodoc cannot see through Sage's cached methods and ``__classcall__``, and it would show each
class under the path of its module, which is not public.
"""

import importlib
import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from public_api import exported, function_of, is_ours, members, returned
from sage.symbolic.function import Function


def _text(value: Any) -> str:
    # With this role and a leading dot, a reference finds a target of any kind in any module.
    text = inspect.cleandoc(value.__doc__ or "")
    return re.sub(r":(?:class|func|meth|exc):`(?=\w)", ":obj:`.", text)


def _is_error(value: Any) -> bool:
    return inspect.isclass(value) and issubclass(value, BaseException)


def _signature(function: Any, skipped: int = 0) -> str:
    parameters = list(inspect.signature(function).parameters.values())[skipped:]
    signature = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    return str(signature).replace("=Rational Field", "=QQ")


def _constructor(cls: type) -> str:
    if _is_error(cls):
        return ""
    for name in ("__classcall_private__", "__init__"):
        if name in vars(cls):
            return _signature(function_of(vars(cls)[name]), 1)
    return ""


def _directive(kind: str, head: str, *paragraphs: str) -> str:
    body = textwrap.indent("\n\n".join(filter(None, paragraphs)), "   ")
    return f".. py:{kind}:: {head}\n\n{body}\n"


def _methods(cls: type) -> Iterator[str]:
    names: dict[Any, list[str]] = {}
    for name, member in members(cls).items():
        names.setdefault(member, []).append(name)
    for member, aliases in names.items():
        function = function_of(member)
        name = function.__name__ if function.__name__ in aliases else aliases[0]
        others = ", ".join(f"``{alias}``" for alias in aliases if alias != name)
        body = _text(function), others and f"Also called {others}."
        if inspect.isdatadescriptor(member) or type(member).__name__ == "cached_property":
            yield _directive("property", name, *body)
        elif isinstance(member, staticmethod):
            yield _directive("staticmethod", name + _signature(function), *body)
        else:
            kind = "classmethod" if isinstance(member, classmethod) else "method"
            yield _directive(kind, name + _signature(function, 1), *body)


def _entry(name: str, value: Any, is_exported: bool = True) -> str:
    if not inspect.isclass(value):
        is_symbolic = isinstance(value, Function)
        signature = "(*arguments)" if is_symbolic else _signature(value)
        return _directive("function", name + signature, _text(value))
    is_error = _is_error(value)
    bases = [b.__name__ for b in value.__bases__ if is_error or not is_ours(b) and b is not object]
    return _directive(
        "exception" if is_error else "class",
        name + (_constructor(value) if is_exported else ""),
        _text(value),
        bases and "Derives from " + ", ".join(f"``{base}``" for base in bases) + ".",
        *_methods(value),
    )


def _page(title: str, parts: Iterable[str]) -> str:
    return "\n\n".join([f"{title}\n{'=' * len(title)}", *parts]) + "\n"


def _overview(objects: dict[str, Any], subpages: Iterable[str]) -> Iterator[str]:
    yield ".. list-table::\n"
    for name, value in objects.items():
        summary = " ".join(_text(value).split("\n\n")[0].split())
        yield f"   * - :py:obj:`{name}`\n     - {summary}"
    yield ".. toctree::\n   :hidden:\n\n" + "".join(f"   {name}\n" for name in subpages)


def pages() -> Iterator[tuple[str, str]]:
    """Yield names and texts. A class with methods has a page of its own."""
    for module, objects in exported().items():
        objects = dict(sorted(objects.items(), key=lambda item: _is_error(item[1])))
        large = [name for name, o in objects.items() if inspect.isclass(o) and len(members(o)) > 2]
        for name in large:
            entry = _entry(name, objects[name])
            yield name, _page(name, [f".. py:currentmodule:: {module}", entry])
        head = f".. py:module:: {module}", _text(importlib.import_module(module))
        entries = [_entry(name, value) for name, value in objects.items() if name not in large]
        yield module, _page(module, [*head, *_overview(objects, large), *entries])
    classes = returned()
    for name, cls in classes.items():
        yield name, _page(name, [_entry(name, cls, is_exported=False)])
    note = "The functions return objects of these classes. Methods of Sage are left out."
    yield "returned", _page("Returned objects", [note, *_overview(classes, classes)])
