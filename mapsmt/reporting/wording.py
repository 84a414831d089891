"""The sentences about findings that the text report and SARIF share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from mapsmt.core.report import (
    Coordinates,
    Divergence,
    Inputs,
    KernelReport,
    Race,
    RaceAccess,
    Report,
    Verdict,
)

_EVIDENCE = {"replay": "proven by replay", "typing": "proven by typing", None: "not proven"}
_MAX_INPUTS = 12


def findings(kernel: KernelReport) -> list[Race | Divergence]:
    """Proven ones first."""
    return sorted([*kernel.races, *kernel.divergences], key=lambda f: f.status != "proven")


def headline(finding: Race | Divergence) -> str:
    evidence = _EVIDENCE[finding.evidence]
    if isinstance(finding, Divergence):
        verb = "disagree" if finding.status == "proven" else "may disagree"
        return f"threads {verb} on reaching a barrier, {evidence}"
    first, second = finding.accesses
    modes = "-".join(access.mode for access in finding.accesses)
    between = " between blocks" if first.block != second.block else ""
    return f"{modes} race{between} on `{location(finding.array, first.index)}`, {evidence}"


def location(array: str, index: Iterable[int]) -> str:
    return array + "".join(f"[{value}]" for value in index)


def thread(coordinates: Coordinates, block: Coordinates = (), with_block: bool = False) -> str:
    """The first block goes without saying, unless `with_block`."""
    suffix = f" of block {point(block)}" if with_block or any(block) else ""
    return f"thread {point(coordinates)}{suffix}"


def side(race: Race, access: RaceAccess) -> str:
    first, second = race.accesses
    who = thread(access.thread, access.block, first.block != second.block)
    where = f" at `{location(race.array, access.index)}`" if first.index != second.index else ""
    own = f", with {bindings(access.locals)}" if access.locals else ""
    return f"{access.mode} by {who}{where}{own}"


def parting(divergence: Divergence) -> str:
    arrived, absent = divergence.threads
    return f"{thread(arrived, divergence.block)} waits here, and {thread(absent)} does not"


def bindings(values: Mapping[str, int | float]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def witness(finding: Race | Divergence) -> Iterator[tuple[str, str]]:
    """Labelled lines that give the rest of the run in which the finding shows."""
    if finding.parameters:
        yield "parameters", bindings(finding.parameters)
    if cells := _cells(finding.inputs):
        more = len(cells) - _MAX_INPUTS
        rest = f"{more} more in --format json" if more > 0 else "the rest 0"
        yield "inputs", f"{', '.join(cells[:_MAX_INPUTS])}; {rest}"


def tally(report: Report) -> dict[str, int]:
    """The counts of the summary. Suppressed findings count among the findings too."""
    kernels = [kernel for file in report.files for kernel in file.kernels]
    verdicts = Counter(kernel.verdict for kernel in kernels)
    found = [finding for kernel in kernels for finding in findings(kernel)]
    accepted = Counter(finding.suppression.kind for finding in found if finding.suppression)
    return {
        "files": len(report.files),
        "errors": sum(file.error is not None for file in report.files),
        "kernels": len(kernels),
        **{verdict.value: verdicts[verdict] for verdict in Verdict},
        "findings": len(found),
        "suppressed": accepted["comment"],
        "baselined": accepted["baseline"],
    }


def point(coordinates: Coordinates) -> str:
    if len(coordinates) < 2:
        return str(coordinates[0] if coordinates else 0)
    return f"({', '.join(map(str, coordinates))})"


def _cells(inputs: Inputs) -> list[str]:
    return [
        f"{array}[{index.replace(',', '][')}] = {value}"
        for array, cells in inputs.items()
        for index, value in cells.items()
    ]
