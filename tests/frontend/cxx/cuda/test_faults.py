"""Files with errors: what a kernel can reach makes it unknown, and nothing else does."""

import pytest

from mapsmt.core import kernel as k
from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.frontend.cxx.loading import load
from mapsmt.frontend.cxx.lowering import context, expressions
from mapsmt.frontend.files.reading import NoKernelError
from tests.frontend.cxx.cuda.inspecting import of_type, refusals

GOOD = "__global__ void good(int *a) { a[threadIdx.x] = 1; }\n"
TEMPLATE = "template <class T> __device__ void f(T *) {}\n"


@pytest.mark.parametrize(
    ("declarations", "statement"),
    [
        ("", "missing(a);"),
        ("", "a[0] = ;"),
        ("", "Missing m; m.write(a);"),
        ("", "__syncthread();"),
        ("__device__ void f(int *a) { a[MISSING] = 0; }", "f(a);"),
        ("__device__ void f(Missing *a) { *a = 0; }", "f(a);"),
        ("typedef missing_t index_t;", "a[(index_t)threadIdx.x] = 0;"),
        ("typedef missing_t index_t; using Index = index_t;", "a[Index(threadIdx.x)] = 0;"),
        ("const int size = MISSING;\n#define SIZE size", "a[SIZE] = 0;"),
        ("enum { first = MISSING, second };", "a[second * threadIdx.x] = 0;"),
        ("struct S { missing_t x; int y; };", "((S *)a)[threadIdx.x].y = 0;"),
        ("struct S { __device__ ~S() { missing(); } };", "S s;"),
        ("struct S { int x = missing(); };", "S s;"),
        ("template <class T> __device__ void f(T x) { x.write(); }", "f(a);"),
        ("void on_host(int *a) { *a = 0; }", "on_host(a);"),
        ("#define TOUCH(p) missing(p)", "TOUCH(a);"),
        ("#define WHOLE(x) x", "WHOLE(missing(a);)"),
        ("struct S { template <class T> __device__ void f(T) {} };", "S s; s.f(missing(a));"),
        ("struct S { int *p; DEVICE ~S() { *p = 0; } };", "S s{a};"),
        ("struct S { __device__ S() {} __device__ S(S &, Missing = 0); };", "S s, t = s;"),
        ("__device__ void f(); DEVICE void f() { __syncthreads(); }", "f();"),
        (f"{TEMPLATE} template <> DEVICE void f<int>(int *p) {{ *p = 0; }}", "f(a);"),
        (f"{TEMPLATE} template <> __device__ void f<word>(word *p) {{ *p = 0; }}", "f(a);"),
        ("", "struct { int x; } __shared__ s; s.x = 1;"),
        ("__global__ void child() {}", "child<<<1, 1>>>();"),
    ],
)
def test_an_error_makes_only_the_kernel_that_reaches_it_unknown(read, declarations, statement):
    unit = read(f"{declarations}\n__global__ void bad(int *a) {{\n{statement}\n}}\n{GOOD}")
    found = {kernel.name: refusals(kernel) for kernel in unit.programs}
    assert found["bad"]
    assert not found["good"]


def test_an_error_in_one_instantiation_spares_the_others(read):
    unit = read(
        "struct Pixel { int x; };\n"
        "template <class T> __device__ int first(T v) { return v.x; }\n"
        "template <class T> __global__ void k(T *a, int *out) { *out = first(*a); }\n"
        "template __global__ void k(Pixel *, int *);\n"
        "template __global__ void k(float *, int *);\n"
    )
    found = {kernel.name: bool(refusals(kernel)) for kernel in unit.programs}
    assert found == {"k<Pixel>": False, "k<float>": True}


def test_an_error_in_a_kernel_that_a_macro_makes_is_its_own(read):
    macro = "#define KERNEL(name, body) __global__ void name(int *a) { body }\n"
    bad, good = read(f"{macro}KERNEL(bad,\n a[0] = 1;\n missing(a);\n)\nKERNEL(good, ;)").programs
    assert refusals(bad)
    assert not refusals(good)


def test_what_comes_before_the_error_is_kept(read):
    (kernel,) = read("__global__ void k(int *a) {\na[0] = 1;\nmissing();\na[1] = 1; }").programs
    assert [store.span.line for store in of_type(kernel, k.Store)] == [2]
    ((line, reason),) = refusals(kernel)
    assert line == 3
    assert "'missing'" in reason
    assert "-D" in reason


def test_a_missing_header_is_a_warning_and_is_named_where_it_matters(read):
    unit = read(f'#include "mine.h"\n{GOOD}__global__ void bad(real *a) {{ a[0] = 0; }}')
    assert "mine.h" in unit.warnings[0].message
    good, bad = unit.programs
    assert not refusals(good)
    assert "not found: mine.h; give the folder with -I" in refusals(bad)[0][1]


@pytest.mark.parametrize(
    "head",
    ["EXPORT(1) __global__ void lost(int *a)", "template <Missing M> __global__ void lost()"],
)
def test_a_kernel_that_an_error_hides_is_reported(read, head):
    found = {each.name: each for each in read(f"{GOOD}{head} {{ missing(); }}").programs}
    assert refusals(found["lost"])


def test_an_unknown_macro_may_have_hidden_a_kernel(read):
    assert "may have hidden a kernel" in read(f"{GOOD}MAKE_KERNEL(x, 4);").warnings[0].message
    with pytest.raises(NoKernelError, match="an error may hide one") as caught:
        read("MAKE_KERNEL(x, 4);")
    assert caught.value.span.line == 1


@pytest.mark.parametrize(
    "body", ["{ a[0] = ; }", "{ a[0] = 1 }", "{ if (a) { a[0] = 1; }", "{ /* }"]
)
def test_a_syntax_error_that_leaves_no_kernel_is_an_input_error(read, body):
    with pytest.raises(InputError, match=r"k\.cu:1:\d+: syntax error"):
        read(f"__global__ void k(int *a) {body}")


def test_no_kernel_and_an_unknown_kernel_say_what_to_do(read):
    with pytest.raises(NoKernelError):
        read("int main() {}")
    with pytest.raises(NoKernelError, match="it has good"):
        read(GOOD, kernel="goof")


def test_a_failure_of_the_front_end_is_unmodelled_with_its_line(read, monkeypatch):
    monkeypatch.setattr(expressions, "_subscript", lambda *_: 1 // 0)
    ((line, reason),) = refusals(read("\n" + GOOD).programs[0])
    assert line == 2
    assert "ZeroDivisionError" in reason


@pytest.mark.parametrize(
    ("value", "cause"),
    [("(" * 3000 + "1" + ")" * 3000, "nesting"), ("+".join("n" * 100_000), "operators")],
    ids=["brackets", "terms"],
)
def test_an_expression_that_would_overflow_clangs_stack_is_refused(read, value, cause):
    with pytest.raises(InputError, match=cause):
        read(f"__global__ void k(int n) {{ n = {value}; }}")


def test_inlining_stops_at_a_limit(read, monkeypatch):
    monkeypatch.setattr(context, "MAX_CALLS", 100)
    slow = "__device__ int f(int n) { return n < 2 ? n : f(n - 1) + f(n - 2); }"
    (kernel,) = read(f"{slow} __global__ void k(int *a) {{ *a = f(50); }}").programs
    assert refusals(kernel) == [(1, "a kernel with over 100 calls to inline")]


def test_a_file_may_be_named_like_a_flag(project):
    project.write("-k.cu", GOOD)
    assert load("-k.cu", Options()).programs[0].span.file == "-k.cu"


def test_a_standard_header_is_not_said_to_hide_a_kernel(read):
    (warning,) = read(f"#include <valarray>\n{GOOD}").warnings
    assert "standard header valarray" in warning.message
    assert "-I" not in warning.message


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("child<<<1, 1>>>();", "the launch of another kernel"),
        ("cudaFree(a);", "the call of `cudaFree` from a kernel"),
        ('asm("discard.L2 [%0], 128;" :: "l"(a));', "the instruction `discard.L2`"),
    ],
)
def test_valid_cuda_that_is_not_modelled_is_not_called_an_error(read, statement, reason):
    head = "#include <cuda/pipeline>\n__global__ void child() {}\n__global__ void k(int *a) {"
    (kernel,) = read(f"{head}\n{statement}\n}}", kernel="k").programs
    assert set(refusals(kernel)) == {(4, reason)}


def test_a_template_whose_instantiation_fails_is_reported_once(read):
    template = "template <int N> __global__ void k(int *a) { int b[N - 5]; }"
    unit = read(f"{template}\nvoid run(int *a) {{ const int n = 4; k<n><<<1, 1>>>(a); }}")
    assert [kernel.name for kernel in unit.programs] == ["k<4>"]
