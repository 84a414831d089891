import itertools
import os
import signal

import psutil
import pytest

from mapsmt.core.options import Options
from mapsmt.execution import Failure, open_executor, warm_solver
from tests.execution.tasks import act, meet, solve
from tests.processes.watching import MARK, eventually, marked


@pytest.fixture(params=[1, 2], ids=["inline", "pool"])
def executor(request):
    with open_executor(Options(jobs=request.param)) as executor:
        yield executor


@pytest.fixture
def pool():
    with open_executor(Options(jobs=2)) as executor:
        yield executor


def values(results):
    return [result.value for result in results]


def test_map_keeps_the_order_and_names_the_machine(executor):
    for _ in range(2):
        results = list(executor.map(act, range(50)))
        assert values(results) == [result.index for result in results] == list(range(50))
    assert {result.machine for result in results} == {os.uname().nodename}


def test_an_exception_fails_one_task(executor):
    before, failure, after = values(executor.map(act, [1, "raise", 2]))
    assert (before, after) == (1, 2)
    assert (failure.kind, failure.message) == ("exception", "ValueError: no such thing")
    assert "in act" in failure.traceback


def test_items_are_drawn_as_room_opens(executor):
    assert values(itertools.islice(executor.map(act, itertools.count()), 3)) == [0, 1, 2]


def test_tasks_can_be_added_as_results_arrive(executor):
    first = executor.submit(act, 20)
    result = executor.next_result()
    second = executor.submit(act, result.value + 1)
    last = executor.next_result()
    assert (result.index, last.index, last.value, executor.pending) == (first, second, 21, 0)


@pytest.mark.parametrize("isolate", [False, True])
def test_a_solver_stays_warm_and_ends_with_the_executor(isolate, monkeypatch, tmp_path):
    monkeypatch.setenv(MARK, str(tmp_path))
    with open_executor(Options(jobs=1), isolate=isolate) as executor:
        answers = set(values(executor.map(solve, [Options()] * 3)))
        assert [status for _, status in answers] == ["sat"]
        assert marked(tmp_path)
    assert not marked(tmp_path)


def test_no_solver_is_warm_outside_a_task():
    with pytest.raises(RuntimeError):
        warm_solver(Options())


def test_one_task_runs_in_this_process_unless_isolated():
    for isolate in (False, True):
        with open_executor(Options(jobs=2), tasks=1, isolate=isolate) as executor:
            assert (values(executor.map(act, ["pid"])) == [os.getpid()]) != isolate


def test_a_crash_or_an_overrun_fails_one_task(pool):
    results = values(pool.map(act, ["segfault", 1, "exit", 2, "unpicklable", lambda: 0, 3]))
    assert results[0] == Failure("crash", "the worker died of SIGSEGV")
    assert results[2] == Failure("crash", "the worker exited with code 7")
    assert results[4].kind == results[5].kind == "exception"
    assert [results[1], results[3], results[6]] == [1, 2, 3]
    assert values(pool.map(act, ["hang"], limit=0.1))[0].kind == "timeout"
    assert values(pool.map(act, range(4))) == [0, 1, 2, 3]


def test_results_can_come_as_they_arrive(pool, tmp_path):
    steps = [(tmp_path / "slow", tmp_path / "go"), (tmp_path / "quick", tmp_path / "slow")]
    results = pool.map(meet, steps, ordered=False)
    first = next(results)
    (tmp_path / "go").touch()
    assert [(each.index, each.value) for each in (first, *results)] == [(1, "quick"), (0, "slow")]


def test_tasks_run_in_the_callers_folder(pool, tmp_path, monkeypatch):
    list(pool.map(act, range(4)))
    monkeypatch.chdir(tmp_path)
    assert values(pool.map(act, ["folder"])) == [os.getcwd()]


def test_a_worker_killed_while_idle_costs_no_task():
    with open_executor(Options(jobs=1), isolate=True) as executor:
        [pid] = values(executor.map(act, ["pid"]))
        os.kill(pid, signal.SIGKILL)
        assert eventually(lambda: psutil.Process(pid).status() == psutil.STATUS_ZOMBIE)
        assert values(executor.map(act, [5])) == [5]


def test_a_worker_that_has_grown_large_is_replaced():
    with open_executor(Options(jobs=1), isolate=True) as executor:
        first, same, _, fresh, kept = values(
            executor.map(act, ["pid", "pid", "bloat", "pid", "pid"])
        )
    assert first == same != fresh == kept
