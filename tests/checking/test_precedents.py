"""One instance's witness, tried on another."""

from dataclasses import replace

import pytest

import mapsmt
from mapsmt.checking.precedents import by_precedent
from mapsmt.core.kernel import Unmodelled
from mapsmt.core.options import Options
from mapsmt.core.signature import Signature

pytestmark = pytest.mark.usefixtures("in_process")
HEAD = "(T *a, int *flag, int n)"
STORE = "a[threadIdx.x * (n - 5)] = 1;"
FENCE = "__threadfence();"
OTHERS = {
    "same": STORE,
    "apart": "a[threadIdx.x] = 1;",
    "promised": f"{STORE} __requires(n != 5);",
    "locked": f"while (atomicCAS(flag, 0, 1)); {FENCE} {STORE} {FENCE} atomicExch(flag, 0);",
    "ordered": f"if (threadIdx.x) {STORE} __syncthreads(); if (!threadIdx.x) {STORE}",
}


@pytest.fixture(scope="module")
def kernels(tmp_path_factory):
    path = tmp_path_factory.mktemp("precedents") / "k.cu"
    lines = [f"typedef char T; __global__ void {n}{HEAD} {{ {b} }}" for n, b in OTHERS.items()]
    lines.append(f"__global__ void first(double *a, int n) {{ {STORE} }}")
    path.write_text("\n".join(lines))
    loaded = {kernel.name: kernel for kernel in mapsmt.load(path, block_dim=2, grid_dim=1)}
    return loaded, mapsmt.verify(loaded["first"]).races


def test_the_report_is_of_the_kernel_that_was_run(kernels, solver):
    loaded, races = kernels
    report = by_precedent(loaded["same"], Options(), races, solver)
    (race,) = report.races
    assert (report.name, report.verdict, report.complete) == ("same", "racy", False)
    assert (race.parameters, [access.line for access in race.accesses]) == ({"n": 5}, [1, 1])


@pytest.mark.parametrize("name", list(OTHERS)[1:])
def test_a_witness_proves_nothing_that_its_run_does_not(kernels, name, solver):
    loaded, races = kernels
    assert by_precedent(loaded[name], Options(), races, solver) is None


def test_nor_outside_the_level_that_is_checked(kernels, solver):
    loaded, races = kernels
    assert by_precedent(loaded["same"], Options(level="grid"), races, solver) is None


def test_nor_on_what_stands_for_an_instance_that_was_lost(kernels, solver):
    loaded, races = kernels
    lost = replace(loaded["same"], signature=Signature(), body=(Unmodelled("it was lost"),))
    assert by_precedent(lost, Options(), races, solver) is None
