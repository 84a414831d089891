"""File names from users' names. Whatever a kernel is called, its name is one plain component."""

from __future__ import annotations

import re
from collections.abc import Iterable

_LONGEST = 100


def safe_name(text: str) -> str:
    plain = re.sub(r"[^A-Za-z0-9_-]+", "_", text).strip("_-")
    return plain[:_LONGEST] or "unnamed"


class Namer:
    """Hands out names that differ even on a file system that ignores case."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {name.lower() for name in taken}

    def fresh(self, wanted: str) -> str:
        name, count = wanted, 1
        while name.lower() in self._taken:
            count += 1
            name = f"{wanted}-{count}"
        self._taken.add(name.lower())
        return name
