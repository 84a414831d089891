import re
from pathlib import Path

import pytest

import mapsmt
from mapsmt.frontend.syntax.prelude import FOLDER

HEAD = "#include <hip/hip_runtime.h>\n"
PORTED = """__global__ void k(int *sums) {
  if (threadIdx.x % 32 == 0) sums[threadIdx.x / warpSize] = threadIdx.x;
}
void run(int *sums) { hipLaunchKernelGGL(k, dim3(1), dim3(256), 0, 0, sums); }"""
REAL = Path("/usr/include/hip")


@pytest.mark.parametrize("name", ["k.hip", "k.cpp", "k.cu"])
def test_a_race_at_one_width_says_so(project, name):
    project.write(name, HEAD + PORTED)
    wide, narrow = project.kernels(".")
    assert [(k["wave"], k["verdict"]) for k in (wide, narrow)] == [(64, "racy"), (32, "race-free")]
    assert "a wave has 32 lanes; --arch gives others" in narrow["assumptions"]
    project.check(".")
    assert "only where a wave has 64 lanes; --arch gfx1100 rules it out" in project.out


def test_arch_picks_the_width_and_cuda_ignores_it(project):
    project.write("k.hip", PORTED)
    assert project.verdicts("k.hip", "--arch", "gfx1100,80") == [("k", "race-free")]
    assert project.verdicts("k.hip", "--arch", "gfx90a:xnack+") == [("k", "racy")]
    project.write("k.cu", f"#ifdef USE_ROCM\n{HEAD}#endif\n{PORTED.partition('void run')[0]}")
    assert project.verdicts("k.cu", "--arch=gfx90a", "--grid-dim=1") == [("k", "race-free")]


@pytest.mark.parametrize(
    ("body", "verdicts"),
    [
        ("unsigned all = __ballot(1); a[t / warpSize * 64 + __popc(all & (1ull << l) - 1)] = t;",
         ["racy", "suspect or race-free"]),
        ("int first = __shfl_sync(~0ull, t, 0); if (t % 40 == 0) a[first] = t;",
         ["racy", "suspect or race-free"]),
        ("a[t] = 1; if (l < 32) __syncwarp();", ["divergent", "race-free"]),
        ("\n#if defined(__CUDA_ARCH__) || defined(__CUDACC__) || !__HIP_DEVICE_COMPILE__\n"
         "*a = t;\n#endif\na[t + 1] = 1;", ["race-free"]),
    ],
)  # fmt: skip
def test_lanes_and_macros_are_amds(project, body, verdicts):
    project.write(
        "k.hip", f"__global__ void k(int *a) {{ int t = threadIdx.x, l = __lane_id(); {body} }}"
    )
    found = project.verdicts("k.hip", "--block-dim=64", "--grid-dim=1", "--time-limit=5")
    assert all(verdict in allowed for (_, verdict), allowed in zip(found, verdicts, strict=True))


def test_cuda_keeps_its_verdicts_when_it_is_renamed(project):
    source = (Path(__file__).parents[1] / "cuda" / "cases" / "kernels.cu").read_text()
    renamed = re.sub(r"\bcuda(?=[A-Z])", "hip", source).replace(
        "<cuda_runtime.h>", "<hip/hip_runtime.h>"
    )
    project.write(
        "k.hip", renamed.replace("<cooperative_groups.h>", "<hip/hip_cooperative_groups.h>")
    )
    labels = re.findall(r"(?m)^// ([a-z-]+)$", source)
    kernels = mapsmt.check("k.hip", arch="gfx1100", jobs=1).files[0].kernels
    assert list({kernel.line: kernel.verdict for kernel in kernels}.values()) == labels


@pytest.mark.skipif(not REAL.is_dir(), reason="needs HIP's headers")
def test_the_prelude_agrees_with_the_real_headers():
    real = " ".join(
        " ".join(path.read_text(errors="replace").split()) for path in REAL.rglob("*.h")
    )
    ours = Path(FOLDER, "mapsmt", "hip", "runtime.h").read_text()
    names = set(re.findall(r"\b(?:hip[A-Z]|HIP_|__lane|__ballot|atomicAddNo)\w*", ours))
    assert {name for name in names if name not in real} == set()
    for signature in (
        "unsigned long long int __ballot(int predicate)",
        "int __shfl(int var, int src_lane, int width = warpSize)",
        "static constexpr int warpSize = __AMDGCN_WAVEFRONT_SIZE",
    ):
        assert signature in real


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("k.metal", "kernel void k() {}", "this is Metal, which mapsmt does not read"),
        ("k.cpp", "#include <sycl/sycl.hpp>\n", "this is SYCL"),
        ("k.cpp", 'auto s = R"(\n__global__ void add(int *a) {})";', "`add` is held in a string"),
        (
            "k.cpp",
            'auto s = "__kernel "\n"void add(global int *a) {}";',
            "`add` is held in a string",
        ),
    ],
)
def test_what_is_in_another_language_or_a_string_is_named(project, name, text, message):
    project.write(name, text)
    assert project.check(name) == 2
    assert message in project.err


def test_a_kernel_in_a_string_is_named_among_others(project):
    project.write("a.cpp", 'auto s = "kernel void add(global int *a) {}"; // "kernel void no("')
    project.write("b.cl", "kernel void k(global int *a) { a[get_global_id(0)] = 1; }")
    project.check(".")
    assert "`add` is held in a string" in project.err
