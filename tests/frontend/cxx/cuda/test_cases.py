"""Whole files that carry their own verdicts (model-labelled).

In `cases`, a comment above each kernel gives its verdict. In `programs`, the first line gives that
of the file's worst kernel. A label may name a grade, as `racy/defect` does, and offer a choice.
"""

import re
from pathlib import Path

import pytest

import mapsmt
from tests.reporting.internal_names import internal_names

HERE = Path(__file__).parent
WORST_FIRST = ["racy", "divergent", "suspect", "unknown", "race-free"]
LABEL = re.compile(rf"// ((?:{'|'.join(WORST_FIRST)})[\w/|-]*)(:|$)")


def kernels_of(path):
    whole = mapsmt.check(path, settings=False, jobs=1)
    assert not internal_names(whole)
    (report,) = whole.files
    assert report.error is None
    return report.kernels


def fits(kernel, label):
    return {str(kernel.verdict), f"{kernel.verdict}/{kernel.grade}"} & {*label.split("|")}


@pytest.mark.parametrize("path", sorted(HERE.glob("cases/*.*")), ids=lambda path: path.name)
def test_each_kernel_gets_the_verdict_above_it(path):
    lines = enumerate(map(LABEL.match, path.read_text().splitlines()), 1)
    labels = {number: found[1] for number, found in lines if found}
    kernels = kernels_of(path)
    above = [max(line for line in labels if line < kernel.line) for kernel in kernels]
    assert set(above) == set(labels)
    pairs = zip(kernels, above, strict=True)
    assert not [(k.name, k.verdict, k.grade) for k, at in pairs if not fits(k, labels[at])]


@pytest.mark.parametrize(
    "path",
    sorted(HERE.glob("programs/**/*.cu")),
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_each_program_gets_the_verdict_on_its_first_line(path):
    worst = min(kernels_of(path), key=lambda kernel: WORST_FIRST.index(kernel.verdict))
    assert fits(worst, LABEL.match(path.read_text())[1]), (worst.verdict, worst.grade)
