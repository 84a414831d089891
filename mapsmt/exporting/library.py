"""An export folder and its manifest. A file is ours only while it has the checksum that we noted.

Each input, with the flags that shape its queries, owns one folder name. Exporting it again replaces
its own files and no others.
"""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeAlias

from mapsmt.core.options import Options
from mapsmt.exporting.benchmarks import Benchmark, Request
from mapsmt.exporting.gathering import Recipe
from mapsmt.exporting.naming import Namer, safe_name
from mapsmt.exporting.storage import Storage

MANIFEST = "manifest.json"
_SCHEMA = 1
_INTENTS = ".mapsmt-intents"
"""Entries are noted here before their files are written, so a killed export disowns none."""
_NOT_SHAPING = frozenset(
    {
        "config",
        "solver",
        "cross_check",
        "timeout",
        "time_limit",
        "max_findings",
        "budget",
        "jobs",
        "scheduler",
    }
)

Entry: TypeAlias = dict[str, Any]


class Library:
    def __init__(self, storage: Storage, request: Request) -> None:
        self._storage = storage
        self._request = request
        self._flags = _flags(request.recipe)
        self._entries = {entry["path"]: entry for entry in self._read_manifest()}
        for line in (storage.read(_INTENTS) or b"").splitlines():
            with suppress(ValueError):  # The last line may be torn.
                if _is_entry(entry := json.loads(line)) and self._intact(entry):
                    self._entries[entry["path"]] = entry
        self._folders = Namer(map(_folder, self._entries.values()))
        self._earlier: dict[str, list[Entry]] = {}
        for entry in self._entries.values():
            if entry["flags"] == self._flags:
                self._earlier.setdefault(entry["source"], []).append(entry)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, interruption: object, *_: object) -> None:
        """Write the manifest, also after Ctrl-C, so that it lists what is there."""
        root = self._storage.root
        files = [entry for name, entry in sorted(self._entries.items()) if (root / name).is_file()]
        manifest = {"schema": _SCHEMA, "generator": "mapsmt", "files": files}
        self._storage.write(MANIFEST, json.dumps(manifest, indent=2).encode() + b"\n")
        if not interruption:
            self._storage.remove(_INTENTS)

    def add(self, path: str, benchmarks: Sequence[Benchmark], complete: bool) -> list[Entry]:
        """Write the files of the input at `path`: all of them, or with an `InputError` none.

        If they are `complete`, those that it had before and has no longer are removed.
        """
        source = self._source(path)
        owned = self._earlier.get(source, [])
        # An incremental export and a plain one of the same input stand side by side.
        earlier = [entry for entry in owned if ("queries" in entry) == self._request.incremental]
        wanted = safe_name(os.path.basename(path)) + "-raw" * self._request.recipe.raw
        folder = _folder((earlier or owned)[0]) if owned else self._folders.fresh(wanted)
        family = f"{self._request.credits.date:%Y%m%d}-mapsmt"
        stems, contents = Namer(), {}
        entries: list[Entry] = []
        for benchmark in benchmarks:
            stem = stems.fresh(benchmark.stem)
            tree = "incremental" if benchmark.incremental else "non-incremental"
            name = f"{tree}/{benchmark.logic}/{family}/{folder}/{stem}.smt2"
            content = benchmark.text.encode()
            entry = {"path": name, "source": source, "flags": self._flags, "logic": benchmark.logic}
            entries.append(entry | benchmark.facts | {"sha256": _checksum(content)})
            present = self._storage.read(name)
            if present == content:
                continue
            if present is not None and not self._intact(self._entries.get(name)):
                message = "mapsmt did not write this file, or it was changed since, so it stays"
                raise self._storage.refusal(name, message)
            contents[name] = content

        with self._storage.path(_INTENTS).open("a", encoding="ascii") as intents:
            intents.writelines(f"\n{json.dumps(entry)}" for entry in entries)
        for entry in entries:
            if entry["path"] in contents:
                self._storage.write(entry["path"], contents[entry["path"]])
            self._entries[entry["path"]] = entry
        current = {entry["path"] for entry in entries}
        for old in earlier:
            if complete and old["path"] not in current:
                if self._intact(old):
                    self._storage.remove(old["path"])
                del self._entries[old["path"]]
        return entries

    def _intact(self, entry: Entry | None) -> bool:
        content = self._storage.read(entry["path"]) if entry else None
        return entry is not None and content is not None and _checksum(content) == entry["sha256"]

    def _source(self, path: str) -> str:
        """The same for one file from any working folder, and after its project has been moved."""
        file, project = Path(path).resolve(), self._storage.root.resolve().parent
        return str(file.relative_to(project) if file.is_relative_to(project) else file)

    def _read_manifest(self) -> list[Entry]:
        content = self._storage.read(MANIFEST)
        if content is None:
            return []
        manifest = None
        with suppress(ValueError, RecursionError):
            manifest = json.loads(content)
        match manifest:
            case {"generator": "mapsmt", "schema": int(schema)} if schema > _SCHEMA:
                raise self._storage.refusal(MANIFEST, "a newer mapsmt wrote this manifest")
            case {"generator": "mapsmt", "files": list(files)} if all(map(_is_entry, files)):
                return files
        raise self._storage.refusal(MANIFEST, "this is not a manifest that mapsmt wrote")


def _is_entry(entry: object) -> bool:
    match entry:
        case {"path": str(path), "source": str(), "flags": dict(), "sha256": str()}:
            return path.count("/") == 4 and ".." not in path
    return False


def _folder(entry: Entry) -> str:
    return str(entry["path"].split("/")[3])


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _flags(recipe: Recipe) -> dict[str, Any]:
    """The options that shape the queries and are not at their default, as JSON has them."""
    defaults = Options()
    flags = {
        name: value
        for name, value in recipe.given.items()
        if name not in _NOT_SHAPING and value != getattr(defaults, name)
    }
    plain: dict[str, Any] = json.loads(json.dumps(flags, sort_keys=True))
    ours = {"raw": recipe.raw, "encodings": list(recipe.encodings)}
    return plain | {name: value for name, value in ours.items() if value}
