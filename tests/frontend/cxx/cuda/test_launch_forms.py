"""Launches that do not name their kernel before `<<<`, and what a launch says of its buffers."""

import pytest

from tests.frontend.cxx.cuda.inspecting import assumed, fixed, sizes

KERNEL = """#include <utility>
#include <vector>
__global__ void k(int *a, int n) { a[threadIdx.x] = n; }
int unknown();
"""
FORWARDING = "template <class K, class... A> void go(K f, int t, A &&...a)"
CONFIG = "cudaLaunchConfig_t c = {}; c.gridDim = 1; c.blockDim = dim3(48);"


@pytest.mark.parametrize(
    ("before", "body"),
    [
        (f"{FORWARDING} {{ f<<<1, t>>>(std::forward<A>(a)...); }}", "go(k, 48, a, 7);"),
        ("static void go(void (*f)(int *, int), int *a) { f<<<1, 48>>>(a, 7); }", "go(&k, a);"),
        ("template <auto f> void go(int *a) { f<<<1, 48>>>(a, 7); }", "go<k>(a);"),
        ("#define GO(f, ...) f<<<1, 48>>>(__VA_ARGS__)", "GO(k, a, 7);"),
        ("", "auto go = [&](auto f, int t) { f<<<1, t>>>(a, 7); }; go(k, 48);"),
        ("", "int n = 7; void *v[] = {&a, &n}; cudaLaunchKernel(k, 1, 48, v, 0, 0);"),
        ("", "int n = 7; void *v[] = {&a, &n}; cudaLaunchCooperativeKernel((void *)k, 1, 48, v);"),
        ("", f"{CONFIG} cudaLaunchKernelEx(&c, k, a, 7);"),
        (
            "struct Plan { cudaLaunchAttribute early; cudaLaunchConfig_t c; Plan(dim3 block) {"
            "early.val.priority = 1; c = {}; c.gridDim = 1; c.blockDim = block;"
            "c.attrs = &early; } };",
            "auto plan = Plan(48); cudaLaunchKernelEx(&plan.c, k, a, 7);",
        ),
        ("", f"{CONFIG} int n = 7; void *v[] = {{&a, &n}}; cudaLaunchKernelExC(&c, (void *)k, v);"),
    ],
)
def test_a_launch_is_read_in_each_form(read, before, body):
    unit = read(f"{KERNEL}namespace {{\n{before}\n}}\nvoid run(int *a) {{ {body} }}")
    assert [(fixed(each, "blockDim.x"), fixed(each, "n")) for each in unit.programs] == [(48, 7)]


def test_a_wrapper_keeps_each_kernel_with_its_own_launch(read):
    unit = read(
        f"{KERNEL}__global__ void other(int *a, int n) {{ a[threadIdx.x] = n; }}\n"
        f"{FORWARDING} {{ f<<<1, t>>>(a...); }}\n"
        "void run(int *a) { go(k, 8, a, 0); go(other, 16, a, 0); }"
    )
    found = [(each.name, fixed(each, "blockDim.x")) for each in unit.programs]
    assert found == [("k", 8), ("other", 16)]


@pytest.mark.parametrize(
    ("launch", "block"),
    [
        ("k<<<1, dim3(32, unknown())>>>(a, 0);", (32, None, 1)),
        ("k<<<1, dim3(unknown(), unknown(), unknown())>>>(a, 0);", (None, None, None)),
        ("dim3 t(32); t.z = unknown(); k<<<1, t>>>(a, 0);", (32, 1, None)),
        ("dim3 t(32); if (unknown()) t = dim3(32, 2); k<<<1, t>>>(a, 0);", (32, None, 1)),
        ("k<<<1, unknown()>>>(a, 0);", (None, 1, 1)),
    ],
)
def test_an_axis_that_a_launch_gives_stays_open(read, launch, block):
    (kernel,) = read(f"{KERNEL}void run(int *a) {{ {launch} }}").programs
    assert sizes(kernel, "blockDim") == block


SHIFT = """#include <vector>
__device__ int table[65];
__managed__ int both[65];
struct Pair { int *to, *from; };
struct Holder { int *data; int *get() const { return data; } };
__global__ void k(int *to, int *from) { to[threadIdx.x] = from[threadIdx.x + 1]; }
__global__ void of_pair(Pair p) { p.to[threadIdx.x] = p.from[threadIdx.x + 1]; }
__global__ void named(int *to) { to[threadIdx.x] = table[threadIdx.x + 1] + both[threadIdx.x + 1]; }
static void twice(int *x, int *y) { k<<<1, 64>>>(x, y); }
"""


@pytest.mark.parametrize(
    ("kernel", "body", "verdict"),
    [
        ("k", "twice(a, b);", "race-free"),
        ("k", "twice(a, a);", "racy"),
        ("k", "twice(h.data, h.data);", "racy"),
        ("k", "twice(h.get(), h.get());", "racy"),
        ("k", "twice(v[1], v[1]);", "racy"),
        ("k", "twice(v[0], v[1]);", "race-free"),
        ("k", "twice(rows[n], rows[n]);", "racy"),
        ("k", "twice((int *)(char *)a, a + n);", "racy"),
        ("k", "twice(a, n ? a : b);", "racy"),
        ("k", "int *c = b; if (n) c = a; twice(a, c);", "racy"),
        ("k", "for (int i = 0; i < n; i++) twice(a, a);", "racy"),
        ("of_pair", "of_pair<<<1, 64>>>(Pair{a, b});", "race-free"),
        ("of_pair", "Pair p; p.to = p.from = a; of_pair<<<1, 64>>>(p);", "racy"),
        ("named", "named<<<1, 64>>>(a);", "race-free"),
        ("named", "named<<<1, 64>>>(both);", "racy"),
        ("named", "cudaGetSymbolAddress((void **)&a, table); named<<<1, 64>>>(a);", "racy"),
    ],
)
def test_buffers_overlap_where_the_host_code_shows_it(project, kernel, body, verdict):
    head = "void run(int *a, int *b, int n, Holder h, std::vector<int *> &v, int **rows)"
    project.write("k.cu", f"{SHIFT}{head} {{ {body} }}")
    verdicts = {found for _, found in project.verdicts("k.cu", "--kernel", kernel)}
    assert verdicts - {"race-free"} == {verdict} - {"race-free"}


@pytest.mark.parametrize(
    ("launch", "limit"),
    [
        ("k<<<1, 2048>>>(a, 0);", "1,024"),
        ("k<<<1, dim3(64, 32)>>>(a, 0);", "1,024"),
        ("k<<<1, dim3(1, 1, 128)>>>(a, 0);", "64"),
        ("k<<<dim3(1, 70000), 1>>>(a, 0);", "65,535"),
        ("all<<<2, 32>>>();", "cudaLaunchCooperativeKernel"),
        ("cudaLaunchCooperativeKernel((void *)all, 2, 32, 0);", None),
        ("k<<<1, 1024>>>(a, 0);", None),
    ],
)
def test_a_launch_that_cannot_run_gets_a_warning_with_the_limit(read, launch, limit):
    grid = "__global__ void all() { cooperative_groups::this_grid().sync(); }"
    unit = read(f"{KERNEL}{grid}\nvoid run(int *a) {{\n{launch} }}")
    assert [(note.line, limit in note.message) for note in unit.warnings] == [(7, True)] * bool(
        limit
    )


GUARDS = """#include <cassert>
#include <cstdlib>
[[noreturn]] void fail(const char *);
void halt(int) __attribute__((noreturn));
void on_failure(void (*handler)() __attribute__((noreturn)));
[[gnu::noreturn]] void stop() noexcept;
void (__attribute__((noreturn)) *handler_of(int))();
void die() { puts("no"); exit(1); }
void require(bool holds) { if (holds) return; throw 1; }
void warn(bool holds) { if (!holds && unknown()) exit(1); }
void lost(bool holds) { MISSING_RETURN_IF(true); if (!holds) exit(1); }
uint3 packed(int n) { assert(n > 9); return make_uint3(1, 2, n); }
"""


@pytest.mark.parametrize(
    ("guard", "known"),
    [
        ('if (n <= 9) fail("n");', True),
        ("if (n <= 9) halt(1);", True),
        ("if (n <= 9) stop();", True),
        ("if (n <= 9) die();", True),
        ("require(n > 9);", True),
        ("n = packed(n).z;", True),
        ("if (n <= 9) on_failure(0);", False),
        ("if (n <= 9) handler_of(0);", False),
        ("warn(n > 9);", False),
        ("lost(n > 9);", False),
        ("if (unknown()) require(n > 9);", False),
        ("unknown() && (require(n > 9), true);", False),
        ("try { require(n > 9); } catch (int) {}", False),
        ("while (unknown()) require(n > 9);", False),
    ],
)
def test_a_guard_counts_only_if_nothing_gets_past_it(read, guard, known):
    launch = "k<<<1, 32>>>(a, n);"
    (kernel,) = read(f"{KERNEL}{GUARDS}void run(int *a, int n) {{ {guard} {launch} }}").programs
    bounds = [text for text in assumed(kernel) if text.endswith(("n > 9", "!(n <= 9)"))]
    assert len(bounds) == known


def test_a_cache_of_a_kernels_attributes_is_no_launch(read):
    cache = """#include <unordered_map>
    static bool is_new(const void *f) {
      struct Hash {
        size_t operator()(const void *p) const { size_t h = (size_t)p; return h ^= 1; } };
      static std::unordered_map<const void *, bool, Hash> seen;
      return seen.emplace(f, true).second;
    }"""
    unit = read(f"{KERNEL}{cache} void run(int *a) {{ is_new((void *)k); k<<<1, 8>>>(a, 0); }}")
    assert [fixed(each, "blockDim.x") for each in unit.programs] == [8]


def test_a_choice_between_variables_only_reads_them(read):
    host = "int least = n < m ? n : m; unknown(); k<<<1, least>>>(a, n);"
    (kernel,) = read(f"{KERNEL} void run(int *a, int n, int m) {{ {host} }}").programs
    assert assumed(kernel) == ["blockDim.x == (n < host.m ? n : host.m)"]


def test_a_choice_that_is_written_or_bound_is_followed(read):
    for use in ("(m ? n : m) = 0;", "int &r = m ? n : m; r = 0;"):
        host = f"if (n > 9) {{ {use} k<<<1, 8>>>(a, n); }}"
        (kernel,) = read(f"{KERNEL} void run(int *a, int n, int m) {{ {host} }}").programs
        assert assumed(kernel) == ["n == (host.m != 0 ? 0 : host.n)", "host.n > 9"]


def test_one_caller_that_passes_a_buffer_twice_speaks_for_itself_alone(project):
    project.write(
        "k.cu",
        """__global__ void k(int *x, int *y, int step) { y[threadIdx.x] *= x[threadIdx.x * step]; }
        void multiply(int *x, int *y, int step) { k<<<1, 64>>>(x, y, step); }
        void square(int *d) { multiply(d, d, 1); }""",
    )
    assert project.verdicts("k.cu") == [("k", "race-free")] * 2
