"""The runs of a comparison, each on disk before the next is counted, so that a kill loses none."""

from __future__ import annotations

import dataclasses
import itertools
import json
import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, get_args

from mapsmt.comparing.trials import Clock, Result, Run
from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.exporting.storage import Storage
from mapsmt.solving.outcome import Build
from mapsmt.solving.specification import Specification

JOURNAL = "journal.jsonl"
_HEADER = {"schema": 1, "generator": "mapsmt compare"}
_UNMEASURED: dict[str, Any] = {"cpu_seconds": None, "peak_megabytes": None}
_UNDATED = "runs_without_build_until"


@dataclass(frozen=True, slots=True)
class Limits:
    timeout: float
    memory_limit: int
    clock: Clock = "wall"
    """What `timeout` bounds, and what solvers are ranked by."""


class _Key(NamedTuple):
    """What was run. The limits are the journal's own."""

    benchmark: str
    digest: str
    solver: str
    settings: str
    repeat: int
    seed: int | None = None


class Journal:
    """Without `resume`, an earlier journal is set aside under the name `set_aside`."""

    def __init__(self, storage: Storage, limits: Limits, resume: bool) -> None:
        self._storage = storage
        self._runs: dict[_Key, dict[str | None, Run]] = {}
        """By the solver's build, which the first release did not record."""
        self._undated = 0.0
        """When the last of the runs without a build was written."""
        self.outdated: Counter[str] = Counter()
        """For each solver, how many runs `recall` has passed over as those of another build."""
        self.set_aside: str | None = None
        header: dict[str, Any] = _HEADER | dataclasses.asdict(limits)
        content = storage.read(JOURNAL)
        if content is not None:
            # Only a line that has its end was written whole.
            first, *lines = content[: content.rfind(b"\n") + 1].splitlines() or [b""]
            earlier = self._decode(first, 1)
            if not _HEADER.items() <= earlier.items():
                raise storage.refusal(JOURNAL, "this is not a journal that this mapsmt can read")
            if resume:
                self._take_up({"clock": "wall"} | earlier, header, lines)
                # Adding a run moves the file's own date, so the header keeps it from now on.
                stated = earlier.get(_UNDATED)
                written = storage.path(JOURNAL).stat().st_mtime * ("clock" not in earlier)
                self._undated = stated if isinstance(stated, float) else written
                header |= {_UNDATED: self._undated} if self._undated else {}
                storage.write(
                    JOURNAL, b"\n".join([json.dumps(header).encode(), *lines, b""]), durable=True
                )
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
        """The last such run, whichever build made it."""
        key = _Key(benchmark, digest, solver.name, _settings(solver), repeat)
        return next(reversed(self._runs.get(key, {}).values()), None)

    def recall(
        self, run: Run, solver: Specification, build: Build, aliases: Iterable[str] = ()
    ) -> Run | None:
        """An earlier `run`, if the problem, the solver's settings and its build are the same."""
        key = _key(run, _settings(solver))
        found: dict[str | None, Run] = {}
        for digest in (*aliases, run.digest):
            found |= self._runs.get(key._replace(digest=digest), {})
        if build.digest and _name(build) in found:
            return found[_name(build)]
        if build.digest and None in found and build.changed < self._undated:
            return found[None]
        self.outdated[solver.name] += bool(found)
        return None

    def add(self, run: Run, solver: Specification, build: Build = Build()) -> None:
        line = dataclasses.asdict(run) | {"settings": _settings(solver), "build": _name(build)}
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
                settings, build = record.pop("settings"), record.pop("build", None)
                lists: dict[str, Any] = {key: tuple(record[key]) for key in ("answers", "expected")}
                run = Run(**_UNMEASURED | record | lists)
                if not _is_sound(run):
                    raise self._damaged(number)
                self._runs.setdefault(_key(run, settings), {})[build] = run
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


def _is_sound(run: Run) -> bool:
    figures = run.seconds, run.cpu_seconds or 0, run.peak_megabytes or 0
    return run.result in get_args(Result) and all(type(each) in (int, float) for each in figures)


def _key(run: Run, settings: str) -> _Key:
    return _Key(run.benchmark, run.digest, run.solver, settings, run.repeat, run.seed)


def _name(build: Build) -> str:
    return f"{build.digest} {build.version}".strip()


def _settings(solver: Specification) -> str:
    return json.dumps([solver.pysmt, solver.bridge, solver.command, solver.logics, solver.options])
