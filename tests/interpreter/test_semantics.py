from mapsmt.frontend import parse
from mapsmt.interpreter import Ending, Setup, ThreadId, run


def executed(text, language="bcu", threads=2, parameters=(), **setup):
    given = {"ntid": threads, **dict(parameters)}
    return run(parse(text, language, "test"), Setup(parameters=given, **setup))


def test_the_history_of_the_papers_equation_1():
    execution = executed(
        "A[tid + 1] := 9 + tid; sync; A[0] := tid; if (tid = 1) { let x = A[0] in skip }"
    )
    history = [
        [
            [(e.mode.value, *e.indices, execution.value(e)) for e in events]
            for events in phase.events.values()
        ]
        for phase in execution.phases()
    ]
    assert history == [
        [[("write", 1, 9)], [("write", 2, 10)]],
        [[("write", 0, 0)], [("write", 0, 1), ("read", 0, None)]],
    ]
    assert {(a.mode.value, b.mode.value) for a, b in execution.races()} == {
        ("write", "write"),
        ("write", "read"),
        ("read", "write"),
    }


def test_a_thread_sees_its_own_writes_and_those_of_earlier_phases():  # LASTWRITE
    text = "A[tid] := 5 + tid; let own = A[tid] in let early = A[1 - tid] in sync;"
    text += "let late = A[1 - tid] in B[tid] := 100 * own + 10 * early + late"
    execution = executed(text, inputs={"A": {(0,): 1, (1,): 2}})
    assert [execution.final("B", (tid,)) for tid in range(2)] == [526, 615]


def test_division_truncates_and_a_zero_divisor_stops_the_thread():
    execution = executed("A[0] := -7 / 2; A[1] := -7 % 2; A[2] := 1 / tid", threads=1)
    assert (execution.final("A", (0,)), execution.final("A", (1,))) == (-3, -1)
    assert execution.traces[0].ending is Ending.BLOCKED


def test_a_loop_computes_its_bounds_once_and_may_be_empty():
    execution = executed("for i in 3..N { wr[i] }; for i in 1..9 step * 2 { rd[i] }", "map", 1)
    assert [event.indices[0] for event in execution.events] == [1, 2, 4, 8]


def test_the_same_barrier_in_another_turn_is_a_divergence():
    assert executed("for i in 0..2 { if (i == tid) { sync } }", "map").divergences
    assert not executed("for i in tid..tid + 2 { sync }", "map").divergences


def test_a_thread_that_returned_counts_as_arrived_only_at_later_barriers():
    assert not executed("for i in 0..3 { if (i > tid) { return }; sync }", "map").divergences
    assert executed(
        "for i in 0..3 { if (tid == 0) { sync }; if (i == 1) { return } }", "map"
    ).divergences


def test_barriers_do_not_order_blocks_and_shared_memory_is_a_blocks_own():
    text = (
        "param nb in 2..=2; blocks b < nb; shared S; wr S[tid]; wr G[2 * b + tid]; sync; rd G[tid]"
    )
    races = list(executed(text, "map").races())
    assert races and all(a.array.name == "G" and a.thread.block != b.thread.block for a, b in races)


def test_a_strict_run_of_two_threads_does_not_guess_what_a_third_wrote():
    text = "if (tid == 2) { B[0] := 1 }; sync; let x = B[0] in if (x == 0) { A[0] := 1 }"
    pair = [ThreadId((0,)), ThreadId((1,))]
    program = parse(text, "bcu", "test")
    setup = Setup(parameters={"ntid": 3}, threads=pair, strict=True, written=frozenset("AB"))
    execution = run(program, setup)
    assert {trace.ending for trace in execution.traces} == {Ending.STUCK}
    assert not list(execution.races())


def test_the_budget_ends_a_long_run():
    execution = executed("for i in 0..N { rd[i] }", "map", parameters={"N": 10**9}, steps=100)
    assert {trace.ending for trace in execution.traces} == {Ending.EXHAUSTED}


def test_a_shared_expression_is_evaluated_once():
    doubling = "".join(f"let ${n + 1} = ${n} + ${n} in " for n in range(1, 200))
    execution = executed(f"let $1 = tid + 1 in {doubling} wr[$200]", "map")
    assert [event.indices for event in execution.events] == [(2**199,), (2**200,)]
