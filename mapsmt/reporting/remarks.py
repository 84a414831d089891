"""What is said under a finding, as labelled lines that every format for people can show."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeAlias

from mapsmt.core.report import Divergence, Grade, KernelReport, Note, Race
from mapsmt.core.span import CallSite
from mapsmt.reporting import wording
from mapsmt.reporting.gist import STOPPED
from mapsmt.reporting.problems import Finding, Problem, function_name, kind_of, sites, terms
from mapsmt.reporting.snippets import count, place

Remark: TypeAlias = tuple[str, str]
_MAX_NAMED = 3
_MAX_KIN = 8


def marks(finding: Finding) -> list[Note]:
    """What happens at each of its places."""
    if isinstance(finding, Divergence):
        return [Note(wording.parting(finding), finding.file, finding.line, finding.column)]
    return [Note(wording.side(finding, a), a.file, a.line, a.column) for a in finding.accesses]


def on_problem(problem: Problem, whole: bool = False) -> list[Remark]:
    """With `whole`, no list is cut short, and its kin are left to speak for themselves."""
    kernel, finding = problem.kernel, problem.finding
    remarks = [("kernel", whereabouts(kernel)), *on_finding(finding)]
    if breach := wording.breach(kernel):
        remarks.append(("note", f"this launch {breach}"))
    remarks += _others(problem, whole)
    remarks += () if whole else on_kin(problem)
    if problem.kind == "latent" and not kernel.grading_complete:
        remarks.append(("note", "the search for evidence stopped at its limit"))
    if not kernel.complete:
        remarks.append(("note", f"{STOPPED}, so there may be more findings"))
    return remarks


def latent_line(problem: Problem) -> str:
    """All that a format says of a latent race, but for its place."""
    race = problem.finding
    assert isinstance(race, Race)
    own = [each for each in problem.with_kin if each.function == problem.function]
    kernels = title(member.kernel for each in own for member in each.members)
    needs = f"needs: {wording.needed(race)}" if race.needs else wording.NO_EVIDENCE
    parts = [f"in {kernels}: {wording.conflict(race)} on {subjects(own)}", needs]
    parts += [f"{label} {text}" for label, text in elsewhere([problem])]
    if breach := wording.breach(problem.kernel):
        parts.append(f"its launch {breach}")
    return "; ".join([*parts, *race.hints])


def subjects(problems: Iterable[Problem]) -> str:
    findings = (problem.finding for problem in problems)
    named = (f"`{wording.array(f)}`" if isinstance(f, Race) else "a barrier" for f in findings)
    return listing(named, _MAX_NAMED)


def on_finding(finding: Finding) -> Iterator[Remark]:
    if isinstance(finding, Race):
        sides = finding.accesses
        same = _chain(sides[0].calls) == _chain(sides[1].calls)
        for access in sides[: 1 if same else 2]:
            thread = wording.thread(access.thread, language=finding.language)
            who = "both" if same else f"the {access.mode} by {thread}"
            yield from _calls(who, access.calls)
    else:
        yield from _calls("the barrier", finding.calls)
    yield from wording.witness(finding)
    for note in finding.abstracted:
        yield "not proven", placed(note)
    for hint in finding.hints:
        yield "help", hint
    if isinstance(finding, Divergence):
        return
    if finding.needs:
        yield "needs", wording.needed(finding)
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
        yield "note", f"{who} in {_chain(calls)}"


def _chain(calls: Sequence[CallSite]) -> str:
    """A template that calls itself is named once."""
    steps = (f"`{call.function}`, called at {call.file}:{call.line}" for call in reversed(calls))
    return ", in ".join(step for step, _ in groupby(steps))


def _others(problem: Problem, whole: bool) -> Iterator[Remark]:
    """The other launches and instantiations, by how grave it is in them."""
    own, groups = problem.kernel, dict[str, list[KernelReport]]()
    for kernel, finding in problem.members[1:]:
        label = "also in" if kind_of(finding) == problem.kind else f"{kind_of(finding)} in"
        differs = kind_of(finding) == problem.kind and terms(finding) != terms(problem.finding)
        if differs and isinstance(finding, Race) and finding.unless:
            label = f"unless {wording.conjunction(finding.unless)}, in"
        groups.setdefault(label, []).append(kernel)
    for label, kernels in groups.items():
        names = [kernel.name for kernel in kernels if kernel.name != own.name]
        parts = [listing(names, None if whole else _MAX_NAMED)] if names else []
        if again := len(kernels) - len(names):
            parts.append(f"{again} more launch{'es' * (again > 1)} of {own.name}")
        yield label, "; ".join(parts)


def on_kin(problem: Problem) -> Iterator[Remark]:
    """The other pairs of lines with its cause, and the other kernels."""
    seen, further = {problem.lines}, dict[bool, list[str]]()
    for other in (each for each in problem.kin if each.kind == problem.kind):
        if other.function == problem.function or other.lines not in seen:
            seen.add(other.lines)
            pair = _lines(other.finding, problem.place.file)
            further.setdefault(bool(other.barriers), []).append(pair)
    for is_fixed, pairs in further.items():
        fix = "those barriers remove" if len(problem.barriers) > 1 else "that barrier removes"
        more = f"{fix} " * is_fixed + count(len(pairs), "more race")
        yield "also", f"{more}: {listing(pairs, _MAX_KIN, '; ')}"
    yield from elsewhere([problem])


def elsewhere(problems: Sequence[Problem]) -> Iterator[Remark]:
    """The other kernels that share the causes of these problems of one function, by their kinds."""
    first, names = problems[0], dict[str, dict[object, str]]()
    for problem in problems:
        for other in (each for each in problem.kin if each.function != first.function):
            kernel, finding = other.kernel, other.finding
            name = f"`{function_name(kernel)}`"
            name += f" at {kernel.file}:{kernel.line}" * (kernel.file != first.kernel.file)
            is_new = terms(finding) != terms(problem.finding)
            if is_new and isinstance(finding, Race) and finding.unless:
                name += f" (unless {wording.conjunction(finding.unless)})"
            elif is_new and isinstance(finding, Race) and finding.needs:
                name += f" (needs: {wording.needed(finding)})"
            elif subjects([other]) != subjects([problem]):
                name += f" (on {subjects([other])})"
            label = "likewise in" if other.kind == problem.kind else f"{other.kind} in"
            names.setdefault(label, {}).setdefault(other.function, name)
    for label, own in names.items():
        yield label, ", ".join(own.values())


def _lines(finding: Finding, home: str) -> str:
    places = list(dict.fromkeys((site.file, site.line) for site in sites(finding)))
    array = f"`{wording.array(finding)}` at " if isinstance(finding, Race) else ""
    if any(file != home for file, _ in places):
        return array + " and ".join(f"{file}:{line}" for file, line in places)
    return f"{array}line{'s' * (len(places) > 1)} {' and '.join(str(n) for _, n in places)}"
