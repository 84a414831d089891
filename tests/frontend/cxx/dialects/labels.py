"""Files in which a comment above each kernel gives its verdict, for one block of 128 threads."""

import re

import mapsmt
from tests.reporting.internal_names import internal_names

LABEL = re.compile(r"// (racy|race-free|divergent|suspect|unknown)\b")


def assert_labels(path, **options):
    sizes = {"block_dim": 128, "grid_dim": 1}
    whole = mapsmt.check(path, settings=False, jobs=1, **sizes, **options)
    assert not internal_names(whole)
    (report,) = whole.files
    lines = enumerate(map(LABEL.match, path.read_text().splitlines()), 1)
    labels = {number + 1: found[1] for number, found in lines if found}
    assert report.warnings == ()
    assert {kernel.line: str(kernel.verdict) for kernel in report.kernels} == labels
