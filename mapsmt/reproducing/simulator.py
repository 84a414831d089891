"""A race in OpenCL as a file for Oclgrind, which runs the launch on the CPU and looks for races."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterator
from importlib.resources import files

from mapsmt.core.errors import InputError
from mapsmt.core.interface import Argument, Scalar
from mapsmt.core.signature import Space
from mapsmt.reproducing.program import MARK, Program, description, directive, inclusion
from mapsmt.reproducing.scene import Pointer, Region, Scene

ANNOTATIONS = "annotations.h"
_MOST_BYTES = 1 << 26
_MOST_LISTED = 1 << 22
_IN_A_LINE = 32
_ALIGNMENT = 128
"""That of the widest vector."""


def write(scene: Scene, stem: str) -> Program:
    """Raises `InputError` for a launch that the format cannot say."""
    kernel, compilation = scene.kernel, scene.interface.compilation
    options = ["-cl-std=CL3.0" if scene.interface.is_newer else "-cl-std=CL1.2", "-cl-opt-disable"]
    options += [f"-I{os.path.abspath(folder)}" for folder in compilation.include]
    limits = ["--max-wgsize", str(1 << 16), "--local-mem-size", str(_MOST_BYTES)]
    limits += ["--global-mem-size", str(8 * _MOST_BYTES), "--constant-mem-size", str(_MOST_BYTES)]
    words = ["--data-races", "--uniform-writes", *limits, "--build-options", " ".join(options)]
    commands = (shlex.join(["oclgrind-kernel", *words, f"{stem}.sim"]),)
    caveats = tuple(_caveats(scene))
    source = [
        MARK,
        f'#include "{ANNOTATIONS}"',
        *map(directive, compilation.macros),
        inclusion(os.path.abspath(compilation.source), scene),
    ]
    sizes = zip(scene.grid, scene.block, strict=True)
    lines = [
        *(f"# {line}".rstrip() for line in (MARK[3:], *description(scene, commands, caveats))),
        f"{stem}.cl",
        kernel.name,
        " ".join(str(groups * items) for groups, items in sizes),
        " ".join(map(str, scene.block)),
    ]
    for argument, values in zip(scene.interface.arguments, scene.arguments, strict=True):
        lines += ["", f"# {argument.name}", *_argument(scene, argument, values)]
    texts = {
        f"{stem}.sim": "\n".join([*lines, ""]),
        f"{stem}.cl": "\n".join([*source, ""]),
        ANNOTATIONS: _annotations(),
    }
    return Program(f"{stem}.sim", texts, commands, caveats)


def _annotations() -> str:
    """A compiler does not know GPUVerify's."""
    claims = (
        files("mapsmt.frontend.cxx.dialects").joinpath("prelude/mapsmt/claims.h").read_text("utf-8")
    )
    promises = (f"#define {name}(...) ((void)0)" for name in ("__requires", "__assume"))
    return "\n".join([MARK, "#define __MAPSMT_ON_DEVICE", *promises, claims])


def _argument(
    scene: Scene, argument: Argument, values: dict[Scalar, int | Pointer | None]
) -> list[str]:
    if any(word in argument.type for word in ("image", "sampler_t", "queue_t", "pipe")):
        message = f"Oclgrind's files cannot give `{argument.name}`, which is a `{argument.type}`"
        raise InputError(message, scene.kernel.span)
    pointers = [value for value in values.values() if isinstance(value, Pointer)]
    if pointers:
        return _buffer(scene, scene.regions[pointers[0].array], argument)
    if any(scalar.kind == "pointer" for scalar in values):
        return ["<null>"]
    data = bytearray(argument.size)
    for scalar, value in values.items():
        _put(data, scalar.offset, scalar.size, value if isinstance(value, int) else 0)
    if argument.array in scene.regions:
        _fill(data, scene.regions[argument.array])
    return _listed(data)


def _buffer(scene: Scene, region: Region, argument: Argument) -> list[str]:
    size = max(region.high, 1) + -max(region.high, 1) % _ALIGNMENT
    if size > (_MOST_LISTED if any(region.values.values()) else _MOST_BYTES):
        raise InputError(
            f"the witness needs {size:,} bytes for `{argument.name}`", scene.kernel.span
        )
    if region.array.space is Space.SHARED:
        return [f"<size={size}>"]
    if not any(region.values.values()):
        return [f"<size={size} uchar fill=0>"]
    data = bytearray(size)
    _fill(data, region)
    return _listed(data)


def _fill(data: bytearray, region: Region) -> None:
    for offset, value in region.values.items():
        _put(data, offset, region.array.unit, value)


def _put(data: bytearray, offset: int, size: int, value: int) -> None:
    if 0 <= offset <= len(data) - size:
        data[offset : offset + size] = (value % (1 << 8 * size)).to_bytes(size, "little")


def _listed(data: bytearray) -> list[str]:
    rows = (data[start : start + _IN_A_LINE] for start in range(0, len(data), _IN_A_LINE))
    return [f"<size={len(data)} uchar>", *(" ".join(map(str, row)) for row in rows)]


def _caveats(scene: Scene) -> Iterator[str]:
    if not scene.shown:
        yield "a run of these values on the interpreter did not show the race again"
    if not scene.sized:
        yield "not every work-item was run to its end, so the sizes of the buffers are estimates"
    if early := [region.array.name for region in scene.regions.values() if region.low < 0]:
        yield f"the witness reaches before the start of `{early[0]}`, where Oclgrind sees no race"
    if any(name.startswith("?") for name in scene.race.inputs):
        yield "the witness also rests on values that are not in memory, which the file cannot set"
