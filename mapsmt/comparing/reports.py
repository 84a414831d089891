"""The files that a comparison leaves in its folder."""

from __future__ import annotations

from mapsmt.comparing import page, plots, tables
from mapsmt.comparing.journal import JOURNAL
from mapsmt.comparing.scoring import Comparison
from mapsmt.exporting.storage import Storage

REPORTS = {
    "results.csv": tables.to_csv,
    "results.json": tables.to_json,
    "report.html": page.to_html,
    "cactus.svg": plots.cactus,
}


def refuse_foreign_files(storage: Storage) -> None:
    """Files of these names are ours to replace only where a journal stands beside them."""
    for name in REPORTS:
        if storage.read(name) is not None and storage.read(JOURNAL) is None:
            raise storage.refusal(name, "mapsmt did not write this file, so it stays")


def write_reports(storage: Storage, comparison: Comparison) -> None:
    for name, render in REPORTS.items():
        # A file's name need not be valid UTF-8.
        storage.write(name, render(comparison).encode(errors="backslashreplace"))
