"""What one part of the benchmark found."""

from __future__ import annotations

from dataclasses import dataclass, field

from benchmarks.measuring import Measurement


@dataclass(slots=True)
class Table:
    title: str
    heading: tuple[str, ...]
    rows: list[tuple[str, ...]] = field(default_factory=list)
    missed: list[str] = field(default_factory=list)

    def add(self, *cells: str, met: bool) -> None:
        self.rows.append((*cells, "yes" if met else "no"))
        if not met:
            self.missed.append(f"{self.title}: {cells[0]}")

    def markdown(self) -> str:
        heading = (*self.heading, "Met")
        lines = [heading, ("---",) * len(heading), *self.rows]
        return f"## {self.title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def seconds(run: Measurement) -> str:
    return f"{run.seconds:.2f} s" + " (stopped)" * run.stopped


def megabytes(run: Measurement) -> str:
    return f"{run.megabytes:.0f} MB"
