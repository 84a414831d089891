"""The files of one program, with the commands that build and run it."""

from __future__ import annotations

import os
import shlex
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

from mapsmt.core.errors import InputError
from mapsmt.core.interface import Compilation
from mapsmt.core.span import Span
from mapsmt.reporting import remarks, wording
from mapsmt.reporting.snippets import place, printable
from mapsmt.reproducing.scene import Scene
from mapsmt.reproducing.statements import Body

MARK = "// Written by mapsmt reproduce."
HEADER = "witness.cuh"
_LARGE, _MOST_SHARED = 1 << 30, 48 << 10
_FLAGS = (
    "-lineinfo", "--expt-relaxed-constexpr", "--extended-lambda",
    # The host code that the program never calls may need other files of the project.
    "-Xcompiler=-ffunction-sections,-fdata-sections", "-Xlinker=--gc-sections",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Program:
    files: dict[str, str]
    commands: tuple[str, str]
    caveats: tuple[str, ...]


def write(scene: Scene, stem: str) -> Program:
    """The commands are for the folder of the files. Raises `InputError` if C++ cannot say it."""
    kernel, race, compilation = scene.kernel, scene.race, scene.interface.compilation
    if "lambda@" in kernel.name or "(unnamed " in kernel.name:
        raise InputError(f"`{kernel.name}` has a template argument with no name", kernel.span)
    body, folder = Body(scene), _folder(stem, compilation)
    include = [folder] * bool(compilation.headers) + list(map(os.path.abspath, compilation.include))
    build = [
        "nvcc", f"-std=c++{compilation.standard}", f"-arch=sm_{compilation.architecture}", *_FLAGS,
        *(f"-I{each}" for each in dict.fromkeys(include)), f"{stem}.cu", "-o", stem,
    ]  # fmt: skip
    commands = shlex.join(build), f"compute-sanitizer --tool racecheck ./{stem}"
    caveats = tuple(_caveats(scene, body))
    comments = [
        f"In {kernel.name}: {wording.headline(race)}:",
        *(f"  {place(mark)}: {mark.message}" for mark in remarks.marks(race)),
        *([f"It is gone if {wording.conjunction(race.unless)}."] if race.unless else []),
        "",
        *(f"  {command}" for command in commands),
        *(line for text in caveats for line in ("", *textwrap.wrap(f"Note: {text}.", 96))),
    ]
    lines = [
        MARK,
        # A backslash at the end would take the next line into the comment.
        *(f"// {printable(comment)}".rstrip("\\ ") for comment in comments),
        f'#include "{HEADER}"',
        "",
        *map(_macro, compilation.macros),
        "#define main main_of_the_checked_file",
        *(_include(name, scene) for name in compilation.first),
        _include(os.path.abspath(compilation.source), scene),
        "#undef main",
        "",
        "int main() {",
        *(f"  {line}".rstrip() for line in body.lines),
        "}",
    ]
    files = {
        os.path.normpath(f"{folder}/{name}"): f"{MARK}\n{text}"
        for name, text in compilation.headers
    }
    return Program({**files, f"{stem}.cu": "\n".join([*lines, ""])}, commands, caveats)


def _folder(stem: str, compilation: Compilation) -> str:
    """Deep enough that a header whose name starts with `../` lies inside the output."""
    names = (os.path.normpath(name) for name, _ in compilation.headers)
    return f"{stem}-headers" + "/in" * max((n.split("/").count("..") for n in names), default=0)


def _macro(flag: str) -> str:
    name, equals, value = printable(flag[2:]).partition("=")
    return f"#undef {name}" if flag[1] == "U" else f"#define {name} {value if equals else 1}"


def _include(path: str, scene: Scene) -> str:
    if '"' in path or not path.isprintable():
        message = "an #include cannot name this file"
        raise InputError(message, Span(path), f"rename it to reproduce `{scene.kernel.name}`")
    return f'#include "{path}"'


def _caveats(scene: Scene, body: Body) -> Iterator[str]:
    if not scene.shared:
        yield (
            "the race is in global memory, and racecheck watches shared memory alone; "
            "a clean run of it says nothing of this race"
        )
    if not scene.shown:
        yield "a run of these values on the interpreter did not show the race again"
    if not scene.sized:
        yield "not every thread was run to its end, so the sizes of the buffers are estimates"
    unset = [f"`{array.label or array.name}`" for array in body.missing]
    unset += [f"`{s.name}`" for own in scene.arguments for s, value in own.items() if value is None]
    if any(name.startswith("?") for name in scene.race.inputs):
        unset.append("values that are not in memory, such as a texture's or a clock's")
    if unset:
        yield f"the witness also rests on {', '.join(unset)}, which the program cannot set"
    if scene.interface.images:
        yield "textures and surfaces are not created, so the kernel may fault"
    if body.allocated > _LARGE:
        yield f"the buffers take {body.allocated / _LARGE:.1f} GiB"
    if body.shared > _MOST_SHARED:
        yield f"a block takes {body.shared} bytes of dynamic shared memory, which few GPUs have"
