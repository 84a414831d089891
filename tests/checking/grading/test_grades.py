"""The grades of `kernels.cu` are model-labelled, by the heading over each kernel."""

import random
import re
from pathlib import Path

import pytest

from mapsmt.checking import verify
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.frontend import load, narrow
from mapsmt.interpreter import Setup, run
from mapsmt.interpreter.setup import ThreadId, all_threads, parameter_values

pytestmark = pytest.mark.usefixtures("in_process")
PATH = Path(__file__).with_name("kernels.cu")
_, *SECTIONS = (re.findall(r"__global__ void (\w+)", s) for s in PATH.read_text().split("// ----"))
DEFECTS, SAME_VALUES, CONDITIONALS = SECTIONS
UNLESS = {
    "pitched_rows": {"pitch >= width"},
    "four_at_a_time": {"channels % 4 == 0"},
    "warp_a_row": {"blockDim.x % 32 == 0"},
    "permute": {"distinct(target)"},
    "scale_segments": {"sorted(start)"},
    "fields_of_a_record": {"fields >= 3"},
    "padded_rows": {"padded >= used"},
    "paint_box": {"left >= 0"},
    "halo_after_the_row": {"blockDim.x == 64"},
    "three_strides": {"s0 > 0", "s1 >= s0 * width", "s2 >= rows * s1"},
    "records_with_extras": {"extra >= 0"},
    "two_halves": {"pitch >= 8 * (size / 2)"},
    "first_lane_stores": {"blockDim.x == 32"},
}
FIRST = ThreadId((0, 0, 0), (0, 0, 0))
VALUES = [-3, 0, 1, 1, 2, 2, 2, 3, 3, 4, 5, 8, 12, 16, 16, 20, 32, 40, 64]


@pytest.fixture(scope="module")
def kernels():
    return {program.name: program for program in load(PATH).programs}


@pytest.mark.parametrize("name", DEFECTS)
def test_a_defect_is_given_no_milder_name(kernels, solver, name):
    report = verify(kernels[name], Options(), solver)
    assert (report.grade, report.unless, report.grading_complete) == ("defect", (), True)


@pytest.mark.parametrize("name", SAME_VALUES)
def test_a_race_that_changes_nothing_is_same_value(kernels, solver, name):
    report = verify(kernels[name], Options(), solver)
    assert (report.grade, report.unless) == ("same-value", ())


def runs(program, count):
    """Whole launches on random sizes and data that meet the program's assumptions."""
    chance, signature = random.Random(1), program.signature
    fixed = parameter_values(signature, Setup())
    for _ in range(20_000):
        values = dict(fixed)
        for each in signature.parameters:
            fitting = [n for n in VALUES if each.low <= n <= each.high]
            if "gridDim" in each.name:
                fitting = [n for n in fitting if n < 3]
            elif each.name == "blockDim.y":
                fitting = [n for n in fitting if n in (1, 16)]
            values[each.name] = chance.choice(fitting or [each.low])
        if run(program, Setup(parameters=values, threads=[FIRST], steps=1), Deadline(10)).broken:
            continue
        tables = {
            each.array: sorted(chance.choices(range(90), k=9))
            if each.order == "sorted"
            else chance.sample(range(800), 800)
            for each in signature.promises
        }
        inputs = {name: {(4 * i,): n for i, n in enumerate(ns)} for name, ns in tables.items()}
        setup = Setup(parameters=values, inputs=inputs, threads=all_threads(signature, values))
        yield run(program, setup, Deadline(60))
        if not (count := count - 1):
            return
    pytest.fail("too few inputs meet the assumptions")


@pytest.mark.parametrize("name", CONDITIONALS)
def test_no_run_that_meets_a_precondition_races(kernels, solver, name):
    report = verify(kernels[name], Options(), solver)
    assert report.grade == "conditional"
    assert set(report.unless) == UNLESS.get(name, set(report.unless))
    narrowed, _ = narrow(kernels[name], Options(assume=report.unless), launched=True)
    assert verify(narrowed, Options(), solver).verdict == "race-free"
    executions = list(runs(narrowed, 5))
    assert not [each.parameters for each in executions if any(each.races())]
    assert any(len({event.trace for event in each.events}) > 1 for each in executions)


def test_each_race_of_a_kernel_has_its_own_grade(kernels, solver):
    report = verify(kernels["defect_behind_pitch"], Options(), solver)
    grades = {race.array: (race.grade, race.unless) for race in report.races}
    assert grades == {"edge": ("defect", ()), "image": ("conditional", ("pitch >= width",))}


@pytest.mark.parametrize(
    "body",
    [
        "out[blockIdx.x * n + T] = T; if (blockIdx.x == 900) out[-1] = T;",
        "out[blockIdx.x * n + T] = T; if (n > 5000) out[-1] += 1;",
        "out[0] = 1; if (n == 77) out[0] = 2;",
        "out[0] = in[T] == 12345;",
        "out[in[G]] += 1;",
    ],
)
def test_a_fault_behind_a_milder_race_is_found(cuda, body):
    assert cuda(body, grid_dim=(1000,)).grade == "defect"


@pytest.mark.parametrize(
    "rest", ['asm volatile("spell;");', "if (n > 99 && T < 4) __syncthreads();"]
)
def test_no_precondition_is_offered_for_a_kernel_that_it_leaves_unproved(cuda, rest):
    report = cuda(f"out[blockIdx.x * n + T] = T; {rest}", grid_dim=(9,))
    assert (report.grade, report.unless) == ("latent", ())
    assert report.unknown or report.divergences


def test_a_witness_looks_like_a_real_run(kernels, solver):
    for name in ("reverse_without_barrier", "pitched_rows", "padded_rows"):
        (race,) = verify(kernels[name], Options(), solver).races
        assert all(value > 0 for value in race.parameters.values()), race.parameters
        assert race.parameters.get("blockDim.x", 32) % 16 == 0


def test_a_race_of_products_is_seen_to_change_a_value(cuda):
    report = cuda("((float *)out)[0] = x[T] * x[T + 64];", before="__device__ float x[128];")
    assert (report.grade, report.grading_complete) == ("defect", True)


def test_a_witness_has_more_blocks_rather_than_an_index_that_wraps(kernels, solver):
    for race in verify(kernels["scale_segments"], Options(), solver).races:
        assert all(0 <= value <= 1024 for value in race.inputs["start"].values())
