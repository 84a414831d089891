"""The report as SARIF 2.1.0, for code scanning services and editors."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import quote

from mapsmt import __version__
from mapsmt.core.report import Divergence, FileReport, KernelReport, Note, Race, Report, Verdict
from mapsmt.reporting import remarks, wording
from mapsmt.reporting.gist import Gist
from mapsmt.reporting.json_report import plain
from mapsmt.reporting.locations import in_repository, repository
from mapsmt.reporting.problems import LEVELS, Problem, function_name, sites

Json: TypeAlias = dict[str, Any]

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_ROOT = "SRCROOT"
# id: level, name, what it means, what to do
_RULES = {
    "data-race": (
        "error",
        "Data race",
        "Two threads touch one location with no barrier between them, and at least one writes.",
        "Put a barrier between the accesses, make them atomic, or give each thread its own index.",
    ),
    "barrier-divergence": (
        "error",
        "Barrier divergence",
        "Two threads of one block disagree on reaching a barrier.",
        "Move the barrier out from under the condition or the loop that differs between threads.",
    ),
    "suspect-race": (
        "warning",
        "Suspected data race",
        "A race that was neither proven nor refuted.",
        "Look at the values that were abstracted. State what is known of them as an assumption.",
    ),
    "suspect-divergence": (
        "warning",
        "Suspected barrier divergence",
        "A barrier divergence that was neither proven nor refuted.",
        "Look at the values that were abstracted. State what is known of them as an assumption.",
    ),
    "undecided": (
        "note",
        "Undecided kernel",
        "A time limit, or a construct that is not modelled, left the kernel without a proof.",
        "Raise the limit, state the launch, or supply what the message names.",
    ),
}
_RULE_OF = {
    (Race, "proven"): "data-race",
    (Race, "suspect"): "suspect-race",
    (Divergence, "proven"): "barrier-divergence",
    (Divergence, "suspect"): "suspect-divergence",
}


def render_sarif(report: Report, accepted: bool = True) -> str:
    """Paths are relative to the repository that holds the working folder, else to that folder.

    Without `accepted`, such findings are left out, for services that ignore `suppressions`.
    """
    root, gist = repository(), Gist(report)
    writer = _Writer(root)
    results = [*map(writer.finding, gist.open + gist.accepted)]
    results += [result for file in report.files for result in writer.undecided(file)]
    failed = report.error or report.interrupted or any(file.error for file in report.files)
    invocation = {
        "executionSuccessful": not failed,
        "exitCode": report.exit_code,
        "toolExecutionNotifications": list(writer.notifications(report)),
    }
    run = {
        "tool": {"driver": {"name": "mapsmt", "version": __version__, "rules": _rules()}},
        "originalUriBaseIds": {_ROOT: {"uri": root.as_uri().rstrip("/") + "/"}},
        "columnKind": "unicodeCodePoints",
        "invocations": [invocation],
        "results": [r for r in _distinct(results) if accepted or not r["suppressions"]],
        "properties": {
            "summary": wording.tally(report),
            "solvers": report.solvers,
            "unsupported": {each.language: each.count for each in report.unsupported},
        },
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2)


def _rules() -> list[Json]:
    return [
        {
            "id": rule,
            "shortDescription": {"text": name},
            "fullDescription": {"text": meaning},
            "help": {"text": advice},
            "defaultConfiguration": {"level": level},
        }
        for rule, (level, name, meaning, advice) in _RULES.items()
    ]


def _distinct(results: list[Json]) -> list[Json]:
    """A fingerprint comes once. Where one file accepts it and another does not, the open one is
    kept."""
    kept: dict[str, Json] = {}
    for result in results:
        reason = result["message"] if result["ruleId"] == "undecided" else result["ruleId"]
        key = json.dumps([reason, result["partialFingerprints"], _artifact(result)])
        if key not in kept or (kept[key]["suppressions"] and not result["suppressions"]):
            kept[key] = result
    return list(kept.values())


def _artifact(result: Json) -> list[object]:
    return [
        place.get("physicalLocation", {}).get("artifactLocation") for place in result["locations"]
    ]


def _message(text: str) -> Json:
    # In SARIF, `[a](b)` is a link.
    return {"text": text.replace("](", "\\](")}


def _insertion(line: int, column: int, text: str) -> Json:
    nothing = {"startLine": line, "startColumn": column, "endLine": line, "endColumn": column}
    return {"deletedRegion": nothing, "insertedContent": {"text": text}}


def _account(problem: Problem) -> str:
    kernel, finding = problem.kernel, problem.finding
    if problem.kind == "latent":
        return f"Latent, {remarks.latent_line(problem)}."
    sides = "; ".join(f"line {mark.line}: {mark.message}" for mark in remarks.marks(finding))
    sentences = [f"In {kernel.name}: {wording.headline(finding)} ({sides})"]
    if isinstance(finding, Race) and finding.unless:
        sentences.append(f"It is gone if {wording.conjunction(finding.unless)}")
    elif problem.kind == "same-value":
        sentences.append(wording.SAME_VALUE.capitalize())
    if breach := wording.breach(kernel):
        sentences.append(f"Its launch {breach}")
    said = (*wording.witness(finding), *remarks.on_kin(problem))
    sentences += [f"{label.capitalize()}: {text}" for label, text in said]
    sentences += [f"Hint: {hint}" for hint in finding.hints]
    return ". ".join(sentences) + "."


def _of_kin(problem: Problem) -> list[Note]:
    """The other lines with its cause, and the other kernels."""
    notes, seen = [], {(site.file, site.line) for site in sites(problem.finding)}
    for other in problem.kin:
        kernel = other.kernel
        if other.function != problem.function:
            message = f"{other.kind} in `{function_name(kernel)}`, with the same cause"
            notes.append(Note(message, kernel.file, kernel.line))
        for site in (each for each in sites(other.finding) if (each.file, each.line) not in seen):
            message = f"a race on {remarks.subjects([other])} with the same cause"
            notes.append(Note(message, site.file, site.line, site.column))
            seen.add((site.file, site.line))
    return list(dict.fromkeys(notes))


class _Writer:
    def __init__(self, root: Path) -> None:
        self._root = root

    def undecided(self, file: FileReport) -> Iterator[Json]:
        for group in wording.grouped(file.kernels):
            kernel = group[0]
            for number, note in enumerate(kernel.unknown, 1):
                where = note if note.file else Note("", kernel.file, kernel.line)
                text = f"{wording.title(group)} is undecided: {note.message}"
                yield self._result("undecided", kernel, text, where, f"{kernel.name}:{number}")
        for note in file.left_out:
            yield self._result("undecided", None, note.message, note, f"left-out:{note.line}")

    def notifications(self, report: Report) -> Iterator[Json]:
        notes = [("error", Note(report.error))] if report.error else []
        if report.interrupted:
            notes.append(("error", Note(f"the run was interrupted by {report.interrupted}")))
        notes += [("note", note) for note in report.worked_out]
        if unread := wording.unsupported(report):
            notes.append(("warning", Note(unread)))
        if unaffected := wording.unaffected(report):
            notes.append(("note", Note(unaffected)))
        for file in report.files:
            if file.error:
                notes.append(("error", file.fault or Note(file.error, file.path)))
            for kernel in file.kernels:
                notes += [("error", Note(why, kernel.file, kernel.line)) for why in kernel.failures]
            if not file.read:
                notes.append(("error", Note("the file was not read", file.path)))
            notes += [("warning", note) for note in file.warnings]
        for level, note in dict.fromkeys(notes):
            places = [self._location(note)] if note.file else []
            yield {"level": level, "message": _message(note.message), "locations": places}

    def finding(self, problem: Problem) -> Json:
        kernel, finding = problem.kernel, problem.finding
        marks = remarks.marks(finding)
        calls = [call for site in sites(finding) for call in site.calls]
        fix = finding.fix if isinstance(finding, Race) else None
        related = [
            *marks,
            *(Note(f"in `{c.function}`, called here", c.file, c.line, c.column) for c in calls),
            *finding.abstracted,
            *filter(None, [fix, kernel.launch]),
            *_of_kin(problem),
        ]
        rule, text = _RULE_OF[type(finding), finding.status], _account(problem)
        result = self._result(rule, kernel, text, problem.place, finding.fingerprint)
        result["level"] = LEVELS[problem.kind]
        result["relatedLocations"] = [
            {"id": number, **self._location(note), "message": _message(note.message or "here")}
            for number, note in enumerate(related, 1)
        ]
        result["properties"] |= {"parameters": plain(finding.parameters), "inputs": finding.inputs}
        names = (member.kernel.name for each in problem.with_kin for member in each.members)
        result["properties"]["instances"] = list(dict.fromkeys(names))
        if isinstance(finding, Race):
            result["properties"] |= {"grade": finding.grade, "unless": finding.unless}
            result["properties"]["needs"] = finding.needs
        if fix and (changes := self._changes(problem)):
            result["fixes"] = [{"description": _message(fix.message), "artifactChanges": changes}]
        if accepted := finding.suppression:
            kind = "inSource" if accepted.kind == "comment" else "external"
            result["suppressions"] = [{"kind": kind, "justification": accepted.reason}]
        return result

    def _changes(self, problem: Problem) -> list[Json]:
        """The edits for all the races that a result stands for. Of two at one place, one holds the
        other."""
        findings = (member.finding for each in problem.with_kin for member in each.members)
        edits = [
            e for each in findings if isinstance(each, Race) and each.fix for e in each.fix.edits
        ]
        texts: dict[str, dict[tuple[int, int], str]] = {}
        for edit in sorted(edits, key=lambda edit: len(edit.text)):
            texts.setdefault(os.path.realpath(edit.file), {})[edit.line, edit.column] = edit.text
        spelt = {os.path.realpath(edit.file): edit.file for edit in edits}
        return [
            {
                **self._location(Note("", spelt[file]))["physicalLocation"],
                "replacements": [_insertion(*at, text) for at, text in sorted(own.items())],
            }
            for file, own in sorted(texts.items())
        ]

    def _result(
        self, rule: str, kernel: KernelReport | None, text: str, where: Note, fingerprint: str
    ) -> Json:
        logical = [{"name": kernel.name, "kind": "function"}] if kernel else []
        verdict, assumed = (kernel.verdict, kernel.assumptions) if kernel else (Verdict.UNKNOWN, ())
        return {
            "ruleId": rule,
            "ruleIndex": list(_RULES).index(rule),
            "level": _RULES[rule][0],
            "message": _message(text),
            "locations": [{**self._location(where), "logicalLocations": logical}],
            "partialFingerprints": {"mapsmt/v1": fingerprint},
            "suppressions": [],
            "properties": {"verdict": verdict.value, "assumptions": assumed},
        }

    def _location(self, note: Note) -> Json:
        if not note.file:
            return {}
        artifact = {"uri": Path(os.path.abspath(note.file)).as_uri()}
        if relative := in_repository(note.file, self._root):
            artifact = {"uri": quote(os.fsencode(relative)), "uriBaseId": _ROOT}
        physical: Json = {"artifactLocation": artifact}
        if note.line:
            column = {"startColumn": note.column} if note.column else {}
            physical["region"] = {"startLine": note.line, **column}
        return {"physicalLocation": physical}
