"""Running mapsmt and the peer, and reading their verdicts, since a wrong one has no time."""

from __future__ import annotations

import json
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.families import protocol
from benchmarks.measuring import Measurement, measure, side_by_side

_SUITE_SECONDS = 7200.0


@dataclass(frozen=True, slots=True)
class Bench:
    """The settings of one run of the benchmark."""

    mapsmt: Sequence[str]
    peer: Sequence[str]
    """Empty if there is none."""
    release: Sequence[str]
    """An earlier mapsmt, if there is one."""
    z3: str
    limit: float
    runs: int
    protocols: Sequence[str]
    kernels: Sequence[str]
    kernel_flags: Sequence[str]
    samples: Sequence[str]
    """Paths and flags."""
    scratch: Path
    out: Path
    heavy: Sequence[str] = ()
    """Files, each perhaps with `:` and the name of a kernel."""
    _peer_stopped_at: dict[str, int] = field(default_factory=dict)
    _taken: dict[tuple[str, int], list[Measurement]] = field(default_factory=dict)

    def check(
        self, *words: str, limit: float = _SUITE_SECONDS, command: Sequence[str] = (),
        cache: str | None = None,
    ) -> Measurement:  # fmt: skip
        """With an empty cache, unless `cache` names one that earlier calls have filled."""
        folder = self.scratch / cache if cache else tempfile.mkdtemp(dir=self.scratch)
        start = ["env", f"MAPSMT_CACHE={folder}", *(command or self.mapsmt)]
        return measure([[*start, "check", "--format", "json", *words]], limit)

    def suite(self, jobs: int) -> Measurement:
        """The kernels in one call, run once, as that takes minutes. It fills a cache of its own."""
        if ("jobs", jobs) not in self._taken:
            self._taken["jobs", jobs] = [self.suite_again(jobs)]
        return self._taken["jobs", jobs][0]

    def suite_again(self, jobs: int, command: Sequence[str] = ()) -> Measurement:
        print(f"measuring the kernels with --jobs {jobs}", file=sys.stderr)
        words = "--jobs", str(jobs), *self.kernel_flags, *self.kernels
        return self.check(*words, command=command, cache=f"cache-{jobs}-{len(command)}")

    def run_peer(self, *files: str) -> Measurement:
        """`PEER FILE | z3 -in` for each file in turn, as it takes only one."""
        parts = [measure([[*self.peer, file], [self.z3, "-in"]], self.limit) for file in files]
        return Measurement(
            sum(part.seconds for part in parts),
            max(part.megabytes for part in parts),
            "".join(part.output for part in parts),
            any(part.stopped for part in parts),
        )

    def family_file(self, name: str, size: int, racy: bool = False) -> str:
        path = self.scratch / f"{name}-{size}{'-racy' * racy}.proto"
        path.write_text(protocol(name, size, racy))
        return str(path)

    def family(self, name: str, size: int, always: bool = False) -> list[Measurement]:
        """Ours, then the peer's: if it was not stopped at a smaller size, or else `always`."""
        with_peer = self.peer and (always or size <= self._peer_stopped_at.get(name, size))
        if len(self._taken.get((name, size), ())) < 1 + bool(with_peer):
            print(f"measuring {name} {size}", file=sys.stderr)
            file = self.family_file(name, size)
            both = [lambda: self.check(file, limit=self.limit), lambda: self.run_peer(file)]
            self._taken[name, size] = side_by_side(both[: 1 + bool(with_peer)], self.runs)
        taken = self._taken[name, size]
        if with_peer and taken[1].stopped:
            self._peer_stopped_at[name] = size
        return taken


def verdicts(run: Measurement) -> list[tuple[str, str, str]]:
    """File, kernel and verdict, in the order of the report."""
    try:
        files = json.loads(run.output)["files"]
    except ValueError:
        return [("", "", "stopped" if run.stopped else "no report")]
    return [
        (file["path"], kernel["name"], kernel["verdict"])
        for file in files
        for kernel in file["kernels"] or [{"name": "", "verdict": "error"}] * bool(file["error"])
    ]


def tally(run: Measurement) -> str:
    counts = Counter(verdict for _, _, verdict in verdicts(run))
    if counts.total() == 1:
        return next(iter(counts))
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())
