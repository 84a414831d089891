"""How long a heavy file takes to its first verdict: reading it, and checking one instance.

Run as a program, this does that for one file, as `mapsmt check` would, and prints its CPU time.
"""

from __future__ import annotations

import sys
import time
from contextlib import closing
from functools import partial

from benchmarks.contenders import Bench
from benchmarks.measuring import measure
from benchmarks.table import Table, megabytes
from mapsmt.cli import prepare_process
from mapsmt.core.work import METER
from mapsmt.execution.residents import Residents
from mapsmt.project import tasks
from mapsmt.project.agenda import Agenda
from mapsmt.project.entries import Entry, Precedents
from mapsmt.project.settings import Settings

_SECONDS, _MEGABYTES, _LIMIT = 20, 1024, 300


def first_verdict(bench: Bench) -> Table:
    heading = ("File", "Verdict", "Reading", "CPU time", "Memory", "Goal")
    table = Table("The first verdict", heading)
    for path, _, kernel in (each.partition(":") for each in bench.heavy):
        run = measure([[sys.executable, "-m", __name__, path, kernel]], _LIMIT)
        verdict, read, seconds = run.output.split() or ("none", "inf", "inf")
        cells = (path.rpartition("/")[2], verdict, f"{read} s", f"{seconds} s", megabytes(run))
        is_met = float(seconds) <= _SECONDS and run.megabytes < _MEGABYTES
        table.add(*cells, f"{_SECONDS} s, 1 GB", met=is_met)
    return table


def _main(path: str, kernel: str) -> None:
    settings, given = Settings(), {"kernel": kernel} if kernel else {}
    agenda = Agenda(settings.resolve(given).seconds_for_a_function, 1)
    opened = tasks.open_file(path, tasks.Request(settings, given, True, False), agenda.ration())
    read = time.process_time()
    for entry in opened.entries:
        agenda.add(0, entry)
    first = agenda.first()
    assert isinstance(first, Entry)
    assert first.work
    report = tasks.verify_kernel(first.work, {}, Precedents()).report
    print(report.grade or report.verdict, f"{read:.1f} {time.process_time() + METER.waited:.1f}")


if __name__ == "__main__":
    prepare_process()
    with closing(Residents()) as residents:
        residents.run(partial(_main, *sys.argv[1:]))
