"""What failed, or was not decided, is never a pass."""

import json
import os
import subprocess
import sys

import pytest

import mapsmt
from mapsmt.execution import Failure
from mapsmt.frontend.instance_budget import Ration
from mapsmt.project import tasks
from mapsmt.project.values import FAIL_ON
from tests.reporting.test_formats import sarif
from tests.solving.configuring import configure, unruly

SAFE = "assume N > 0; wr[tid * N]"
FILL = "template <int N> __global__ void k(int *a) { a[threadIdx.x] = N; }\n"
TWO = FILL + "void f(int *a) { k<1><<<1, 8>>>(a); k<2><<<1, 8>>>(a); }"


@pytest.fixture
def dead(project):
    project.write("k.map", SAFE)
    project.write("no-query.map", "skip")
    return configure(project.root, dead=["false"], mute=unruly("nonsense"), slow=unruly("hang"))


@pytest.mark.parametrize("fail_on", FAIL_ON)
def test_a_dead_solver_is_an_error_whatever_fails_the_run(project, dead, fail_on):
    report = project.report(".", "--config", dead, "--solver", "dead", "--fail-on", fail_on)
    assert report["exit_code"] == 2
    assert report["error"] == "the check of `k` failed: dead exited with code 1"
    failures = [file["kernels"][0]["failures"] for file in report["files"]]
    assert failures == [["dead exited with code 1"], []]


def test_sarif_the_api_and_export_say_so_and_no_baseline_is_written(project, dead):
    words = "k.map", "--config", dead, "--solver", "mute"
    assert project.check(*words, "--format", "sarif", "--write-baseline", "known.json") == 2
    (invocation,) = sarif(project.out)["invocations"]
    assert (invocation["executionSuccessful"], invocation["exitCode"]) == (False, 2)
    assert [each["level"] for each in invocation["toolExecutionNotifications"]] == ["error"] * 2
    assert not os.path.exists("known.json")
    assert mapsmt.check("k.map", config=dead, solver="mute", fail_on="defect").exit_code == 2
    kernel = mapsmt.verify(mapsmt.parse(SAFE), config=dead, solver="mute")
    assert json.loads(mapsmt.render(kernel, "json"))["exit_code"] == 2
    assert project.mapsmt("export", *words) == 2


def test_a_cross_check_needs_every_solver_and_a_portfolio_only_one(project, dead):
    words = "k.map", "--config", dead, "--solver", "z3,dead"
    assert project.check(*words) == 0
    assert project.check(*words, "--cross-check", "--fail-on", "defect") == 2
    assert project.out.endswith("1 unknown\n")
    project.write("k.map", "wr[tid * N]")
    assert project.check(*words, "--cross-check") == 2
    assert project.out.endswith("1 racy\n")


def test_a_timeout_is_a_limit_and_no_failure(project, dead):
    words = "--config", dead, "--solver", "slow", "--timeout", "0.05", "--fail-on", "defect"
    report = project.report(".", *words)
    assert (report["exit_code"], report["error"], report["summary"]["unknown"]) == (0, None, 1)


def test_a_worker_that_dies_on_later_instances_is_an_error(project, inline, monkeypatch):
    def open_file(path, request, ration, original=tasks.open_file):
        killed = Failure("crash", "the worker died of SIGKILL")
        return killed if ration.only else original(path, request, Ration(each=1e-9))

    monkeypatch.setattr(tasks, "open_file", open_file)
    project.write("k.cu", TWO)
    assert project.check("k.cu", "--fail-on", "defect") == 2
    assert "1 unknown, 1 race-free" in project.out


@pytest.mark.parametrize(
    "place", ["mapsmt.frontend.cxx.lowering.entry._Pass.run", "mapsmt.project.run.triage"]
)
def test_an_exception_is_an_error_with_a_report(project, inline, monkeypatch, place):
    monkeypatch.setattr(place, lambda *_: 1 / 0)
    project.write("k.cu", TWO)
    report = project.report("k.cu", "--fail-on", "never")
    assert report["exit_code"] == 2
    assert "ZeroDivisionError" in report["error"]


def test_a_run_that_decides_nothing_does_not_pass(project, inline):
    project.write("k.cu", '#include "gone.h"\n__global__ void k(int *a) { a[place()] = 1; }')
    for words in (["k.cu"], ["--filter-files", "k.cu"]):
        assert project.check(*words, "--fail-on", "defect") == 3
        assert "no kernel was decided" in project.err
    assert project.check("k.cu", "--fail-on", "never") == 0
    project.write("safe.map", "wr[tid]")
    assert project.check(".", "--fail-on", "defect") == 0


@pytest.mark.parametrize(
    ("words", "redirection", "code"),
    [
        ("check k.map", ">&-", 2),
        ("solvers z3", ">&-", 2),
        ("check k.map", ">/dev/full", 2),
        ("infer k.map", ">/dev/full", 2),
        ("--version", ">/dev/full", 2),
        ("check gone.map", "2>/dev/full", 2),
        ("check k.map", "<&- 2>&-", 0),
    ],
)
def test_a_stream_that_takes_nothing_is_no_verdict(project, monkeypatch, words, redirection, code):
    if "full" in redirection and not os.path.exists("/dev/full"):
        pytest.skip("there is no /dev/full")
    project.write("k.map", SAFE)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    line = f'"$0" -m mapsmt {words} {redirection}'
    done = subprocess.run(["sh", "-c", line, sys.executable], capture_output=True, text=True)
    assert done.returncode == code
    assert "Traceback" not in done.stderr
    assert "Exception" not in done.stderr
