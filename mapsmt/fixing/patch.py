"""Edits as a patch for `git apply`. It is made of bytes, as the files are in any encoding."""

from __future__ import annotations

import difflib
import io
import os
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from mapsmt.frontend.files.repository import lies_in

_NEEDS_ESCAPE = re.compile(rb'[\x00-\x1f"\\\x7f-\xff]')


def root_for(files: Collection[str]) -> str:
    """The folder that the patch's paths start from. git reads them from the top of the repository
    that it is run in, or else from the working folder, and takes none that leads upwards."""
    here, common = os.path.realpath(os.getcwd()), os.path.commonpath(map(os.path.dirname, files))
    return _clone_of(common) or (here if lies_in(common, here) else common)


def _clone_of(folder: str) -> str | None:
    above = (Path(folder), *Path(folder).parents)
    return next((str(each) for each in above if (each / ".git").exists()), None)


def patch(old: Mapping[str, bytes], new: Mapping[str, bytes]) -> bytes:
    """Both are by real path."""
    names = {file: os.path.relpath(file, root_for(new)) for file in sorted(new)}
    return b"".join(
        line for file, name in names.items() for line in _lines(name, old[file], new[file])
    )


def _lines(name: str, old: bytes, new: bytes) -> Iterator[bytes]:
    before, after = _quoted(f"a/{name}"), _quoted(f"b/{name}")
    end = b"\t\n" if " " in name else b"\n"
    yield from (b"diff --git %s %s\n" % (before, after), b"--- " + before + end)
    yield b"+++ " + after + end
    texts = io.BytesIO(old).readlines(), io.BytesIO(new).readlines()
    for line in list(difflib.diff_bytes(difflib.unified_diff, *texts))[2:]:
        yield line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"


def _quoted(name: str) -> bytes:
    plain = os.fsencode(name)
    escaped = _NEEDS_ESCAPE.sub(lambda found: b"\\%03o" % found[0][0], plain)
    return plain if escaped == plain else b'"%s"' % escaped
