"""What a report says beside its verdict."""

import pytest

from mapsmt.checking import queries, verify
from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.frontend import parse
from mapsmt.solving.answer import Answer


def sync_loops(depth):
    opening = "".join(f"for i{k} in 0..N {{ wr[tid + 1024 * i{k}]; sync; " for k in range(depth))
    return "assume tid < 1024; " + opening + "rd[tid] } " * depth


def test_a_witness_is_as_small_as_it_can_be(checked):
    (race,) = checked("assume N > 40;\nwr[tid];\nrd[tid + N]").races
    write, read = race.accesses
    assert (race.status, race.evidence) == ("proven", "replay")
    assert (write.mode, write.line, read.mode, read.line) == ("write", 2, "read", 3)
    assert write.index == read.index == (write.thread[0],)
    assert write.thread[0] - read.thread[0] == race.parameters["N"] < 1024


def test_a_witness_gives_the_input_that_triggers_the_race(checked):
    (race,) = checked("let x = B[tid] in if (x == 77 + tid) { A[0] := 1 }", "bcu").races
    assert race.inputs == {"B": {"0": 77, "1": 78}}


def test_there_is_one_finding_for_each_pair_of_lines(checked):
    report = checked("wr[tid]; wr[tid + 2];\nrd[tid + 1]; rd[tid + 3];\nrd B[0]")
    lines = [sorted(access.line for access in race.accesses) for race in report.races]
    assert lines == [[1, 1], [1, 2]] and report.complete


def test_the_search_says_when_it_stopped_early(checked):
    report = checked("wr[0];\nwr[0];\nwr[0]", max_findings=2)
    assert len(report.races) == 2 and not report.complete
    assert len(checked("wr[0];\nwr[0];\nwr[0]", max_findings=None).races) == 6


def test_typing_stands_in_for_a_run_that_is_too_long(checked):
    (race,) = checked("for i in 0..N { if (i == 1000000000) { wr[0] } }").races
    assert (race.status, race.evidence) == ("proven", "typing")


def test_typing_does_not_stand_in_for_an_access_that_is_not_exact(checked):
    text = "let x = B[0] in for i in 0..N { if (i == 1000000000) { A[x] := 1 } }"
    report = checked(text, "bcu", time_limit=4)
    assert report.verdict == "suspect"
    assert "the load of `B`" in report.races[0].abstracted[0].message


def test_a_divergence_names_the_barrier_and_both_threads(checked):
    (divergence,) = checked("skip;\nif (tid == 1) { sync }").divergences
    assert (divergence.status, divergence.line) == ("proven", 2)
    assert divergence.threads == ((1, 0, 0), (0, 0, 0))


def test_assumptions_are_listed(checked):
    listed = checked("assume N > 1; wr[tid / M]", allow_same_value=True).assumptions
    assert "N > 1" in listed
    assert any("divisor" in text for text in listed) and any(
        "same value" in text for text in listed
    )


@pytest.mark.parametrize(
    "assumptions",
    ["assume N * N == 2", "assume 2 * N == 2 * M + 1", "assume tid >= ntid", "assume N % 2 > 1"],
)
def test_assumptions_that_cannot_hold_prove_nothing(checked, assumptions):
    with pytest.raises(InputError, match="contradict"):
        checked(f"{assumptions}; wr[0]")


def test_an_assumption_on_memory_that_cannot_hold_proves_nothing(checked):
    with pytest.raises(InputError, match="contradict"):
        checked("let x = B[0] in assume x > 3; assume x < 2; A[0] := 1", "bcu")


class Silent:
    def supports(self, logic):
        return True

    def solve(self, formula, timeout):
        return Answer("unknown", reason="it said nothing")


class Liar(Silent):
    """Calls every formula satisfiable, with all symbols at zero."""

    def solve(self, formula, timeout):
        return Answer("sat", {})


def test_a_solver_that_gives_up_gives_unknown():
    report = verify(parse("wr[tid * tid]", "map", "p"), Options(), Silent())
    assert report.verdict == "unknown" and not report.complete
    assert report.unknown[0].line == 1 and "it said nothing" in report.unknown[0].message


def test_a_model_that_no_run_shows_proves_nothing():
    assert verify(parse("wr[tid * tid]", "map", "p"), Options(), Liar()).verdict != "racy"


def test_running_out_of_time_gives_unknown(checked):
    report = checked("wr[tid]", time_limit=0)
    assert report.verdict == "unknown" and "time limit" in report.unknown[0].message


def test_queries_number_in_proportion_to_the_depth_of_barrier_loops(checked):
    counts = [len(list(queries(parse(sync_loops(depth), "map", "p")))) for depth in (5, 10, 20)]
    assert counts == [6, 11, 21]
    assert checked(sync_loops(50)).verdict == "race-free"
    assert checked(sync_loops(12) + "wr[tid / 2]").verdict == "racy"


def test_a_query_grows_with_the_accesses_and_not_with_their_pairs():
    def size(count):
        text = "; ".join(f"wr[{k} * N + tid]" for k in range(count))
        (query,) = queries(parse(text, "map", "p"))
        return len(query.formula.nodes)

    assert size(200) < 11 * size(20)


@pytest.mark.parametrize(
    ("index", "status"), [("y * W + tid % W", "sat"), ("y * ntid + tid", "unsat")]
)
def test_listed_queries_have_the_status_of_the_verdict(solver, index, status):
    (query,) = queries(parse(f"for y in 0..H {{ wr[{index}] }}", "map", "p"))
    assert query.formula.logic == "QF_NIA"
    assert solver.solve(query.formula, 30).status == status


def test_many_accesses_are_taken_by_one_query(checked):
    text = ";\n".join(f"if (tid == {k}) {{ wr[N + {k}] }}" for k in range(150))
    assert checked(text).verdict == "race-free"
    assert checked(text + ";\nif (tid == 3) { rd[N + 77] }").races[0].accesses[0].line == 78
