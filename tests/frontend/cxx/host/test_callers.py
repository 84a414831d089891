"""Callers and launches in other files."""

import pytest

from tests.frontend.cxx.host.test_buffers import FREE, worst

pytestmark = pytest.mark.usefixtures("in_process")
ROWS = """__global__ void rows(float *out, int width, int pitch) {
  if (threadIdx.x < width) out[blockIdx.x * pitch + threadIdx.x] = blockIdx.x;
}
"""
LAUNCHER = ROWS + "void fill(float *out, int w, int p) { rows<<<4, 128>>>(out, w, p); }\n"
DECLARED = "void fill(float *, int, int);\n"
ALL = "`fill` has no callers but those in this repository"


def calling(pitch):
    return f"{DECLARED}void use(float *out) {{\n  fill(out, 100, {pitch});\n}}\n"


@pytest.fixture
def library(project):
    project.write("Makefile", "")
    project.write("src/rows.cu", LAUNCHER)
    project.write("src/rows.h", DECLARED)
    return project


def test_a_verdict_that_rests_on_all_callers_says_so(library):
    assert worst(library, ".") != FREE
    library.write("src/use.cpp", calling(128))
    (kernel,) = library.kernels(".")
    assert kernel["verdict"] == FREE
    assert {ALL, "as called at src/use.cpp:3"} <= set(kernel["assumptions"])


def test_an_odd_caller_makes_a_defect_and_is_shown(library):
    library.write("src/good.cpp", calling(128))
    library.write("src/bad.c", calling(64).replace("use", "misuse"))
    assert library.check("src/rows.cu", "--fail-on", "defect") == 1
    assert "the call at src/bad.c:3 leads to this launch" in library.out
    assert library.mapsmt("reproduce", "src/rows.cu", "--out", "made") == 0
    assert list((library.root / "made").glob("*.cu"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("bind.py", "lib.fill(out, width, pitch)"),
        ("src/table.cpp", DECLARED + "auto *entry = fill;"),
        ("src/other.cpp", DECLARED + "void f(float *o) {\n#ifdef OLD\n fill(o, 9, 1);\n#endif\n}"),
        ("src/other.cpp", DECLARED + "void f(float *o, int w, int p) { fill(o, w, p); }"),
        ("src/other.cpp", DECLARED + "void f(float *o) { Absent a; a.each<int>(fill); }"),
        ("src/other.h", DECLARED + "#define FILL(o) fill(o, 9, 1)"),
    ],
)
def test_a_use_that_is_not_followed_keeps_the_function_open(library, name, text):
    library.write("src/use.cpp", calling(128))
    library.write(name, text)
    assert worst(library, "src/rows.cu") != FREE


def test_tests_alone_do_not_stand_for_all_callers(library):
    library.write("tests/use.cpp", calling(128))
    assert worst(library, ".") != FREE
    library.write("tests/use.cpp", calling(64))
    assert worst(library, ".") == "defect"


def test_a_caller_of_a_nearer_namesake_does_not_count(library):
    library.write("other/fill.cpp", "void fill(float *, int, int) {}")
    library.write("other/use.cpp", calling(64))
    assert worst(library, "src/rows.cu") not in (FREE, "defect")


@pytest.mark.parametrize(("pitch", "wanted"), [(128, FREE), (64, "defect")])
def test_a_kernel_may_be_launched_from_another_file(project, pitch, wanted):
    project.write("rows.cu", ROWS)
    launch = f"int main() {{ float *o; cudaMalloc(&o, 4096); rows<<<4, 128>>>(o, 100, {pitch}); }}"
    project.write("main.cu", f"__global__ void rows(float *, int, int);\n{launch}")
    assert worst(project, "rows.cu") == wanted


def test_an_explicit_instance_and_an_overload_get_their_own_callers(project):
    launcher = """template <class T> void fill(T *o, int p) { rows<<<4, 128>>>(o, 100, p); }
    template void fill<float>(float *, int);
    void clear(float *o, int p) { rows<<<5, 128>>>(o, 100, p); }
    void clear(char *o, int p) { rows<<<6, 128>>>((float *)o, 100, p / 4); }"""
    caller = """template <class T> void fill(T *, int);
    void clear(float *, int), clear(char *, int);
    void use(float *o) { fill(o, 128); clear(o, 128); clear((char *)o, 512); }"""
    project.write("rows.cu", ROWS + launcher)
    project.write("use.cpp", caller)
    assert worst(project, "rows.cu") == FREE


def test_the_cache_follows_the_callers(library):
    library.write("src/use.cpp", calling(128))
    assert worst(library, ".") == FREE
    library.write("src/use.cpp", calling(64))
    assert worst(library, ".") == "defect"
    library.write("src/use.cpp", calling(128))
    library.write("bind.py", "lib.fill")
    assert worst(library, ".") != FREE


@pytest.mark.parametrize(("height", "wanted"), [(1, FREE), (2, "defect")])
def test_a_helper_in_another_file_gives_the_axes(project, height, wanted):
    launcher = "dim3 grid_for(int);\nstatic void go(int *a) { k<<<grid_for(64), 8>>>(a); }"
    project.write(
        "k.cu", "__global__ void k(int *a) { a[blockIdx.x * 8 + threadIdx.x]++; }" + launcher
    )
    assert worst(project, ".") == "latent"
    project.write("grid.cpp", f"dim3 grid_for(int n) {{ return dim3(n / 8, {height}); }}")
    assert worst(project, ".") == wanted
