"""Whatever can change a verdict misses the cache. The tasks run in this process, to be counted."""

import json
from collections import Counter

import pytest

import mapsmt
from mapsmt.core.limits import out_of_time
from mapsmt.execution.inline import InlineExecutor
from mapsmt.project import loading, schedule, tasks
from mapsmt.solving.outcome import Outcome

KERNEL = """#include <step.h>
__global__ void k(int *a, int n) {
#if defined(FLAT) || __has_include("flat.h") || __CUDA_ARCH__ > 800
  n = 0;
#endif
  a[threadIdx.x * STEP * (n > 0)] = threadIdx.x;
}
void run(int *a) { k<<<1, 32>>>(a, 1); }
"""
FLAGS = ("k.cu", "-Inear", "-Ifar")


@pytest.fixture
def calls(project, monkeypatch):
    counts = Counter()

    def counting(module, name):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a: counts.update([name]) or function(*a))

    monkeypatch.setattr(schedule, "open_executor", lambda *_, **__: InlineExecutor())
    counting(loading, "load")
    counting(tasks, "_verify")
    project.write("k.cu", KERNEL)
    project.write("far/step.h", "#define STEP 1\n")
    project.write("near/other.h", "")
    return counts


def test_a_second_run_neither_parses_nor_solves(project, calls):
    first = project.report(*FLAGS, "-DFLAT")
    project.write("notes.txt", "an unrelated file")
    assert project.report(*FLAGS, "-DFLAT", "--jobs", "2") == first
    assert calls == {"load": 1, "_verify": 1}
    project.write("k.cu", KERNEL + "// a comment\n")
    assert project.report(*FLAGS, "-DFLAT") == first
    assert calls == {"load": 2, "_verify": 1}
    assert project.report(*FLAGS, "-DFLAT", "--no-cache") == first
    assert calls == {"load": 3, "_verify": 2}


DATABASE = json.dumps([{"directory": ".", "file": "k.cu", "command": "nvcc -DFLAT k.cu"}])


@pytest.mark.parametrize(
    "change",
    [
        ("far/step.h", "#define STEP 0\n"),
        ("near/step.h", "#define STEP 0\n"),
        ("near/flat.h", ""),
        ("k.cu", KERNEL.replace("(a, 1)", "(a, 0)")),
        ("mapsmt.toml", 'define = ["FLAT"]'),
        ("mapsmt.toml", "[kernels.k]\nparameters = { n = 0 }"),
        ("Makefile", "k: k.cu\n\tnvcc -DFLAT k.cu"),
        ("compile_commands.json", DATABASE),
        "-DFLAT",
        "--arch=90",
        "--grid-dim=2",
        "--block-dim=32,2",
    ],
    ids=str,
)
def test_what_changes_the_verdict_misses(project, calls, change):
    assert project.verdicts(*FLAGS) == [("k", "race-free")]
    if not isinstance(change, str):
        project.write(*change)
    flags = [change] if isinstance(change, str) else []
    assert project.verdicts(*FLAGS, *flags) == [("k", "racy")]


def test_a_header_that_a_macro_names_is_looked_for_each_time(project, calls):
    project.write("k.cu", "#define H(x) <x.h>\n" + KERNEL.replace("<step.h>", "H(step)"))
    assert project.verdicts(*FLAGS) == [("k", "race-free")]
    project.write("near/step.h", "#define STEP 0\n")
    assert project.verdicts(*FLAGS) == [("k", "racy")]


def test_another_solver_option_or_product_misses(project, calls, monkeypatch, users_solvers):
    project.write("k.map", "wr A[0]")
    project.check("k.map")
    project.check("k.map")
    project.check("k.map", "--solver", "cvc5")
    project.check("k.map", "--timeout", "5")
    users_solvers.write_text("[solvers.z3.options]\nrandom_seed = 7")
    project.check("k.map")
    monkeypatch.setattr("mapsmt.caching.store._product", lambda: b"the next version")
    project.check("k.map")
    assert calls["_verify"] == 5


def test_a_solver_that_failed_is_asked_again(project, calls, users_solvers):
    project.write("k.map", "wr A[0]")
    users_solvers.write_text('default = ["s"]\n[solvers.s]\ncommand = ["false"]')
    assert [project.check("k.map"), project.check("k.map")] == [2, 2]
    assert calls["_verify"] == 2


@pytest.mark.parametrize(
    "outcome",
    [
        Outcome("timeout", detail="timed out", work=10),
        Outcome("memout", detail="ran out of memory"),
        Outcome("answered", ("unknown",), detail="gave up, by a clock of its own"),
    ],
    ids=lambda outcome: outcome.ending,
)
def test_what_a_slow_moment_left_undecided_is_checked_again(project, calls, monkeypatch, outcome):
    project.write("k.map", "assume N > 0; wr A[tid * N]")
    with monkeypatch.context() as patch:
        patch.setattr("mapsmt.solving.portfolio.Portfolio._race", lambda *_: {"z3": outcome})
        assert project.check("k.map") == 3
    assert project.check("k.map") == project.check("k.map") == 0
    assert calls["_verify"] == 2


def test_a_lowering_that_the_clock_ended_is_made_again(project, calls, monkeypatch):
    def late(*_):
        raise out_of_time(1)

    with monkeypatch.context() as patch:
        patch.setattr("mapsmt.frontend.cxx.lowering.entry._Pass.run", late)
        assert project.verdicts(*FLAGS) == [("k", "unknown")]
    assert project.verdicts(*FLAGS) == [("k", "race-free")]


def test_what_the_count_of_work_left_undecided_is_kept(project, calls):
    project.write("k.map", "wr A[tid * N]")
    assert [project.check("k.map", "--time-limit", "1e-9") for _ in range(2)] == [3, 3]
    assert calls["_verify"] == 1


def test_the_api_and_export_keep_nothing_unless_asked(project, cache_folder):
    project.write("k.map", "wr A[0]")
    mapsmt.check("k.map")
    project.mapsmt("export", "k.map", "--out", "out")
    project.check("k.map", "--no-cache")
    assert not cache_folder.exists()
    assert mapsmt.check("k.map", cache=True) == mapsmt.check("k.map", cache=True)
    assert cache_folder.exists()
