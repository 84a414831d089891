"""Which build of a solver this is, by the content of the files that hold its code."""

from __future__ import annotations

import hashlib
import importlib.util
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mapsmt.processes.search_paths import program_path
from mapsmt.solving.outcome import Build
from mapsmt.solving.specification import Specification

_CODE_OR_SETTINGS = (".py", ".sh", ".pl", ".rb", ".js", ".jar", ".cfg", ".conf", ".ini", ".toml")
_SCRIPT_BYTES = 1 << 16
_LDD_SECONDS = 10


def build_of(solver: Specification) -> Build:
    """Call this in the solver's worker, which has its library loaded."""
    files = _loaded(solver.library.requires) if solver.library else _of_program(solver)
    digests, changed = set(), 0.0
    for path in files:
        with suppress(OSError), open(path, "rb") as file:
            digests.add(hashlib.file_digest(file, "sha256").digest())
            changed = max(changed, os.path.getctime(path))  # Installers backdate the mtime.
    return Build(hashlib.sha256(b"".join(sorted(digests))).hexdigest()[:32], changed)


def stamp_of(solver: Specification) -> tuple[object, ...]:
    """As telling as `build_of`, with no worker: an installed library has its files' hashes on
    record, and any other is known by their sizes and times."""
    found = importlib.util.find_spec(solver.library.requires) if solver.library else None
    if not (found and found.origin):
        return solver, build_of(solver).digest
    origin = Path(found.origin)
    own = origin.parent if origin.stem == "__init__" else origin
    records = sorted(own.parent.glob(f"{found.name}*.dist-info/RECORD"))
    lines = (line for record in records for line in record.read_bytes().splitlines())
    hashes = b"".join(line for line in lines if b"sha256=" in line and not line.startswith(b".."))
    if hashes:
        return solver, hashlib.sha256(hashes).hexdigest()
    files = sorted(own.rglob("*") if own.is_dir() else own.parent.glob(f"*{found.name}*"))
    states = ((file, file.stat()) for file in files if file.is_file() and file.suffix != ".pyc")
    return solver, *((file.name, state.st_size, state.st_mtime_ns) for file, state in states)


def _loaded(module: str) -> set[str]:
    with suppress(OSError), open("/proc/self/maps", "rb") as maps:
        paths = {os.fsdecode(line[line.find(b"/") :].rstrip(b"\n")) for line in maps}
        stem = module.removeprefix("py").removesuffix("_api")
        return {path for path in paths if stem in os.path.basename(path)}
    return set()


def _of_program(solver: Specification) -> set[str]:
    """Other files among the arguments are left out, as they may be its logs."""
    pending = [solver.program() or ""]
    for word in solver.command[1:]:
        value = word.rpartition("=")[2]
        pending += [value] if _runs(value) or value.endswith(_CODE_OR_SETTINGS) else []
        pending += _called(word, os.curdir, by_name=True)
    found: set[str] = set()
    libraries: set[str] = set()
    while pending:
        path = os.path.realpath(pending.pop())
        if path not in found and os.path.isfile(path):
            found.add(path)
            with suppress(OSError), open(path, "rb") as file:
                start = file.read(_SCRIPT_BYTES)
                if start.startswith(b"\x7fELF"):
                    libraries.update(_linked(path))
                elif b"\0" not in start:
                    shell = path.endswith(".sh") or bool(re.match(rb"#!.*sh\b", start))
                    pending += _called(os.fsdecode(start), os.path.dirname(path), by_name=shell)
    return found | libraries


def _runs(path: str) -> bool:
    return os.path.isfile(path) and os.access(path, os.X_OK)


def _called(script: str, folder: str, by_name: bool) -> Iterator[str]:
    """The programs that a wrapper names: by a path, which may start at the wrapper's own folder,
    or with `by_name` as the `PATH` has them."""
    for word in set(re.findall(r"[\w.+/-]+", re.sub(r"(?m)^\s*#.*", "", script))):
        if "/" in word:
            tails = (word, word.partition("/")[2])
            yield from filter(_runs, (word, *(os.path.join(folder, tail) for tail in tails)))
        elif by_name and (found := shutil.which(word, path=program_path())):
            yield found


def _linked(program: str) -> list[str]:
    if ldd := shutil.which("ldd", path=program_path()):
        with suppress(OSError, subprocess.SubprocessError):
            listing = subprocess.run([ldd, program], capture_output=True, timeout=_LDD_SECONDS)
            return re.findall(r"=> (/.*) \(0x", os.fsdecode(listing.stdout))
    return []
