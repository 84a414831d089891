"""The baseline file: the findings that a project already has, so that only new ones fail it.

An entry is a finding as reports print it. It lists a record for each kernel function and pair of
lines that it stands for, and accepts nothing else: another caller of a faulty helper is new.
"""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.core.report import FileReport, KernelReport, Race
from mapsmt.core.span import Span
from mapsmt.frontend.families import family_of
from mapsmt.frontend.files.reading import EmptyFileError, read_text
from mapsmt.project.writing import refuse_outward_links, write_atomically
from mapsmt.reporting.problems import LEVELS, Finding, function_name, kind_of, problems_of
from mapsmt.reporting.wording import array

_FORMAT = "mapsmt-baseline"
_VERSION = 1
_GRAVITY: dict[str, int] = {
    kind: ("note", "warning", "error").index(level) for kind, level in LEVELS.items()
}


class Fingerprints(NamedTuple):
    instance: str
    function: str
    """The same in every instantiation of a template."""


class _Record(NamedTuple):
    """It is known by its `key`. The names are for whoever reviews the file."""

    file: str
    kernel: str
    finding: str
    fingerprint: str
    kind: str = ""
    """Earlier releases wrote none. Such a record is for one instance, and holds for every kind."""
    header: str = ""
    """For a kernel in another file. Which file reports that depends on the run."""

    @property
    def key(self) -> tuple[str, str]:
        return self.file, self.fingerprint

    @property
    def gravity(self) -> int:
        return _GRAVITY[self.kind or "defect"]


class Baseline:
    def __init__(self, path: str, renew: bool = False) -> None:
        """With `renew`, every finding is accepted, and `save` records them."""
        if renew:
            refuse_outward_links(path)
        self.path = path
        self._real: Callable[[str], str] = cache(os.path.realpath)
        self._folder = self._real(os.path.dirname(path))
        self._renew = renew
        self._old = _read(path, renew)
        self._known: dict[str, list[_Record]] = {}
        for record in (record for entry in self._old for record in entry):
            self._known.setdefault(record.fingerprint, []).append(record)
        self._seen: dict[tuple[str, str, str, str], _Record] = {}
        self._met: dict[_Record, _Record] = {}
        """For an old record, a new one of the same finding."""

    def accepts(
        self, path: str, kernel: KernelReport, finding: Finding, prints: Fingerprints
    ) -> tuple[bool, str]:
        """Also gives the kind that is recorded, if the finding has become graver than that."""
        file, home = self._relative(path), self._relative(kernel.file or path)
        what = f"race on {array(finding)}" if isinstance(finding, Race) else "barrier divergence"
        kind, header = kind_of(finding), home if home != file else ""
        record = _Record(file, function_name(kernel), what, prints.function, kind, header)
        self._seen[path, kernel.file, prints.instance, kind] = record
        old = list(self._records_of(record, kernel, prints))
        self._met.update((each, record) for each in old if each.file == file)
        if self._renew or any(each.gravity >= record.gravity for each in old):
            return True, ""
        return False, old[0].kind if old else ""

    def _records_of(
        self, new: _Record, kernel: KernelReport, prints: Fingerprints
    ) -> Iterator[_Record]:
        files = {new.file, new.header or new.file}
        for fingerprint in dict.fromkeys(prints):
            for old in self._known.get(fingerprint, ()):
                if fingerprint != (prints.function if old.kind else prints.instance):
                    continue
                # The oldest baselines list a header's finding under each file that includes it.
                if files & {old.file, old.header} or (
                    old.file in map(self._relative, family_of(kernel.file).includers(kernel.file))
                ):
                    yield old

    def save(self, files: Sequence[FileReport], every_kernel: bool) -> int:
        """Write the findings seen, and keep the old ones that this run did not rule out."""
        entries = self._entries(files)
        entry_of = {record.key: entry for entry in entries for record in entry}
        for kept, old in self._kept(files, every_kernel):
            again = (entry_of[self._met[each].key] for each in old if each in self._met)
            if (entry := next(again, None)) is None:
                entries.append(entry := [])
            entry += kept
        findings = [_written(entry) for entry in sorted(filter(None, map(_distinct, entries)))]
        document = {"format": _FORMAT, "version": _VERSION, "findings": findings}
        write_atomically(self.path, json.dumps(document, indent=2) + "\n")
        return len(findings)

    def _entries(self, files: Sequence[FileReport]) -> list[list[_Record]]:
        through = {id(kernel): file.path for file in files for kernel in file.kernels}
        problems = problems_of((k for file in files for k in file.kernels), self._real)
        return [
            [
                self._seen[through[id(kernel)], kernel.file, finding.fingerprint, kind_of(finding)]
                for each in problem.with_kin
                for kernel, finding in each.members
            ]
            for problem in problems
            if problem.finding.suppression and problem.finding.suppression.kind == "baseline"
        ]

    def _kept(
        self, files: Sequence[FileReport], every_kernel: bool
    ) -> Iterator[tuple[list[_Record], list[_Record]]]:
        """What stays of each old entry, and that entry."""
        settled = {
            self._relative(file.path)
            for file in files
            if every_kernel and not file.error and all(k.complete for k in file.kernels)
        }
        # A kernel that several files share is reported under one, and may be unfinished there.
        shared = [k for f in files for k in f.kernels if not k.complete and k.file != f.path]
        unfinished = {name for k in shared for name in (k.name, function_name(k))}

        def stays(record: _Record) -> bool:
            is_open = record.file not in settled or record.kernel in unfinished
            is_replaced = record in self._met and not record.kind
            path = os.path.join(self._folder, record.file)
            return is_open and not is_replaced and os.path.exists(path)

        return ((list(filter(stays, entry)), entry) for entry in self._old)

    def _relative(self, path: str) -> str:
        return os.path.relpath(self._real(path), self._folder).replace(os.sep, "/")


def _distinct(records: Sequence[_Record]) -> list[_Record]:
    """The gravest for each key, in an order that does not depend on the run."""
    ordered = sorted(records, key=lambda record: (record.gravity, record))
    return sorted({record.key: record for record in ordered}.values())


def _written(entry: Sequence[_Record]) -> dict[str, Any]:
    first, *rest = ({k: v for k, v in record._asdict().items() if v} for record in entry)
    return {**first, "also": rest} if rest else first


def _record(fields: dict[str, Any]) -> _Record:
    record = _Record(**{name: str(fields[name]) for name in _Record._fields if name in fields})
    if record.kind and record.kind not in _GRAVITY:
        raise ValueError(record.kind)
    return record


def _read(path: str, renew: bool) -> list[list[_Record]]:
    if not os.path.exists(path):
        if not renew:
            hint = f"make it with `mapsmt check --write-baseline {path} ...`"
            raise InputError("the baseline does not exist", Span(path), hint)
        if not os.path.isdir(os.path.dirname(path) or os.curdir):
            raise InputError("cannot write the baseline: its folder does not exist", Span(path))
        return []
    hint = "name another file, or remove this one and write the baseline again"
    try:
        document = json.loads(read_text(path))
        if document["format"] != _FORMAT:
            raise KeyError("format")
        if document["version"] != _VERSION:
            message = f"the baseline has version {document['version']}, and this mapsmt reads"
            raise InputError(f"{message} version {_VERSION}", Span(path), "upgrade mapsmt")
        return [list(map(_record, (each, *each.get("also", ())))) for each in document["findings"]]
    except EmptyFileError:
        return []
    except json.JSONDecodeError as error:
        span = Span(path, error.lineno, error.colno)
        raise InputError(f"this is not a baseline: {error.msg}", span, hint) from None
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise InputError("this is not a baseline that mapsmt wrote", Span(path), hint) from None
