"""What `mapsmt check` does about fixes: `--fix`, `--diff`, and the edits that SARIF carries."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mapsmt.core.errors import InputError
from mapsmt.processes.interruption import Interrupted, Interruption

if TYPE_CHECKING:
    from mapsmt.core.report import Report
    from mapsmt.fixing.repair import Repair
    from mapsmt.project.run import Run
    from mapsmt.project.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("fixing defects")
    add.add_argument(
        "--fix", action="store_true",
        help="insert the barriers that are shown to remove defects, and report what is left",
    )  # fmt: skip
    add.add_argument(
        "--diff", action="store_true", help="write no file, and print those edits as a patch"
    )


class Fixer:
    """Make it before the check, which is then given `given`."""

    def __init__(
        self, arguments: argparse.Namespace, given: Mapping[str, Any], settings: Settings,
        stop: Interruption,
    ) -> None:  # fmt: skip
        self._arguments, self._stop = arguments, stop
        self._edits, self._writes = arguments.fix or arguments.diff, not arguments.diff
        if self._edits and arguments.write_baseline:
            message = "--write-baseline accepts every finding, which leaves none to fix"
            raise InputError(message, hint="run with --fix first, and then write the baseline")
        if arguments.diff and (arguments.format != "text" or arguments.write_preconditions):
            other = "--format" if arguments.format != "text" else "--write-preconditions"
            raise InputError(f"--diff prints a patch and does nothing else, so it takes no {other}")
        self.given = {**given, "fixing": True} if self._edits else given
        self._scene = None
        if self._edits or arguments.format == "sarif":
            from mapsmt.fixing.scene import Scene

            self._scene = Scene(
                arguments.paths, settings, self.given, arguments.exclude,
                writing=self._edits and self._writes, stop=stop,
            )  # fmt: skip

    def finish(self, report: Report, new_run: Callable[[], Run]) -> Report:
        """The report on the files as they are on disk afterwards."""
        if self._scene is None or report.interrupted or report.error:
            return report
        races = (race for file in report.files for kernel in file.kernels for race in kernel.races)
        if not (self._edits or any(race.fix for race in races)):
            return report
        from mapsmt.cli import terminal
        from mapsmt.fixing.repair import repair, with_edits

        def check() -> Report:
            run = new_run()
            with terminal.Progress(len(run.files), ask=run.headway):
                return run.check()

        try:
            if not self._edits:
                return with_edits(report, self._scene)
            done = repair(report, check, self._scene)
        except Interrupted:
            assert self._stop.signal
            number = self._stop.signal
            return replace(report, interrupted=number.name, exit_code=128 + number)
        except InputError as error:
            return replace(report, error=str(error), exit_code=2)
        self._tell(done)
        return done.left if self._writes else done.found

    def _tell(self, done: Repair) -> None:
        from mapsmt.cli import terminal
        from mapsmt.fixing.patch import root_for
        from mapsmt.frontend.files.repository import lies_in
        from mapsmt.reporting.snippets import count, printable

        for note in done.declined:
            terminal.warning(note, self._arguments.color)
        verb = "inserted" if self._writes else "would insert"
        lines = [
            f"{verb} {count(number, 'barrier')} in {os.path.relpath(file)}"
            for file, number in sorted(done.barriers.items())
        ]
        if not self._writes and done.patch:
            sys.stdout.flush()
            sys.stdout.buffer.write(done.patch)
            root, here = root_for(done.barriers), os.path.realpath(os.getcwd())
            if not (lies_in(here, root) and all(lies_in(file, here) for file in done.barriers)):
                lines.append(f"apply the patch in {root}")
        for line in lines or ["there is no barrier to insert"]:
            print(printable(line), file=sys.stderr)
