"""The rankings of a comparison as rows: by logic, and by the seed of the scrambling."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from mapsmt.comparing.scoring import Comparison, Score
from mapsmt.comparing.trials import Clock

SEED_KEY = "In brackets: benchmarks solved. Unsteady ones are solved under some seeds only."
_ORDER: dict[Clock, str] = {"wall": "wall time", "cpu": "CPU time"}


def rule(comparison: Comparison) -> str:
    times = _ORDER[comparison.limits.clock]
    return f"Ranked as in SMT-COMP: fewest wrong, most solved, then least {times} on those solved."


def by_logic(comparison: Comparison) -> list[list[str]]:
    """A heading, and the solvers from best to worst: overall, then in each logic."""
    rows = [["solver", "logic", "rank", "wrong", "solved", "of", "wall s", "CPU s", "peak MB"]]
    parts = [(each.name, each.benchmarks, each.scores) for each in comparison.divisions]
    if len(parts) > 1:
        parts.insert(0, ("overall", len(comparison.rows), comparison.scores))
    for name, total, scores in parts:
        for score in sorted(scores, key=lambda score: score.rank):
            counts = map(str, (score.rank, score.wrong, score.solved, total))
            cpu, peak = _figure(score.cpu_seconds, 2), _figure(score.peak_megabytes, 0)
            rows.append([score.solver, name, *counts, f"{score.seconds:.2f}", cpu, peak])
    return rows


def _figure(value: float | None, digits: int) -> str:
    return "-" if value is None else f"{value:.{digits}f}"


def by_seed(comparison: Comparison) -> list[list[str]]:
    """A heading, and each solver's overall rank and solved benchmarks under each seed."""
    seeds = ("unscrambled" if seed is None else f"seed {seed}" for seed in comparison.seeds)
    rows = [["solver", *seeds, "ranks", "solved", "unsteady"]]
    for scores in sorted(_across(comparison), key=lambda each: sum(score.rank for score in each)):
        ranks, solved = [score.rank for score in scores], [score.solved for score in scores]
        cells = (f"#{score.rank} ({score.solved})" for score in scores)
        unsteady = comparison.unsteady[scores[0].solver]
        rows.append([scores[0].solver, *cells, _range(ranks), _range(solved), str(unsteady)])
    return rows


def movement(comparison: Comparison) -> str:
    swaps = [
        f"{first[0].solver} and {second[0].solver}"
        for first, second in combinations(_across(comparison), 2)
        if {-1, 1}
        <= {(a.rank > b.rank) - (a.rank < b.rank) for a, b in zip(first, second, strict=True)}
    ]
    if swaps:
        return f"The ranking depends on the seed. These change places: {'; '.join(swaps)}."
    return "No two solvers change places between seeds."


def _across(comparison: Comparison) -> Iterator[tuple[Score, ...]]:
    return zip(*comparison.seeds.values(), strict=True)


def _range(values: Sequence[int]) -> str:
    return "-".join(map(str, sorted({min(values), max(values)})))
