"""Our time over the peer's, on the same files with the same Z3."""

from __future__ import annotations

from benchmarks.contenders import Bench, tally, verdicts
from benchmarks.measuring import Measurement, side_by_side
from benchmarks.table import Table, seconds
from mapsmt.frontend.discovery import discover

_SUITE_GOAL = 0.4
_GOALS = {
    ("accesses", 500): 0.1,
    ("plain-loops", 50): 0.1,
    ("sync-loops", 14): 0.1,
    ("conditionals", 500): 0.2,
    ("barriers", 500): 1.5,
}


def beside_the_peer(bench: Bench) -> Table:
    table = Table("Beside the peer", ("Work", "Verdict", "mapsmt", "Peer", "Ratio", "Goal"))

    def add(work: str, ours: Measurement, theirs: Measurement, goal: float, right: bool) -> None:
        ratio = ours.seconds / theirs.seconds
        # A peer that printed no answer did not do the work, so its time says nothing.
        answered = theirs.stopped or "sat" in theirs.output
        peer = seconds(theirs) if answered else "no answer"
        met = right and answered and ratio <= goal
        table.add(work, tally(ours), seconds(ours), peer, f"{ratio:.3f}", f"{goal:g}", met=met)

    if files := [found.path for found in discover(bench.protocols, [".proto"])]:
        both = [lambda: bench.check(*files), lambda: bench.run_peer(*files)]
        ours, theirs = side_by_side(both, bench.runs)
        decided = all(each in ("race-free", "racy", "divergent") for *_, each in verdicts(ours))
        add(f"{len(files)} protocols, in one call", ours, theirs, _SUITE_GOAL, decided)
    for (name, size), goal in _GOALS.items():
        ours, theirs = bench.family(name, size, always=True)
        add(f"`{name}` {size}", ours, theirs, goal, tally(ours) == "race-free")
    return table
