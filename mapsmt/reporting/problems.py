"""The findings of a report, one for each cause, the most urgent first.

A finding of one kernel function is a `Problem`, in however many instances. Problems with one cause
are then the `kin` of the most urgent of them, and each keeps its own kind.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias, get_args

from mapsmt.core.report import Divergence, Grade, KernelReport, Note, Race, RaceAccess

Finding: TypeAlias = Race | Divergence
Kind: TypeAlias = Literal["defect", "divergence", "latent", "suspect", "conditional", "same-value"]
KINDS: tuple[Kind, ...] = get_args(Kind)
"""In the order of the report."""
LEVELS: dict[Kind, str] = {
    "defect": "error", "divergence": "error", "latent": "warning", "suspect": "warning",
    "conditional": "warning", "same-value": "note",
}  # fmt: skip
_OF_GRADES: dict[Grade | None, Kind] = {
    Grade.LATENT: "latent",
    Grade.CONDITIONAL: "conditional",
    Grade.SAME_VALUE: "same-value",
}
_Lines: TypeAlias = frozenset[tuple[str, int]]
_RealPath: TypeAlias = Callable[[str], str]


def kind_of(finding: Finding) -> Kind:
    """A proven race that was never graded, as in a run that the user set up, is a defect."""
    if finding.status == "suspect":
        return "suspect"
    return _OF_GRADES.get(finding.grade, "defect") if isinstance(finding, Race) else "divergence"


def sites(finding: Finding) -> Sequence[RaceAccess | Divergence]:
    """The earlier one first, whichever thread the solver gave it to."""
    if isinstance(finding, Divergence):
        return [finding]
    return sorted(finding.accesses, key=lambda access: (access.file, access.line, access.column))


def terms(finding: Finding) -> tuple[str, ...]:
    """What a latent race needs, or what removes a conditional one."""
    return (*finding.needs, *finding.unless) if isinstance(finding, Race) else ()


def function_name(kernel: KernelReport) -> str:
    return kernel.name.partition("<")[0]


def function_of(kernel: KernelReport, real: _RealPath) -> Hashable:
    return real(kernel.file), kernel.line, function_name(kernel)


class Member(NamedTuple):
    kernel: KernelReport
    finding: Finding


@dataclass(slots=True, eq=False)
class Problem:
    """One finding of one kernel function, in all the launches and instantiations that have it."""

    function: Hashable
    lines: _Lines
    members: list[Member] = field(default_factory=list)
    """The gravest first. That one stands for the others."""
    kin: list[Problem] = field(default_factory=list)
    """The other problems with its cause. None is graver, and none needs another barrier."""
    barriers: _Lines = frozenset()
    """The places of those in its fix."""

    @property
    def kernel(self) -> KernelReport:
        return self.members[0].kernel

    @property
    def finding(self) -> Finding:
        return self.members[0].finding

    @property
    def kind(self) -> Kind:
        return kind_of(self.finding)

    @property
    def place(self) -> Note:
        site = sites(self.finding)[0]
        return Note("", site.file, site.line, site.column)

    @property
    def with_kin(self) -> list[Problem]:
        return [self, *self.kin]


def problems_of(kernels: Iterable[KernelReport], real: _RealPath) -> list[Problem]:
    """Those that are nobody's kin. `real` resolves the links in a path."""
    found: dict[Hashable, Problem] = {}
    for kernel in kernels:
        function = function_of(kernel, real)
        findings: list[Finding] = [*kernel.races, *kernel.divergences]
        for finding in findings:
            lines = frozenset((real(site.file), site.line) for site in sites(finding))
            key = function, lines, _array(finding), finding.suppression
            found.setdefault(key, Problem(function, lines)).members.append(Member(kernel, finding))
    for problem in found.values():
        problem.members.sort(key=lambda member: _urgency(member.finding))
        if isinstance(problem.finding, Race) and (fix := problem.finding.fix):
            places = [(fix.file, fix.line), *((each.file, each.line) for each in fix.barriers)]
            problem.barriers = frozenset((real(file), line) for file, line in places)
    # A fix with several barriers stands for those that have some of them.
    ordered = sorted(found.values(), key=lambda p: (_urgency(p.finding), -len(p.barriers)))
    return _joined(ordered, real)


def by_function(problems: Iterable[Problem]) -> list[list[Problem]]:
    found: dict[Hashable, list[Problem]] = {}
    for problem in problems:
        found.setdefault(problem.function, []).append(problem)
    return list(found.values())


def _urgency(finding: Finding) -> tuple[int, bool, bool]:
    """Within a kind: those with a proven fix, then those in shared memory."""
    race = finding if isinstance(finding, Race) else None
    is_shared = race is not None and race.space == "shared"
    return KINDS.index(kind_of(finding)), not (race and race.fix), not is_shared


def _array(finding: Finding) -> str | None:
    return finding.array if isinstance(finding, Race) else None


def _joined(problems: Sequence[Problem], real: _RealPath) -> list[Problem]:
    """`problems` are in the order of their urgency."""
    position = {problem: number for number, problem in enumerate(problems)}
    head: dict[Problem, Problem] = {}
    marked: dict[Hashable, list[Problem]] = {}
    for problem in problems:
        head[problem] = problem
        sort = isinstance(problem.finding, Race), problem.finding.suppression
        lists = [marked.setdefault((sort, mark), []) for mark in _marks(problem, real)]
        near = sorted({head[each] for own in lists for each in own}, key=position.__getitem__)
        if first := next((each for each in near if _stands_for(each, problem)), None):
            # It may be the link between two causes that seemed to be apart.
            alike = (o for o in near[near.index(first) + 1 :] if o.kind == problem.kind)
            for other in (*(o for o in alike if _stands_for(first, o)), problem):
                first.kin += other.with_kin
                head.update(dict.fromkeys(other.with_kin, first))
                other.kin = []
        for own in lists:
            own.append(problem)
    return [problem for problem in problems if head[problem] is problem]


def _marks(problem: Problem, real: _RealPath) -> Iterator[Hashable]:
    """Problems that have one of these in common are likely to have one cause."""
    finding, kind = problem.finding, problem.kind
    yield "lines", problem.lines, _separate_calls(finding, real)
    if problem.barriers:
        yield from (("fix", place) for place in problem.barriers)
    elif terms(finding):
        site = sites(finding)[0]
        where = (real(site.file), site.calls[-1].function) if site.calls else problem.function
        yield "terms", kind, where, frozenset(terms(finding))
    else:
        for line in problem.lines:
            yield "line", kind, problem.function, _array(finding), line


def _separate_calls(finding: Finding, real: _RealPath) -> _Lines:
    """Where two helpers race with each other, the fault lies with the code that calls both."""
    chains = [site.calls for site in sites(finding)]
    if len({chain[-1].function if chain else None for chain in chains}) == 1:
        return frozenset()
    one, other = ({(real(call.file), call.line) for call in chain} for chain in chains)
    return frozenset(one ^ other)


def _stands_for(first: Problem, other: Problem) -> bool:
    """Races of one kernel that are graded differently stay apart, even on the same lines."""
    if not other.barriers <= first.barriers:
        return False
    own = [each for each in first.with_kin if each.function == other.function]
    return not own or any(
        (each.kind, {*terms(each.finding)}) == (other.kind, {*terms(other.finding)}) for each in own
    )
