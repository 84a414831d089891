"""One check of files and folders, from the paths to the report and its exit code."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

from mapsmt.caching.place import users_place
from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.core.report import FileReport, KernelReport, Note, Report
from mapsmt.core.span import Span
from mapsmt.frontend.constraints import KERNEL, refuse_unused
from mapsmt.frontend.discovery import Found
from mapsmt.frontend.families import family_of
from mapsmt.frontend.files.reading import EmptyFileError, NoKernelError
from mapsmt.processes.interruption import Interruption
from mapsmt.project.baseline import Baseline
from mapsmt.project.entries import Checked, Opened
from mapsmt.project.loading import table_of
from mapsmt.project.outcome import concluded, decides_nothing
from mapsmt.project.schedule import Schedule
from mapsmt.project.selection import narrowed, select
from mapsmt.project.settings import Settings
from mapsmt.project.tasks import Request
from mapsmt.project.triage import triage
from mapsmt.project.waves import with_widths
from mapsmt.reporting.wording import breach


class Run:
    """`given` holds the fields of `Options` that the user set, which win over the settings.

    `filtering` and `exclude` are those of `select`. With `since`, a revision, only what the changes
    since then can affect is checked. A signal that `stop` hears ends the run with a report of what
    was finished.
    """

    def __init__(
        self, paths: Sequence[str], given: Mapping[str, Any], settings: Settings, *,
        fail_on: str | None = None, baseline: Baseline | None = None, filtering: bool = False,
        stop: Interruption | None = None, cache: bool = False, exclude: Sequence[str] = (),
        since: str | None = None,
    ) -> None:  # fmt: skip
        self._given, self._settings, self._filtering = given, settings, filtering
        self._fail_on = fail_on or settings.fail_on
        self._baseline = baseline or (Baseline(settings.baseline) if settings.baseline else None)
        self._used: set[str] = set()
        selection = select(paths, settings, filtering, exclude)
        self._alone = len(selection.files) == 1 and selection.files[0].named
        if since is not None:
            accepted = self._baseline.path if self._baseline else None
            selection = narrowed(selection, since, paths, settings, given, accepted)
        self.files, self._notes, self._unsupported, self._since = selection
        self._is_narrowed = bool(self._since and self._since.unaffected)
        self._whole = not ("kernel" in given or exclude) and any(map(os.path.isdir, paths))
        self.warnings: list[Note] = []
        place = users_place() if cache else None
        request = Request(settings, given, self._alone, self._baseline is not None, place)
        self._stop = stop or Interruption()
        self.schedule = Schedule(self.files, request, self._stop)

    def check(self, on_file: Callable[[FileReport], object] = lambda _: None) -> Report:
        """Raises `InputError` only when no file can be checked, as when a solver is missing."""
        reports, worked_out = [], list(self._notes)
        with closing(self.schedule.results()) as results:
            for position, (opened, checked) in enumerate(results):
                self._used |= opened.used
                worked_out += opened.worked_out
                report = self._report(self.files[position], opened, checked)
                reports.append(triage(report, self._baseline))
                on_file(reports[-1])
        whole = Report(
            files=tuple(reports),
            worked_out=tuple(dict.fromkeys(worked_out)),
            unsupported=self._unsupported,
            since=self._since,
        )
        if self.schedule.interrupted and self._stop.signal:
            number = self._stop.signal
            whole = replace(whole, interrupted=number.name, exit_code=128 + number)
        elif error := self._fault(reports):
            whole = replace(whole, error=str(error))
        whole = concluded(whole, self._fail_on, self._filtering or self._is_narrowed)
        if whole.exit_code == 3 and self._fail_on != "unknown" and decides_nothing(whole):
            self.warnings.append(Note("no kernel was decided, so the run does not pass"))
        return whole

    def headway(self) -> tuple[int, str, str]:
        """The files that are loaded, further counts, and what is being worked on."""
        now = self.schedule.headway()
        counts = "{}/{} functions, {}/{} instances".format(*now.functions, *now.instances)
        return now.files, counts, now.current

    def _report(self, found: Found, opened: Opened, checked: list[Checked]) -> FileReport:
        error = opened.error or next((kernel.error for kernel in checked if kernel.error), None)
        if error and not found.named and not checked and _holds_no_kernel(found.path, error):
            if error.span.line:
                opened.warnings += (
                    Note.at(error.span, f"{found.path} is not checked: {error.message}"),
                )
            error = None
        if isinstance(error, NoKernelError) and "kernel" in self._given and not self._alone:
            error = None
        kernels = () if error and len(checked) == 1 else with_widths([k.report for k in checked])
        report = FileReport(
            path=found.path,
            kernels=kernels,
            warnings=(*opened.warnings, *_breaches(kernels)),
            left_out=opened.left_out,
            read=opened.read,
        )
        if error is None:
            return report
        if not error.span.file:
            error = InputError(error.message, Span(found.path), error.hint)
        fault = Note.at(error.span, error.message)
        return replace(report, error=str(error), fault=fault, hint=error.hint)

    def _fault(self, reports: list[FileReport]) -> InputError | None:
        """What is wrong with the run as a whole. A file that did not load may hold what is missing,
        and has an error of its own. So may one that is left out as unaffected."""
        if self._is_narrowed or any(report.error for report in reports):
            return None
        if KERNEL not in self._used:
            if self._filtering or any(report.kernels for report in reports):
                return None
            if "kernel" not in self._given and self._unsupported:
                return None
            if "kernel" not in self._given:
                return InputError("no kernel to check: the files hold none, or are excluded")
        try:
            refuse_unused(Options(**self._given), self._used)
        except InputError as error:
            return error
        for name in dict.fromkeys(table_of(launch.kernel) for launch in self._settings.launches):
            if self._whole and name not in self._used:
                self.warnings.append(
                    Note(f"no kernel checked here fits {name}", self._settings.path)
                )
        return None


def _breaches(kernels: Sequence[KernelReport]) -> Iterator[Note]:
    for kernel in kernels:
        if kernel.launch and (what := breach(kernel)):
            yield replace(kernel.launch, message=f"this launch of `{kernel.name}` {what}")


def _holds_no_kernel(path: str, error: InputError) -> bool:
    """A header need not compile on its own. If macros make kernels in it, those are checked through
    the files that include it."""
    if isinstance(error, NoKernelError | EmptyFileError):
        return True

    return (
        error.span.file == path and bool(error.span.line) and family_of(path).may_be_fragment(path)
    )
