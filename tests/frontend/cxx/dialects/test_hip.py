import re
from pathlib import Path

import pytest

import mapsmt
from tests.frontend.cxx.dialects.labels import assert_labels

HEAD = "#include <hip/hip_runtime.h>\n"
PORTED = """__global__ void k(int *sums) {
  if (threadIdx.x % 32 == 0) sums[threadIdx.x / warpSize] = threadIdx.x;
}
void run(int *sums) { hipLaunchKernelGGL(k, dim3(1), dim3(256), 0, 0, sums); }"""
HERE = Path(__file__).parent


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
    source = re.sub(r"// [a-z-]+\n.*\basm\b.*", "", source)  # PTX is not for AMD's processors.
    renamed = re.sub(r"\bcuda(?=[A-Z])", "hip", source).replace(
        "<cuda_runtime.h>", "<hip/hip_runtime.h>"
    )
    project.write(
        "k.hip", renamed.replace("<cooperative_groups.h>", "<hip/hip_cooperative_groups.h>")
    )
    labels = re.findall(r"(?m)^// ([a-z-]+)$", source)
    kernels = mapsmt.check("k.hip", arch="gfx1100", jobs=1).files[0].kernels
    assert list({kernel.line: kernel.verdict for kernel in kernels}.values()) == labels


@pytest.mark.parametrize("name", ["amd_ordering.hip", "amd_libraries.hip"])
def test_each_kernel_gets_the_verdict_above_it(name):
    assert_labels(HERE / name, arch="gfx90a")


@pytest.mark.parametrize(("partner", "verdict"), [("t ^ 15", "race-free"), ("t ^ 16", "racy")])
def test_a_wave_barrier_in_each_branch_orders_only_the_lanes_of_one(project, partner, verdict):
    sync = "__threadfence(); __builtin_amdgcn_wave_barrier(); __threadfence();"
    project.write(
        "k.hip",
        f"""__global__ void k(int *s, int *o) {{
          int t = threadIdx.y * 16 + threadIdx.x;
          s[t] = t;
          if (threadIdx.y % 2) {{ {sync} o[t] = s[{partner}]; }} else {{ {sync} }}
        }}""",
    )
    sizes = ("--block-dim=16,4", "--grid-dim=1", "--arch=gfx90a")
    assert project.verdicts("k.hip", *sizes) == [("k", verdict)]


def test_a_wait_for_a_counter_is_read_for_the_processor(project):
    body = "s[t] = t; __builtin_amdgcn_s_waitcnt(0xfc07); __builtin_amdgcn_s_barrier();"
    project.write(
        "k.hip",
        "__global__ void k(int *o) { __shared__ int s[128]; int t = threadIdx.x;"
        f"{body} o[t] = s[127 - t]; }}",
    )
    sizes = ("--block-dim=128", "--grid-dim=1")
    (kernel,) = project.kernels("k.hip", "--arch=gfx1100", *sizes)
    assert kernel["verdict"] == "race-free"
    assert any("s_waitcnt" in text for text in kernel["assumptions"])
    assert project.verdicts("k.hip", "--arch=gfx1030", *sizes) == [("k", "unknown")]


@pytest.mark.parametrize(
    ("arch", "on_device", "on_host"),
    [
        ("gfx90a", "__gfx90a__ && __GFX9__ && __AMDGCN_WAVEFRONT_SIZE == 64 && __AMDGCN_CUMODE__"
         " && __has_builtin(__builtin_amdgcn_mfma_f32_4x4x1f32)", "!__gfx90a__ && !__GFX9__"),
        ("gfx940", "__gfx940__ && __GFX9__ && !__gfx942__", "!__gfx940__"),
        ("gfx1100", "__gfx1100__ && __GFX11__ && __AMDGCN_WAVEFRONT_SIZE__ == 32 && !__GFX9__",
         "!__GFX11__"),
    ],
)  # fmt: skip
def test_each_pass_has_the_macros_of_rocm(project, arch, on_device, on_host):
    foreign = """__HIP_PLATFORM_HCC__ __HIP_PLATFORM_NVIDIA__ __CUDA__ __CUDACC__ __NVCC__ __NVPTX__
        __CUDA_ARCH__ CUDA_VERSION CUDART_VERSION __CUDA_FP16_H__ __CUDA_FP8_TYPES_EXIST__
        CCCL_VERSION CUB_VERSION CUB_PTX_WARP_THREADS _COOPERATIVE_GROUPS_H_ CURAND_KERNEL_H_"""
    always = """__HIP__ && __HIPCC__ && defined(__HIP_PLATFORM_AMD__) && __clang_major__ == 19 \\
        && HIP_VERSION / 100000 == 604 && HIP_VERSION % 100000 == HIP_VERSION_PATCH \\
        && __HIP_MEMORY_SCOPE_AGENT == 4 && defined(__HIP_ARCH_HAS_DOUBLES__) \\
        && !__HIP_ARCH_HAS_DYNAMIC_PARALLEL__"""
    always += "".join(f" && !defined({name})" for name in foreign.split())
    project.write(
        "k.hip",
        f"""#include <hip/hip_cooperative_groups.h>
        #include <hipcub/hipcub.hpp>
        #include <hiprand/hiprand_kernel.h>
        #if {always} && __HIP_DEVICE_COMPILE__ && __HIP_ARCH_HAS_WARP_VOTE__ && {on_device}
        #define N 3
        #elif {always} && !__HIP_DEVICE_COMPILE__ && !__HIP_ARCH_HAS_WARP_VOTE__ && {on_host}
        #define N 5
        #endif
        __global__ void k(int *o) {{ o[threadIdx.x % N] = threadIdx.x; }}
        void run(int *o) {{ k<<<1, N>>>(o); }}""",
    )
    (kernel,) = project.kernels("k.hip", "--arch", arch)
    assert kernel["verdict"] == "racy"


def test_storage_has_the_size_of_hipcubs(project):
    """The sizes are those that clang gives the real headers, for gfx90a."""
    sizes = {
        "WarpReduce<int, 24>": 96,
        "WarpScan<int, 24>": 96,
        "WarpExchange<int, 8, 16>": 512,
        "BlockReduce<int, 96>": 8,
        "BlockReduce<long, 256, BLOCK_REDUCE_RAKING>": 2048,
        "BlockScan<int, 64>": 4,
        "BlockScan<int, 256>": 1056,
        "BlockScan<int, 192, BLOCK_SCAN_WARP_SCANS>": 12,
        "BlockStore<int, 128, 8, BLOCK_STORE_WARP_TRANSPOSE_TIMESLICED>": 4224,
        "BlockRadixSort<int, 32, 8, int, 5>": 1056,
    }
    claims = "".join(f"static_assert(sizeof({c}::TempStorage) == {n});" for c, n in sizes.items())
    head = "#include <hipcub/hipcub.hpp>\nusing namespace hipcub;\n"
    project.write("k.hip", f"{head}__global__ void k(int *o) {{ {claims} int x = *o; }}")
    assert project.verdicts("k.hip", "--arch=gfx90a") == [("k", "race-free")]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("k.metal", "kernel void k() {}", "this is Metal, which mapsmt does not read"),
        ("k.cpp", "#include <sycl/sycl.hpp>\n", "this is SYCL"),
        ("k.cpp", 'auto s = R"(\n__global__ void add(int *a) {})";', "`add` is held in a string"),
        (
            "k.cpp",
            'auto s = "__global__ "\n"void add(int *a) {}";',
            "`add` is held in a string",
        ),
    ],
)
def test_what_is_in_another_language_or_a_string_is_named(project, name, text, message):
    project.write(name, text)
    assert project.check(name) == 2
    assert message in project.err


def test_a_kernel_in_a_string_is_named_among_others(project):
    project.write("a.cpp", 'auto s = "__global__ void add(int *a) {}"; // "__global__ void no("')
    project.write("b.cl", "kernel void k(global int *a) { a[get_global_id(0)] = 1; }")
    project.check(".")
    assert "`add` is held in a string" in project.err
