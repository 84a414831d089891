"""The line `//--gridDim=[8,8] --blockDim=64` that GPUVerify's users keep at the top of a file."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from typing import Literal

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.core.span import Span

_FIRST_LINES = 10
_LINE = re.compile(
    r"\s*//\s*(?=-).*--"
    r"(blockDim|gridDim|local_size|num_groups|global_size|warp-sync|only-intra-group)\b"
)
_FLAG = re.compile(r"(?<![^\s/])(?:--([\w-]+)(?:=(\[[^\]]*\]|\S*))?|-([DI]) ?(\S+))")


@dataclass(frozen=True, slots=True)
class HeaderLine:
    block: tuple[int, ...] | None = None
    grid: tuple[int, ...] | None = None
    whole: tuple[int, ...] | None = None
    """The global size. In all three, 0 is an axis that a `*` leaves open."""
    warp_sync: int | None = None
    level: Literal["block", "all"] = "all"
    define: tuple[str, ...] = ()
    include: tuple[str, ...] = ()


def read_header_line(path: str, text: str) -> HeaderLine:
    """Flags that only steer GPUVerify's own search are ignored."""
    header = HeaderLine()
    for number, line in enumerate(text.split("\n", _FIRST_LINES)[:_FIRST_LINES], 1):
        for flag in _FLAG.finditer(line) if _LINE.match(line) else ():
            span = Span(path, number, flag.start() + 1)
            match flag[1] or flag[3]:
                case "blockDim" | "local_size":
                    header = replace(header, block=_sizes(flag, span, 3))
                case "global_size":
                    header = replace(header, whole=_sizes(flag, span, 3))
                case "gridDim" | "num_groups":
                    header = replace(header, grid=_sizes(flag, span, 3))
                case "warp-sync":
                    header = replace(header, warp_sync=_sizes(flag, span, 1)[0])
                case "only-intra-group":
                    header = replace(header, level="block")
                case "D":
                    header = replace(header, define=(*header.define, flag[4]))
                case "I":
                    header = replace(header, include=(*header.include, flag[4]))
    return header


def _sizes(flag: re.Match[str], span: Span, most: int) -> tuple[int, ...]:
    parts = [part.strip() for part in (flag[2] or "").strip("[]").split(",")]
    size = r"0*[1-9][0-9]{0,17}" + r"|\*" * (most > 1)
    if len(parts) > most or not all(re.fullmatch(size, part) for part in parts):
        example = "64 or [16,16]" if most > 1 else "32"
        raise InputError(
            f"`{flag[0]}` states no size", span, f"write it like --{flag[1]}={example}"
        )
    return tuple(0 if part == "*" else int(part) for part in parts)


def with_header(options: Options, header: HeaderLine, folder: str) -> Options:
    for definition in options.define:
        if not re.match(r"[A-Za-z_]\w*($|[=(])", definition):
            raise InputError(
                f"-D {definition} names no macro", hint="write -D NAME or -D NAME=VALUE"
            )
    include = (*options.include, *(os.path.join(folder, each) for each in header.include))
    return replace(options, include=include, define=(*header.define, *options.define))
