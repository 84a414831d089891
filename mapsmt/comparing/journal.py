"""The runs of a comparison, each on disk before the next is counted, so that a kill loses none."""

from __future__ import annotations

import dataclasses
import itertools
import json
import os
from dataclasses import dataclass
from typing import Any, Self

from mapsmt.comparing.trials import Run
from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.exporting.storage import Storage
from mapsmt.solving.specification import Specification

JOURNAL = "journal.jsonl"
_HEADER = {"schema": 1, "generator": "mapsmt compare"}


@dataclass(frozen=True, slots=True)
class Limits:
    timeout: float
    memory_limit: int


class Journal:
    """Without `resume`, an earlier journal is set aside under the name `set_aside`."""

    def __init__(self, storage: Storage, limits: Limits, resume: bool) -> None:
        self._storage = storage
        self._runs: dict[tuple[str, str, str, str, int], Run] = {}
        self.set_aside: str | None = None
        header = _HEADER | dataclasses.asdict(limits)
        content = storage.read(JOURNAL)
        if content is not None:
            # Only a line that has its end was written whole.
            first, *lines = content[: content.rfind(b"\n") + 1].splitlines() or [b""]
            earlier = self._decode(first, 1)
            if not _HEADER.items() <= earlier.items():
                raise storage.refusal(JOURNAL, "this is not a journal that this mapsmt can read")
            if resume:
                self._take_up(earlier, header, lines)
                os.truncate(storage.path(JOURNAL), content.rfind(b"\n") + 1)
            else:
                names = (f"journal-{number}.jsonl" for number in itertools.count(1))
                self.set_aside = next(name for name in names if storage.read(name) is None)
                storage.write(self.set_aside, content)
        if content is None or not resume:
            storage.write(JOURNAL, json.dumps(header).encode() + b"\n")
        self._file = storage.path(JOURNAL).open("ab")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def find(self, benchmark: str, digest: str, solver: Specification, repeat: int) -> Run | None:
        """An earlier run, if neither the problem nor the solver's settings have changed since."""
        return self._runs.get((benchmark, digest, solver.name, _settings(solver), repeat))

    def add(self, run: Run, solver: Specification) -> None:
        line = dataclasses.asdict(run) | {"settings": _settings(solver)}
        self._file.write(json.dumps(line).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())

    def _take_up(self, earlier: dict[str, Any], header: dict[str, Any], lines: list[bytes]) -> None:
        for key, value in header.items():
            if earlier.get(key) != value:
                flag = f"--{key.replace('_', '-')} {earlier.get(key)}"
                message = f"these runs had {flag}, and limits must be equal"
                raise InputError(message, self._place(0), f"give {flag}, or leave out --resume")
        for number, line in enumerate(lines, 2):
            record = self._decode(line, number)
            try:
                settings = record.pop("settings")
                lists: dict[str, Any] = {key: tuple(record[key]) for key in ("answers", "expected")}
                run = Run(**record | lists)
                self._runs[run.benchmark, run.digest, run.solver, settings, run.repeat] = run
            except (KeyError, TypeError):
                raise self._damaged(number) from None

    def _decode(self, line: bytes, number: int) -> dict[str, Any]:
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            record = None
        if not isinstance(record, dict) and number > 1:
            raise self._damaged(number)
        return record if isinstance(record, dict) else {}

    def _damaged(self, number: int) -> InputError:
        return InputError("this line is damaged", self._place(number), "delete it, and resume")

    def _place(self, line: int) -> Span:
        return Span(str(self._storage.path(JOURNAL)), line)


def _settings(solver: Specification) -> str:
    return json.dumps([solver.pysmt, solver.bridge, solver.command, solver.logics, solver.options])
