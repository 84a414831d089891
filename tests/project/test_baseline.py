"""What an entry of a baseline stands for, on reports that are made without a solver."""

import json
from dataclasses import replace

import pytest

from mapsmt.core.report import Fix
from mapsmt.project.baseline import Baseline
from mapsmt.project.triage import exit_code, triage
from tests.reporting.samples import SOURCE, kernel, race, report


@pytest.fixture(autouse=True)
def sources(project):
    for name in ("a.cu", "b.cu", "h.cuh"):
        project.write(name, SOURCE)


def write(*kernels, every_kernel=True):
    baseline = Baseline("known.json", renew=True)
    baseline.save([triage(file, baseline) for file in report(*kernels).files], every_kernel)
    with open("known.json") as file:
        return json.load(file)["findings"]


def judged(one):
    return triage(report(one).files[0], Baseline("known.json"))


def accepts(one):
    return all(each.suppression for each in judged(one).kernels[0].races)


def test_one_entry_serves_every_instance_and_later_ones_too():
    (entry,) = write(*(kernel(f"k<{n}>", 1, race(2, 3)) for n in range(3)))
    assert (entry["kernel"], entry["kind"], "also" in entry) == ("k", "defect", False)
    assert accepts(kernel("k<7>", 1, race(2, 3)))
    assert not accepts(kernel("k<0>", 1, race(2, 4)))
    assert not accepts(kernel("k<0>", 1, race(2, 3, array="u")))


def test_a_helpers_fault_is_one_entry_that_accepts_no_new_caller():
    found = race(5, 6, file="h.cuh")
    one, two = kernel("one", 1, found), kernel("two", 1, found, file="b.cu")
    (entry,) = write(one, two)
    assert accepts(one) and accepts(two)
    assert not accepts(kernel("three", 9, found))
    assert write(two) == write(two, one) == [entry]
    assert [each["kernel"] for each in write(kernel("one", 1))] == ["two"]


def test_a_new_race_that_the_same_barrier_cures_is_new():
    fix = Fix("here", "a.cu", 3)
    old = race(2, 3, fix=fix), race(2, 4, fix=fix)
    assert len(write(kernel("k", 1, *old))) == 1
    races = judged(kernel("k", 1, *old, race(2, 5, fix=fix))).kernels[0].races
    assert [bool(each.suppression) for each in races] == [True, True, False]


@pytest.mark.parametrize(
    ("then", "now", "accepted"),
    [
        ("latent", "defect", False), ("conditional", "defect", False), (None, "defect", False),
        ("same-value", "latent", False), ("conditional", "latent", True),
        ("defect", "latent", True), ("latent", None, True),
    ],
)  # fmt: skip
def test_a_finding_that_has_become_graver_is_new(then, now, accepted):
    write(kernel("k", 1, race(2, 3, then)))
    file = judged(kernel("k", 1, race(2, 3, now)))
    assert exit_code([file], "unknown") == (0 if accepted else 1)
    hint = f"it was only {then or 'suspect'} when the baseline was written"
    assert file.kernels[0].races[0].hints == (() if accepted else (hint,))


def test_a_run_of_some_instances_does_not_lower_what_is_recorded():
    mild = kernel("k<1>", 1, race(2, 3, "latent"))
    write(mild, kernel("k<2>", 1, race(2, 3)))
    assert [entry["kind"] for entry in write(mild, every_kernel=False)] == ["defect"]
    assert [entry["kind"] for entry in write(mild)] == ["latent"]


def test_an_earlier_releases_entry_holds_for_its_instance_at_any_grade(project):
    old = kernel("k<1>", 1, race(2, 3))
    fingerprint = triage(report(old).files[0], None).kernels[0].races[0].fingerprint
    entry = {"file": "a.cu", "kernel": "k<1>", "finding": "race on s", "fingerprint": fingerprint}
    document = {"format": "mapsmt-baseline", "version": 1, "findings": [entry]}
    project.write("known.json", json.dumps(document))
    assert accepts(old)
    assert not accepts(replace(old, name="k<2>"))
    assert write(kernel("other", 1, file="b.cu")) == [entry]
    assert [each["kernel"] for each in write(replace(old, complete=False))] == ["k"]


def test_a_latent_race_fails_a_default_run_and_passes_under_fail_on_defect():
    files = report(kernel("k", 1, race(2, 3, "latent"))).files
    assert (exit_code(files, "unknown"), exit_code(files, "defect")) == (1, 0)
