"""The page: a card for each problem and each gap, with filters, and a table of all the kernels."""

from __future__ import annotations

import base64
import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from string import Template

from mapsmt import __version__
from mapsmt.core.report import KernelReport, Note, Race, Report
from mapsmt.frontend.files.reading import SourceLines
from mapsmt.reporting import remarks, wording
from mapsmt.reporting.gist import Gap, Gist
from mapsmt.reporting.html.listing import listing
from mapsmt.reporting.html.markup import Markup, element, joined, prose
from mapsmt.reporting.html.picture import picture
from mapsmt.reporting.problems import KINDS, LEVELS, Problem, sites
from mapsmt.reporting.snippets import count, place
from mapsmt.reporting.text import render_summary


def render_html(report: Report) -> str:
    gist, sources = Gist(report), SourceLines()
    gaps = [gap for cause in gist.causes for gap in cause.gaps]
    problems = gist.open + gist.accepted
    only = len(problems) == 1 and problems[0].kind != "latent"
    cards = [_problem(p, sources, only or _level(p) == "error") for p in problems]
    kinds = Counter(map(_kind, problems)) + Counter(unknown=len(gaps))
    named = {file for problem in problems for file in _files(problem)}
    named |= {gap.note.file for gap in gaps} | {kernel.file for kernel in gist.kernels}
    summary = render_summary(report, gist=gist).split("\n")
    script = _asset("filters.js")
    page = Template(_asset("page.html")).substitute(
        version=__version__,
        style=_asset("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        summary=joined(*(element("p", line) for line in summary)),
        errors=joined(*_errors(report)),
        kinds=joined(*(_switch(k, kinds[k]) for k in (*KINDS, "unknown", "accepted") if kinds[k])),
        files=joined(*(element("option", file, value=file) for file in sorted(named) if file)),
        cards=joined(*cards, *map(_gap, gaps)),
        kernels=joined(*map(_kernel, wording.grouped(gist.kernels))),
        notes=joined(*_notes(report)),
    )
    # So that it means the same in whatever encoding it is written.
    return page.encode("ascii", "xmlcharrefreplace").decode().rstrip("\n")


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _kind(problem: Problem) -> str:
    return "accepted" if problem.finding.suppression else problem.kind


def _level(problem: Problem) -> str:
    return "note" if problem.finding.suppression else LEVELS[problem.kind]


def _switch(kind: str, number: int) -> Markup:
    box = element("input", type="checkbox", value=kind, checked=True)
    return element("label", box, _badge(kind), f" {number}")


def _badge(kind: str) -> Markup:
    return element("span", kind, class_=f"badge {kind}")


def _card(
    kind: str, heading: str, where: Note, places: Iterable[str], body: Sequence[str], opened: bool
) -> Markup:
    """The file filter looks at `places`."""
    top = element(
        "summary", _badge(kind), element("b", prose(heading)), element("small", place(where))
    )
    marks = [element("data", value=file) for file in dict.fromkeys(places)]
    return element("details", top, *marks, *body, class_="card", data_kind=kind, open=opened)


def _problem(problem: Problem, sources: SourceLines, opened: bool) -> Markup:
    kernel, finding = problem.kernel, problem.finding
    said = remarks.on_problem(problem)
    if finding.suppression:
        said.append(("accepted", f"{finding.suppression.reason} (its kind is {problem.kind})"))
    kernels = remarks.title(member.kernel for member in problem.members)
    heading = f"{kernels}: {wording.headline(finding)}"
    if isinstance(finding, Race) and finding.unless:
        heading += f", unless `{wording.conjunction(finding.unless)}`"
    if problem.kind == "latent":
        heading = remarks.latent_line(problem).removeprefix("in ")
    views = element("div", listing(kernel, finding, sources), picture(finding), class_="views")
    body = [views, _terms(said)]
    return _card(_kind(problem), heading, problem.place, _files(problem), body, opened)


def _files(problem: Problem) -> Iterator[str]:
    for each in problem.with_kin:
        yield each.kernel.file
        yield from (site.file for site in sites(each.finding))


def _gap(gap: Gap) -> Markup:
    name = f"{remarks.title(gap.kernels)}: " if gap.kernels else ""
    places = [gap.note.file, *(kernel.file for kernel in gap.kernels)]
    said = [("kernel", remarks.listing(map(remarks.whereabouts, gap.kernels), 20, "; "))]
    body = [_terms(said if gap.kernels else [("note", "no verdict stands for this definition")])]
    return _card("unknown", name + gap.note.message, gap.note, places, body, False)


def _terms(said: Iterable[remarks.Remark]) -> Markup:
    pairs = (joined(element("dt", label), element("dd", prose(text))) for label, text in said)
    return element("dl", *pairs)


def _kernel(group: Sequence[KernelReport]) -> Markup:
    kernel = group[0]
    listed = element("ul", *(element("li", prose(text)) for text in kernel.assumptions))
    heading = element("summary", count(len(kernel.assumptions), "assumption"))
    cells = [
        _badge(kernel.grade or kernel.verdict),
        joined(element("code", wording.title(group)), element("data", value=kernel.file)),
        place(Note("", kernel.file, kernel.line)),
        place(Note("", kernel.launch.file, kernel.launch.line)) if kernel.launch else "",
        element("details", heading, listed) if kernel.assumptions else "",
    ]
    return element("tr", *(element("td", cell) for cell in cells))


def _errors(report: Report) -> Iterator[Markup]:
    messages = [report.error, *(file.error for file in report.files)]
    for message in dict.fromkeys(filter(None, messages)):
        yield element("p", _badge("error"), " ", prose(message), class_="fault")


def _notes(report: Report) -> Iterator[Markup]:
    warnings = [note for file in report.files for note in file.warnings]
    for heading, notes in (("Worked out", report.worked_out), ("Warnings", warnings)):
        lines = dict.fromkeys(": ".join(filter(None, [place(n), n.message])) for n in notes)
        if lines:
            items = element("ul", *(element("li", prose(line)) for line in lines))
            yield element("details", element("summary", f"{heading} ({len(lines)})"), items)
