"""What is said under a finding, as labelled lines that every format for people can show."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from mapsmt.core.report import Divergence, Grade, KernelReport, Note, Race
from mapsmt.core.span import CallSite
from mapsmt.reporting import wording
from mapsmt.reporting.gist import STOPPED, Finding, Problem, function_name, kind_of, sites
from mapsmt.reporting.snippets import count, place

Remark: TypeAlias = tuple[str, str]
_MAX_NAMED = 3
_MAX_KIN = 8


def marks(finding: Finding) -> list[Note]:
    """What happens at each of its places."""
    if isinstance(finding, Divergence):
        return [Note(wording.parting(finding), finding.file, finding.line, finding.column)]
    return [Note(wording.side(finding, a), a.file, a.line, a.column) for a in finding.accesses]


def on_problem(problem: Problem, kin: Sequence[Problem] = (), whole: bool = True) -> list[Remark]:
    """`kin` are further problems that this one stands for. Unless `whole`, lists are cut short."""
    kernel, finding = problem.kernel, problem.finding
    remarks = [("kernel", whereabouts(kernel)), *on_finding(finding, whole)]
    if breach := wording.breach(kernel):
        remarks.append(("note", f"this launch {breach}"))
    remarks += _others(problem, whole)
    remarks += _kin(problem, kin)
    if problem.kind == "defect" and not kernel.grading_complete:
        remarks.append(("note", "its grading is incomplete: a milder grade was not decided"))
    if not kernel.complete:
        remarks.append(("note", f"{STOPPED}, so there may be more findings"))
    return remarks


def on_finding(finding: Finding, whole: bool = True) -> Iterator[Remark]:
    if isinstance(finding, Race):
        sides = finding.accesses
        same = sides[0].calls == sides[1].calls
        for access in sides[: 1 if same else 2]:
            thread = wording.thread(access.thread, language=finding.language)
            who = "both" if same else f"the {access.mode} by {thread}"
            yield from _calls(who, access.calls)
    else:
        yield from _calls("the barrier", finding.calls)
    yield from wording.witness(finding)
    for note in finding.abstracted:
        yield "not proven", placed(note)
    graded = isinstance(finding, Race) and finding.grade is not None
    for hint in finding.hints:
        # Grading has tried the preconditions that a vaguer hint would send the reader looking for.
        if whole or not graded or hint.endswith("rules it out"):
            yield "help", hint
    if isinstance(finding, Divergence):
        return
    if finding.unless:
        yield "unless", wording.conjunction(finding.unless)
    if finding.grade is Grade.SAME_VALUE:
        yield "note", wording.SAME_VALUE
    if finding.fix:
        nearby = all(access.file == finding.fix.file for access in finding.accesses)
        yield "fix", finding.fix.message if nearby else placed(finding.fix)


def whereabouts(kernel: KernelReport) -> str:
    where = place(Note("", kernel.file, kernel.line))
    launch = kernel.launch and place(Note("", kernel.launch.file, kernel.launch.line))
    return kernel.name + f" at {where}" * bool(where) + f", launched at {launch}" * bool(launch)


def title(kernels: Iterable[KernelReport]) -> str:
    """A name for some entries of one function."""
    first, *rest = {id(kernel): kernel for kernel in kernels}.values()
    if not rest:
        return f"`{first.name}`"
    noun = "launches" if all(kernel.name == first.name for kernel in rest) else "instances"
    return f"`{function_name(first)}` ({len(rest) + 1} {noun})"


def placed(note: Note) -> str:
    return f"{note.message} ({place(note)})" if note.line else note.message


def listing(items: Iterable[str], most: int | None, separator: str = ", ") -> str:
    distinct = list(dict.fromkeys(items))
    if most is None or len(distinct) <= most + 1:
        return separator.join(distinct)
    return f"{separator.join(distinct[:most])} and {len(distinct) - most} more"


def _calls(who: str, calls: Sequence[CallSite]) -> Iterator[Remark]:
    if calls:
        chain = (f"`{c.function}`, called at {c.file}:{c.line}" for c in reversed(calls))
        yield "note", f"{who} in {', in '.join(chain)}"


def _others(problem: Problem, whole: bool) -> Iterator[Remark]:
    """The other launches and instantiations, by how grave it is in them."""
    own, groups = problem.kernel, dict[str, list[KernelReport]]()
    for kernel, finding in problem.members[1:]:
        label = "also in" if kind_of(finding) == problem.kind else f"{kind_of(finding)} in"
        if problem.kind == "conditional" and _unless(finding) not in ((), _unless(problem.finding)):
            label = f"unless {wording.conjunction(_unless(finding))}, in"
        groups.setdefault(label, []).append(kernel)
    for label, kernels in groups.items():
        names = [kernel.name for kernel in kernels if kernel.name != own.name]
        parts = [listing(names, None if whole else _MAX_NAMED)] if names else []
        if again := len(kernels) - len(names):
            parts.append(f"{again} more launch{'es' * (again > 1)} of {own.name}")
        yield label, "; ".join(parts)


def _unless(finding: Finding) -> tuple[str, ...]:
    return finding.unless if isinstance(finding, Race) else ()


def _kin(problem: Problem, kin: Sequence[Problem]) -> Iterator[Remark]:
    near = [other for other in kin if other.function == problem.function]
    if near:
        pairs = listing(
            (_lines(other.finding, problem.place.file) for other in near), _MAX_KIN, "; "
        )
        fixed = isinstance(problem.finding, Race) and problem.finding.fix
        more = count(len(near), "more race")
        yield "also", f"that barrier removes {more}: {pairs}" if fixed else f"{more}: {pairs}"
    if far := [other.kernel for other in kin if other.function != problem.function]:
        yield "likewise in", listing((f"`{function_name(kernel)}`" for kernel in far), None)


def _lines(finding: Finding, home: str) -> str:
    places = list(dict.fromkeys((site.file, site.line) for site in sites(finding)))
    array = f"`{finding.array}` at " if isinstance(finding, Race) else ""
    if any(file != home for file, _ in places):
        return array + " and ".join(f"{file}:{line}" for file, line in places)
    return f"{array}line{'s' * (len(places) > 1)} {' and '.join(str(n) for _, n in places)}"
