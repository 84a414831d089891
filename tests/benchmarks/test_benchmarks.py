"""The benchmark's own logic. Nothing here asserts how quick mapsmt is."""

import dataclasses
import sys
from xml.etree import ElementTree

import pytest

import mapsmt
from benchmarks import barrier_removal
from benchmarks.__main__ import main
from benchmarks.families import FAMILIES, protocol
from benchmarks.growth import plot
from benchmarks.measuring import Measurement, measure, side_by_side
from mapsmt.core.options import Options
from mapsmt.frontend import load
from mapsmt.solving import open_solver


def python(code):
    return [sys.executable, "-S", "-c", code]


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_is_race_free_and_its_racy_form_is_not(name, tmp_path):
    for racy, verdict in ((False, "race-free"), (True, "racy")):
        (tmp_path / "p.proto").write_text(protocol(name, 3, racy))
        assert mapsmt.check(tmp_path / "p.proto").files[0].kernels[0].verdict == verdict
    assert FAMILIES[name].sizes[-1] == 10 * FAMILIES[name].sizes[0]


def test_a_pipeline_is_joined_and_a_hung_one_counts_as_the_limit():
    assert measure([python("print(6)"), python("print(int(input()) * 7)")], 60).output == "42\n"
    hung = measure([python("import time; time.sleep(600)"), python("input()")], 0.1)
    assert (hung.seconds, hung.stopped) == (0.1, True)


def test_the_median_counts_and_a_stopped_contender_is_not_run_again():
    ours = iter([Measurement(seconds, 0) for seconds in (9, 1, 2)])
    theirs = iter([Measurement(60, 0, stopped=True)])
    assert [run.seconds for run in side_by_side([ours.__next__, theirs.__next__], 3)] == [2, 60]


def test_the_plot_has_a_dot_for_each_measurement():
    run = Measurement(1.5, 40)
    picture = ElementTree.fromstring(plot({"accesses": {100: [run, run], 1000: [run]}}))
    assert len(picture.findall(".//{*}circle")) == 2 * 3


def test_a_command_without_a_verdict_misses_its_goal(tmp_path, capsys):
    assert main(["--only", "start-up", "--runs", "1", "--mapsmt", "true", "--out", str(tmp_path)])
    assert "missed: Start-up: a small racy" in capsys.readouterr().err
    assert "| no |" in (tmp_path / "results.md").read_text()


def test_barrier_removal_sees_the_race_of_a_needed_barrier(tmp_path):
    path = tmp_path / "k.cu"
    path.write_text(
        "__global__ void k(int *out) { __shared__ int s[1024]; __syncthreads();\n"
        "s[threadIdx.x] = 1; __syncthreads(); out[threadIdx.x] = s[0]; }"
    )
    options = Options()
    (kernel,) = load(str(path), options).programs
    with open_solver(options) as solver:
        (_, _, idle), (needed, _, verdict) = barrier_removal.outcomes(kernel, options, solver)
        parameters = next(barrier_removal.launches(kernel, options, solver))
    assert (idle, verdict) == ("race-free, and no run races", "racy")
    mutant = dataclasses.replace(kernel, body=barrier_removal.without(kernel.body, needed))
    assert barrier_removal.shows_race(mutant, options, parameters)


def test_each_weaker_wait_for_a_copy_is_racy(tmp_path):
    path = tmp_path / "k.cu"
    path.write_text(
        "#include <cuda_pipeline.h>\n__global__ void k(int *out) { __shared__ int s;\n"
        "__pipeline_memcpy_async(&s, out, 4); __pipeline_commit(); __pipeline_wait_prior(0);\n"
        "out[1] = s; }"
    )
    options = Options(block_dim=(1,), grid_dim=(1,))
    (kernel,) = load(str(path), options).programs
    with open_solver(options) as solver:
        found = [outcome[1:] for outcome in barrier_removal.outcomes(kernel, options, solver)]
    assert found == [("no commit", "racy"), ("no wait", "racy"), ("a looser wait", "racy")]


def test_grading_is_timed_apart_from_the_rest(tmp_path):
    (tmp_path / "k.cu").write_text(
        "__global__ void k(int *a) { a[0] = threadIdx.x; } __global__ void idle() {}"
    )
    main(["--only", "grading", "--samples", str(tmp_path), "--out", str(tmp_path)])
    assert "\n| 2 | 1 | " in (tmp_path / "results.md").read_text()


def test_each_part_of_a_suite_reports_its_verdicts(tmp_path):
    (tmp_path / "k.map").write_text("wr[0]")
    ours = f"{sys.executable} -m mapsmt"
    words = ["--kernels", str(tmp_path / "k.map"), "--mapsmt", ours, "--release", ours]
    main(["--only", "release", "cache", "jobs", *words, "--out", str(tmp_path)])
    assert (tmp_path / "results.md").read_text().count("| racy |") == 7


def test_the_first_verdict_is_that_of_the_kernel_named(tmp_path):
    path = tmp_path / "k.cu"
    path.write_text(
        "__global__ void fine(int *out) {}\n"
        "__global__ void racy(int *out) { out[0] = threadIdx.x; }\n"
        "void run(int *out) { racy<<<1, 32>>>(out); }"
    )
    main(["--only", "first-verdict", "--heavy", f"{path}:racy", "--out", str(tmp_path)])
    assert "| k.cu | defect |" in (tmp_path / "results.md").read_text()
