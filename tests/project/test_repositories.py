"""What a run over many files reports, and under which file."""

import json
import re
from pathlib import Path

import pytest
import yaml

from mapsmt.frontend.cxx.family import Cxx
from mapsmt.frontend.discovery import discover

pytestmark = pytest.mark.usefixtures("in_process")
OWN = "a[blockIdx.x * blockDim.x + threadIdx.x]"
FILL = f"template <class T, int N> __global__ void fill(T *a) {{ {OWN} = N; }}\n"
CLEAR = f"template <class T> __global__ void clear(T *a) {{ {OWN} = 0; }}\n"
RACY = "static __global__ void racy(int *a) { a[0] = threadIdx.x; }\n"
INCLUDE = '#include "k.h"\n'
SHIFT = "__global__ void shift(int *a, int n) { a[threadIdx.x * n] = 1; }\n"


def listing(project, *words):
    files = project.report(*words)["files"]
    return [(file["path"], k["name"], k["verdict"]) for file in files for k in file["kernels"]]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("__global__ void k();", True),
        ("void f() { k<<<1, 1>>>(); }", True),
        ("void f() { k << <1, 1 >> > (); }", True),
        ("void f() { cudaLaunchKernelEx(&c, k); }", True),
        ("char q = '\"'; __global__ void k(); char r = '\"';", True),
        ("int main() { return 1 << 2; }", False),
        ("// <<< __global__\n/* k<<<1, 1>>>() */", False),
        ('auto s = "__global__", t = R"(\n<<<)";', False),
        ('auto t = R"(\n__global__ void k() {})";', True),
        ("#ifndef __global__\n#define __global__\n#endif", False),
        ("friend S &operator<< <T>(S &, T);", False),
    ],
)
def test_cpp_is_found_only_where_its_code_speaks_of_kernels(project, text, found):
    project.write("k.map", "skip")
    for name in ("a.cpp", "b.cu.h", "c.inl"):
        project.write(name, text)
    assert len(discover(["."])) == 1 + 3 * found


def test_the_hook_takes_every_kind_of_cuda_file_and_passes_plain_ones(project):
    (hook,) = yaml.safe_load((Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text())
    assert all(re.search(hook["files"], f"k{s}") for s in Cxx.suffixes)
    project.write("plain.cpp", "this would not parse")
    project.write("k.hpp", RACY)
    assert listing(project, "--filter-files", "plain.cpp", "k.hpp") == [("k.hpp", "racy", "racy")]


def test_a_kernel_in_a_header_is_reported_once_where_it_is_used(project):
    project.write("k.h", FILL + CLEAR + RACY)
    project.write("a.cu", INCLUDE)
    launches = "racy<<<1, 2>>>(a); fill<int, 1><<<4, 32>>>(a); clear<<<1, 8>>>((float *)a);"
    project.write("b.cpp", INCLUDE + f"void b(int *a) {{ {launches} }}")
    launches = "racy<<<1, 2>>>(a); racy<<<1, 1>>>(a); fill<int, 2><<<4, 32>>>(a);"
    project.write("c.cu", INCLUDE + f"void c(int *a) {{ {launches} }}")
    expected = [
        ("b.cpp", "fill<int, 1>", "race-free"),
        ("b.cpp", "clear<float>", "race-free"),
        ("b.cpp", "racy", "racy"),
        ("c.cu", "fill<int, 2>", "race-free"),
        ("c.cu", "racy", "race-free"),
    ]
    assert listing(project, ".") == listing(project, ".", "--jobs", "3") == expected


def test_a_kernel_that_no_file_uses_is_still_reported_once(project):
    project.write("k.h", FILL + RACY)
    project.write("a.cu", INCLUDE)
    project.write("b.cu", INCLUDE)
    assert listing(project, ".") == [("a.cu", "fill<int, 64>", "unknown"), ("a.cu", "racy", "racy")]


def test_a_header_that_macros_make_differ_is_checked_each_way(project):
    project.write("k.h", "static __global__ void k(int *a) { a[threadIdx.x / SHARE] = 1; }\n")
    for name, share in (("a", 1), ("b", 2)):
        launch = f"void {name}(int *a) {{ k<<<1, 8>>>(a); }}"
        project.write(f"{name}.cu", f"#define SHARE {share}\n{INCLUDE}{launch}")
    assert listing(project, ".") == [("a.cu", "k", "race-free"), ("b.cu", "k", "racy")]


def test_a_baseline_holds_whichever_file_reports_a_shared_kernel(project):
    project.write("k.h", RACY)
    project.write("a.cu", INCLUDE)
    project.write("b.cu", INCLUDE)
    project.check(".", "--write-baseline", "known.json")
    assert len(json.loads((project.root / "known.json").read_text())["findings"]) == 1
    assert project.check("b.cu", "k.h", "--baseline", "known.json") == 0


def test_an_assumption_rules_out_the_launches_that_contradict_it(project):
    other = SHIFT.replace("shift", "other")
    launches = "shift<<<1, 8>>>(a, 0);\nshift<<<1, 8>>>(a, 2);\nother<<<1, 8>>>(a, 0);"
    project.write("k.cu", f"{SHIFT}{other}void f(int *a) {{\n{launches} }}")
    (file,) = project.report("k.cu", "--assume", "n > 0")["files"]
    shift, other = file["kernels"]
    assert (file["error"], shift["verdict"], shift["launch"]["line"]) == (None, "race-free", 5)
    assert "k.cu:4:1: this launch of `shift` cannot meet `n > 0`, and is ruled out" in project.err
    assert other["verdict"] == "unknown"
    assert "`n > 0` rules out every launch" in other["unknown"][0]["message"]


def test_an_assumption_that_no_launch_of_the_run_meets_is_an_error(project):
    project.write("k.cu", f"{SHIFT}{RACY}void f(int *a) {{ shift<<<1, 8>>>(a, 0); }}")
    assert project.check("k.cu", "--assume", "n > 0") == 2
    assert "contradict each other" in project.err


def test_a_vendored_library_is_not_reported_unless_it_is_named(project):
    project.write("third_party/cub-1.8/cub/cub.cuh", "")
    project.write("third_party/cub-1.8/test/sweep.cuh", RACY)
    project.write("k.cu", '#include "third_party/cub-1.8/test/sweep.cuh"\n' + CLEAR)
    assert listing(project, ".") == [("k.cu", "clear<int>", "race-free")]
    assert project.err.count("third_party/cub-1.8: the kernels of a vendored library") == 1
    assert project.check("third_party/cub-1.8") == 1


def test_a_baseline_that_names_only_the_includer_accepts_the_header_too(project):
    project.write("k.h", RACY)
    project.write("a.cu", INCLUDE)
    project.check("a.cu", "--write-baseline", "known.json")
    known = json.loads((project.root / "known.json").read_text())
    del known["findings"][0]["header"]
    project.write("known.json", json.dumps(known))
    assert project.check("k.h", "--baseline", "known.json") == 0
