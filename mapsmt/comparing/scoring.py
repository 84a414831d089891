"""From runs to scores. An answer that is wrong, or that another contradicts, solves nothing.

Ranks follow SMT-COMP's single-query track, with each logic as a division: its parallel score by the
wall clock, and its sequential score by CPU time.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from mapsmt.comparing.journal import Limits
from mapsmt.comparing.trials import Clock, Run

VIRTUAL_BEST = "virtual best"
_SOLVED = ("sat", "unsat")
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


@dataclass(frozen=True, slots=True)
class Cell:
    """How one solver did on one benchmark."""

    result: str
    """The result of its median run; or `wrong` or `disputed`, if any of its runs is."""
    seconds: float
    """By the comparison's clock."""
    detail: str = ""
    run: Run | None = None
    """The median one."""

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
    incremental: bool = False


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
    rank: int = 0
    seconds: float = 0.0
    cpu_seconds: float | None = 0.0
    """Like `seconds`, on what it solved."""
    peak_megabytes: float | None = 0.0
    """The most, on any benchmark."""


@dataclass(frozen=True, slots=True)
class Division:
    """The benchmarks of one logic, and the solvers that take it."""

    logic: str
    incremental: bool
    benchmarks: int
    scores: tuple[Score, ...]

    @property
    def name(self) -> str:
        return self.logic + " incremental" * self.incremental


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    limits: Limits
    repeats: int
    runs: tuple[Run, ...]
    rows: tuple[Row, ...]
    scores: tuple[Score, ...]
    virtual_best: Score
    divisions: tuple[Division, ...] = ()
    seeds: Mapping[int | None, tuple[Score, ...]] = field(default_factory=dict)
    """The overall scores by each seed's runs alone. `None` stands for no scrambling."""
    unsteady: Mapping[str, int] = field(default_factory=dict)
    """For each solver, the benchmarks that it solves under some seeds and not under others."""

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
    ordered = sorted(
        runs,
        key=lambda run: (run.benchmark, order.index(run.solver), _seed_order(run.seed), run.repeat),
    )
    groups = _grouped(ordered, lambda run: run.benchmark).values()
    # A solver that is plainly wrong somewhere in a logic has no say in that logic's disputes.
    unsound: dict[str, set[str]] = {run.logic: set() for run in ordered}
    for group in groups:
        truth = _known(group)
        unsound[group[0].logic].update(run.solver for run in group if _fault(run, truth))

    def rows_of(seeds: Collection[int | None]) -> tuple[Row, ...]:
        return tuple(
            _row(each, order, unsound[each[0].logic], seeds, limits.clock) for each in groups
        )

    by_seed = {seed: rows_of([seed]) for seed in sorted({r.seed for r in ordered}, key=_seed_order)}
    rows = rows_of(by_seed)
    spellings = list(zip(*by_seed.values(), strict=True))
    return Comparison(
        limits=limits,
        repeats=max((run.repeat for run in ordered), default=1),
        runs=tuple(ordered),
        rows=rows,
        scores=_scores(rows, versions, limits),
        virtual_best=_score(VIRTUAL_BEST, list(map(_best, rows)), limits),
        divisions=tuple(_divisions(rows, versions, limits)),
        seeds={seed: _scores(each, versions, limits) for seed, each in by_seed.items()},
        unsteady={
            name: sum(len({row.cells[name].solved for row in each}) > 1 for each in spellings)
            for name in order
        },
    )


def _seed_order(seed: int | None) -> tuple[bool, int]:
    return seed is not None, seed or 0


def _grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def _divisions(
    rows: Sequence[Row], versions: Mapping[str, str], limits: Limits
) -> Iterator[Division]:
    groups = _grouped(rows, lambda row: (row.incremental, row.logic))
    for (incremental, logic), part in sorted(groups.items()):
        cells = part[0].cells
        entrants = {name: versions[name] for name in cells if cells[name].result != "unsupported"}
        yield Division(logic, incremental, len(part), _scores(part, entrants, limits))


def _scores(rows: Sequence[Row], versions: Mapping[str, str], limits: Limits) -> tuple[Score, ...]:
    def standing(score: Score) -> tuple[float, ...]:
        wall = score.seconds if limits.clock == "wall" else 0.0
        return score.wrong, -score.solved, wall, score.cpu_seconds or 0.0

    solvers = [[name for name, cell in row.cells.items() if cell.solved] for row in rows]
    scores = [_score(name, [row.cells[name] for row in rows], limits) for name in versions]
    return tuple(
        replace(
            score,
            version=versions[score.solver],
            unique=solvers.count([score.solver]),
            rank=1 + sum(standing(other) < standing(score) for other in scores),
        )
        for score in scores
    )


def _known(runs: Sequence[Run]) -> tuple[str, ...]:
    """A model that holds settles the matter, whatever the file states."""
    return ("sat",) if any(run.validated for run in runs) else runs[0].expected


def _row(
    runs: Sequence[Run],
    solvers: Sequence[str],
    unsound: Collection[str],
    seeds: Collection[int | None],
    clock: Clock,
) -> Row:
    """The cells are those of the runs under `seeds`, but every run is evidence."""
    queries = len(runs[0].expected)
    known = _known(runs)
    claimants = [run for run in runs if len(run.answers) == queries]
    contested = [
        query
        for query in range(queries)
        if {"sat", "unsat"} <= {run.answers[query] for run in claimants}
    ]
    truth = list(known)
    for query in contested:
        trusted = {run.answers[query] for run in claimants if run.solver not in unsound} - {
            "unknown"
        }
        if known[query] == "unknown" and len(trusted) == 1:
            truth[query] = trusted.pop()
    open_queries = [query for query in contested if truth[query] == "unknown"]
    cells = {}
    for solver in solvers:
        own = [run for run in runs if run.solver == solver and run.seed in seeds]
        own.sort(key=lambda run: (run.result not in _SOLVED, run.time(clock)))
        median = own[len(own) // 2]
        cell = Cell(median.result, median.time(clock), median.detail, median)
        if fault := next(filter(None, (_fault(run, known, truth) for run in own)), ""):
            cell = replace(cell, result="wrong", detail=fault)
        elif cell.solved and open_queries and _backed(claimants, open_queries):
            cell = replace(cell, result="disputed", detail="")
        cells[solver] = cell
    disagreement = ""
    if contested:
        query = contested[0]
        claims = dict.fromkeys(f"{run.solver} says {run.answers[query]}" for run in claimants)
        disagreement = ", ".join(claims) + _which(query, queries)
    elif runs[0].expected == ("unsat",) and known == ("sat",):
        disagreement = "the file states unsat, but a model of it holds"
    return Row(runs[0].benchmark, runs[0].logic, cells, disagreement, incremental=queries > 1)


def _backed(runs: Sequence[Run], queries: Sequence[int]) -> bool:
    """Whether some `sat` stands: one whose model is false casts no doubt on an `unsat`."""
    return any(
        run.result != "bad-model" and run.answers[q] == "sat" for run in runs for q in queries
    )


def _fault(run: Run, known: Sequence[str], agreed: Sequence[str] = ()) -> str:
    """`agreed` is `known`, with what the sound solvers agree on."""
    if run.result == "bad-model":
        return run.detail
    for query, (answer, truth) in enumerate(zip(run.answers, agreed or known, strict=False)):
        if {answer, truth} == set(_SOLVED):
            evidence = "the file states" if known == run.expected else "a model shows"
            evidence = evidence if known[query] == truth else "every sound solver says"
            under = "" if run.seed is None else f" under seed {run.seed}"
            return f"says {answer}{_which(query, len(known))}{under}, but {evidence} {truth}"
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
    solved = [cell.run for cell in cells if cell.solved and cell.run]
    cpu = [run.cpu_seconds for run in solved]
    peaks = [cell.run.peak_megabytes for cell in cells if cell.run]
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
        seconds=round(sum((run.seconds for run in solved), 0.0), 6),
        cpu_seconds=None if None in cpu else round(sum(filter(None, cpu), 0.0), 6),
        peak_megabytes=None if None in peaks else max(filter(None, peaks), default=0.0),
    )
