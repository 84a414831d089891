"""The sentences about findings that all formats share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from mapsmt.core.language import Language, spoken, words
from mapsmt.core.report import (
    Coordinates,
    Divergence,
    Grade,
    Inputs,
    KernelReport,
    Race,
    RaceAccess,
    Report,
    Verdict,
)
from mapsmt.reporting.snippets import count, printable

_EVIDENCE = {"replay": "proven by replay", "typing": "proven by typing", None: "not proven"}
_MAX_INPUTS = 12
SAME_VALUE = "no schedule changes what is read or what is left"


def counted(number: int, kind: str) -> str:
    noun = f"{kind} race" if kind in ("conditional", "same-value") else kind
    return f"{number} {noun}{'s' * (number != 1)}"


def conjunction(conditions: Sequence[str]) -> str:
    """As one `--assume` takes them."""
    loose = len(conditions) > 1
    return " && ".join(f"({c})" if loose and ("||" in c or "?" in c) else c for c in conditions)


def findings(kernel: KernelReport) -> list[Race | Divergence]:
    """Proven ones first."""
    return sorted([*kernel.races, *kernel.divergences], key=lambda f: f.status != "proven")


def headline(finding: Race | Divergence) -> str:
    evidence, own = _EVIDENCE[finding.evidence], words(finding.language)
    if isinstance(finding, Divergence):
        verb = "disagree" if finding.status == "proven" else "may disagree"
        return f"{own.thread}s {verb} on reaching a barrier, {evidence}"
    first, second = finding.accesses
    modes = "-".join(sorted((first.mode, second.mode)))
    between = f" between {own.block}s" if first.block != second.block else ""
    return f"{modes} race{between} on `{location(finding.array, first.index)}`, {evidence}"


def location(array: str, index: Iterable[int]) -> str:
    return array + "".join(f"[{value}]" for value in index)


def thread(
    coordinates: Coordinates, block: Coordinates = (), axes: int = 1, language: Language = ""
) -> str:
    """The first block goes without saying."""
    own = words(language)
    return f"{own.thread} {point(coordinates, axes)}" + f" of {own.block} {point(block)}" * any(
        block
    )


def point(coordinates: Coordinates, axes: int = 1) -> str:
    """Without the zeros at its end, but with at least `axes` numbers."""
    shown = (*coordinates, 0)[: max(axes, rank(coordinates))]
    return str(shown[0]) if len(shown) == 1 else f"({', '.join(map(str, shown))})"


def rank(*points: Coordinates) -> int:
    """How many axes it takes to write all these points alike."""
    return max((axis for p in points for axis, value in enumerate(p, 1) if value), default=1)


def who(race: Race, access: RaceAccess) -> str:
    first, second = race.accesses
    name = thread(access.thread, (), rank(first.thread, second.thread), race.language)
    if any(first.block + second.block):
        where = point(access.block, rank(first.block, second.block))
        name += f" of {words(race.language).block} {where}"
    return name


def side(race: Race, access: RaceAccess) -> str:
    first, second = race.accesses
    where = f" at `{location(race.array, access.index)}`" if first.index != second.index else ""
    own = f", with {bindings(access.locals)}" if access.locals else ""
    return f"{access.mode} by {who(race, access)}{where}{own}"


def parting(divergence: Divergence) -> str:
    (arrived, absent), axes = divergence.threads, rank(*divergence.threads)
    waiting = thread(arrived, divergence.block, axes, divergence.language)
    missing = thread(absent, (), axes, divergence.language)
    return f"{waiting} waits here, and {missing} does not"


def bindings(values: Mapping[str, int | float]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def witness(finding: Race | Divergence) -> Iterator[tuple[str, str]]:
    """Labelled lines that give the rest of the run in which the finding shows."""
    addresses = finding.addresses if isinstance(finding, Race) else {}
    pointers = [f"{p} % 256 = {at}" if at else f"{p} = null" for p, at in addresses.items()]
    if values := ", ".join(filter(None, [bindings(finding.parameters), *pointers])):
        yield "parameters", spoken(values, finding.language)
    # A suspect's guesses at abstracted values have made-up names, and no run bears them out.
    proven = finding.status == "proven"
    inputs = {name: cells for name, cells in finding.inputs.items() if proven or name[:1] != "?"}
    if cells := _cells(inputs):
        more = len(cells) - _MAX_INPUTS
        rest = f"{more} more in --format json" if more > 0 else "the rest 0"
        yield "inputs", f"{', '.join(cells[:_MAX_INPUTS])}; {rest}"


def grouped(kernels: Iterable[KernelReport]) -> list[list[KernelReport]]:
    """Each entry alone, but those of one function that were not checked for one cause together."""
    groups: dict[object, list[KernelReport]] = {}
    for number, kernel in enumerate(kernels):
        groups.setdefault(number if kernel.checked else kernel.unknown, []).append(kernel)
    return list(groups.values())


def title(group: Sequence[KernelReport]) -> str:
    more = len(group) - 1
    return group[0].name + (f" and {more} more instance{'s' * (more > 1)}" if more else "")


def solvers(report: Report) -> str:
    names = report.solvers
    return f"solver{'s' * (len(names) > 1)}: {', '.join(names)}" if names else ""


def unsupported(report: Report) -> str:
    counts = ", ".join(f"{each.count} in {each.language}" for each in report.unsupported)
    return counts and f"not checked, as mapsmt does not read such kernels: {counts}"


def unaffected(report: Report) -> str:
    if not report.since:
        return ""
    changes = f"the changes since {printable(report.since.revision)}"
    files = count(len(report.since.unaffected), "file")
    if not report.files:
        return f"no kernel is affected by {changes}: {files} left out"
    return f"left out as unaffected by {changes}: {files}"


def breach(kernel: KernelReport) -> str:
    """What its launch does, if that contradicts the settings."""
    broken = " and ".join(f"`{text}`" for text in kernel.broken_preconditions)
    noun, it = (
        ("preconditions", "them") if kernel.broken_preconditions[1:] else ("precondition", "it")
    )
    return broken and f"breaks the recorded {noun} {broken}, and is checked without {it}"


def tally(report: Report) -> dict[str, int]:
    """The counts of the summary. Suppressed findings count among the findings too."""
    kernels = [kernel for file in report.files for kernel in file.kernels]
    verdicts = Counter(kernel.verdict for kernel in kernels)
    verdicts[Verdict.UNKNOWN] += sum(len(file.left_out) for file in report.files)
    grades = Counter(k.grade or Grade.DEFECT for k in kernels if k.verdict is Verdict.RACY)
    found = [finding for kernel in kernels for finding in findings(kernel)]
    accepted = Counter(finding.suppression.kind for finding in found if finding.suppression)
    return {
        "files": len(report.files),
        "errors": sum(file.error is not None for file in report.files),
        "kernels": verdicts.total(),
        **{verdict.value: verdicts[verdict] for verdict in Verdict},
        **{grade.value: grades[grade] for grade in Grade},
        "findings": len(found),
        "suppressed": accepted["comment"],
        "baselined": accepted["baseline"],
    }


def _cells(inputs: Inputs) -> list[str]:
    return [
        f"{array}[{index.replace(',', '][')}] = {value}"
        for array, cells in inputs.items()
        for index, value in cells.items()
    ]
