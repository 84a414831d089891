"""The build files that may speak of a source, and the reader for each."""

from __future__ import annotations

import glob
import os
from collections.abc import Callable, Iterator

from mapsmt.frontend.cxx.build.recipes.cmake import reader as cmake
from mapsmt.frontend.cxx.build.recipes.make import reader as make
from mapsmt.frontend.cxx.build.recipes.python import reader as python
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe
from mapsmt.frontend.files.repository import folders_above, lies_in, top_of
from mapsmt.frontend.files.stamps import Stamps

_BESIDE = ("build", "cmake", "make", "python")
"""Where, within a folder, a project may keep the build file for that folder."""
_MAX_SCRIPTS = 200
_UNREAD = ("meson.build", "BUILD.bazel", "BUILD", "xmake.lua", "SConstruct", "Makefile.am")


def reader_of(file: str) -> Callable[[Recipe], None]:
    name = os.path.basename(file)
    if name in _UNREAD:
        return _not_read
    return (
        python.read if name.endswith(".py") else cmake.read if name.endswith(".txt") else make.read
    )


def _not_read(recipe: Recipe) -> None:
    recipe.lost.append("mapsmt does not read its language")


def build_files(source: str, stamps: Stamps) -> Iterator[str]:
    """Best first. An outer CMakeLists.txt or makefile leads, as the inner ones inherit from it."""
    top = top_of(source)
    above = [folder for folder in folders_above(source) if top and lies_in(folder, top)]
    beside = [os.path.join(folder, name) for folder in above for name in _BESIDE]
    for folders in (above, [folder for folder in beside if folder not in above]):
        yield from _present(stamps, folders[::-1], "CMakeLists.txt")
        yield from _present(stamps, folders, "setup.py")
        makefiles = _present(stamps, folders[::-1], *make.NAMES)
        yield from (
            file for file in makefiles if "CMAKE generated file" not in stamps.text(file)[:99]
        )
    for folder in above[:3]:
        scripts = stamps.matching("*.py", folder, glob.glob("*.py", root_dir=folder))
        for name in scripts[:_MAX_SCRIPTS]:
            if name != "setup.py" and "cpp_extension" in stamps.text(os.path.join(folder, name)):
                yield os.path.join(folder, name)
    yield from _present(stamps, above, *_UNREAD)


def _present(stamps: Stamps, folders: list[str], *names: str) -> Iterator[str]:
    """In each folder, the first of the names that is there."""
    for folder in folders:
        yield from [p for name in names if stamps.is_file(p := os.path.join(folder, name))][:1]
