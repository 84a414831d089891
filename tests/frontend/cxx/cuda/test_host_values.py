import pytest

import mapsmt
from tests.frontend.cxx.cuda.inspecting import assumed, fixed

HEAD = """#include <cstdio>
#include <cstdlib>
#include <tuple>
#include <iostream>
__global__ void k(int *a, int n) { a[threadIdx.x * n] = 0; }
struct Shape { int n, m; int *data; };
int *a, wide, unknown();
void other(), keep(int *);
"""
OPEN = None


def host(body, before=""):
    return f"{HEAD}{before}\nvoid run(int n, Shape *p, const Shape &r) {{\n{body}\n}}\n"


def is_related(kernel):
    return assumed(kernel) == ["gridDim.x == n / 4"]


@pytest.mark.parametrize("value", ["wide", "p->n", "r.n"])
@pytest.mark.parametrize(
    ("before", "between", "same"),
    [
        ("", 'printf("%d", n); std::cout << "go";', True),
        ("", "dim3 b; b.x = 3; for (int i = 0; i < 4; i++) n += a[i];", True),
        ("", "int *d; cudaMalloc((void **)&d, 4); cudaDeviceSynchronize();", True),
        ("void check(int e) { if (e) exit(1); }", "check(cudaGetLastError());", True),
        ("", "other();", False),
        ("", "a[0] = 1;", False),
        ("", "wide++;", False),
        ("", "p->n = unknown();", False),
        ("", "cudaMemcpy(a, a + 1, 4, cudaMemcpyDeviceToHost);", False),
        ("", "cudaGetDevice(a);", False),
        ("", "missing<int>(1);", False),
        ("void set() { wide = 2; }", "set();", False),
        ("void set(int &to) { to = 2; }", "set(*a);", False),
        ("void set(int i) { if (i) set(i - 1); else *a = 1; }", "set(n);", False),
        ("struct Guard { Guard() { other(); } };", "Guard guard;", False),
    ],
)
def test_two_reads_agree_unless_something_may_write_between(read, value, before, between, same):
    body = f"int g = {value} / 4; {between} k<<<g, 2>>>(a, {value});"
    assert is_related(read(host(body, before)).programs[0]) == same


@pytest.mark.parametrize(
    "body",
    [
        "int t = 1; const int &view = t; int g = view / 4; t = n; k<<<g, 2>>>(a, view);",
        "Shape s; const Shape &v = s, *q = &v; int g = q->n / 4; s.n = n; k<<<g, 2>>>(a, q->n);",
        "int g; { Guard guard; g = wide / 4; } k<<<g, 2>>>(a, wide);",
    ],
)
def test_views_and_destructors_change_what_was_read(read, body):
    (kernel,) = read(host(body, "struct Guard { ~Guard() { wide++; } };")).programs
    assert not is_related(kernel)


def test_a_helper_reads_the_same_global_as_its_caller(read):
    text = host("k<<<blocks(), 2>>>(a, wide);", "int blocks() { return wide / 4; }")
    assert is_related(read(text).programs[0])


def test_a_launch_that_the_program_never_makes_keeps_its_relations(read):
    go = """static void go(bool on, const Shape &s) {
      int g = s.n / 4; other(); if (on) k<<<g, 2>>>(a, s.n); }"""
    (kernel,) = read(host("go(false, r);", go)).programs
    assert is_related(kernel)


ODD = "unsigned odd(unsigned x) { if (!x) return 0; while (x % 2 == 0) x /= 2; return x; }"


@pytest.mark.parametrize(
    ("before", "guard", "facts"),
    [
        ("", "if (n < 3) throw 1;", ["!(n < 3)"]),
        ("", "try { if (n < 3) throw 1; } catch (int) {}", []),
        ("", "if (!(n > 2 && unknown())) return;", ["n > 2"]),
        ("", "if (n < 3 || wide < 3) return;", ["!(n < 3)"]),
        ("", "if (n < 3 && wide < 3) return;", []),
        ("", "n > 2 || (exit(1), 0);", ["n > 2"]),
        ("bool ok(int x) { if (x < 3) return false; return true; }",
         "assert(ok(n));", ["!(n < 3)"]),
        ("bool ok(int x) { if (x < 3) { if (unknown()) return false; } return true; }",
         "assert(ok(n));", []),
        (ODD, "assert(odd(n) == 1);", ["pow2(n)", "n != 0"]),
        ("", "int x = n; for (; !(x & 1); x >>= 1) {} if (x != 1) return;",
         ["pow2(n)"]),
        ("", "int x = n; while (x % 2 == 0) { x /= 2; x--; } assert(x == 1);", []),
        ("", "int x = n; while (x % 2 == 0) { x /= 2; if (wide) break; } assert(x == 3);", []),
        ("", "int x = n; while (x > 1) x /= 2; assert(x == 1);", []),
    ],
)  # fmt: skip
def test_a_guard_gives_what_must_hold_after_it(read, before, guard, facts):
    (kernel,) = read(host(f"{guard} k<<<1, 2>>>(a, n);", before)).programs
    assert assumed(kernel) == facts


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("n = 3; n = n > 2 ? twice(n) : unknown();", 6),
        ("n = 5; n > 9 && (n = unknown());", 5),
        ("n = 5; unknown() || (n = 6);", OPEN),
        ("n = odd(40);", 5),
        ("cudaDeviceProp d; cudaGetDeviceProperties(&d, 0); n = d.maxThreadsPerBlock;", 1024),
        ("cudaDeviceProp d; cudaGetDeviceProperties(&d, 0); n = d.multiProcessorCount;", OPEN),
        ("cudaDeviceGetAttribute(&n, cudaDevAttrWarpSize, 0);", 32),
        ("cudaDeviceProp d; n = d.warpSize;", OPEN),
    ],
)
def test_values_come_through_branches_and_queries(read, body, value):
    text = host(f"{body} k<<<1, 2>>>(a, n);", f"{ODD} int twice(int x) {{ return 2 * x; }}")
    assert fixed(read(text).programs[0], "n") == value


def test_a_device_has_a_multiprocessor(project):
    query = "cudaDeviceGetAttribute(&n, cudaDevAttrMultiProcessorCount, 0);"
    project.write("k.cu", host(f"{query} k<<<1, 2>>>(a, n);"))
    assert project.verdicts("k.cu") == [("k", "race-free")]


GO = "static void go(int n) { k<<<1, 2>>>(a, n); }"


@pytest.mark.parametrize(
    ("before", "body"),
    [
        ("void Layer::forward() { k<<<1, 2>>>(a, 0); }", "k<<<1, 2>>>(a, 1);"),
        ("#define GO(n) k<<<1, 2>>>(a, n)\ntemplate <class T> void Net<T>::f() { GO(0); }",
         "GO(1);"),
        ("static int step = 1; void Layer::reset() { step = 0; }", "k<<<1, 2>>>(a, step);"),
        (f"{GO}\nEXPORT(go);", "go(1);"),
        (GO, "go(1); go(missing());"),
        ("", "n = 1; missing::parse(&n); k<<<1, 2>>>(a, n);"),
        ("", "n = 1; REPEAT(i, 9) { k<<<1, 2>>>(a, n); n = 0; }"),
        (GO, "switch (n) { case MISSING: go(0); break; case 2: go(1); }"),
        ("enum { FIRST = MISSING, SECOND };", "k<<<1, 2>>>(a, SECOND);"),
        ("static int step = 1; struct S { int x = step--; };", "S s; k<<<1, 2>>>(a, step);"),
        (f"{GO} struct S {{ void (*f)(int) = go; }};", "go(1); S().f(0);"),
        ("", "auto both = std::tie(n); n = 1; std::get<0>(both) = 0; k<<<1, 2>>>(a, n);"),
        ("struct S { mutable int n; void f() const; };",
         "const S s{1}; s.f(); k<<<1, 2>>>(a, s.n);"),
        ("", "k<<<1, dim3(2, unknown())>>>(a, 1);"),
    ],
)  # fmt: skip
def test_a_racing_launch_is_not_lost_to_errors_or_hidden_writes(project, before, body):
    project.write("k.cu", '#include "absent.h"\n' + host(body, before))
    assert ("k", "racy") in project.verdicts("k.cu")


def test_dropped_code_that_spells_no_kernel_leaves_the_launch_alone(project):
    project.write("k.cu", host("k<<<1, 2>>>(a, 1);", "void Layer::reset() { other(); }"))
    assert project.verdicts("k.cu") == [("k", "race-free")]


@pytest.mark.parametrize(
    ("launch", "arith", "fits"),
    [
        ("k<<<size / 4, 2>>>(a, size);", "int", True),
        ("k<<<size / 4, 2>>>(a, size);", "bv", False),
        ("k<<<1, 2>>>(a, size);", "int", False),
        ("if (size > 3000000000) k<<<size / 4, 2>>>(a, size);", "int", False),
    ],
)
def test_a_value_that_sizes_the_launch_is_said_to_fit_its_parameter(read, launch, arith, fits):
    (kernel,) = read(host(launch, "extern size_t size;"), arith=arith).programs
    assert any("fits the parameter" in note for note in kernel.signature.notes) == fits
    assert is_related(kernel) == fits


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("cudaMalloc((void **)&s.data, 4 * s.n); GO;", 7),
        ("check(cudaMalloc(&s.data, 4)); for (s.m = 0; s.m < n; s.m++) GO;", 7),
        ("cudaGetDevice(&s.n); GO;", OPEN),
        ("cudaMalloc(&s.data, s.n++); GO;", 8),
        ("while (unknown()) { GO; s.m = s.n = n; }", OPEN),
        ("while (unknown()) { GO; s = r; }", OPEN),
        ("cudaMemcpy(&s, a, 8, cudaMemcpyDeviceToHost); GO;", OPEN),
        # Clang drops the statement that names what is missing.
        ("GO; missing.parse<int>(s);", 7),
        ("missing.parse<int>(s); GO;", OPEN),
        ("while (unknown()) { GO; missing.parse<int>(s); }", OPEN),
        ("again: GO; missing.parse<int>(s); goto again;", OPEN),
    ],
)
def test_a_member_outlasts_writes_to_others_and_later_errors(read, body, value):
    body = "Shape s; s.n = 7; " + body.replace("GO", "k<<<1, 2>>>(a, s.n)")
    assert fixed(read(host(body, "void check(int);")).programs[0], "n") == value


@pytest.mark.parametrize(
    ("between", "again", "same"),
    [
        ("", "x.size(1)", True),
        ("int *p = x.data_ptr<int>(); auto y = x;", "y.size(1)", True),
        ("", "x.size(0)", False),
        ("", "z.size(1)", False),
        ("x = z;", "x.size(1)", False),
        ("other();", "x.size(1)", False),
        ("z.resize_(4);", "x.size(1)", False),
    ],
)
def test_the_size_of_a_tensor_is_one_value_until_it_may_change(read, between, again, same):
    launch = f"int g = x.size(1) / 4; {between} k<<<g, 2>>>(a, {again});"
    text = f"#include <torch/extension.h>\n{HEAD}void run(at::Tensor x, at::Tensor z) {{{launch}}}"
    (kernel,) = read(text).programs
    assert is_related(kernel) == same


@pytest.mark.parametrize(
    ("loop", "verdict"),
    [
        ("int t = 32; while (t < n && t < 256) t *= 2;", "race-free"),
        ("int t = 32; while (t < n && t < 128) t *= 2;", "racy"),
        ("int t = 32; while (t < n && t < 256) { t *= 2; if (unknown()) break; }", "racy"),
        ("int t = 256; for (; t / 2 >= n && t > 32; t >>= 1);", "race-free"),
        ("int t = 1; while (t < n) t <<= 1;", "race-free"),
        ("int t = 1; while (t < n - 1) t <<= 1;", "racy"),
        ("int t = 0; while (t < n) t += 32;", "race-free"),
    ],
)
def test_a_size_that_a_loop_seeks_is_known(tmp_path, loop, verdict):
    (tmp_path / "k.cu").write_text(
        "__global__ void k(int *a, int n) {\n"
        "  if (blockDim.x < n) a[0] = threadIdx.x; }\n"
        "int unknown(); void run(int *a, int n) { if (n < 1 || n > 256) return;\n"
        f"{loop} k<<<1, t>>>(a, n); }}"
    )
    (kernel,) = mapsmt.check(tmp_path / "k.cu", settings=False, jobs=1).files[0].kernels
    assert kernel.verdict == verdict
