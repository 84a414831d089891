"""Saving a query that solvers disagree on, so that it can go into a bug report."""

from __future__ import annotations

import hashlib
import tempfile
from collections.abc import Mapping
from pathlib import Path

from mapsmt.encoding.formula import Formula
from mapsmt.solving.outcome import Outcome
from mapsmt.solving.smtlib import commands, narrowest_logic

FOLDER = "mapsmt-disagreements"


def describe_disagreement(formula: Formula, outcomes: Mapping[str, Outcome]) -> str:
    """Save the query, and say who claimed what and where the file is."""
    claims = ", ".join(
        f"{name} says {outcome.claims[0]}{_evidence(outcome)}"
        for name, outcome in outcomes.items()
        if outcome.claims
    )
    lines = [
        f"; {claims}",
        "(set-info :smt-lib-version 2.6)",
        f"(set-logic {narrowest_logic(formula)})",
        *commands(formula),
        "(check-sat)",
        "(exit)\n",
    ]
    saved = _save("\n".join(lines).encode())
    return f"the solvers disagree: {claims}; {saved}"


def _evidence(outcome: Outcome) -> str:
    if outcome.claims != ("sat",):
        return ""
    return " with a model that holds" if outcome.decided else " without a model that holds"


def _save(content: bytes) -> str:
    """The name comes from the content, so a file of that name is never another query."""
    name = f"{hashlib.sha256(content).hexdigest()[:16]}.smt2"
    try:
        Path(FOLDER).mkdir(exist_ok=True)
        path = Path(FOLDER, name).absolute()
        if path.parent.is_symlink():  # The checked repository may have put it there.
            raise NotADirectoryError
        path.unlink(missing_ok=True)
        path.write_bytes(content)
    except OSError:
        try:
            path = Path(tempfile.mkdtemp(prefix=f"{FOLDER}-"), name)
            path.write_bytes(content)
        except OSError as error:
            return f"the query could not be saved: {error.strerror}"
    return f"the query is saved as {path}"
