"""What `mapsmt reproduce` says of the programs that it wrote."""

from __future__ import annotations

import shlex
from collections.abc import Sequence

from mapsmt.core.report import Note
from mapsmt.reporting import wording
from mapsmt.reporting.problems import LEVELS, kind_of, sites
from mapsmt.reporting.snippets import Page, printable
from mapsmt.reproducing.campaign import Reproduction


def render_listing(made: Sequence[Reproduction], out: str, colour: bool = False) -> str:
    page = Page(colour)
    for each in made:
        kind, site = kind_of(each.race), sites(each.race)[0]
        page.heading(f"{LEVELS[kind]}[{kind}]", wording.headline(each.race))
        page.row(Note("", site.file, site.line, site.column), printable(f"in `{each.kernel.name}`"))
        if each.race.needs:
            page.note("needs", wording.needed(each.race))
        if each.path:
            page.note("program", each.path)
            page.note("run", " && ".join([f"cd {shlex.quote(out)}", *each.commands]))
        else:
            page.note("no program", each.error or "")
        for caveat in each.caveats:
            page.note("note", caveat)
        page.add()
    return page.text()
