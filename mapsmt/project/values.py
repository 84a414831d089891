"""Checks the values that a settings file or a caller of the API gives for the options."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from mapsmt.core.errors import InputError
from mapsmt.core.span import NOWHERE, Span

FAIL_ON = ("defect", "racy", "divergent", "suspect", "unknown", "never")


def _is_whole(value: object) -> bool:
    return isinstance(value, int) and not isinstance(value, bool)


def _text(value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    raise ValueError("a string")


def _texts(value: object) -> tuple[str, ...]:
    try:
        return tuple(map(_text, value if isinstance(value, list | tuple) else [value]))
    except ValueError:
        raise ValueError("a string or a list of strings") from None


def _solvers(value: object) -> tuple[str, ...]:
    return tuple(name.strip() for text in _texts(value) for name in text.split(","))


def architectures(value: object) -> tuple[str, ...]:
    """`sm_90a`, `compute_90a` and `9.0a` are all `90a`."""
    listed = value if isinstance(value, list | tuple) else [value]
    words = [word.strip() for each in listed for word in re.split("[,;]", str(each))]
    spelling = r"(?:sm_|compute_)?([1-9]\d?)\.?(\d[af]?)|(gfx[1-9]\d?\d[\da-f])(?::\w+[+-])*"
    found = [re.fullmatch(spelling, word) for word in words]
    if not found or None in found:
        raise ValueError("compute capabilities, such as 80,90, or AMD's processors, such as gfx90a")
    return tuple(dict.fromkeys(each[3] or each[1] + each[2] for each in found if each))


def _switch(value: object) -> bool:
    if isinstance(value, bool):
        return value
    raise ValueError("true or false")


def _positive(value: Any) -> int:
    if _is_whole(value) and value > 0:
        return int(value)
    raise ValueError("a whole number from 1 up")


def _bound(value: Any) -> int | None:
    if _is_whole(value) and value >= 0:
        return value or None
    raise ValueError("a whole number, or 0 for no limit")


def _seconds(value: Any) -> float:
    if (_is_whole(value) or isinstance(value, float)) and 0 < value < math.inf:
        return float(value)
    raise ValueError("a number of seconds above 0")


def _sizes(value: Any) -> tuple[int, ...]:
    sizes = tuple(value) if isinstance(value, list | tuple) else (value,)
    if 1 <= len(sizes) <= 3 and all(_is_whole(size) and size > 0 for size in sizes):
        return sizes
    raise ValueError("one to three sizes from 1 up, such as [16, 16]")


def _parameters(value: object, prefix: str = "") -> dict[str, int]:
    """TOML reads the key `blockDim.x` as a table in a table."""
    if not isinstance(value, Mapping):
        raise ValueError("a table of whole numbers, such as { n = 1024 }")
    result: dict[str, int] = {}
    for name, item in value.items():
        label = f"{prefix}{name}"
        result |= {label: item} if _is_whole(item) else _parameters(item, f"{label}.")
    return result


def _one_of(*choices: str) -> Callable[[object], object]:
    def check(value: object) -> object:
        if value in choices:
            return value
        raise ValueError(f"one of {', '.join(choices)}")

    return check


_CHECKS: dict[str, Callable[[Any], object]] = {
    "kernel": _text,
    "block_dim": _sizes,
    "grid_dim": _sizes,
    "global_size": _sizes,
    "parameters": _parameters,
    "assume": _texts,
    "level": _one_of("block", "grid", "all"),
    "allow_same_value": _switch,
    "warp_sync": _positive,
    "arith": _one_of("int", "bv"),
    "include": _texts,
    "define": _texts,
    "instantiate": _texts,
    "compile_commands": _text,
    "arch": architectures,
    "config": _text,
    "solver": _solvers,
    "cross_check": _switch,
    "timeout": _seconds,
    "time_limit": _seconds,
    "budget": _seconds,
    "max_findings": _bound,
    "jobs": _positive,
    "scheduler": _text,
    "fail_on": _one_of(*FAIL_ON),
    "baseline": _text,
    "exclude": _texts,
    "since": _text,
    "file": _text,
}


def checked(
    table: Mapping[str, object], allowed: Collection[str], where: Span = NOWHERE, prefix: str = ""
) -> dict[str, Any]:
    """`table` by field name, in the types of `Options`. A value of `None` counts as not given."""
    result = {}
    for key, value in table.items():
        field = key.replace("-", "_")
        if field not in allowed:
            raise InputError(f"unknown setting `{prefix}{key}`", where, _near(key, allowed, where))
        try:
            if value is not None:
                result[field] = _CHECKS[field](value)
        except ValueError as expected:
            raise InputError(f"`{prefix}{key}` must be {expected}, not {value!r}", where) from None
    return result


def merge(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """A later layer wins, except in tables and in lists other than `solver`, which add up."""
    result: dict[str, Any] = {}
    for layer in layers:
        for field, value in layer.items():
            if field == "parameters":
                value = {**result.get(field, {}), **value}
            elif field == "include":  # the first folder that has a header wins
                value = (*value, *result.get(field, ()))
            elif field in ("assume", "define", "instantiate"):
                value = (*result.get(field, ()), *value)
            result[field] = value
    return result


def _near(key: str, allowed: Collection[str], where: Span) -> str:
    import difflib

    spelt = sorted(name.replace("_", "-") if where.file else name for name in allowed)
    close = difflib.get_close_matches(key, spelt, 1)
    return f"did you mean `{close[0]}`?" if close else f"there are {', '.join(spelt)}"
