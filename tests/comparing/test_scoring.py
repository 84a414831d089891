import csv
import io

from mapsmt.comparing import rankings, tables
from mapsmt.comparing.journal import Limits
from mapsmt.comparing.scoring import score
from mapsmt.comparing.trials import Run, result_of
from mapsmt.processes.usage import Usage
from mapsmt.solving.outcome import Outcome


def run(benchmark, solver, result, seconds=1.0, **fields):
    answers = (result,) if result in ("sat", "unsat", "unknown") else ()
    defaults = {"digest": "", "logic": "QF_LIA", "repeat": 1, "expected": ("unknown",)}
    fields = defaults | {"answers": answers} | fields
    return Run(benchmark=benchmark, solver=solver, result=result, seconds=seconds, **fields)


def scored(*runs, clock="wall"):
    solvers = dict.fromkeys(sorted({each.solver for each in runs}), "")
    return score(runs, solvers, Limits(10, 100, clock))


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


def test_each_logic_is_ranked_by_errors_then_solved_then_time():
    bits = {"logic": "QF_BV", "expected": ("sat",)}
    runs = [
        run("1", "a", "sat", 1, cpu_seconds=4, peak_megabytes=30),
        run("1", "b", "sat", 2, cpu_seconds=2, peak_megabytes=20),
        run("1", "c", "unsupported"),
        *(run("2", name, "sat", **bits) for name in "ac"),
        run("2", "b", "timeout", 10, cpu_seconds=10, peak_megabytes=99, **bits),
        *(
            run("3", name, said, **bits)
            for name, said in zip("abc", ("unsat", "unknown", "sat"), strict=True)
        ),
    ]
    assert [" ".join(row) for row in rankings.by_logic(scored(*runs))[1:]] == [
        "c overall 1 0 2 3 2.00 0.00 0",
        "b overall 2 0 1 3 2.00 2.00 99",
        "a overall 3 1 2 3 2.00 4.00 30",
        "c QF_BV 1 0 2 2 2.00 0.00 0",
        "b QF_BV 2 0 0 2 0.00 0.00 99",
        "a QF_BV 3 1 1 2 1.00 0.00 0",
        "a QF_LIA 1 0 1 1 1.00 4.00 30",
        "b QF_LIA 2 0 1 1 2.00 2.00 20",
    ]
    by_cpu = scored(*runs, clock="cpu").divisions[1].scores
    assert [(each.solver, each.rank, each.par2) for each in by_cpu] == [("a", 2, 4), ("b", 1, 2)]


def test_a_solver_that_is_wrong_in_a_logic_has_no_say_in_its_disputes():
    comparison = scored(
        *(run("1", "a", "sat", expected=("sat",)), run("1", "b", "unsat", expected=("sat",))),
        *(run("2", "a", "sat"), run("2", "b", "unsat")),
        *(run("3", "a", "sat", logic="QF_BV"), run("3", "b", "unsat", logic="QF_BV")),
    )
    assert results(comparison) == [["sat", "wrong"], ["sat", "wrong"], ["disputed", "disputed"]]
    assert comparison.wrong_answers()[1][2] == "says unsat, but every sound solver says sat"


def test_scripts_with_many_queries_are_ranked_apart():
    many = {"answers": ("sat", "sat"), "expected": ("sat", "sat")}
    divisions = scored(run("1", "a", "sat", **many), run("2", "a", "sat")).divisions
    assert [each.name for each in divisions] == ["QF_LIA", "QF_LIA incremental"]


def test_a_solver_that_contradicts_itself_between_seeds_solves_nothing():
    comparison = scored(run("1", "a", "sat", seed=1), run("1", "a", "unsat", seed=2))
    assert [scores[0].solved for scores in comparison.seeds.values()] == [0, 0]
    assert tables.findings(comparison) == ["disagreement: 1: a says sat, a says unsat"]


def test_the_cpu_clock_limits_cpu_time_alone():
    waited = Outcome("answered", ("sat",), seconds=15, usage=Usage(cpu_seconds=9))
    threaded = Outcome("answered", ("sat",), seconds=6, usage=Usage(cpu_seconds=11))
    assert [result_of(each, 1, 10, "cpu")[0] for each in (waited, threaded)] == ["sat", "timeout"]
