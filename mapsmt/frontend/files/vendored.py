"""Recognises the copies that projects keep of the libraries that the prelude stands in for."""

from __future__ import annotations

import os
import re
from functools import lru_cache
from pathlib import Path

from mapsmt.core.report import Note

# By the folder that a library's header names begin with: files that only the library has there,
# and what its repository is called.
_LIBRARIES = {
    "cub": ("cub.cuh util_type.cuh", "cub cccl"),
    "thrust": ("device_vector.h", "thrust cccl"),
    "cuda": ("std/type_traits", "libcudacxx cccl"),
    "glm": ("glm.hpp", "glm"),
    "ATen": ("ATen.h", "pytorch libtorch aten"),
    "c10": ("macros/Macros.h", "pytorch libtorch"),
    "torch": ("extension.h", "pytorch libtorch"),
    "THC": ("THCAtomics.cuh", "pytorch libtorch aten"),
}
_RELEASE = re.compile(r"(?:[-_.](?:v?\d[\w.]*|[0-9a-f]{7,}|src|main|master))+$")


def in_family(name: str) -> bool:
    """Whether a header's name begins as those of one of the libraries do."""
    family, slash, _ = name.partition("/")
    return bool(slash) and family in _LIBRARIES


def library_name(path: str) -> str | None:
    """For a header of one of the libraries, what its users call it, such as `cub/cub.cuh`."""
    library = _library_above(os.path.dirname(os.path.realpath(path)))
    return library and os.path.relpath(os.path.realpath(path), os.path.dirname(library))


def vendored_root(path: str) -> str | None:
    """The folder of the copy that holds `path`, with the tests and examples that came with it.

    In a clone of the library itself, its code is the user's own.
    """
    root, real = None, Path(os.path.realpath(path))
    for folder in map(str, (real, *real.parents)):
        if os.path.isdir(os.path.join(folder, ".git")):
            return None if _is_distribution(folder) else root
        if _is_library(folder) or _is_distribution(folder):
            root = folder
    return root


def _library_above(folder: str) -> str | None:
    return next(filter(_is_library, map(str, (folder, *Path(folder).parents))), None)


def _is_library(folder: str) -> bool:
    marks, _ = _LIBRARIES.get(os.path.basename(folder), ("", ""))
    return any(os.path.isfile(os.path.join(folder, mark)) for mark in marks.split())


@lru_cache(maxsize=4096)
def _is_distribution(folder: str) -> bool:
    """The folder is named after a library, perhaps with an owner and a version, and holds it."""
    title = _RELEASE.sub("", os.path.basename(folder).lower()).rpartition("-")[2]
    return any(
        _is_library(os.path.join(folder, between, family))
        for family, (_, titles) in _LIBRARIES.items()
        if title in titles.split()
        for between in ("", "include", "src", family)
    )


def copy_note(root: str) -> Note:
    message = "the kernels of a vendored library are not checked, unless it is named"
    return Note(message, os.path.relpath(root))
