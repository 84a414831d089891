"""The sentences about findings that all formats share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from mapsmt.core.language import Language, spoken, words
from mapsmt.core.report import (
    Coordinates,
    Divergence,
    Grade,
    KernelReport,
    Race,
    RaceAccess,
    Readable,
    Report,
    Verdict,
)
from mapsmt.reporting.snippets import count, printable

_EVIDENCE = {"replay": "proven by replay", "typing": "proven by typing", None: "not proven"}
SAME_VALUE = "no schedule changes what is read or what is left"
NO_EVIDENCE = "no run by a careful caller has shown it"


def counted(number: int, kind: str) -> str:
    noun = f"{kind} race" if kind in ("latent", "conditional", "same-value") else kind
    return f"{number} {noun}{'s' * (number != 1)}"


def conjunction(conditions: Sequence[str]) -> str:
    """As one `--assume` takes them."""
    loose = len(conditions) > 1
    return " && ".join(f"({c})" if loose and ("||" in c or "?" in c) else c for c in conditions)


def needed(race: Race) -> str:
    return " and ".join(race.needs)


def findings(kernel: KernelReport) -> list[Race | Divergence]:
    """Proven ones first."""
    return sorted([*kernel.races, *kernel.divergences], key=lambda f: f.status != "proven")


def headline(finding: Race | Divergence) -> str:
    evidence, own = _EVIDENCE[finding.evidence], words(finding.language)
    if isinstance(finding, Divergence):
        if finding.is_alone:
            return f"a barrier does not get the arrivals that it expects, {evidence}"
        verb = "disagree" if finding.status == "proven" else "may disagree"
        return f"{own.thread}s {verb} on reaching a barrier, {evidence}"
    return f"{conflict(finding)} on `{location(finding, finding.accesses[0].index)}`, {evidence}"


def conflict(race: Race) -> str:
    first, second = race.accesses
    modes = "-".join(sorted((first.mode, second.mode)))
    between = f" between {words(race.language).block}s" if first.block != second.block else ""
    return f"{modes} race{between}"


def array(race: Race) -> str:
    return race.readable.array if race.readable else race.array


def location(race: Race, index: Iterable[int]) -> str:
    element = race.readable.element if race.readable else 1
    return subscripted(array(race), (value // element for value in index))


def subscripted(name: str, index: Iterable[int]) -> str:
    return name + "".join(f"[{value}]" for value in index)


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
    where = f" at `{location(race, access.index)}`" if first.index != second.index else ""
    own = f", with {bindings(access.locals)}" if access.locals else ""
    if access is second and (first.thread, first.block) == (second.thread, second.block):
        where = f" too{where}"
    return f"{access.mode} by {who(race, access)}{where}{own}"


def parted(divergence: Divergence) -> tuple[str, str]:
    """The thread that waits, and the one that does not."""
    axes, language = rank(*divergence.threads), divergence.language
    waiting, missing = (thread(each, (), axes, language) for each in divergence.threads)
    blocks = divergence.block, divergence.other_block or divergence.block
    ours, theirs = (f" of {words(language).block} {point(b, rank(*blocks))}" for b in blocks)
    return (waiting + ours, missing + theirs) if any(sum(blocks, ())) else (waiting, missing)


def parting(divergence: Divergence) -> str:
    waiting, missing = parted(divergence)
    if divergence.is_alone:
        return f"{waiting} comes here, and the arrivals do not add up to the barrier's count"
    return f"{waiting} waits here, and {missing} does not"


def bindings(values: Mapping[str, int | float]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def witness(finding: Race | Divergence) -> Iterator[tuple[str, str]]:
    """Labelled lines that give the rest of the run in which the finding shows."""
    shown = finding.readable or _as_it_is(finding)
    if shown.parameters:
        yield "parameters", spoken(", ".join(shown.parameters), finding.language)
    if shown.host:
        yield "on the host", ", ".join(shown.host)
    if shown.inputs:
        rest = f"{shown.more} more in --format json" if shown.more else "the rest 0"
        yield "inputs", f"{', '.join(shown.inputs)}; {rest}"


def _as_it_is(finding: Race | Divergence) -> Readable:
    """A suspect's guesses at abstracted values have made-up names, and no run bears them out."""
    addresses = finding.addresses if isinstance(finding, Race) else {}
    parameters = [f"{name} = {value}" for name, value in finding.parameters.items()]
    cells = [
        f"{name}[{index.replace(',', '][')}] = {value}"
        for name, table in finding.inputs.items()
        if finding.status == "proven" or name[:1] != "?"
        for index, value in table.items()
    ]
    return Readable.of(parameters, addresses, cells)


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
