"""Says of a finding in HIP that it needs one width of wave, where the other was checked too."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import TypeVar

from mapsmt.core.report import Divergence, KernelReport, Race

Finding = TypeVar("Finding", Race, Divergence)


def with_widths(kernels: Sequence[KernelReport]) -> tuple[KernelReport, ...]:
    alike: dict[Hashable, list[KernelReport]] = {}
    for kernel in (each for each in kernels if each.wave):
        alike.setdefault((kernel.file, kernel.line, kernel.launch), []).append(kernel)
    return tuple(
        _told(each, alike[each.file, each.line, each.launch]) if each.wave else each
        for each in kernels
    )


def _told(kernel: KernelReport, alike: Sequence[KernelReport]) -> KernelReport:
    others = [each for each in alike if each.wave != kernel.wave]
    if not others or not all(each.complete and not each.unknown for each in others):
        return kernel
    from mapsmt.frontend.cxx.dialects.hip import TYPICAL  # A check of protocols starts without.

    there = {_place(finding) for each in others for finding in each.races}
    there |= {_place(finding) for each in others for finding in each.divergences}
    cure = TYPICAL[others[0].wave or 0]
    hint = f"this happens only where a wave has {kernel.wave} lanes; --arch {cure} rules it out"

    def told(finding: Finding) -> Finding:
        is_alone = finding.status == "proven" and _place(finding) not in there
        return replace(finding, hints=(hint, *finding.hints)) if is_alone else finding

    return replace(
        kernel,
        races=tuple(told(race) for race in kernel.races),
        divergences=tuple(told(divergence) for divergence in kernel.divergences),
    )


def _place(finding: Race | Divergence) -> Hashable:
    if isinstance(finding, Divergence):
        return finding.file, finding.line
    return finding.array, frozenset((access.file, access.line) for access in finding.accesses)
