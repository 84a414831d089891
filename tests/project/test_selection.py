"""No kernel in a folder, or behind a changed header, is passed over in silence."""

import json
import os

import pytest

from mapsmt.frontend.discovery import Survey, discover
from mapsmt.frontend.files.unsupported_languages import unsupported_in
from mapsmt.project.selection import select
from mapsmt.project.settings import Settings
from tests.reporting.test_formats import sarif

pytestmark = pytest.mark.usefixtures("in_process")
TRITON = "import triton\n@triton.jit\ndef add(a): pass\n"
KERNEL = "__global__ void k(int *a) { a[place()] = threadIdx.x; }\n"


def test_linked_folders_are_followed_once_and_never_round_in_circles(project, tmp_path_factory):
    outside = tmp_path_factory.mktemp("outside")
    (outside / "far.map").write_text("wr[0]")
    (outside / ".cache").mkdir()
    project.write("src/z/own.map", "wr[tid]")
    project.write("lib/near.map", "wr[tid]")
    links = {
        "a": "z",
        "lib": "../lib",
        "out": outside,
        "again": outside,
        "z/loop": "..",
        "up": "..",
    }
    for name, target in {**links, "hidden": outside / ".cache"}.items():
        os.symlink(target, f"src/{name}")
    survey = Survey()
    found = [each.path for each in discover(["src"], survey=survey)]
    assert found == ["src/z/own.map", "src/again/far.map", "src/lib/near.map"]
    assert [note.file for note in survey.notes] == ["src/hidden", "src/up"]
    assert project.check("src") == 1
    assert "src/up: the link to" in project.err
    project.write("mapsmt.toml", 'exclude = ["src/again"]')
    assert project.check("src") == 0


def test_the_hook_checks_the_files_that_include_a_changed_header(project):
    project.write("include/place.h", "__device__ inline int place() { return 0; }")
    project.write("include/all.h", '#include "place.h"')
    project.write("src/k.cu", f"#include <all.h>\n{KERNEL}")
    assert project.check("--filter-files", "--fail-on", "defect", "include/place.h") == 1
    project.write("src/alone.cuh", f'#define NAME "place.h"\n#include NAME\n{KERNEL}')
    project.write("src/host.cpp", '#include "all.h"')
    project.write("other/place.h", "")
    project.write("other/k.cu", f'#include "place.h"\n{KERNEL}')
    project.write("old/k.cu", f'#include "all.h"\n{KERNEL}')
    chosen = select(["include/place.h"], Settings(root=os.getcwd(), exclude=("old",)), True)
    assert [each.path for each in chosen.files] == ["src/alone.cuh", "src/k.cu"]


@pytest.mark.parametrize(
    ("name", "text", "counts"),
    [
        ("a.py", TRITON + "@triton.autotune(c)\n@triton.jit()\ndef b(): add(1)", {"Triton": 1}),
        (
            "a.py",
            "from triton import jit as j\n@j\ndef a(): pass\n@j\ndef b(): pass",
            {"Triton": 2},
        ),
        ("a.py", "from ours.compat import tl, triton\n@triton.jit\ndef a(): pass", {"Triton": 1}),
        ("a.py", f'"""{TRITON}"""\nimport numba\n@numba.jit\ndef a(): pass', {}),
        (
            "a.py",
            "from numba import (\n cuda)\n@cuda.jit(device=True)\ndef a(): pass\n@cuda.jit\ndef b(): a()",  # noqa: E501
            {"Numba": 1},
        ),
        ("a.py", "import warp as wp\n@wp.kernel\ndef a(): pass", {"Warp": 1}),
        ("a.py", "RawKernel(r'''extern \"C\" __global__\nvoid k() {}''')", {"strings": 1}),
        (
            "a.c",
            'char *s = "__kernel void a() {}\\n"\n"kernel void b(int i [[buffer(0)]]) {}";',
            {"strings": 2},
        ),
        ("a.cpp", 's = "extern \\"C\\" __global__ \\n\\\nvoid k() {}";', {"strings": 1}),
        ("a.cpp", "using namespace sycl; h.parallel_for<K>(r, f); q->single_task(f);", {"SYCL": 2}),
        ("a.hpp", "Kokkos::parallel_for(n, f); // Kokkos::parallel_scan(n, f);", {"Kokkos": 1}),
        ("a.cpp", "pool.parallel_for(n, f); tbb::parallel_for(0, n, f);", {}),
        ("a.c", "#pragma omp target teams\n#pragma omp parallel for", {"OpenMP offload": 1}),
        ("a.F90", "ATTRIBUTES(GLOBAL) subroutine k()", {"CUDA Fortran": 1}),
        ("a.metal", "[[kernel]] void a() {}\nkernel void b() {}", {"Metal": 2}),
    ],
)
def test_kernels_that_are_not_read_are_counted(project, name, text, counts):
    project.write(name, text)
    assert {each.language: each.count for each in unsupported_in([name, name])[0]} == counts


def test_every_summary_has_them_and_alone_they_do_not_pass(project):
    project.write("src/a.py", TRITON)
    project.write("src/b.cpp", "Kokkos::parallel_for(n, f); Kokkos::parallel_for(n, g);")
    project.write("src/old/c.py", TRITON)
    project.write("mapsmt.toml", 'exclude = ["old"]')
    for format in ("text", "html", "github", "sarif"):
        assert project.check("src", "--fail-on", "defect", "--format", format) == 3
        assert "2 in Kokkos, 1 in Triton" in project.out
    assert sarif(project.out)["properties"]["unsupported"] == {"Kokkos": 2, "Triton": 1}
    assert project.check("--filter-files", "src/b.cpp") == 0
    project.write("src/k.map", "wr[tid]")
    assert project.check("src", "--format", "json") == 0
    _, triton = json.loads(project.out)["unsupported"]
    assert (triton["count"], triton["kernels"][0]["file"], triton["kernels"][0]["line"]) == (
        1, "src/a.py", 2,
    )  # fmt: skip
