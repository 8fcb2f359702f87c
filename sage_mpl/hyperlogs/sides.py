"""The sides of branch cuts that a user chooses."""

from collections.abc import Mapping
from typing import Any

from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.arguments import named_values


def side_list(names: tuple[str, ...], side: int | Mapping[Any, int]) -> list[int]:
    given = (
        named_values(names, side, {}) if isinstance(side, Mapping) else dict.fromkeys(names, side)
    )
    if any(value not in (-1, 0, 1) for value in given.values()):
        raise MPLError(f"a side is 1 for +i0 or -1 for -i0, not {side}")
    return [int(given.get(name, 0)) for name in names]
