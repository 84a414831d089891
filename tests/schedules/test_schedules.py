"""Copies, split barriers, flags and lanes. `make schedules` runs far more than these."""

import random

import pytest

from mapsmt.checking.listing import queries
from mapsmt.frontend import load
from mapsmt.solving import open_solver
from tests.schedules import flags, pipelines
from tests.schedules.judging import CASES, KINDS, OPTIONS, examined, mislabelled, outcome
from tests.schedules.language import Program, step


@pytest.fixture(scope="module")
def solver():
    with open_solver(OPTIONS) as opened:
        yield opened


@pytest.fixture
def kernel(tmp_path):
    def read(body, head=""):
        path = tmp_path / "k.cu"
        path.write_text(
            f"//--gridDim=2 --blockDim=1\n{head}\n__global__ void k(int *a) {{\n{body} }}"
        )
        return load(str(path), OPTIONS).programs[0]

    return read


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_each_kernel_gets_the_verdict_above_it(path, solver):
    assert not list(mislabelled(path, solver, long=False))


@pytest.mark.parametrize("kind", KINDS)
def test_no_verdict_is_against_the_schedules(kind, solver, tmp_path):
    outcomes = [outcome(kind, seed, solver, tmp_path) for seed in (9, 11, 13, 14, 17)]
    assert [each.source for each in outcomes if each.judgement == "wrong"] == []
    assert {"race-free", "racy"} <= {each.verdict for each in outcomes}


@pytest.mark.parametrize("notion", [pipelines, flags])
def test_the_search_finds_no_fault_in_what_is_right(notion):
    programs = [shape(random.Random(seed)) for shape in notion.SHAPES for seed in range(2)]
    assert not any(notion.faults(program, 2) for program in programs)


def test_the_search_finds_each_kind_of_fault():
    assert pipelines.faults(Program(1, (step("copy", 0), step("read", 0))), 0) == {"race"}
    assert pipelines.faults(Program(1, (step("wait", 0, 0),), counts=(1,)), 0) == {"hang"}
    gives = [step(*s, when="t == 0") for s in (("put", 0), ("block fence",), ("set", 0, 1))]
    takes = [step(*s, when="t == 1") for s in (("spin", 0, 1), ("fence",), ("get", 0))]
    assert not flags.faults(Program(2, (*gives, *takes)), 0)
    assert flags.faults(Program(2, (*gives, *takes), blocks=2), 0) == {"race"}


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("wgmma.fence.sync.aligned;", "`wgmma.fence.sync.aligned`"),
        ("fence.acq_rel.cluster;", "`fence.acq_rel.cluster`"),
        ("barrier.cluster.wait;", "a cluster"),
        ("ld.global.u32 [[;", "cannot be read"),
        ("cp.async.ca.shared.global;", "with these operands"),
    ],
)
def test_an_instruction_that_is_not_modelled_is_named_with_its_line(kernel, solver, text, named):
    (note,) = examined(kernel(f'asm volatile("{text}");'), solver).unknown
    assert named in note.message
    assert note.line == 4


@pytest.mark.parametrize(
    ("fence", "status"), [("__threadfence", "unsat"), ("__threadfence_block", "sat")]
)
def test_an_exported_query_holds_the_order_of_a_flag(kernel, solver, fence, status):
    program = kernel(
        f"if (blockIdx.x) {{ *a = 1; {fence}(); atomicExch(&flag, 1); }}"
        "else { while (!atomicAdd(&flag, 0)); __threadfence(); *a = 2; }",
        "__device__ int flag;",
    )
    (query,) = [each for each in queries(program) if each.array == "a"]
    assert solver.solve(query.formula, 10).status == status
