"""How time and memory grow with the size of a protocol."""

from __future__ import annotations

from collections.abc import Mapping

from benchmarks.contenders import Bench, tally
from benchmarks.families import FAMILIES
from benchmarks.measuring import Measurement
from benchmarks.table import Table, megabytes, seconds
from mapsmt.comparing.charts import Axis, Chart

_GOAL = 12
_NAMES = ("mapsmt", "peer")
_WIDTH, _HEIGHT = 240, 240

Series = Mapping[int, list[Measurement]]
"""By size: our measurement, and perhaps the peer's."""


def growth(bench: Bench) -> Table:
    heading = ("Family", "Sizes", "Verdict", "Time", "Factor", "Memory", "Factor", "Racy form")
    table = Table(f"Growth (goal: at most {_GOAL} times for ten times the size)", heading)
    curves = {}
    for name, family in FAMILIES.items():
        curves[name] = {size: bench.family(name, size) for size in family.sizes}
        first, last = family.sizes[0], family.sizes[-1]
        small, large = curves[name][first][0], curves[name][last][0]
        time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
        racy = bench.check(bench.family_file(name, last, racy=True), limit=bench.limit)
        found = ", ".join(dict.fromkeys(tally(each[0]) for each in curves[name].values()))
        table.add(
            f"`{name}`",
            f"{first} to {last}",
            found,
            f"{seconds(small)} to {seconds(large)}",
            f"{time:.1f}",
            f"{megabytes(small)} to {megabytes(large)}",
            f"{memory:.1f}",
            f"{tally(racy)} in {seconds(racy)}",
            met=(found, tally(racy)) == ("race-free", "racy") and max(time, memory) <= _GOAL,
        )
    (bench.out / "growth.svg").write_text(plot(curves))
    return table


def plot(curves: Mapping[str, Series]) -> str:
    """A column a family, with time above and memory below."""
    everything = [run for series in curves.values() for runs in series.values() for run in runs]
    panels, width = [], 0
    for row, quantity in enumerate(("seconds", "megabytes")):
        y = Axis.decades(quantity, (getattr(run, quantity) for run in everything))
        for column, (family, series) in enumerate(curves.items()):
            chart = Chart(family, Axis("size", 0, max(series)), y, _WIDTH, _HEIGHT)
            for style, name in enumerate(_NAMES):
                runs = {size: each[style] for size, each in series.items() if len(each) > style}
                points = [(size, getattr(run, quantity)) for size, run in runs.items()]
                chart.line(name if runs and column == len(curves) - 1 else "", points, style)
                for size, value in points:
                    tip = f"{name}, size {size}: {value:.2f} {quantity}"
                    chart.dot(size, value, tip, style, hollow=runs[size].stopped)
            panels.append(chart.svg(column * _WIDTH, row * _HEIGHT))
            width = max(width, column * _WIDTH + chart.size()[0])
    frame = f'width="{width}" height="{2 * _HEIGHT}" viewBox="0 0 {width} {2 * _HEIGHT}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>\n{"".join(panels)}</svg>\n'
