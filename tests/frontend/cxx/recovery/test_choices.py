"""Instances and macros that are chosen from the text, and what reading a broken file costs."""

import pytest

import mapsmt
from mapsmt.frontend.cxx.syntax import parsing
from mapsmt.project.agenda import Agenda
from tests.frontend.cxx.host.test_buffers import FREE, worst

pytestmark = pytest.mark.usefixtures("in_process")
TURN = """#include <absent/library.h>
template <class T, int N> __global__ void turn(T *a) {
  __shared__ T tile[N];
  tile[threadIdx.x] = a[threadIdx.x];
  WAIT
  a[threadIdx.x] = tile[(threadIdx.x + 1) % N];
}
"""
START = "template <class T, int N> void start(T *a) { turn<T, N><<<1, N>>>(a); }\n"
DISPATCH = """#define CASE(n, Type, ...) case n: { using T = Type; return __VA_ARGS__(); }
#define BY(kind, ...) [&] { switch (kind) { \\
  CASE(1, short, __VA_ARGS__) CASE(2, long, __VA_ARGS__) default: FAIL() << "bad"; } }()
void run(Array a) { BY(a.kind(), [&] { start<T, 32>((T *)a.data()); }); }"""
FIXTURE = """template <int N> struct Check : testing::Test {
  void SetUp() override { turn<char, N><<<1, N>>>(data); }
  char *data;
};
using Wide = Check<96>;"""
CHAIN = """template <class T> void outer(absent::View<T> v) {
  constexpr int kWidth = 2 * 24;
  using Item = T;
  start<Item, kWidth>(v.data());
}
void run(absent::Any v) { outer<double>(v); }"""


@pytest.mark.parametrize(
    ("host", "names"),
    [
        (START + DISPATCH, {"turn<short, 32>", "turn<long, 32>"}),
        (FIXTURE, {"turn<char, 96>"}),
        (START + CHAIN, {"turn<double, 48>"}),
    ],
    ids=["a dispatch", "a fixture", "a chain of templates"],
)
@pytest.mark.parametrize(("wait", "wanted"), [("", "defect"), ("__syncthreads();", FREE)])
def test_instances_and_their_launches_outlast_a_missing_header(project, host, names, wait, wanted):
    project.write("k.cu", TURN.replace("WAIT", wait) + host)
    assert {name for name, _ in project.verdicts("k.cu")} == names
    assert worst(project, "k.cu") == wanted


def test_an_assertion_gives_a_value(project):
    project.write("k.cu", TURN.replace("WAIT", "static_assert(N == 8 || N == 24);"))
    assert [kernel.name for kernel in mapsmt.load("k.cu")] == ["turn<int, 8>", "turn<int, 24>"]


@pytest.mark.parametrize(("wait", "wanted"), [("", "defect"), ("__syncthreads();", "unknown")])
@pytest.mark.parametrize("is_macro", [False, True])
def test_an_invented_value_finds_races_and_proves_nothing(project, wait, wanted, is_macro):
    text = TURN.replace("WAIT", wait) + START
    if is_macro:
        text = text.replace(", int N>", ">").replace("<T, N>", "<T>")
    project.write("k.cu", text)
    assert worst(project, "k.cu") == wanted
    project.check("k.cu", "-v")
    assert "N = 64" in project.out or "64>" in project.out


def test_a_race_in_a_buffer_under_an_invented_value_is_latent(project):
    kernel = "__global__ void k(int *a) { __shared__ int s[N]; a[threadIdx.x % N] = threadIdx.x; }"
    project.write("k.cu", kernel + "void run(int *a) { k<<<1, 128>>>(a); }")
    (kernel,) = project.kernels("k.cu")
    assert (kernel["grade"], kernel["races"][0]["needs"]) == ("latent", ["N = 64"])


def test_a_missing_name_that_is_no_size_gets_no_value(project):
    project.write("k.cu", "__global__ void k(int *a) { a[threadIdx.x + FIRST] = a[SECOND]; }")
    assert worst(project, "k.cu") == "unknown"


def test_nothing_is_chosen_for_a_template_that_another_file_instantiates(project):
    project.write("k.h", TURN.replace("WAIT", "__syncthreads();") + START)
    project.write("a.cu", '#include "k.h"')
    project.write("b.cu", '#include "k.h"\nvoid run(char *a) { start<char, 8>(a); }')
    assert project.verdicts(".") == [("turn<char, 8>", FREE)]


@pytest.fixture
def parses(monkeypatch):
    made, tree = [], parsing.Tree
    monkeypatch.setattr(parsing, "Tree", lambda *given: made.append(given) or tree(*given))
    return made


@pytest.mark.parametrize("count", [1, 30])
def test_the_number_of_parses_has_a_bound(project, parses, count):
    one = """template <class T> __global__ void k@(T *a) { a[0].absent(); }
    template <class T> void go@(Lost l) { Lost m = l.a().b(c(d(e(f(g(l.h()))))));
      k@<T><<<m, 1>>>(l); }
    void run@(Lost l) { switch (l.kind) { case ONE: go@<Gone>(l.x.y.z); } }
    """
    project.write("k.cu", "".join(one.replace("@", str(n)) for n in range(count)))
    assert len(mapsmt.load("k.cu")) >= count
    assert len(parses) <= 16


def test_other_templates_cost_no_parse_under_kernel(project, parses):
    project.write("k.cu", TURN.partition("\n")[2].replace("WAIT", "") + "__global__ void k() {}")
    mapsmt.load("k.cu", kernel="k")
    assert len(parses) == 1


def test_the_builds_that_one_load_has_no_time_for_are_read_later(project, monkeypatch):
    ration = Agenda.ration

    def hurried(agenda):
        made = ration(agenda)
        made.reading = 0
        return made

    monkeypatch.setattr(Agenda, "ration", hurried)
    project.write("k.cu", "__global__ void k(int *a) { a[threadIdx.x * (__CUDA_ARCH__ - 900)]++; }")
    assert project.verdicts("k.cu", "--arch", "75,80,90") == [("k", FREE)] * 2 + [("k", "racy")]
