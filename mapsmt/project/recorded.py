"""What the settings claim of a kernel's callers, which may never hide a launch that is in sight.

An `assume` is dropped for a launch that breaks it. A size or a parameter takes the place of the
launch's own, so each launch is also loaded as it is written, with those values as assumptions.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from mapsmt import frontend
from mapsmt.core.kernel import Kernel
from mapsmt.core.options import Options
from mapsmt.frontend.constraints import assuming, assumptions
from mapsmt.project.loading import Loaded
from mapsmt.project.settings import Settings

_SIZES = {"block_dim": "blockDim", "grid_dim": "gridDim"}
_OPEN = (0, 0, 0)
"""Sizes that leave each axis to the launch, even one that the kernel never mentions."""


class Recorded(NamedTuple):
    """The texts of those assumptions of a launch that come from the settings."""

    conditions: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    """Only in a launch as it is written. If it breaks none of these, it needs no second check."""


def recorded_for(kernel: Kernel, options: Options, given: Mapping[str, Any]) -> Recorded:
    flags = {each.text for each in assumptions(given.get("assume", ()))}
    stated = {each.text for each in assumptions(options.assume)} - flags
    applied = (each.text for each in kernel.signature.assumptions if each.text in stated)
    return Recorded(tuple(applied) if kernel.launch else ())


def as_written(
    path: str, settings: Settings, given: Mapping[str, Any], loaded: Loaded
) -> Iterator[tuple[Kernel, Options, Recorded]]:
    """The launches of `loaded` again, once for each table that states values for them."""
    launched = {p.name for p, _ in loaded.programs if isinstance(p, Kernel) and p.launch}
    tables = {name: settings.launches_of(path, name) for name in launched}
    for table in (None, *settings.launches):
        served = {name for name, own in tables.items() if (table in own if table else not own)}
        options = settings.resolve(given, table)
        if not served or not (values := _values(options, given)):
            continue
        sizes: dict[str, Any] = {s: _OPEN for s in _SIZES if getattr(options, s) and s not in given}
        plain = replace(options, parameters=given.get("parameters", {}), **sizes)
        unit, _ = frontend.load_among(path, replace(plain, kernel=table.kernel) if table else plain)
        for kernel in unit.programs:
            if isinstance(kernel, Kernel) and kernel.launch and kernel.name in served:
                signature = assuming(kernel.signature, values)
                added = signature.assumptions[len(kernel.signature.assumptions) :]
                if (texts := tuple(each.text for each in added)) and not kernel.deferred:
                    recorded = recorded_for(kernel, options, given)._replace(values=texts)
                    yield replace(kernel, signature=signature), plain, recorded


def _values(options: Options, given: Mapping[str, Any]) -> dict[str, int]:
    values = {n: v for n, v in options.parameters.items() if n not in given.get("parameters", ())}
    for option, stem in _SIZES.items():
        if (sizes := getattr(options, option)) and option not in given:
            values |= {f"{stem}.{axis}": n for axis, n in zip("xyz", (*sizes, 1, 1), strict=False)}
    return values
