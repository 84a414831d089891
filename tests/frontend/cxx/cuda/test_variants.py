"""Passes, architectures and switches: each kernel in the text is checked, or named as left out."""

import re
import shutil
import subprocess

import pytest

from mapsmt.frontend.cxx.dialects import compiler
from tests.frontend.cxx.cuda.inspecting import fixed, refusals

RACY = "__global__ void k(int *a) { a[0] = threadIdx.x; }\n"
FINE = "__global__ void fine(int *a) { a[threadIdx.x] = 1; }\n"


def guarded(test, barrier="__syncthreads();", otherwise=""):
    return (
        "__global__ void k(int *a) {\n  a[threadIdx.x] = 1;\n"
        f"#if {test}\n{barrier}\n#else\n{otherwise}\n#endif\n"
        "  int next = a[threadIdx.x + 1];\n}\n"
    )


@pytest.mark.parametrize(
    "test", ["defined(USE_CUDA)", "WITH_CUDA", "defined(A) && defined(B)", "GOOGLE_CUDA || ROCM"]
)
def test_a_switch_over_every_kernel_is_turned_on_and_listed(project, test):
    project.write("k.cu", f"#if {test}\n{RACY}#endif\n")
    report = project.report(".")
    assert [kernel["verdict"] for kernel in report["files"][0]["kernels"]] == ["racy"]
    assert "is defined" in report["worked_out"][0]["message"]


def test_a_kernel_that_no_switch_reaches_is_left_out_and_counts_as_unknown(project):
    project.write("k.cu", f"{FINE}#if VERSION == 3\n{RACY}#endif\n")
    assert project.check("k.cu") == 3
    assert "`#if VERSION == 3` on line 2" in project.out


def test_a_kernel_in_a_comment_or_a_string_is_none(project):
    project.write("k.cu", f'{FINE}/* {RACY} */\nconst char *s = R"({RACY})";')
    assert project.check("k.cu") == 0


@pytest.mark.parametrize("suffix", ["cuh", "h", "hpp", "inl"])
def test_a_kernel_in_a_header_is_checked_once_through_its_includers(project, suffix):
    project.write(f"include/k.{suffix}", "__global__ void k(real *a) { a[threadIdx.x / 64] = 1; }")
    for name in "ab":
        launch = "void run(real *a) { k<<<1, 1>>>(a); }" if name == "a" else ""
        project.write(f"{name}.cu", f'typedef float real;\n#include "k.{suffix}"\n{launch}')
    assert project.verdicts(".") == [("k", "race-free")]
    assert project.verdicts(f"include/k.{suffix}") == [("k", "race-free")]


def test_a_kernel_in_a_cpp_file_is_checked(project):
    project.write("k.cpp", RACY)
    project.write("host.cpp", "int main() { return missing; }")
    assert project.verdicts(".") == [("k", "racy")]


@pytest.mark.parametrize(
    ("flags", "verdicts"),
    [
        ([], ["race-free"]),
        (["--arch", "70"], ["racy"]),
        (["--arch", "80,90a"], ["race-free"]),
        (["--arch", "70,80"], ["race-free", "racy"]),
    ],
)
def test_each_architecture_is_checked(project, flags, verdicts):
    project.write("k.cu", guarded("__CUDA_ARCH__ >= 800"))
    assert sorted(verdict for _, verdict in project.verdicts("k.cu", *flags)) == verdicts


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("mapsmt.toml", 'arch = ["70"]'),
        ("CMakeLists.txt", "set(CMAKE_CUDA_ARCHITECTURES 70)\nadd_library(k k.cu)"),
        ("compile_commands.json",
         '[{"directory": ".", "file": "k.cu", "command": "nvcc -arch=sm_70"}]'),
    ],
)  # fmt: skip
def test_the_architecture_comes_from_the_settings_or_the_build(project, name, text):
    project.write("k.cu", guarded("__CUDA_ARCH__ >= 800"))
    project.write(name, text)
    assert project.verdicts("k.cu") == [("k", "racy")]


@pytest.mark.parametrize(
    ("test", "verdict"),
    [
        ("__CUDA_ARCH__ >= 900", "racy"),
        ("__CUDA_ARCH__ < 700", "racy"),
        ("defined(__CUDA_ARCH_FEAT_SM90_ALL)", "racy"),
        ("__CUDA_ARCH__ == 1", "unknown"),
    ],
)
@pytest.mark.parametrize("otherwise", ["", "__trap();", 'printf("no"); assert(false);'])
def test_a_body_that_is_switched_off_is_not_race_free(project, test, verdict, otherwise):
    body = f"#if {test}\na[0] = threadIdx.x;\n#else\n{otherwise}\n#endif\n"
    project.write("k.cu", f"__global__ void k(int *a) {{\n{body}}}")
    assert project.verdicts("k.cu") == [("k", verdict)]


def test_host_code_is_read_without_the_architecture(read):
    size = "#ifdef __CUDA_ARCH__\n#define SIZE 1\n#else\n#define SIZE 64\n#endif\n"
    (kernel,) = read(f"{size}{FINE}void run(int *a) {{ fine<<<1, SIZE>>>(a); }}").programs
    assert fixed(kernel, "blockDim.x") == 64
    assert not refusals(kernel)


@pytest.mark.parametrize(
    ("test", "verdict"),
    [
        ("defined(__clang__)", "racy"),
        ("defined(__CUDA__)", "racy"),
        ("defined(__NVCC__) && __GNUC__ >= 9 && __CUDACC_VER_MAJOR__ >= 12", "race-free"),
        ("CUDART_VERSION >= 12000", "race-free"),
    ],
)
def test_the_compiler_is_nvcc(project, test, verdict):
    project.write("k.cu", guarded(test))
    assert project.verdicts("k.cu") == [("k", verdict)]


@pytest.mark.skipif(not shutil.which("nvcc"), reason="needs nvcc")
@pytest.mark.parametrize("architecture", ["80", "90a"])
def test_nvcc_defines_the_same_macros_in_each_pass(tmp_path, architecture):
    source = tmp_path / "empty.cu"
    source.touch()
    command = ["nvcc", f"-arch=compute_{architecture}", "--dryrun", "-c", str(source)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    if "-D__CUDACC_VER_MAJOR__=13 " not in " ".join(lines):
        pytest.skip("the macros are those of CUDA 13")
    host, *_, device = (line for line in lines if " -E " in line)
    for line, ours in [
        (host, compiler.host_pass((architecture,))),
        (device, compiler.device_pass(architecture, (architecture,))),
    ]:
        theirs = {word for word in line.split() if word.startswith("-D") and "_VER" not in word}
        assert theirs <= set(ours)
        # A header of nvcc's defines the one macro that has a parameter.
        assert {word for word in ours if re.match(r"-D\w*ARCH\w*(=|$)", word)} <= theirs


def test_a_kernel_that_keeps_its_results_to_itself_is_not_switched_off(project):
    choice = "#if WIDE == 4\nfloat4 own[9];\n#else\nfloat own[9];\n#endif\n"
    project.write("k.cu", f"__global__ void k(float *a) {{\n{choice}{'own[1] = *a;' * 9} }}")
    assert project.verdicts("k.cu") == [("k", "race-free")]
