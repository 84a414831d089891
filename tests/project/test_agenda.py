"""The order of instances and their budget, with costs that are stated and not measured."""

import pytest

from mapsmt.core.options import Options
from mapsmt.core.report import KernelReport, Verdict
from mapsmt.core.span import Span
from mapsmt.frontend import load
from mapsmt.frontend.instance_budget import Ration, instance_of, most_telling_first
from mapsmt.project.agenda import Agenda
from mapsmt.project.entries import Checked, Entry

pytestmark = pytest.mark.usefixtures("in_process")
TEMPLATES = """template <int N> __global__ void f(int *a) { a[threadIdx.x / N] = 1; }
template <int N> __global__ void g(int *a) { a[threadIdx.x * N] = 1; }
void host(int *a) {
  f<1><<<1, 8>>>(a); f<1><<<1, 4>>>(a); f<2><<<1, 8>>>(a); f<9><<<1, 1>>>(a);
  g<1><<<1, 8>>>(a); g<0><<<1, 8>>>(a);
}
"""


def entry(name, digest=None):
    blank = KernelReport(name=name, verdict=Verdict.UNKNOWN, complete=False)
    return Entry(blank, instance_of(name, Span("k.cu", 1)), digest=(digest or name).encode())


def work_off(entries, seconds=1, verdict="race-free", others=0):
    """The names of the entries that get a check, with a budget of 100 s."""
    agenda, order = Agenda(100, 1000), []
    for each in (*entries, *(entry(f"other{n}") for n in range(others))):
        agenda.add(0, each)
    while job := agenda.next():
        order.append(job.blank.name)
        report = KernelReport(name=job.blank.name, verdict=Verdict(verdict))
        agenda.checked(job, Checked(report, work=seconds), 0)
    assert all(each.checked.report.name == each.blank.name for each in entries)
    return [name for name in order if not name.startswith("other")]


def test_every_function_gets_a_verdict_before_any_gets_its_second():
    entries = [entry(name) for name in ("f<1>", "f<2>", "f<3>", "g<1>", "g<2>", "h")]
    assert work_off(entries) == ["f<1>", "g<1>", "h", "f<2>", "g<2>", "f<3>"]


def test_instances_that_are_equal_are_checked_once():
    entries = [entry("f<1>", "same"), entry("f<2>", "same"), entry("f<3>")]
    assert work_off(entries, verdict="racy") == ["f<1>", "f<3>"]
    assert entries[1].checked.report.verdict == "racy"


@pytest.mark.parametrize(
    ("instances", "seconds", "verdict", "checked", "cause"),
    [
        (90, 1, "racy", 90, None),
        (3, 500, "race-free", 1, "used up its budget"),
        (4, 30, "race-free", 3, "used up its budget of 100 s"),
        (500, 1, "race-free", 10, "too many instances"),
        (50, 1, "unknown", 10, "has an undecided instance"),
        (50, 0.125, "unknown", 50, None),
    ],
)
def test_what_the_budget_does_not_reach_is_unknown_with_the_cause(
    instances, seconds, verdict, checked, cause
):
    entries = [entry(f"f<{n}>") for n in range(instances)]
    assert len(work_off(entries, seconds, verdict, others=20)) == checked
    for report in (each.checked.report for each in entries[checked:]):
        assert (report.verdict, report.checked, report.complete) == ("unknown", False, False)
        assert cause in report.unknown[0].message
        assert "--budget" in report.unknown[0].message


def test_a_ration_defers_instances_and_names_each(project):
    project.write("k.cu", TEMPLATES)
    with Ration(each=1e-9).in_force():
        programs = load("k.cu", Options()).programs
    assert [(program.name, program.deferred) for program in programs] == [
        ("f<1>", False), ("f<1>", False), ("f<2>", True), ("f<9>", True),
        ("g<1>", False), ("g<0>", True),
    ]  # fmt: skip


def test_instances_that_are_lowered_later_give_the_same_report(project, monkeypatch):
    project.write("k.cu", TEMPLATES)
    at_once = project.verdicts("k.cu")
    assert [verdict for _, verdict in at_once].count("racy") == 2
    monkeypatch.setattr("mapsmt.project.agenda._SHARE", 1e-12)
    assert project.verdicts("k.cu") == at_once


def test_with_no_budget_left_each_function_still_has_one_verdict(project):
    project.write("k.cu", TEMPLATES)
    assert project.check("k.cu", "--budget", "1e-9") == 3
    assert " --> k.cu:1: `f` (3 instances)" in project.out
    assert project.out.endswith("6 kernels in 1 file: 4 unknown, 2 race-free\n")


def test_a_ration_admits_first_the_instances_that_differ_most():
    flags = [f"{a}, {b}, {c}" for a in "01" for b in "01" for c in "01"]
    instances = [instance_of(f"k<{each}>", Span("k.cu", 1)) for each in flags]
    instances.append(instance_of("other", Span("k.cu", 9)))
    order = [instances[index].name for index in most_telling_first(instances)]
    assert order[:5] == ["k<0, 0, 0>", "other", "k<0, 1, 1>", "k<1, 0, 1>", "k<1, 1, 0>"]
    assert sorted(order) == sorted(each.name for each in instances)


def test_a_ration_holds_where_only_a_later_architecture_gives_the_kernel_a_body(project):
    body = "\n#if __CUDA_ARCH__ >= 1000\n" + "a[threadIdx.x / N] += 1;\n" * 200 + "#endif\n"
    launches = "".join(f"f<{n}><<<1, 8>>>(a);" for n in range(1, 5))
    project.write(
        "k.cu",
        f"template <int N> __global__ void f(int *a) {{{body}}}\n"
        f"void host(int *a) {{ {launches} }}",
    )
    with Ration(each=0.05).in_force():
        programs = load("k.cu", Options()).programs
    assert [program.deferred for program in programs] == [False, True, True, True]
