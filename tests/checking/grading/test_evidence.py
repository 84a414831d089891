"""The grades of `callers.cu` and of `excuses/` are model-labelled."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from mapsmt.checking import verify
from mapsmt.core.options import Options
from mapsmt.core.report import Grade
from mapsmt.frontend import load

pytestmark = pytest.mark.usefixtures("in_process")
PATH = Path(__file__).with_name("callers.cu")
LABELS = re.findall(r"// ([\w-]+)(?:: (.*))?\n__global__ void (\w+)", PATH.read_text())


@pytest.fixture(scope="module")
def kernels():
    return {program.name: program for program in load(PATH).programs}


@pytest.mark.parametrize(("grade", "detail", "name"), LABELS, ids=[each[2] for each in LABELS])
def test_a_defect_takes_a_careful_caller(kernels, solver, grade, detail, name):
    report = verify(kernels[name], Options(), solver)
    assert report.grade == grade
    said = [text for race in report.races for text in (*race.needs, *race.unless)]
    assert not detail or any(detail in text for text in said), said
    assert all(bool(race.needs) == (race.grade == "latent") for race in report.races)


@pytest.mark.parametrize(
    ("name", "grade"),
    [
        ("grade_flag.cu", "defect"),
        ("grade_histogram.cu", "defect"),
        ("grade_launch_in_loop.cu", "defect"),
        ("grade_one_turn.cu", "defect"),
        ("grade_one_wave.hip", "defect"),
        ("grade_pending_copy.cu", "latent"),
        ("grade_tail.cu", "defect"),
        ("halo_mirror.cu", "latent"),
        ("staged_scatter_fixed.cu", "latent"),
        ("staged_scatter_racy.cu", "defect"),
    ],
)
def test_a_bug_is_not_excused(solver, name, grade):
    programs = load(PATH.with_name("excuses") / name).programs
    assert {verify(each, Options(), solver).grade for each in programs} == {grade}


def test_a_defect_is_found_behind_more_latent_races_than_are_listed(cuda):
    body = "out[T * n] = T;\nout[T * n + 1] = T;\n__syncthreads();\nsum += T;"
    report = cuda(body, before="__device__ int sum;", grid_dim=(1,), max_findings=1)
    assert {race.array for race in report.races if race.grade == "defect"} == {"sum"}


def test_the_witness_of_a_defect_has_no_size_of_zero(kernels, solver):
    for name in ("embedding_gradient", "split_sum", "scratch_without_barrier"):
        races = verify(kernels[name], Options(), solver).races
        shown = [race.parameters for race in races if race.grade == "defect"]
        assert shown
        assert all(value > 0 for each in shown for value in each.values()), shown


def test_another_instance_spares_the_search_for_preconditions(kernels, solver):
    kernel = kernels["concatenate"]
    first = verify(kernel, Options(), solver)
    again = verify(kernel, Options(), solver, earlier=first.races)
    assert (again.grade, again.unless) == (first.grade, first.unless)
    given_up = [replace(race, grade=Grade.LATENT, unless=()) for race in first.races]
    spared = verify(kernel, Options(), solver, earlier=given_up)
    assert spared.grade == "latent"
    assert spared.queries < again.queries < first.queries


def test_another_instance_excuses_no_defect(kernels, solver):
    kernel = kernels["split_sum"]
    races = verify(kernel, Options(), solver).races
    for grade, unless in ((Grade.LATENT, ()), (Grade.CONDITIONAL, ("ldc >= n",))):
        earlier = [replace(race, grade=grade, unless=unless) for race in races]
        assert verify(kernel, Options(), solver, earlier=earlier).grade == "defect"
