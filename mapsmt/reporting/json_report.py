"""The report as JSON: the fields of `mapsmt.core.report`, and a summary.

`report.schema.json` describes it. Fields may be added; `schema` changes when one is not kept.
"""

from __future__ import annotations

import dataclasses
import json
import math
from collections.abc import Mapping

from mapsmt.core.report import Report
from mapsmt.reporting.wording import tally


def render_json(report: Report) -> str:
    document = {**_fields(report), "summary": tally(report)}
    return json.dumps(document, indent=2, allow_nan=False)


def plain(value: object) -> object:
    """`value` in the types that JSON has."""
    match value:
        case float() if not math.isfinite(value):
            return str(value)
        case tuple() | list():
            return [plain(item) for item in value]
        case Mapping():
            return {key: plain(item) for key, item in value.items()}
    return _fields(value) or value


def _fields(value: object) -> dict[str, object]:
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    return {field.name: plain(getattr(value, field.name)) for field in fields}
