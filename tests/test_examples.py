"""The reference is complete, and each of its entries has an example that the doctests run."""

import importlib.util
import inspect
import re
from pathlib import Path

_path = Path(__file__).parent.parent / "docs" / "sphinx" / "public_api.py"
_spec = importlib.util.spec_from_file_location("public_api", _path)
public_api = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(public_api)

OBJECTS = {
    name: value
    for objects in [*public_api.exported().values(), public_api.returned()]
    for name, value in objects.items()
}


def test_the_reference_finds_functions_and_methods():
    names = {name for name, _ in public_api.docstrings()}
    assert {"exact_integral", "hlog", "parse", "MPLLimit", "FeynmanGraph.period"} <= names
    assert "symbol_map" in public_api.members(OBJECTS["CubicalAlgebra"])
    assert "differential" in public_api.members(OBJECTS["CubicalWord"])


def test_every_entry_has_an_example():
    lacking = {name for name, text in public_api.docstrings() if "sage: " not in text}
    assert not lacking, f"no example in {', '.join(sorted(lacking))}"


def test_returned_classes_are_in_the_reference():
    ours = {cls.__name__ for cls in public_api.all_classes()}
    for name, value in OBJECTS.items():
        for member in public_api.members(value).values() if inspect.isclass(value) else [value]:
            hints = getattr(public_api.function_of(member), "__annotations__", {})
            mentioned = set(re.findall(r"\w+", str(hints.get("return"))))
            assert not mentioned & ours - set(OBJECTS), f"returned by {name}"
