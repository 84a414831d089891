import csv
import io

from mapsmt.comparing import tables
from mapsmt.comparing.journal import Limits
from mapsmt.comparing.scoring import score
from mapsmt.comparing.trials import Run, result_of
from mapsmt.solving.outcome import Outcome


def run(benchmark, solver, result, seconds=1.0, **fields):
    answers = (result,) if result in ("sat", "unsat", "unknown") else ()
    defaults = {"digest": "", "logic": "QF_LIA", "repeat": 1, "expected": ("unknown",)}
    fields = defaults | {"answers": answers} | fields
    return Run(benchmark=benchmark, solver=solver, result=result, seconds=seconds, **fields)


def scored(*runs):
    return score(runs, dict.fromkeys(sorted({each.solver for each in runs}), ""), Limits(10, 100))


def results(comparison):
    return [[cell.result for cell in row.cells.values()] for row in comparison.rows]


def test_the_summary_adds_up():
    comparison = scored(
        *(run("1", "a", "sat", 1), run("1", "b", "sat", 3)),
        *(run("2", "a", "timeout", 10), run("2", "b", "unsat", 2)),
        *(run("3", "a", "unsat", 4), run("3", "b", "memout")),
        *(run("4", "a", "unknown"), run("4", "b", "unsupported")),
        *(run("5", "a", "error"), run("5", "b", "unsat", 0.5)),
    )
    assert [" ".join(row) for row in tables.summary(comparison)] == [
        "solver solved sat unsat timeouts errors unknown unsupported wrong unique PAR-2",
        "b 3 1 2 0 1 0 1 0 2 45.50",
        "a 2 1 1 1 1 1 0 0 1 65.00",
        "virtual best 4 1 3 0 0 1 0 0 - 27.50",
    ]
    assert tables.findings(comparison) == []


def test_repeats_count_by_their_median_but_one_wrong_run_is_wrong():
    times = [run("1", "a", "sat", 5), run("1", "a", "timeout", 10), run("1", "a", "sat", 1)]
    assert scored(*times).times("a") == [5]
    flaky = [run("1", "a", each, expected=("sat",)) for each in ("sat", "sat", "unsat")]
    assert scored(*flaky).wrong_answers() == [("1", "a", "says unsat, but the file states sat")]


def test_a_disagreement_is_settled_only_by_evidence():
    comparison = scored(
        *(run("1", "a", "sat"), run("1", "b", "unsat")),
        *(run("2", "a", "sat", validated=True), run("2", "b", "unsat")),
        *(run("3", "a", "bad-model", answers=("sat",), detail="lied"), run("3", "b", "unsat")),
    )
    assert results(comparison) == [["disputed", "disputed"], ["sat", "wrong"], ["wrong", "unsat"]]
    assert [row.disagreement for row in comparison.rows] == ["a says sat, b says unsat"] * 3


def test_a_model_that_holds_outweighs_the_file():
    comparison = scored(run("1", "a", "sat", validated=True, expected=("unsat",)))
    assert results(comparison) == [["sat"]]
    assert "the file states unsat" in tables.findings(comparison)[0]


def test_a_late_or_partial_answer_solves_nothing():
    assert result_of(Outcome("answered", ("sat",), seconds=10.01), 1, 10)[0] == "timeout"
    assert result_of(Outcome("answered", ("sat",)), 2, 10)[0] == "error"
    assert result_of(Outcome("answered", ("sat", "unknown")), 2, 10)[0] == "unknown"


def test_a_name_stays_text_in_a_spreadsheet():
    table = tables.to_csv(scored(run('=SUM(1,"2")\n.smt2', "a", "sat")))
    assert next(csv.DictReader(io.StringIO(table)))["benchmark"] == '\'=SUM(1,"2")\n.smt2'
