"""The two usual pictures of a solver comparison."""

from __future__ import annotations

from itertools import combinations

from mapsmt.comparing.charts import Axis, Chart
from mapsmt.comparing.scoring import VIRTUAL_BEST, Comparison

_SHORTEST = 0.001
"""Times below this are noise, and are drawn at it."""
_MOST_FOR_ALL_PAIRS = 4


def cactus(comparison: Comparison) -> str:
    """For each solver, the time that its n-th quickest solution took."""
    solved = Axis("benchmarks solved", 0, max(len(comparison.rows), 1))
    chart = Chart("Time for each solved benchmark", solved, _seconds(comparison, "seconds"), 640)
    styles: dict[str, int | None] = {s.solver: n for n, s in enumerate(comparison.scores)}
    for solver, style in (styles | {VIRTUAL_BEST: None}).items():
        times = sorted(time for time in comparison.times(solver) if time is not None)
        chart.line(f"{solver} ({len(times)})", list(enumerate(times, 1)), style)
        if times and style is not None:
            chart.dot(len(times), times[-1], f"{solver} solved {len(times)}", style)
    return chart.svg()


def scatters(comparison: Comparison) -> list[str]:
    """One for each pair of solvers; among many, only the pairs with the best."""
    ranked = [score.solver for score in sorted(comparison.scores, key=lambda score: score.par2)]
    pairs = list(combinations(ranked, 2))
    if len(ranked) > _MOST_FOR_ALL_PAIRS:
        pairs = pairs[: len(ranked) - 1]
    return [_scatter(comparison, *pair) for pair in pairs]


def _scatter(comparison: Comparison, first: str, second: str) -> str:
    limit = comparison.limits.timeout
    x, y = (_seconds(comparison, f"{solver}, seconds") for solver in (first, second))
    chart = Chart(f"{first} and {second}", x, y)
    chart.line("", [(x.low, y.low), (limit, limit)], None)
    for row in comparison.rows:
        cells = [row.cells[first], row.cells[second]]
        if all(cell.result != "unsupported" for cell in cells):
            across, up = (cell.seconds if cell.solved else limit for cell in cells)
            results = ", ".join(f"{cell.result} in {cell.seconds:.3f} s" for cell in cells)
            is_sat = any(cell.result == "sat" for cell in row.cells.values())
            unsolved = not all(cell.solved for cell in cells)
            chart.dot(across, up, f"{row.benchmark}: {results}", int(is_sat), hollow=unsolved)
    return chart.svg()


def _seconds(comparison: Comparison, label: str) -> Axis:
    times = (max(time, _SHORTEST) for time in comparison.times(VIRTUAL_BEST) if time is not None)
    label = label.replace("seconds", "CPU seconds") if comparison.limits.clock == "cpu" else label
    return Axis.decades(label, [*times, comparison.limits.timeout])
