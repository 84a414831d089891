"""A comparison as rows: the summary that is printed, CSV and JSON."""

from __future__ import annotations

import csv
import dataclasses
import io
import json

from mapsmt import __version__
from mapsmt.comparing.scoring import Comparison

_COUNTS = (
    "solved", "sat", "unsat", "timeouts", "errors", "unknown", "unsupported", "wrong", "unique",
)  # fmt: skip
_COLUMNS = (
    "benchmark", "logic", "solver", "repeat", "result", "seconds", "expected", "answers",
    "validated", "machine", "detail", "cpu_seconds", "peak_megabytes", "seed",
)  # fmt: skip


def summary(comparison: Comparison) -> list[list[str]]:
    """A heading, a row for each solver from best to worst, and one for the virtual best."""
    ranked = sorted(comparison.scores, key=lambda score: score.rank)
    rows = [["solver", *_COUNTS, "PAR-2"]]
    for score in (*ranked, comparison.virtual_best):
        counts = (str(getattr(score, count)) for count in _COUNTS)
        rows.append([score.solver, *counts, f"{score.par2:.2f}"])
    rows[-1][-2] = "-"
    return rows


def conditions(comparison: Comparison) -> str:
    count, limits = len(comparison.rows), comparison.limits
    seeds = ", ".join("none" if seed is None else str(seed) for seed in comparison.seeds)
    each = comparison.repeats * len(comparison.seeds)
    return (
        f"{count} benchmark{'s' * (count != 1)}, {limits.timeout:g} s"
        + " of CPU time" * (limits.clock == "cpu")
        + f" and {limits.memory_limit} MB each"
        + f", scrambled by seed {seeds}" * (seeds not in ("", "none"))
        + f", median of {each} runs" * (each > 1)
    )


def findings(comparison: Comparison) -> list[str]:
    """A line for each wrong answer and each disagreement."""
    wrong = [f"wrong: {name}: {solver} {why}" for name, solver, why in comparison.wrong_answers()]
    rows = comparison.disagreements()
    return wrong + [f"disagreement: {row.benchmark}: {row.disagreement}" for row in rows]


def to_csv(comparison: Comparison) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    for run in comparison.runs:
        writer.writerow(_cell(getattr(run, column)) for column in _COLUMNS)
    return text.getvalue()


def _cell(value: object) -> str:
    text = " ".join(value) if isinstance(value, tuple) else str("" if value is None else value)
    if isinstance(value, int):
        return text
    # A spreadsheet would run a name that starts like a formula.
    return "'" * text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r", "\n")) + text


def to_json(comparison: Comparison) -> str:
    document = {
        "schema": 1,
        "mapsmt": __version__,
        **dataclasses.asdict(comparison.limits),
        "repeat": comparison.repeats,
        "benchmarks": len(comparison.rows),
        "solvers": [dataclasses.asdict(score) for score in comparison.scores],
        "virtual_best": dataclasses.asdict(comparison.virtual_best),
        "logics": [
            {
                "logic": division.logic,
                "incremental": division.incremental,
                "benchmarks": division.benchmarks,
                "solvers": [dataclasses.asdict(score) for score in division.scores],
            }
            for division in comparison.divisions
        ],
        "seeds": [
            {"seed": seed, "solvers": [dataclasses.asdict(score) for score in scores]}
            for seed, scores in comparison.seeds.items()
        ],
        "unsteady": comparison.unsteady,
        "wrong": [
            {"benchmark": benchmark, "solver": solver, "detail": detail}
            for benchmark, solver, detail in comparison.wrong_answers()
        ],
        "disagreements": [
            {"benchmark": row.benchmark, "detail": row.disagreement}
            for row in comparison.disagreements()
        ],
        "runs": [dataclasses.asdict(run) for run in comparison.runs],
    }
    return json.dumps(document, indent=2) + "\n"
