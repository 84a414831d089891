"""The package's own data as compressed JSON. Unlike a pickle, reading it runs nothing.

A document is a table whose last row is the value. A row is a plain value, or a list of a tag and
the numbers of earlier rows, so what was shared stays shared.
"""

from __future__ import annotations

import dataclasses
import enum
import functools
import importlib
import json
import zlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from mapsmt.core.errors import InputError
from mapsmt.core.limits import allow_deep_recursion

_LONG = 1 << 64
"""Beyond this a number is written in hexadecimal, on whose digits Python sets no limit."""
_BUILDERS: dict[str, Callable[[list[Any]], object]] = {
    "tuple": tuple,
    "list": list,
    "set": set,
    "frozenset": frozenset,
    "dict": lambda parts: dict(zip(parts[::2], parts[1::2], strict=True)),
    "range": lambda parts: range(*parts),
    "int": lambda parts: int(parts[0], 16),
    "float": lambda parts: float.fromhex(parts[0]),
    "bytes": lambda parts: bytes.fromhex(parts[0]),
}


def encode(value: object) -> bytes:
    allow_deep_recursion()
    table = _Table()
    table.number(value)
    return zlib.compress(json.dumps(table.rows, separators=(",", ":")).encode(), 1)


def decode(data: bytes) -> Any:
    """Raises `ValueError` for what `encode` did not write."""
    values: list[object] = []
    try:
        for row in json.loads(zlib.decompress(data)):
            is_plain = not isinstance(row, list)
            values.append(row if is_plain else _builder(row[0])([values[n] for n in row[1:]]))
        return values[-1]
    except (zlib.error, LookupError, TypeError, AttributeError, ImportError) as error:
        raise ValueError(f"damaged data: {error}") from None


class _Table:
    def __init__(self) -> None:
        self.rows: list[object] = []
        self._numbers: dict[object, int] = {}
        self._kept: list[object] = []
        """What is known by its identity must stay alive."""

    def number(self, value: Any) -> int:
        kind = type(value)
        is_plain = kind is str or kind is bool or value is None
        is_plain = is_plain or (kind is int and abs(value) < _LONG)
        key = (kind, value) if is_plain else id(value)
        if (number := self._numbers.get(key)) is None:
            row = value
            if not is_plain:
                tag, parts = _parts(value)
                row = [tag, *map(self.number, parts)]
                self._kept.append(value)
            number = self._numbers[key] = len(self.rows)
            self.rows.append(row)
        return number


def _parts(value: Any) -> tuple[str, Iterable[object]]:
    kind: type = type(value)
    if kind is tuple or kind is list:
        return kind.__name__, value
    tag, fields = _description(kind)
    if fields is not None:
        return tag, [getattr(value, name) for name in fields]
    match value:
        case enum.Enum():
            return tag, [value.value]
        case tuple():
            return tag, value
        case InputError():
            return tag, [value.message, value.span, value.hint]
        case set() | frozenset():
            return kind.__name__, sorted(value, key=repr)
        case Mapping():
            return "dict", [part for pair in value.items() for part in pair]
        case range():
            return "range", [value.start, value.stop, value.step]
        case int():
            return "int", [hex(value)]
        case float() | bytes():
            return kind.__name__, [value.hex()]
    raise TypeError(f"a {kind.__name__} cannot be kept")


@functools.cache
def _description(kind: type) -> tuple[str, tuple[str, ...] | None]:
    is_record = dataclasses.is_dataclass(kind)
    fields = tuple(field.name for field in dataclasses.fields(kind)) if is_record else None
    return f"{kind.__module__}:{kind.__name__}", fields


@functools.cache
def _builder(tag: str) -> Callable[[list[Any]], object]:
    if tag in _BUILDERS:
        return _BUILDERS[tag]
    module, _, name = tag.partition(":")
    is_ours = module.startswith("mapsmt.") and "__" not in module
    kind = getattr(importlib.import_module(module), name) if is_ours else None
    if isinstance(kind, type) and kind.__module__ == module:
        if (fields := _description(kind)[1]) is not None:
            return functools.partial(_record, kind, fields)
        if issubclass(kind, enum.Enum):
            return lambda parts: kind(parts[0])
        if issubclass(kind, tuple | InputError):
            return lambda parts: kind(*parts)
    raise ValueError(f"`{tag}` is none of mapsmt's data")


def _record(kind: type, fields: tuple[str, ...], parts: list[Any]) -> object:
    made: object = object.__new__(kind)
    for name, part in zip(fields, parts, strict=True):
        object.__setattr__(made, name, part)
    return made
