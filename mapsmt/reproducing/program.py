"""The files of one program, with the commands that build and run it."""

from __future__ import annotations

import os
import shlex
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import resources

from mapsmt.checking.source_names import SourceNames
from mapsmt.core.errors import InputError
from mapsmt.core.interface import Compilation
from mapsmt.core.signature import CLUSTER_SIZES
from mapsmt.core.span import Span
from mapsmt.reporting import remarks, wording
from mapsmt.reporting.snippets import place, printable
from mapsmt.reproducing.scene import Scene
from mapsmt.reproducing.statements import Body

MARK = "// Written by mapsmt reproduce."
HEADER = "witness.cuh"
_LARGE, _MOST_SHARED = 1 << 30, 48 << 10
_CLUSTERS = 90
"""The first compute capability that has them."""
_FLAGS = (
    "-lineinfo", "--expt-relaxed-constexpr", "--extended-lambda",
    # The host code that the program never calls may need other files of the project.
    "-Xcompiler=-ffunction-sections,-fdata-sections", "-Xlinker=--gc-sections",
)  # fmt: skip
_HIP_FLAGS = ("-g", "-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections")


@dataclass(frozen=True, slots=True)
class Program:
    main: str
    files: dict[str, str]
    commands: tuple[str, ...]
    caveats: tuple[str, ...]


def write(scene: Scene, stem: str) -> Program:
    """The commands are for the folder of the files. Raises `InputError` if C++ cannot say it."""
    kernel, compilation = scene.kernel, scene.interface.compilation
    if "lambda@" in kernel.name or "(unnamed " in kernel.name:
        raise InputError(f"`{kernel.name}` has a template argument with no name", kernel.span)
    body, folder = Body(scene), _folder(stem, compilation)
    include = [folder] * bool(compilation.headers) + list(map(os.path.abspath, compilation.include))
    folders = [f"-I{each}" for each in dict.fromkeys(include)]
    standard, target, is_hip = (
        f"-std=c++{compilation.standard}",
        compilation.architecture,
        kernel.language == "hip",
    )
    main = f"{stem}.hip" if is_hip else f"{stem}.cu"
    if is_hip:
        build = ["hipcc", standard, f"--offload-arch={target}", *_HIP_FLAGS]
    else:
        clustered = any(each.name in CLUSTER_SIZES for each in kernel.signature.parameters)
        target = str(_CLUSTERS) if clustered and int(target.rstrip("af")) < _CLUSTERS else target
        build = ["nvcc", standard, f"-arch=sm_{target}", *_FLAGS]
    checker = "" if is_hip else "compute-sanitizer --tool racecheck "
    commands = shlex.join([*build, *folders, main, "-o", stem]), f"{checker}./{stem}"
    caveats = tuple(_caveats(scene, body))
    lines = [
        MARK,
        # A backslash at the end would take the next line into the comment.
        *(f"// {line}".rstrip("\\ ") for line in description(scene, commands, caveats)),
        f'#include "{HEADER}"',
        "",
        *map(directive, compilation.macros),
        "#define main main_of_the_checked_file",
        *(inclusion(name, scene) for name in compilation.first),
        inclusion(os.path.abspath(compilation.source), scene),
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
    files |= {main: "\n".join([*lines, ""]), HEADER: _header()}
    return Program(main, files, commands, caveats)


def description(scene: Scene, commands: Sequence[str], caveats: Sequence[str]) -> list[str]:
    """The lines of the comment at the top."""
    race = scene.race
    lines = [
        f"In {scene.kernel.name}: {wording.headline(race)}:",
        *(f"  {place(mark)}: {mark.message}" for mark in remarks.marks(race)),
        *([f"It is gone if {wording.conjunction(race.unless)}."] if race.unless else []),
        *([f"It is latent, and needs: {wording.needed(race)}."] if race.needs else []),
        "",
        *(f"  {command}" for command in commands),
        *(line for text in caveats for line in ("", *textwrap.wrap(f"Note: {text}.", 96))),
    ]
    return list(map(printable, lines))


def _header() -> str:
    return resources.files(__package__).joinpath(HEADER).read_text("utf-8")


def _folder(stem: str, compilation: Compilation) -> str:
    """Deep enough that a header whose name starts with `../` lies inside the output."""
    names = (os.path.normpath(name) for name, _ in compilation.headers)
    return f"{stem}-headers" + "/in" * max((n.split("/").count("..") for n in names), default=0)


def directive(flag: str) -> str:
    name, equals, value = printable(flag[2:]).partition("=")
    return f"#undef {name}" if flag[1] == "U" else f"#define {name} {value if equals else 1}"


def inclusion(path: str, scene: Scene) -> str:
    if '"' in path or not path.isprintable():
        message = "an #include cannot name this file"
        raise InputError(message, Span(path), f"rename it to reproduce `{scene.kernel.name}`")
    return f'#include "{path}"'


def _caveats(scene: Scene, body: Body) -> Iterator[str]:
    if scene.kernel.language == "hip":
        yield "this only runs the launch, as there is no racecheck for AMD's processors"
    elif not scene.shared:
        yield (
            "the race is in global memory, and racecheck watches shared memory alone; "
            "a clean run of it says nothing of this race"
        )
    if not scene.shown:
        yield "a run of these values on the interpreter did not show the race again"
    if not scene.sized:
        yield "not every thread was run to its end, so the sizes of the buffers are estimates"
    names = SourceNames(scene.kernel.signature)
    for region in scene.regions.values():
        if region.array.size and not 0 <= region.low <= region.high <= region.array.size:
            name = names.array(region.array.name).text
            yield f"this launch also reaches outside `{name}`, so the kernel may fault first"
    unset = [f"`{names.array(array.name).text}`" for array in body.missing]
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
