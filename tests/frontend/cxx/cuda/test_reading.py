"""Templates, flags, the prelude, and what the lowered statements carry."""

import json
import re
from pathlib import Path

import pytest

from mapsmt.core import kernel as k
from mapsmt.core.errors import InputError
from mapsmt.core.signature import Scope, Space
from mapsmt.frontend.cxx.dialects import cuda
from mapsmt.frontend.cxx.syntax import prelude
from mapsmt.interpreter import Setup, run
from tests.frontend.cxx.cuda.inspecting import of_type, refusals

TEMPLATES = """
namespace space { template <class T> __global__ void typed(T *a) { a[0] = 0; } }
template <class T, int N> __global__ void sized(T *a) { a[N] = 0; }
template <int N = 8> __global__ void defaulted(int *a) { a[N] = 0; }
template <unsigned N, bool B> __global__ void listed(int *a) { a[N] = B; }
template __global__ void listed<4, true>(int *);
template <> __global__ void listed<5, false>(int *a) {}
"""


def test_templates_are_instantiated_by_the_file_or_else_by_a_choice(read):
    found = {kernel.name: kernel for kernel in read(TEMPLATES).programs}
    assert list(found) == [
        "space::typed<int>", "sized<int, 64>", "defaulted<8>", "listed<4, true>",
        "listed<5, false>",
    ]  # fmt: skip
    assert any("typed<int>" in note for note in found["space::typed<int>"].signature.notes)
    assert [each[-4:] for each in found["sized<int, 64>"].signature.invented] == ["= 64"]


def test_instantiate_and_kernel_choose_among_them(read):
    asked = ("sized<float, 32>", "sized<char,1>", "typed<short>", "of_another_file<1>")
    assert [each.name for each in read(TEMPLATES, instantiate=asked, kernel="sized").programs] == [
        "sized<float, 32>",
        "sized<char, 1>",
    ]
    assert read(TEMPLATES, instantiate=asked, kernel="typed").programs[0].name.endswith("<short>")


@pytest.mark.parametrize(
    "text", ["sized", "sized<float>", "sized<nothing, 1>", "sized<1>; int x<2>"]
)
def test_a_bad_instantiation_is_an_input_error(read, text):
    with pytest.raises(InputError, match="instantiate"):
        read(TEMPLATES, instantiate=(text,))


def _offset(unit):
    (store,) = of_type(unit.programs[0], k.Store)
    return store.place.address.right.value


CONFIGURED = '#include "at.h"\n__global__ void k(char *a) { a[AT + MORE + __CUDA_ARCH__] = 0; }'


@pytest.mark.parametrize(
    "flags",
    [
        "-I../inc -DMORE=2 -arch=sm_70",
        "--include-path ../nowhere,../inc --define-macro OTHER=1,MORE=2 --gpu-architecture sm_70",
        "-isystem=../inc -D MORE=5 -UMORE -DMORE=2 -gencode arch=compute_70,code=sm_70",
        "--options-file flags.rsp -Xcompiler -DMORE=9 --generate-code=arch=compute_70,code=[sm_70]",
    ],
)
def test_flags_come_from_the_compilation_database(read, project, flags):
    project.write("inc/at.h", "#define AT 10")
    project.write("build/flags.rsp", '-I"../inc" -DMORE=2')
    entry = {"directory": str(project.root / "build"), "file": "../k.cu"}
    entry["command"] = f"nvcc -forward-unknown-to-host-compiler {flags} -x cu -c ../k.cu -o k.o"
    project.write("build/compile_commands.json", json.dumps([entry]))
    assert _offset(read(CONFIGURED)) == 712
    assert (
        "__CUDA_ARCH__ is 700; --arch gives others" in read(CONFIGURED).programs[0].signature.notes
    )
    assert _offset(read(CONFIGURED, define=("MORE=3",), compile_commands="build")) == 713


@pytest.mark.parametrize("text", ["[", "{}", "[1]", '[{"file": "k.cu"}]'])
def test_a_bad_compilation_database_is_named(read, project, text):
    project.write("compile_commands.json", text)
    with pytest.raises(InputError, match=r"compile_commands\.json"):
        read(CONFIGURED)


def test_an_installed_toolkit_is_passed_over(read, project, monkeypatch):
    monkeypatch.setenv("CPATH", "toolkit")
    project.write("toolkit/cuda_runtime_api.h", "#error the toolkit was read")
    text = "#include <cuda_runtime_api.h>\n__global__ void k() {}"
    assert read(text, include=("toolkit",)).warnings == ()


def test_the_whole_prelude_compiles_under_macros_with_short_names(read):
    own = sorted(cuda.PRELUDE.optional | {"fetches.h", "rounding.h", "packed.h", "vector_math.h"})
    unit = read("".join(f"#include <mapsmt/{name}>\n" for name in own) + "__global__ void k() {}")
    assert unit.warnings == ()
    includes = "#include <cuda_fp16.h>\n#include <array>\n#include <cooperative_groups.h>\n"
    body = "__global__ void k(half *a) { a[N] = __hadd(a[T], half(std::min(1, 2))); }"
    unit = read(f"#define N 4\n#define Size 2\n{includes}{body}", define=("T=3", "x=y"))
    assert not refusals(unit.programs[0])


def test_every_function_of_the_math_library_has_a_meaning(read):
    text = Path(prelude.FOLDER, "mapsmt", "maths.h").read_text()
    calls = []
    for arity, names in re.findall(r"__MAPSMT_MATH(\d)[,(] ?((?!name)[\w, ]+)\)", text):
        for name in names.split(", "):
            for suffix, argument in (("f", "x"), ("", "x"), ("", "1.0 * x")):
                calls.append(f"a[0] += {name}{suffix}({', '.join([argument] * int(arity))});")
    assert len(calls) > 150
    (kernel,) = read(f"__global__ void k(double *a, float x) {{ {' '.join(calls)} }}").programs
    assert not refusals(kernel)


@pytest.mark.parametrize(
    "own",
    [
        "typedef unsigned size_t; __device__ size_t f(size_t x) { return x; }",
        "struct float3 { float a; }; __device__ float f(float x) { return float3{x}.a; }",
        "__device__ int min(int a, int b) { return a; }"
        "__device__ int f(int x) { return min(x, 1); }",
        "typedef short half; __device__ half f(half x) { return x; }",
        "using namespace std; __device__ int f(int x) { return min(x, 1) + max(1u, 2u) + abs(x); }",
        "__device__ float2 operator+(float2 a, float2) { return a; }"
        "__device__ float f(float x) { return length(make_float2(x) + make_float2(x)); }",
        "template <class T> concept Small = sizeof(T) < 8;"
        "__device__ int f(Small auto x) { return x; }",
        'extern "C" __device__ float sqrtf(float);__device__ float f(float x) { return sqrtf(x); }',
    ],
)
def test_a_file_may_declare_for_itself_what_the_prelude_has(read, own):
    unit = read(f"#include <algorithm>\n{own}\n__global__ void k(int *a) {{ a[0] = f(a[1]); }}")
    assert (unit.warnings, refusals(unit.programs[0])) == ((), [])


def test_an_access_has_its_place_in_the_users_file_and_its_calls(read):
    (kernel,) = read(
        "#define PUT(p) *(p) = __ldg(p)\n"
        "__device__ void inner(int *p) {\n  PUT(p);\n}\n"
        "__device__ void outer(int *p) { inner(p); }\n"
        "__global__ void k(int *a) { outer(a); }\n"
    ).programs
    for access in (*of_type(kernel, k.Load), *of_type(kernel, k.Store)):
        assert (access.span.file, access.span.line, access.span.column) == ("k.cu", 3, 3)
        assert [(call.function, call.line) for call in access.span.calls] == [
            ("outer", 6),
            ("inner", 5),
        ]


def test_only_objects_whose_address_is_needed_live_in_memory(read):
    (kernel,) = read(
        "__device__ void bump(int &x, float2 *v) { x++; v->y = x; }\n"
        "__global__ void k(int *a, int n) {\n"
        "  int x = n, table[4] = {}; float2 v = {};\n"
        "  [&] { bump(x, &v); }(); a[x] = v.y + table[n]; }"
    ).programs
    assert [a.label for a in kernel.signature.arrays if a.space is Space.PRIVATE] == ["table"]


def test_assertions_vanish_with_ndebug_and_promises_keep_their_text(read):
    body = "__global__ void k(int n) { assert(n > 0); __requires(n < LIMIT); __assert(missing); }"
    (kernel,) = read(f"#define LIMIT 9\n{body}").programs
    assert len(of_type(kernel, k.Return)) == 1
    assert [assume.text for assume in of_type(kernel, k.Assume)] == ["n < LIMIT"]
    (kernel,) = read(f"#define LIMIT 9\n#define NDEBUG\n#include <cassert>\n{body}").programs
    assert not of_type(kernel, k.Return)


@pytest.mark.parametrize(
    ("call", "scope"),
    [
        ("__ballot_sync(~0u, n)", Scope.WARP),
        ("__ballot_sync(0xffff, n)", Scope.THREAD),
        ("__shfl_sync(~0u, n, 0)", Scope.WARP),
        ("__shfl_sync(~0u, n, 0, 16)", Scope.THREAD),
        ("__shfl_sync(~0u, n, threadIdx.x)", Scope.THREAD),
        ("__shfl_down_sync(~0u, n, 1)", Scope.THREAD),
    ],
)
def test_a_warp_shares_a_result_only_where_that_is_certain(read, call, scope):
    (kernel,) = read(f"__global__ void k(int *a, int n) {{ a[0] = {call}; }}").programs
    assert [(havoc.scope, havoc.free) for havoc in of_type(kernel, k.Havoc)] == [(scope, False)]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("__mul24(0x1800000 * n, 2)", -(2**24)),
        ("__umul24(0x1800000 * n, 2)", 2**24),
        ("__umulhi(0x80000000u * n, 6)", 3),
        ("__mulhi(-n, 5)", -1),
        ("__umul64hi(1ull << 63, 4 * n)", 2),
        ("__popc(-n) + __clz(n) + __ffs(8 * n) + __ffs(0)", 67),
        ("__brev(n) >> 30", 2),
        ("min(-n, 1u) + max(-n, 0) + abs(-3 * n)", 4),
        ("__byte_perm(0x33221100, 0x77665544 * n, 0x0527)", 0x00552277),
        ("__float2int_rn(2.5f * n) + __float2int_ru(2.1f) + __float2int_rd(-0.5f)", 4),
        ("__half_as_ushort(__float2half(n) + half(0.5))", 0x3E00),
        ("__bfloat16_as_ushort(__float2bfloat16(n))", 0x3F80),
        ("__float_as_int(n) >> 23", 127),
        ("__funnelshift_l(1u << 31, n, 1) + __sad(n, 5, 10)", 17),
    ],
)
def test_intrinsics_have_their_meaning(read, expression, value):
    text = f"__global__ void k(int *a, int n) {{ a[0] = {expression}; }}"
    (kernel,) = read(text, block_dim=(1,), grid_dim=(1,)).programs
    assert run(kernel, Setup(parameters={"n": 1})).final("a", (0,), 4) == value % 2**32
