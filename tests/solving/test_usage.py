"""What a run is charged. Each load is counted in CPU time or in bytes, never by the wall clock."""

import sys
from contextlib import closing

import pytest

from mapsmt.solving.member import Member
from mapsmt.solving.outcome import Script
from mapsmt.solving.specification import Specification

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")

SOLVER = """
import os, sys, time
task = open(sys.argv[1]).read()
if "work" in task or "hang" in task:
    done, signal = os.pipe()
    hoard = b"x" * (70 << 20)
    if not os.fork():
        os.setsid()
        del hoard
        hoard = b"y" * (70 << 20)
        while time.process_time() < 0.3:
            pass
        os.write(signal, b".")
        time.sleep(600)
    os.read(done, 1)
time.sleep(600 * ("hang" in task))
print("unsat", flush=True)
"""


def test_a_run_is_charged_for_its_children_and_not_for_earlier_runs():
    solver = Specification(name="s", command=(sys.executable, "-S", "-c", SOLVER, "{file}"))
    with closing(Member(solver)) as member:
        heavy = member.measure(Script(("(work)", "(check-sat)")), 60)
        light = member.measure(Script(("(check-sat)",)), 60)
        killed = member.measure(Script(("(hang)", "(check-sat)")), 1, patient=True)
    assert (heavy.claims, light.claims, killed.ending) == (("unsat",), ("unsat",), "timeout")
    for outcome in (heavy, killed):
        assert outcome.usage.cpu_seconds >= 0.3 > light.usage.cpu_seconds > 0
        assert outcome.usage.peak_megabytes >= 140 > 70 > light.usage.peak_megabytes > 0


def test_a_library_is_charged_too():
    with closing(Member(Specification(name="z3", pysmt="z3"))) as member:
        outcome = member.measure(Script(("(set-logic QF_UF)", "(check-sat)")), 60)
    assert outcome.claims == ("sat",)
    assert outcome.usage.cpu_seconds > 0
    assert outcome.usage.peak_megabytes > 10


def test_a_program_that_ends_at_once_is_not_charged_nothing():
    with closing(Member(Specification(name="s", command=("echo", "sat", ";{file}")))) as member:
        outcomes = [member.measure(Script(("(check-sat)",)), 60) for _ in range(5)]
    assert all(each.decided and each.usage.peak_megabytes > 0 for each in outcomes)
