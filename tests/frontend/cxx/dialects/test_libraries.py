"""The stand-ins for the toolkit and for libraries take what the real ones take."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import mapsmt
from mapsmt.core.options import Options
from mapsmt.frontend.cxx.dialects import libraries
from mapsmt.frontend.cxx.loading import load
from mapsmt.frontend.cxx.syntax.prelude import FOLDER
from tests.frontend.cxx.cuda.inspecting import refusals, sizes

needs_nvcc = pytest.mark.skipif(not shutil.which("nvcc"), reason="nvcc is not installed")
KERNEL = "__global__ void k(int *a) { a[threadIdx.x] = 1; }\n"


def _programs(project, text):
    project.write("k.cu", text)
    unit = load("k.cu", Options())
    assert unit.warnings == ()
    return unit.programs


def _verdicts(project, text):
    project.write("k.cu", text)
    (report,) = mapsmt.check("k.cu", settings=False, jobs=1).files
    return {kernel.name: str(kernel.verdict) for kernel in report.kernels}


def test_what_projects_write_compiles_and_is_modelled(project):
    programs = _programs(project, (Path(__file__).parent / "host_libraries.cu").read_text())
    types = ("float", "double", "c10::Half", "c10::BFloat16")
    names = {"halves", "draws", "plain", *(f"numbers<{each}>" for each in types)}
    assert {kernel.name for kernel in programs} == names
    assert not any(map(refusals, programs))


@pytest.mark.parametrize("own", sorted(libraries.STANDS_FOR))
def test_each_stand_in_includes_what_it_needs(project, own):
    header = libraries.STANDS_FOR[own].split()[0].replace("*", "any.h")
    (kernel,) = _programs(project, f"#include <{header}>\n{KERNEL}")
    assert not refusals(kernel)


def test_a_dispatch_shows_a_race_that_one_type_alone_has(project):
    text = """#include <ATen/ATen.h>
    template <class T> __global__ void k(char *bytes) { *(T *)(bytes + 4 * threadIdx.x) = 1; }
    void run(at::Tensor t, char *bytes) {
      AT_DISPATCH_FLOATING_TYPES_AND_HALF(t.type(), "k", [&] { k<scalar_t><<<1, 8>>>(bytes); });
    }"""
    expected = {"k<float>": "race-free", "k<double>": "racy", "k<c10::Half>": "race-free"}
    assert _verdicts(project, text) == expected


def test_a_module_instantiates_what_it_binds(project):
    text = """#include <pybind11/pybind11.h>
    template <int N> __global__ void k(int *a) { a[threadIdx.x] = 1; }
    template <int N> void run(int *a) { k<N><<<1, N>>>(a); }
    PYBIND11_MODULE(ops, m) { m.def("run", &run<48>, pybind11::arg("a")); }"""
    (kernel,) = _programs(project, text)
    assert (kernel.name, sizes(kernel, "blockDim")) == ("k<48>", (48, 1, 1))


def test_a_fast_addition_of_halves_touches_the_neighbour(project):
    text = """#include <ATen/native/cuda/KernelUtils.cuh>
    template <class T> __global__ void k(T *x) {
      if (threadIdx.x) x[0] = x[2] = 1;
      else at::native::fastAtomicAdd(x, 1, 3, T(1), true);
    }
    void run(float *x, at::Half *y) { k<<<1, 2>>>(x); k<<<1, 2>>>(y); }"""
    assert _verdicts(project, text) == {"k<float>": "race-free", "k<c10::Half>": "racy"}


@needs_nvcc
def test_constants_have_the_values_of_the_installed_toolkit(project):
    """The installed one says each value, and the stand-ins must then compile that claim."""
    own = [Path(FOLDER, "mapsmt", name) for name in ("api.h", "runtime.h")]
    parts = ("arrays", "devices", "driver", "launches", "memory")
    own += [Path(FOLDER, "mapsmt", "toolkit", f"{part}.h") for part in parts]
    bodies = re.findall(r"enum \w* ?\{(.*?)\}", "".join(map(Path.read_text, own)), re.S)
    names = re.findall(r"\b(?:cuda|CU)\w+", "".join(bodies))
    names += ["CUDA_VERSION", "CUDART_VERSION", "CUB_VERSION", "THRUST_VERSION", "CCCL_VERSION"]
    head = "#include <cuda.h>\n#include <cub/version.cuh>\n#include <thrust/version.h>\n"
    project.write("real.cu", f"{head}__device__ int values[] = {{{', '.join(names)}}};\n")
    command = ["nvcc", "-ptx", "-o", "-", "real.cu"]
    ptx = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    data = bytes(map(int, re.search(r"values\[\d+\] = \{(.*?)\}", ptx)[1].split(",")))
    values = [int.from_bytes(data[4 * n :][:4], "little", signed=True) for n in range(len(names))]
    real = dict(zip(names, values, strict=True))
    if real["CUDART_VERSION"] != 13000:
        pytest.skip("the stand-ins follow CUDA 13.0")
    claims = "".join(f"static_assert({name} == {value});\n" for name, value in real.items())
    (kernel,) = _programs(
        project, f"{head}#include <cuda_runtime.h>\n__global__ void k() {{\n{claims}}}"
    )
    assert len(real) > 300
    assert not refusals(kernel)
