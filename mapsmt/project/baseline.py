"""The baseline file: the findings that a project already has, so that only new ones fail it."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence

from mapsmt.core.errors import InputError
from mapsmt.core.report import Divergence, FileReport, KernelReport, Race
from mapsmt.core.span import Span
from mapsmt.frontend.build.discovery import is_header
from mapsmt.frontend.build.includers import includers_of
from mapsmt.frontend.build.reading import EmptyFileError, read_text
from mapsmt.project.writing import refuse_outward_links, write_atomically

_FORMAT = "mapsmt-baseline"
_VERSION = 1
_FIELDS = ("file", "kernel", "finding", "fingerprint")
"""A finding is known by its file and its fingerprint. The rest is for whoever reviews the file."""
_HEADER = "header"
"""A further field, for a kernel in another file. Which file reports that depends on the run."""


class Baseline:
    def __init__(self, path: str, renew: bool = False) -> None:
        """With `renew`, every finding is accepted, and `save` records them."""
        if renew:
            refuse_outward_links(path)
        self.path = path
        self._folder = os.path.realpath(os.path.dirname(path))
        self._renew = renew
        self._old = _read(path, renew)
        self._known = {*self._old} | {
            (entry[_HEADER], entry["fingerprint"])
            for entry in self._old.values()
            if _HEADER in entry
        }
        self._seen: dict[tuple[str, str], dict[str, str]] = {}

    def accepts(
        self, path: str, kernel: KernelReport, finding: Race | Divergence, fingerprint: str
    ) -> bool:
        key = self._relative(path), fingerprint
        what = f"race on {finding.array}" if isinstance(finding, Race) else "barrier divergence"
        self._seen[key] = dict(zip(_FIELDS, (key[0], kernel.name, what, fingerprint), strict=True))
        home = self._relative(kernel.file or path)
        if home != key[0]:
            self._seen[key][_HEADER] = home
        if self._renew or key in self._known or (home, fingerprint) in self._known:
            return True
        # Older baselines list such a finding under each file that includes the header.
        others = includers_of(kernel.file) if is_header(kernel.file) else ()
        return any((self._relative(other), fingerprint) in self._old for other in others)

    def save(self, files: Sequence[FileReport], every_kernel: bool) -> int:
        """Write the findings seen, and keep the old ones that this run did not rule out."""
        settled = {
            self._relative(file.path)
            for file in files
            if every_kernel and not file.error and all(k.complete for k in file.kernels)
        }
        # A kernel that several files share is reported under one, and may be unfinished there.
        unfinished = {
            k.name for f in files for k in f.kernels if not k.complete and k.file != f.path
        }
        kept = {
            key: entry
            for key, entry in self._old.items()
            if key[0] not in settled or entry["kernel"] in unfinished
            if os.path.exists(os.path.join(self._folder, key[0]))
        }
        entries = sorted((kept | self._seen).values(), key=lambda e: [e[f] for f in _FIELDS])
        document = {"format": _FORMAT, "version": _VERSION, "findings": entries}
        write_atomically(self.path, json.dumps(document, indent=2) + "\n")
        return len(entries)

    def _relative(self, path: str) -> str:
        return os.path.relpath(os.path.realpath(path), self._folder).replace(os.sep, "/")


def _read(path: str, renew: bool) -> dict[tuple[str, str], dict[str, str]]:
    if not os.path.exists(path):
        if not renew:
            hint = f"make it with `mapsmt check --write-baseline {path} ...`"
            raise InputError("the baseline does not exist", Span(path), hint)
        if not os.path.isdir(os.path.dirname(path) or os.curdir):
            raise InputError("cannot write the baseline: its folder does not exist", Span(path))
        return {}
    hint = "name another file, or remove this one and write the baseline again"
    try:
        document = json.loads(read_text(path))
        if document["format"] != _FORMAT:
            raise KeyError("format")
        if document["version"] != _VERSION:
            message = f"the baseline has version {document['version']}, and this mapsmt reads"
            raise InputError(f"{message} version {_VERSION}", Span(path), "upgrade mapsmt")
        entries = [
            {name: str(entry[name]) for name in (*_FIELDS, *{_HEADER}.intersection(entry))}
            for entry in document["findings"]
        ]
    except EmptyFileError:
        return {}
    except json.JSONDecodeError as error:
        span = Span(path, error.lineno, error.colno)
        raise InputError(f"this is not a baseline: {error.msg}", span, hint) from None
    except (KeyError, TypeError, ValueError, RecursionError):
        raise InputError("this is not a baseline that mapsmt wrote", Span(path), hint) from None
    return {(entry["file"], entry["fingerprint"]): entry for entry in entries}
