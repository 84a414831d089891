import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

from tests.processes.watching import MARK, eventually, marked

SAFE = "wr[tid]"
RACY = "assume N > 4;\nwr[tid];\nrd[tid + N]\n"
UNKNOWN = 'wr[tid];\nunmodelled "a spell"'
BROKEN = "wr[tid];\nrd[tid +]\n"
HOST_ONLY = "int twice(int n) { return 2 * n; }\n"
CUDA = """__global__ void good(int *a) { a[blockIdx.x * blockDim.x + threadIdx.x] = 1; }
__global__ void bad(int *a, int n) { a[threadIdx.x / 2] = n; }
"""


@pytest.mark.parametrize(
    ("texts", "code"),
    [
        ([SAFE], 0),
        ([SAFE, UNKNOWN], 3),
        (["if (tid == 0) { sync }"], 1),
        ([UNKNOWN, RACY, SAFE], 1),
        ([RACY, BROKEN, UNKNOWN], 2),
        (["assume N > 3 && N < 2; wr[0]"], 2),
    ],
)
def test_the_exit_code(project, texts, code):
    for number, text in enumerate(texts):
        project.write(f"src/k{number}.map", text)
    assert project.check("src") == code


def test_the_text_shows_both_lines_both_threads_the_index_and_the_parameters(project):
    project.write("k.map", RACY)
    (race,) = project.kernels("k.map")[0]["races"]
    assert project.check("k.map") == 1
    assert project.out.startswith("error[defect]: read-write race on ")
    assert "= kernel: k at k.map:1\n" in project.out
    assert "2 | wr[tid];" in project.out
    assert "3 | rd[tid + N]" in project.out
    for access in race["accesses"]:
        assert f"^^ {access['mode']} by thread" in project.out
    assert f"`A[{race['accesses'][0]['index'][0]}]`" in project.out
    assert f"N = {race['parameters']['N']}" in project.out
    assert project.out.endswith("1 kernel in 1 file: 1 racy\n")
    assert "\x1b" not in project.out


def test_colour_is_ours_and_never_the_files(project):
    project.write("k.map", "wr[0] // \x1b[2J\n")
    project.check("k.map", "--color", "always")
    assert project.out.startswith("\x1b[1;31merror")
    assert "\x1b[2J" not in project.out


def test_a_syntax_error_has_a_caret_and_does_not_stop_the_others(project):
    project.write("a.map", BROKEN)
    project.write("b.map", SAFE)
    assert project.check("a.map", "gone.map", "b.map") == 2
    assert project.err.startswith(
        "error: expected an expression, found ']'\n --> a.map:2:9\n  |\n"
        "2 | rd[tid +]\n  |         ^\n"
    )
    assert "no such file" in project.err
    assert "1 race-free; 2 files with an error" in project.out
    first, _, last = project.report("a.map", "gone.map", "b.map")["files"]
    assert first["error"] == "a.map:2:9: expected an expression, found ']'"
    assert (last["error"], last["kernels"][0]["verdict"]) == (None, "race-free")


def test_json_is_printed_also_when_no_file_can_be_checked(project):
    project.write("k.map", SAFE)
    report = project.report("k.map", "--solver", "nonesuch")
    assert report["exit_code"] == 2
    assert "nonesuch" in report["files"][0]["error"]


def test_a_flag_must_fit_some_kernel_of_the_run(project):
    project.write("a.map", "wr[tid * N]")
    project.write("b.map", SAFE)
    assert project.check(".", "-p", "N=1") == 0
    assert project.check(".", "--assume", "N > 0") == 0
    assert project.verdicts(".", "--kernel", "b") == [("b", "race-free")]
    for flag in ("-pM=1", "--assume=M > 0", "--kernel=M"):
        assert project.check(".", flag) == 2
        assert "error: -" in project.err


def test_files_with_no_kernel_are_an_error_only_when_named_or_all_there_is(project):
    project.write("src/host.cu", HOST_ONLY)
    assert project.check("src") == 2
    assert project.check("--filter-files", "src/host.cu") == 0
    project.write("src/k.map", SAFE)
    assert project.check("src") == 0
    assert project.check("src/host.cu", "src/k.map") == 2


def test_a_header_that_does_not_compile_alone_is_a_warning_unless_it_has_a_kernel(project):
    project.write("k.map", SAFE)
    project.write("part.cuh", "DECLARE(int twice) { return 2 * }")
    assert project.check(".") == 0
    assert "warning: part.cuh:1" in project.err
    project.write("part.cuh", "__global__ void k(int *a) { a[0] = 1 }")
    assert project.check(".") == 2


def test_the_order_is_the_same_for_any_number_of_jobs(project):
    project.write("a.cu", CUDA)
    project.write("b.map", RACY)
    project.write("c.map", SAFE)
    expected = [("good", "race-free"), ("bad", "racy"), ("b", "racy"), ("c", "race-free")]
    assert project.verdicts(".") == project.verdicts(".", "--jobs", "3") == expected


def test_an_internal_error_costs_one_kernel_its_verdict(project, monkeypatch):
    from mapsmt import checking

    def verify(program, *rest, original=checking.verify):
        return 1 / 0 if program.name == "a" else original(program, *rest)

    monkeypatch.setattr(checking, "verify", verify)
    project.write("a.map", SAFE)
    project.write("b.map", SAFE)
    assert project.check(".") == 2
    assert "internal error" in project.out
    assert "1 unknown, 1 race-free" in project.out


def test_a_pass_that_never_looks_at_the_clock_is_stopped(project, monkeypatch):
    monkeypatch.setattr("mapsmt.checking.verify", lambda *_: any(False for _ in range(10**9)))
    monkeypatch.setattr("mapsmt.project.tasks.OVERRUN", 0)
    project.write("k.map", SAFE)
    assert project.check("k.map", "--time-limit", "0.01") == 3
    assert "time limit of 0.01 s ran out on the clock" in project.out


@pytest.fixture
def stalled(project, users_solvers):
    """A check of two files, whose solver has been asked and will never answer."""
    stall = "import pathlib, time; pathlib.Path('asked').touch(); time.sleep(600)"
    command = json.dumps([sys.executable, "-c", stall])
    users_solvers.write_text(f'default = ["stall"]\n[solvers.stall]\ncommand = {command}\n')
    project.write("a.map", "wr[tid * tid * N % 7]")
    project.write("b.map", "wr[tid * tid * N % 9]")
    words = [sys.executable, "-m", "mapsmt", "check", "--jobs", "2", "--timeout", "60", "."]
    with subprocess.Popen(
        words,
        env={**os.environ, MARK: str(project.root)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert eventually((project.root / "asked").exists)
            yield process
        finally:
            process.kill()


def test_ctrl_c_ends_the_run_and_every_worker(project, stalled):
    assert len(marked(project.root)) > 2
    stalled.send_signal(signal.SIGINT)
    _, errors = stalled.communicate(timeout=30)
    assert (stalled.returncode, errors.strip()) == (130, "mapsmt: interrupted")
    assert eventually(lambda: not marked(project.root))


def test_workers_that_die_are_an_error_and_leave_a_report(stalled):
    for worker in psutil.Process(stalled.pid).children():
        worker.kill()
    output, errors = stalled.communicate(timeout=30)
    assert stalled.returncode == 2
    assert errors.startswith("error: the check of `a` and of 1 more kernel failed: ")
    assert "SIGKILL" in output
    assert output.endswith("2 kernels in 2 files: 2 unknown\n")
