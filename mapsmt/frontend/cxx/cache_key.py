"""All that the kernels of a CUDA file are a function of, found as text and with no parse."""

from __future__ import annotations

import functools
import hashlib
import os
from collections.abc import Sequence
from importlib.util import find_spec
from itertools import product
from pathlib import Path

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.frontend.cxx.build.header_line import read_header_line, with_header
from mapsmt.frontend.cxx.build.includers import read_through
from mapsmt.frontend.cxx.build.plan import builds_of
from mapsmt.frontend.cxx.readings.parts import parts_of
from mapsmt.frontend.family import Basis
from mapsmt.frontend.files.drafts import draft_of
from mapsmt.frontend.files.reading import read_text


def basis_of(path: str, ways: Sequence[Options]) -> Basis | None:
    """`None` if only a parse can tell, as where a macro names a header."""
    parts: list[object] = [_clang()]
    files: set[str] = set()
    try:
        for source in (*read_through(path, read_text(path)), path):
            text = read_text(source)
            header = read_header_line(source, text)
            readings = [(p.assembly, d) for p in parts_of(source, text) for d in p.dialects]
            parts.append(_content(source))
            for options, (assembly, dialect) in product(ways, readings):
                options = with_header(options, header, os.path.dirname(source))
                for build in builds_of(source, assembly, options, dialect.prelude.serves):
                    if build.sources is None:
                        return None
                    named = sorted(build.named)
                    parts += (source, build, named, *map(_content, build.sources))
                    files.update(map(os.path.realpath, (*build.sources, *build.files)))
    except InputError:
        return None
    return Basis(hashlib.sha256(ascii(parts).encode()).digest(), frozenset(files))


def _content(path: str) -> bytes | None:
    if draft := draft_of(path):
        return hashlib.sha256(draft).digest()
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    except (OSError, ValueError):
        return None


@functools.cache
def _clang() -> list[str]:
    found = find_spec("clang")
    folders = Path(found.origin).parents[1].glob("libclang*") if found and found.origin else ()
    return sorted(folder.name for folder in folders)
