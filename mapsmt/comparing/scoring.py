"""From runs to scores. An answer that is wrong, or that another contradicts, solves nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from mapsmt.comparing.journal import Limits
from mapsmt.comparing.trials import Run

VIRTUAL_BEST = "virtual best"
_SOLVED = ("sat", "unsat")


@dataclass(frozen=True, slots=True)
class Cell:
    """How one solver did on one benchmark."""

    result: str
    """The result of its median run; or `wrong` or `disputed`, if any of its runs is."""
    seconds: float
    detail: str = ""

    @property
    def solved(self) -> bool:
        return self.result in _SOLVED


@dataclass(frozen=True, slots=True)
class Row:
    benchmark: str
    logic: str
    cells: Mapping[str, Cell]
    disagreement: str = ""
    """Who said what, if one run said sat where another said unsat."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Score:
    solver: str
    version: str
    solved: int
    sat: int
    unsat: int
    timeouts: int
    errors: int
    """Crashes, nonsense, and running out of memory."""
    unknown: int
    unsupported: int
    wrong: int
    disputed: int
    unique: int
    par2: float
    """Seconds on what it solved, plus twice the time limit for each of the rest."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    limits: Limits
    repeats: int
    runs: tuple[Run, ...]
    rows: tuple[Row, ...]
    scores: tuple[Score, ...]
    virtual_best: Score

    def wrong_answers(self) -> list[tuple[str, str, str]]:
        """Benchmark, solver and cause."""
        return [
            (row.benchmark, solver, cell.detail)
            for row in self.rows
            for solver, cell in row.cells.items()
            if cell.result == "wrong"
        ]

    def disagreements(self) -> list[Row]:
        return [row for row in self.rows if row.disagreement]

    def times(self, solver: str) -> list[float | None]:
        """Seconds for each benchmark, or `None` where it is not solved."""
        cells = (_best(row) if solver == VIRTUAL_BEST else row.cells[solver] for row in self.rows)
        return [cell.seconds if cell.solved else None for cell in cells]


def score(runs: Iterable[Run], versions: Mapping[str, str], limits: Limits) -> Comparison:
    """`versions` lists the solvers, each of which has a run on every benchmark."""
    order = list(versions)
    ordered = sorted(runs, key=lambda run: (run.benchmark, order.index(run.solver), run.repeat))
    by_benchmark: dict[str, list[Run]] = {}
    for run in ordered:
        by_benchmark.setdefault(run.benchmark, []).append(run)
    rows = tuple(_row(each, order) for each in by_benchmark.values())
    solvers = [[name for name, cell in row.cells.items() if cell.solved] for row in rows]
    scores = tuple(
        replace(
            _score(name, [row.cells[name] for row in rows], limits),
            version=version,
            unique=solvers.count([name]),
        )
        for name, version in versions.items()
    )
    return Comparison(
        limits=limits,
        repeats=max((run.repeat for run in ordered), default=1),
        runs=tuple(ordered),
        rows=rows,
        scores=scores,
        virtual_best=_score(VIRTUAL_BEST, list(map(_best, rows)), limits),
    )


def _row(runs: Sequence[Run], solvers: Sequence[str]) -> Row:
    queries = len(runs[0].expected)
    # A model that holds settles the matter, whatever the file states.
    truth = ("sat",) if any(run.validated for run in runs) else runs[0].expected
    claimants = [run for run in runs if len(run.answers) == queries]
    contested = [
        query
        for query in range(queries)
        if {"sat", "unsat"} <= {run.answers[query] for run in claimants}
    ]
    open_queries = [query for query in contested if truth[query] == "unknown"]
    cells = {}
    for solver in solvers:
        own = [run for run in runs if run.solver == solver]
        own.sort(key=lambda run: (run.result not in _SOLVED, run.seconds))
        median = own[len(own) // 2]
        cell = Cell(median.result, median.seconds, median.detail)
        if fault := next(filter(None, (_fault(run, truth) for run in own)), ""):
            cell = Cell("wrong", median.seconds, fault)
        elif cell.solved and open_queries and _backed(claimants, open_queries):
            cell = Cell("disputed", median.seconds)
        cells[solver] = cell
    disagreement = ""
    if contested:
        query = contested[0]
        claims = dict.fromkeys(f"{run.solver} says {run.answers[query]}" for run in claimants)
        disagreement = ", ".join(claims) + _which(query, queries)
    elif runs[0].expected == ("unsat",) and truth == ("sat",):
        disagreement = "the file states unsat, but a model of it holds"
    return Row(runs[0].benchmark, runs[0].logic, cells, disagreement)


def _backed(runs: Sequence[Run], queries: Sequence[int]) -> bool:
    """Whether some `sat` stands: one whose model is false casts no doubt on an `unsat`."""
    return any(
        run.result != "bad-model" and run.answers[q] == "sat" for run in runs for q in queries
    )


def _fault(run: Run, truth: Sequence[str]) -> str:
    if run.result == "bad-model":
        return run.detail
    for query, answer in enumerate(run.answers[: len(truth)]):
        if {answer, truth[query]} == set(_SOLVED):
            evidence = "the file states" if truth == run.expected else "a model shows"
            return f"says {answer}{_which(query, len(truth))}, but {evidence} {truth[query]}"
    return ""


def _which(query: int, queries: int) -> str:
    return f" (query {query + 1})" if queries > 1 else ""


def _best(row: Row) -> Cell:
    """The quickest solution; failing that, the nearest that a solver came to one."""
    order = ("disputed", "timeout", "unknown", "memout", "error", "wrong", "unsupported")
    return min(
        row.cells.values(),
        key=lambda cell: (-1 if cell.solved else order.index(cell.result), cell.seconds),
    )


def _score(solver: str, cells: Sequence[Cell], limits: Limits) -> Score:
    counts = Counter(cell.result for cell in cells)
    return Score(
        solver=solver,
        version="",
        solved=counts["sat"] + counts["unsat"],
        sat=counts["sat"],
        unsat=counts["unsat"],
        timeouts=counts["timeout"],
        errors=counts["error"] + counts["memout"],
        unknown=counts["unknown"],
        unsupported=counts["unsupported"],
        wrong=counts["wrong"],
        disputed=counts["disputed"],
        unique=0,
        par2=round(sum(cell.seconds if cell.solved else 2 * limits.timeout for cell in cells), 6),
    )
