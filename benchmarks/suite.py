"""A suite of kernels in one call: on more jobs, beside an earlier release, and from the cache."""

from __future__ import annotations

from benchmarks.contenders import Bench, tally, verdicts
from benchmarks.measuring import Measurement
from benchmarks.table import Table, megabytes, seconds

_WORKER_MEGABYTES = 1024
_SPEED_UP_GOALS = {1: 1.0, 2: 1.6, 6: 1.0}
_RELEASE_GOAL = 0.4
_CACHE_GOAL = 0.1


def _is_reported(run: Measurement) -> bool:
    return all(path for path, _, _ in verdicts(run))


def more_jobs(bench: Bench) -> Table:
    heading = ("Jobs", "Verdicts", "Time", "Largest process", "Speed-up", "Goal", "Same verdicts")
    table = Table("More jobs (each process under 1 GB)", heading)
    for jobs, goal in _SPEED_UP_GOALS.items():
        alone, run = bench.suite(1), bench.suite(jobs)
        speed_up, same = alone.seconds / run.seconds, verdicts(run) == verdicts(alone)
        met = _is_reported(run) and same and speed_up >= goal and run.megabytes < _WORKER_MEGABYTES
        cells = (str(jobs), tally(run), seconds(run), megabytes(run), f"{speed_up:.2f}")
        table.add(*cells, f"{goal:g}", "yes" if same else "no", met=met)
    return table


def beside_the_release(bench: Bench) -> Table:
    theirs, ours = bench.suite_again(2, bench.release), bench.suite(2)
    return _beside("Beside the release", ours, theirs, _RELEASE_GOAL, _is_reported(theirs))


def from_the_cache(bench: Bench) -> Table:
    first, second = bench.suite(2), bench.suite_again(2)
    same = verdicts(first) == verdicts(second)
    return _beside("From the cache, beside the first run", second, first, _CACHE_GOAL, same)


def _beside(title: str, ours: Measurement, theirs: Measurement, goal: float, right: bool) -> Table:
    table = Table(title, ("Verdicts", "Time", "Its verdicts", "Its time", "Ratio", "Goal"))
    ratio = ours.seconds / theirs.seconds
    cells = (tally(ours), seconds(ours), tally(theirs), seconds(theirs), f"{ratio:.2f}")
    table.add(*cells, f"{goal:g}", met=right and _is_reported(ours) and ratio <= goal)
    return table
