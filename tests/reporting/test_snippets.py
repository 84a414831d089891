import pytest

from mapsmt.core.report import Note
from mapsmt.reporting.snippets import Page


@pytest.mark.parametrize(
    ("before", "columns"),
    [("\t\tx = ", 12), ("`数` + ", 7), ("x + " * 500, 73)],
    ids=["tabs", "wide letters", "a long line"],
)
def test_the_caret_stands_under_its_token(project, before, columns):
    project.write("k.map", f"{before}here + 1")
    page = Page()
    page.diagnostic("error", Note("wrong", "k.map", 1, len(before) + 1))
    *_, line, caret = page.text().splitlines()
    assert line.endswith("here + 1")
    assert caret == "  | " + " " * columns + "^^^^"
