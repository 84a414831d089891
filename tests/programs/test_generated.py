import shutil

import pytest

from tests.programs.judging import outcomes
from tests.programs.oracle import Oracle


@pytest.mark.skipif(not shutil.which("g++"), reason="needs g++")
@pytest.mark.parametrize("with_main", [False, True])
def test_no_verdict_disagrees_with_the_compiled_program(tmp_path, with_main):
    seeds = range(10 * with_main, 10 * with_main + 10)
    found = list(outcomes(seeds, with_main, Oracle(tmp_path), tmp_path))
    assert not [each.program.source for each in found if each.judgement == "wrong"]
    assert {"race", "clean"} <= {each.run for each in found if each.judgement == "right"}
