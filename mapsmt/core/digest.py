"""Digests of programs, by which one check can stand for several.

Equal digests mean equal structure, however the nodes are shared. A field counts unless a table here
leaves it out, so one that is added to the languages can only keep programs apart.
"""

from __future__ import annotations

import dataclasses
import hashlib
import os
from collections.abc import Collection

from mapsmt.core.kernel import Kernel
from mapsmt.core.protocol import Protocol

_OF_REPORTS = frozenset(
    {"span", "blame", "ill_typed", "text", "notes", "label", "shown", "interface"}
)
"""The fields of a protocol that only reports read."""
_NAMES = frozenset({"name", "array", "variable", "about", "index", "size"})
"""The fields of a protocol in which a string is the name of a variable, an array or a function."""


def of_kernel(kernel: Kernel) -> bytes:
    """Equal for kernels that differ at most in their own names, their notes, and the places of
    their launches."""
    anonymous = dataclasses.replace(
        kernel, name="", launch=None, call=None, entries=(), standing="own"
    )
    return _Walk({"notes", "interface", "extents"}, ()).digest(anonymous)


def of_protocol(protocol: Protocol) -> bytes:
    """Equal for protocols that are equal up to names and places."""
    return _Walk(_OF_REPORTS, _NAMES).digest((protocol.signature, protocol.body))


class _Walk:
    """Numbers the distinct nodes in the order in which they are first completed."""

    def __init__(self, ignored: Collection[str], renamed: Collection[str]) -> None:
        self._ignored, self._renamed = ignored, renamed
        self._numbers: dict[tuple[object, ...], int] = {}
        self._visited: dict[int, int] = {}
        self._names: dict[str, int] = {}
        self._files: dict[str, str] = {}

    def digest(self, root: object) -> bytes:
        self._node(root)
        return hashlib.blake2b(ascii(list(self._numbers)).encode(), digest_size=16).digest()

    def _node(self, node: object) -> int | str:
        if (number := self._visited.get(id(node))) is not None:
            return number
        parts: tuple[object, ...]
        if isinstance(node, tuple):
            parts = ("", *map(self._node, node))
        elif (fields := getattr(node, "__dataclass_fields__", None)) is not None:
            own = (self._field(f, getattr(node, f)) for f in fields if f not in self._ignored)
            parts = (type(node).__name__, *own)
        else:
            return repr(node)
        number = self._visited[id(node)] = self._numbers.setdefault(parts, len(self._numbers))
        return number

    def _field(self, field: str, value: object) -> object:
        if isinstance(value, str) and field in self._renamed:
            *thread, name = value.rpartition("@")  # `1@x` is the first thread's `x`
            return *thread, self._names.setdefault(name, len(self._names))
        if isinstance(value, str) and field == "file":
            if value not in self._files:
                self._files[value] = os.path.realpath(value)
            return self._files[value]
        return self._node(value)
