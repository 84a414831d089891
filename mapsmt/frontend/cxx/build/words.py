"""The one index of which files of a repository spell which names."""

from __future__ import annotations

import os
import re
from collections.abc import Collection

from mapsmt.frontend.cxx.build.suffixes import CHECKED, OF_HOSTS
from mapsmt.frontend.files.repository import Repository, repository_of
from mapsmt.frontend.files.stamps import Stamps, kept, stamp

_OTHERS = (".py", ".pyx", ".pxd", ".rs", ".go", ".jl", ".java", ".cs", ".f", ".f90", ".m", ".mm")
"""The languages that call C."""
_INDEXED = (*CHECKED, *OF_HOSTS, *_OTHERS)
_MAX_BYTES = 4_000_000
_WORD = re.compile(r"[A-Za-z_]\w+")


def files_with(path: str, texts: Collection[str]) -> list[str]:
    """The real paths of the sources around `path` that hold one of the texts."""
    if not texts:
        return []
    index, stamps = _index(repository_of(path))
    keys = [[f" {word} " for word in _WORD.findall(text)] for text in texts]
    likely = (f for f, words in index.items() if any(all(map(words.__contains__, k)) for k in keys))
    wanted = re.compile("|".join(rf"(?<!\w){re.escape(text)}(?!\w)" for text in texts))
    return [file for file in likely if wanted.search(stamps.text(file))]


@kept(2)
def _index(repository: Repository, stamps: Stamps) -> tuple[dict[str, str], Stamps]:
    """The words of each file, in one string, which takes far less memory than a set."""
    paths = (path for path in repository if path.lower().endswith(_INDEXED))
    small = (p for p in map(os.path.realpath, paths) if (stamp(p) or (0, 0))[1] < _MAX_BYTES)
    return {p: f" {' '.join(set(_WORD.findall(stamps.text(p))))} " for p in small}, stamps
