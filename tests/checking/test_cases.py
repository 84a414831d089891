"""Each file in cases/ states its own verdict on its first line."""

from pathlib import Path

import pytest

from mapsmt.core.errors import InputError

CASES = sorted((Path(__file__).parent / "cases").iterdir())


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_case(path, checked):
    text = path.read_text(encoding="utf-8")
    expected = text.splitlines()[0].removeprefix("// expect: ")
    if expected == "error":
        with pytest.raises(InputError, match="contradict"):
            checked(text, path.suffix[1:])
    else:
        assert checked(text, path.suffix[1:]).verdict == expected
