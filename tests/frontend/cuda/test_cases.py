"""Whole files, in which a comment above each kernel gives its verdict (model-labelled)."""

from pathlib import Path

import pytest

import mapsmt
from mapsmt.core.report import Verdict

CASES = sorted((Path(__file__).parent / "cases").glob("*.cu"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_each_kernel_gets_the_verdict_above_it(path):
    lines = enumerate(path.read_text().splitlines(), 1)
    labels = {number: line[3:] for number, line in lines if line[3:] in list(Verdict)}
    (report,) = mapsmt.check(path, settings=False, jobs=1).files
    assert report.error is None
    above = [max(line for line in labels if line < kernel.line) for kernel in report.kernels]
    assert set(above) == set(labels)
    expected = [(kernel.name, labels[at]) for kernel, at in zip(report.kernels, above, strict=True)]
    assert [(kernel.name, str(kernel.verdict)) for kernel in report.kernels] == expected
