"""A comparison as one HTML page that loads nothing. Every user's string is escaped."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template

from mapsmt.comparing import plots, rankings, tables
from mapsmt.comparing.scoring import Comparison, Row

_SCATTER_KEY = (
    "<h2>Scatter plots</h2>\n<p>Above the diagonal, the first solver is quicker. Orange is sat, "
    "and blue the rest. A hollow dot is unsolved by one of the two, and lies at the limit.</p>\n"
)


def to_html(comparison: Comparison) -> str:
    heading, *scores, best = tables.summary(comparison)
    solvers = [score.solver for score in comparison.scores]
    versions = ", ".join(f"{score.solver} {score.version}".strip() for score in comparison.scores)
    machines = ", ".join(sorted({run.machine for run in comparison.runs if run.machine}))
    findings = "".join(f"<li>{escape(line)}</li>" for line in tables.findings(comparison))
    scatters = "".join(plots.scatters(comparison))
    penalty = 2 * comparison.limits.timeout
    return Template(files(__package__).joinpath("page.html").read_text("utf-8")).substitute(
        conditions=escape(f"{tables.conditions(comparison)}. {versions}. Timed on: {machines}."),
        summary=_table("summary", heading, map(_score_row, scores), _score_row(best)),
        rankings=_rankings(comparison),
        findings=f'<ul class="fault">{findings}</ul>'
        if findings
        else "<p>No wrong answers, and no disagreements.</p>",
        cactus=plots.cactus(comparison),
        scatters=scatters and _SCATTER_KEY + scatters,
        benchmarks=_table(
            "benchmarks",
            ["benchmark", "logic", *solvers],
            (_benchmark_row(row, penalty) for row in comparison.rows),
        ),
    )


def _rankings(comparison: Comparison) -> str:
    parts = [("logic", rankings.rule(comparison), rankings.by_logic(comparison))]
    if len(comparison.seeds) > 1:
        words = f"{rankings.movement(comparison)} {rankings.SEED_KEY}"
        parts.append(("seed", words, rankings.by_seed(comparison)))
    return "".join(
        f'<h2>By {name}</h2>\n<p>{escape(words)}</p>\n<div class="scroll">'
        f"{_table(f'by-{name}', heading, map(_score_row, rows))}</div>\n"
        for name, words, (heading, *rows) in parts
    )


def _table(name: str, heading: Sequence[str], rows: Iterable[str], foot: str = "") -> str:
    head = "".join(f'<th scope="col"><button>{escape(title)}</button></th>' for title in heading)
    body = "\n".join(rows)
    return (
        f'<table id="{name}">\n<thead><tr>{head}</tr></thead>\n<tbody>\n{body}\n</tbody>\n'
        f"<tfoot>{foot}</tfoot></table>"
    )


def _score_row(cells: Sequence[str]) -> str:
    """The first column holds names, even where one looks like a number."""
    keys = (f' data-key="{cell}"' if re.fullmatch(r"[\d.]+", cell) else "" for cell in cells[1:])
    pairs = zip(("", *keys), cells, strict=True)
    return f"<tr>{''.join(f'<td{key}>{escape(cell)}</td>' for key, cell in pairs)}</tr>"


def _benchmark_row(row: Row, penalty: float) -> str:
    quickest = min((cell.seconds for cell in row.cells.values() if cell.solved), default=None)
    cells = [f"<td>{escape(row.benchmark)}</td><td>{escape(row.logic)}</td>"]
    for cell in row.cells.values():
        if cell.solved:
            key, text = cell.seconds, f"{cell.result} {cell.seconds:.3f}"
            style = "best" if cell.seconds == quickest else ""
        else:
            key, text = penalty, cell.result
            style = "fault" if cell.result in ("wrong", "disputed") else "unsolved"
        tip = escape(cell.detail)
        cells.append(f'<td data-key="{key}" class="{style}" title="{tip}">{escape(text)}</td>')
    return f"<tr>{''.join(cells)}</tr>"
