"""The formats of a report, by name. Each one's module is imported when it is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

from mapsmt.core.errors import InputError

if TYPE_CHECKING:
    from mapsmt.core.report import Report

Format: TypeAlias = Literal["text", "concise", "github", "html", "json", "sarif"]
FORMATS: tuple[Format, ...] = get_args(Format)


def render(
    report: Report, format: Format, colour: bool = False, verbose: bool = False,
    accepted: bool = True,
) -> str:  # fmt: skip
    """What `mapsmt check` writes to standard output."""
    match format:
        case "text":
            from mapsmt.reporting.text import render_results

            return render_results(report, colour, verbose)
        case "concise" | "github":
            from mapsmt.reporting.lines import render_concise, render_github

            return render_github(report) if format == "github" else render_concise(report, colour)
        case "html":
            from mapsmt.reporting.html.page import render_html

            return render_html(report)
        case "json":
            from mapsmt.reporting.json_report import render_json

            return render_json(report)
        case "sarif":
            from mapsmt.reporting.sarif import render_sarif

            return render_sarif(report, accepted)
    raise InputError(f"unknown format `{format}`", hint=f"there are {', '.join(FORMATS)}")
