import pytest

from mapsmt.core.errors import InputError
from tests.frontend.cxx.cuda.inspecting import assumed, fixed, sizes

KERNEL = """#include <iostream>
#include <cstdio>
__global__ void k(int *a, int *b, int n) { a[blockIdx.x * blockDim.x + threadIdx.x] = b[0] + n; }
int unknown(); void keep(int *), touch(int &), other(), look(const int &);
"""
GO = "k<<<1, t>>>(a, b, 0);"
OPEN = None


def host(body, before=""):
    return f"{KERNEL}{before}\nvoid run(int *a, int *b, int n) {{\n{body}\n}}\n"


@pytest.mark.parametrize(
    ("body", "threads"),
    [
        (f"int t = 64; {GO}", [64]),
        (f"int t = 8; t *= 4; t++; {GO} t = 5; {GO}", [33, 5]),
        (f"dim3 t; t.x = 16; look(t.x); {GO}", [16]),
        (f"dim3 t(4); t = dim3(32); for (int i = 0; i < n; i++) {GO}", [32]),
        (f"int t = 64; if (n) t = 64; else other(); {GO} {GO}", [64]),
        (f"int t = n; if (t != 128) return; {GO}", [128]),
        (f"int t = n; switch (t) {{ case 2: {GO} break; case 4: {GO} }}", [2, 4]),
        (f"int t = 64; auto f = [&] {{ {GO} }}; f();", [64]),
        (f"int t = max(16, 32); {GO}", [32]),
        (f"int t = (int)ceil(100 / 3.0); {GO}", [34]),
        ("auto p = k; p<<<1, 48>>>(a, b, 0);", [48]),
        ("void *args[] = {&a, &b, &n}; cudaLaunchKernel((void *)k, 1, 96, args);", [96]),
        (f"int t = 64; cudaFuncSetAttribute(k, 0, 0); {GO}", [64]),
        ("k<<<1, 64>>>(missing(a), b, 0);", [64]),
        (f"int t; do {{ t = 24; }} while (0); {GO}", [24]),
        (f"int t = 64; if (n) t = 32; {GO}", [OPEN]),
        (f"int t = 64; touch(t); {GO}", [OPEN]),
        (f"int t; keep(&t); t = 64; other(); {GO}", [OPEN]),
        (f"int t, *p; p = &t; t = 64; *p = n; {GO}", [OPEN]),
        (f"int t, &r = t; t = 64; r++; {GO}", [65]),
        (f'int t = 64; scanf("%d", &t); {GO}', [OPEN]),
        (f"int t = 64; std::cin >> t; {GO}", [OPEN]),
        (f"int t = 64; while (unknown()) {{ {GO} t /= 2; }}", [OPEN]),
        (f"int t = 64; for (;; t++) if (unknown()) break; {GO}", [OPEN]),
        (f"int t = 64; again: {GO} t++; if (unknown()) goto again;", [OPEN]),
        (f"int t = 64; n && (t = 3); {GO}", [OPEN]),
        (f"int t = 64; n ? t = 2 : 0; {GO}", [OPEN]),
        (f"int t; auto f = [&] {{ t = 1; }}; t = 64; f(); {GO}", [1]),
        (f"int t = 64; auto f = [&] {{ {GO} }}; t = 32; f();", [32]),
        (f"int t = 64; try {{ other(); t = 2; }} catch (...) {{}} {GO}", [OPEN]),
        (f"int t = n; switch (t) {{ case 2: other(); case 4: {GO} }}", [OPEN]),
        (f"static int t = 64; {GO} t++;", [OPEN]),
        (f"volatile int t = 64; {GO}", [OPEN]),
        (f"int t = 64; missing(&t); {GO}", [OPEN]),
        (f"int t = 64; Missing parser(t); {GO}", [OPEN]),
        (f"int t = 64; missing.parse<int>(t); {GO}", [OPEN]),
        (f"int t = 64; for (auto x : missing) t = x; {GO}", [OPEN]),
        (f"int t = 1; do {{ if (n) break; t = 24; }} while (0); {GO}", [OPEN]),
        (f"int t = 4096; {GO}", [OPEN]),
        # A use that is not understood counts as another launch.
        (f"int t = 64; {GO}\nkeep((int *)k);", [64, OPEN]),
        (f"int t = 64; {GO}\nk<<<1, 32>>>(x.get<int>(), b, 0);", [64, 32]),
    ],
)
def test_a_size_is_fixed_only_where_it_is_certain(read, body, threads):
    assert [fixed(kernel, "blockDim.x") for kernel in read(host(body)).programs] == threads


@pytest.mark.parametrize(
    ("before", "body", "threads"),
    [
        ("const dim3 t(8);", GO, [8]),
        ("static int t = 8;", GO, [8]),
        ("int t = 8;", GO, [OPEN]),
        ("static int t = 8; void set() { t = 9; }", GO, [OPEN]),
        ("int up(int x, int by) { return (x + by - 1) / by; }", f"int t = up(100, 8); {GO}", [13]),
        (f"static void go(int *a, int *b, int t) {{ {GO} }}", "go(a, b, 2); go(a, b, 4);", [2, 4]),
        (f"void go(int *a, int *b, int t) {{ {GO} }}", "go(a, b, 2);", [OPEN, 2]),
        (f"static void go(int *a, int *b, int t) {{ {GO} if (t) go(a, b, t - 1); }}",
         "go(a, b, 2);", [1, 2, OPEN]),
        (f"static int go(int *a, int *b, int t) {{ {GO} return 0; }}",
         "go(a, b, 2); a[go(a, b, 3)] += 1;", [2, 3]),
        ("struct C { dim3 g, t; }; C made() { C c; c.t = dim3(8); c.g = dim3(1); return c; }",
         f"C c = made(); dim3 t = c.t; {GO}", [8]),
        ("void fill(int n, int &g, int &t) { t = n; g = 1; t *= 2; }",
         f"int g, t = 1; fill(4, g, t); {GO}", [8]),
        ("void twice(int &t) { t *= 2; } void fill(int &t) { twice(t); twice(t); }",
         f"int t = 2; fill(t); {GO}", [8]),
        ("void fill(int &g, int &t) { t = 4; g = 1; }", f"int t; fill(t, t); {GO}", [1]),
        ("void fill(int &t, const int &v) { int w = v; t = 4; t = v + w; }",
         f"int t = 1; fill(t, t); {GO}", [5]),
        ("void fill(int &t, const int &v) { t = 4; t += v; }",
         f"int t = 1; const int &v = t; fill(t, v); {GO}", [8]),
        ("void fill(int &t, const int &v) { int w = v; t = 4; t = v == w ? 2 : 3; }",
         f"int t = 1; const int &v = t; fill(t, v); {GO}", [3]),
        ("void fill(int &t) { t = 4; if (unknown()) return; t = 8; }",
         f"int t; fill(t); {GO}", [OPEN]),
        ("void fill(int &t) { t = 4; while (unknown()) t++; }", f"int t; fill(t); {GO}", [OPEN]),
        ("void fill(int &t) { t = 4; touch(t); }", f"int t; fill(t); {GO}", [OPEN]),
        ("void fill(int &t) { t = 4; int *p = &t; *p = 5; }", f"int t; fill(t); {GO}", [5]),
        ("void fill(int &t) { t = 4; missing(t); }", f"int t; fill(t); {GO}", [OPEN]),
        (f"template <int t> void go(int *a, int *b) {{ {GO} }}", "go<16>(a, b);", [16]),
        (f"template <int t> void go(int *a, int *b) {{ Handle h; {GO} }}", "go<16>(a, b);", [16]),
    ],
)  # fmt: skip
def test_values_pass_through_globals_calls_and_templates(read, before, body, threads):
    found = [fixed(kernel, "blockDim.x") for kernel in read(host(body, before)).programs]
    assert sorted(found, key=str) == sorted(threads, key=str)


def test_a_program_owns_what_no_header_declares(read, project):
    text = host(GO, "int t = 8;") + "int main() { run(0, 0, 0); }"
    assert fixed(read(text).programs[0], "blockDim.x") == 8
    project.write("shared.h", "extern int t;")
    assert fixed(read('#include "shared.h"\n' + text).programs[0], "blockDim.x") is OPEN


def test_a_launch_keeps_its_relations_and_names_its_line(read):
    (kernel,) = read(host("if (n > 9)\nk<<<(n + 255) / 256, 256>>>(a, b, n);")).programs
    assert assumed(kernel) == ["gridDim.x == (n + 255) / 256", "n > 9"]
    assert kernel.launch.line == 8


@pytest.mark.parametrize(
    ("around", "facts"),
    [
        ("for (int i = 2; i < 99; i += 3)", ["n >= 2", "(n - 2) % 3 == 0", "n < 99"]),
        ("for (int i = 64; i; i >>= 1)", ["n <= 64", "n == 0 || pow2(n)", "n != 0"]),
        ("for (int i = 4; i < n; i *= 2)", ["n >= 4", "n == 0 || pow2(n)"]),
        ("for (int i = 4; unknown(); i <<= 1)", ["n >= 4 || n == 0", "n == 0 || pow2(n)"]),
        ("for (int i = 48; i; i >>= 1)", ["n != 0"]),
        ("for (int i = 2; touch(i), true; i++)", []),
        ("size_t i; cudaMallocPitch(&a, &i, 400, 2);", ["n == host.i", "host.i >= 400"]),
    ],
)
def test_counters_and_pitches_keep_what_is_known_of_them(read, around, facts):
    (kernel,) = read(host(f"{around} k<<<1, 4>>>(a, b, i);")).programs
    assert assumed(kernel)[: len(facts) or None] == facts


def test_each_iteration_of_a_short_loop_is_a_launch(read):
    programs = read(host("for (int i = 2; i < 9; i += 3) k<<<1, 4>>>(a, b, i);")).programs
    assert [fixed(kernel, "n") for kernel in programs] == [2, 5, 8]


def test_a_value_that_changes_between_two_reads_relates_nothing(read):
    (kernel,) = read(host("int g = n / 4; touch(n); k<<<g, 4>>>(a, b, n);")).programs
    assert all(" n " not in f" {text} " for text in assumed(kernel))


def test_conditions_that_cannot_hold_together_are_not_both_assumed(read):
    (kernel,) = read(host("if (n > 9) if (n < 5) k<<<1, 4>>>(a, b, n);")).programs
    assert assumed(kernel) == ["n > 9"]


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [("a, b", "race-free"), ("a, a", "racy"), ("a, a + 8", "racy"), ("a, &a[64]", "race-free")],
)
def test_two_pointers_into_one_allocation_overlap(project, arguments, verdict):
    project.write("k.cu", host(f"k<<<1, 64>>>({arguments}, 0);"))
    assert project.verdicts("k.cu") == [("k", verdict)]


def test_flags_win_over_the_header_and_the_header_over_the_launch(read):
    text = host("k<<<3, 5>>>(a, b, 7);")
    (kernel,) = read("//--blockDim=[2,4]\n" + text).programs
    assert (sizes(kernel, "blockDim"), sizes(kernel, "gridDim")) == ((2, 4, 1), (3, 1, 1))
    assert fixed(kernel, "n") == 7
    (kernel,) = read("//--blockDim=2\n" + text, block_dim=(9,), parameters={"n": 1}).programs
    assert (fixed(kernel, "blockDim.x"), fixed(kernel, "n")) == (9, None)


def test_the_header_line_carries_its_other_flags(read):
    header = "//pass\n// --gridDim=[1, 2] --warp-sync=16 --only-intra-group -DAT=3 --no-inline\n"
    (kernel,) = read(header + "__global__ void k(int *a) { a[AT] = 0; }").programs
    assert (kernel.warp_sync, kernel.level, sizes(kernel, "gridDim")) == (16, "block", (1, 2, 1))


@pytest.mark.parametrize("flag", ["--blockDim=0", "--gridDim=[1,2,3,4]", "--blockDim=big"])
def test_a_bad_header_line_is_an_input_error(read, flag):
    with pytest.raises(InputError, match=r"k\.cu:1:3: .* states no size"):
        read(f"//{flag}\n{KERNEL}")


@pytest.mark.parametrize(
    ("index", "block", "grid"),
    [
        ("threadIdx.x", (OPEN, 1, 1), (1, 1, 1)),
        ("threadIdx.y + blockIdx.z", (1, OPEN, 1), (1, 1, OPEN)),
        ("0", (OPEN, 1, 1), (OPEN, 1, 1)),
        ("cooperative_groups::this_grid().thread_rank()", (OPEN, 1, 1), (OPEN, 1, 1)),
        ("cooperative_groups::this_thread_block().thread_index().y", (1, OPEN, 1), (1, 1, 1)),
    ],
)
def test_an_open_axis_has_size_one_unless_it_is_mentioned(read, index, block, grid):
    (kernel,) = read(f"__global__ void k(int *a) {{ a[{index}] = 0; }}").programs
    assert (sizes(kernel, "blockDim"), sizes(kernel, "gridDim")) == (block, grid)


@pytest.mark.parametrize(
    ("bounds", "launch", "most"),
    [
        ("256", "", 256),
        ("SIDE * SIDE, 2", "", 64),
        ("(1u << 7)", "k<<<1, n>>>(a);", 128),
        ("256", "k<<<1, 64>>>(a);", None),
        ("256", "if (n > 256) k<<<1, n>>>(a);", None),
        ("2048", "", None),
        ("040", "", None),
        ("FROM_A_MISSING_HEADER", "", None),
    ],
)
def test_launch_bounds_limit_an_open_block(read, bounds, launch, most):
    (kernel,) = read(
        f"#define SIDE 8\n__global__ void __launch_bounds__({bounds}) k(int *a)"
        f" {{ a[threadIdx.x] = 1; }}\nvoid run(int *a, int n) {{ {launch} }}\n"
    ).programs
    wanted = [f"a block has at most {most} threads, by `__launch_bounds__`"] if most else []
    assert [text for text in assumed(kernel) if "at most" in text] == wanted


@pytest.mark.parametrize(
    ("launch", "arith", "natural"),
    [
        ("k<<<n / 16u, 16>>>(a, b, n);", "int", ["n >= 0"]),
        ("k<<<(n + 15u) / 16u, 16>>>(a, b, n);", "int", ["n + 15 >= 0"]),
        ("k<<<n / 16u, 16>>>(a, b, n);", "bv", []),
        ("k<<<n / 16, 16>>>(a, b, n);", "int", []),
        ("k<<<n > 0 ? n / 16u : 1, 16>>>(a, b, n);", "int", []),
        ("if (n < 0) k<<<n / 16u, 16>>>(a, b, n);", "int", []),
    ],
)
def test_a_size_is_assumed_not_to_come_from_a_negative_number(read, launch, arith, natural):
    (kernel,) = read(host(launch), arith=arith).programs
    assert [text.partition(",")[0] for text in assumed(kernel) if "wrap" in text] == natural


@pytest.mark.parametrize("size", [8, 32, 512])
def test_a_case_of_a_switch_on_a_power_of_two_holds_at_its_launch(read, size):
    body = f"unsigned t = max(min(1 << n, 512), 1); switch (t) {{ case {size}: {GO} }}"
    (kernel,) = read(host(body)).programs
    assert any(text.endswith(f" == {size}") for text in assumed(kernel))
