import json

import pytest

SHIFT = "let x = A[tid] in\nsync;\nB[x] := x + N\n"


def test_the_history_is_by_phase_and_thread(project):
    project.write("k.bcu", SHIFT)
    assert project.mapsmt("run", "k.bcu", "-p", "N=10", "--input", "A=5,6") == 0
    assert project.out == (
        "k: 2 threads, with ntid = 2, N = 10\n\n"
        "phase 0, from the start\n  thread 0: rd A[0]\n  thread 1: rd A[1]\n\n"
        "phase 1, from the barrier at line 2\n"
        "  thread 0: wr B[5] = 15\n  thread 1: wr B[6] = 16\n\n"
        "no race in this run\n"
    )


def test_given_threads_race_on_given_inputs(project):
    project.write("k.bcu", SHIFT)
    words = ["--thread", "3", "--thread", "9", "--input", "A[3]=7", "--input", "A[9]=7"]
    assert project.mapsmt("run", "k.bcu", *words, "--format", "json") == 1
    history = json.loads(project.out)
    (race,) = history["races"]
    assert history["parameters"]["ntid"] == 10
    assert [(a["thread"], a["index"]) for a in race["accesses"]] == [
        ([3, 0, 0], [7]),
        ([9, 0, 0], [7]),
    ]


def test_faials_threads_are_their_locals(project):
    project.write("k.proto", "shared x; const local i, local j where distinct [i]; rw x[i + j];")
    assert project.mapsmt("run", "k.proto", "--block-dim", "3") == 0
    assert "thread 2: wr x[2]" in project.out
    assert project.mapsmt("run", "k.proto", "--thread", "4", "--thread", "1,j=3") == 1
    assert "race on `x[4]`" in project.out


def test_cuda_runs_by_element_and_block(project):
    project.write("k.cu", "__global__ void k(int *a) { a[threadIdx.x + 2] = blockIdx.x; }")
    launch = ["run", "k.cu", "--block-dim", "2", "--grid-dim", "2"]
    assert project.mapsmt(*launch) == 1
    assert "wr a[3] = 1" in project.out
    assert "race between blocks on `a[2]`" in project.out
    assert project.mapsmt(*launch, "--level", "block") == 0


def test_a_divergence_is_reported(project):
    project.write("k.map", "if (tid == 1) { sync }")
    assert project.mapsmt("run", "k.map") == 1
    assert "thread 1 waits here, and thread 0 does not" in project.out


def test_a_run_that_is_cut_short_is_not_called_clean(project):
    project.write("k.map", "while t (true) { wr[tid] }")
    assert project.mapsmt("run", "k.map", "--steps", "20") == 3
    assert "ran out of steps" in project.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "breaks the assumption `N > 0`"),
        ("-pN=1 --assume=N>1", "breaks the assumption `N>1`"),
        ("--input B=1", "`B`, which is no array"),
        ("--thread 4 --block-dim 4", "outside the launch"),
        ("--thread 1 --thread 1", "twice"),
        ("--thread 1,1", "no coordinate 2"),
        ("--thread x=1", "no `x`"),
        ("--thread=-1", "out of range"),
        ("--block-dim 100000", "at most 65536"),
        ("--launch 2", "past the last"),
    ],
)
def test_a_run_that_cannot_be_is_refused(project, flags, message):
    project.write("k.bcu", "A[0] := 1; assume N > 0")
    assert project.mapsmt("run", "k.bcu", *flags.split()) == 2
    assert message in project.err
