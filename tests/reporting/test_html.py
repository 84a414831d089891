"""The page, in Chromium."""

import shutil
from pathlib import Path

import pytest

import mapsmt
from mapsmt.core.report import Fix, Note
from tests.reporting.samples import kernel, race, report, repository

pytestmark = pytest.mark.usefixtures("in_process")

EXAMPLES = Path(__file__).parents[2] / "examples"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if program is None:
        pytest.skip("there is no Chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def show(browser, project):
    """Opens a report. The page must load nothing else, and have no error and no dialog."""
    page, events = browser.new_page(), []
    for event in ("pageerror", "console", "dialog", "request"):
        page.on(event, lambda what: events.append(what))

    def opened(whole):
        project.write("report.html", mapsmt.render(whole, "html"))
        page.goto((project.root / "report.html").as_uri())
        return page

    yield opened
    page.close()
    assert len(events) == 1, events


def kinds(page):
    return page.locator(".card:visible > summary .badge").all_inner_texts()


def test_the_filters_pick_by_grade_file_and_words(project, show):
    page = show(repository(project))
    assert kinds(page) == [
        "defect", "suspect", "conditional", "same-value", "accepted", *["unknown"] * 3,
    ]  # fmt: skip
    assert page.locator(".card[open]").count() == 1
    page.uncheck("[value=unknown]")
    page.uncheck("[value=same-value]")
    assert kinds(page) == ["defect", "suspect", "conditional", "accepted"]
    page.check("[value=unknown]")
    page.select_option("#file", "b.cu")
    assert kinds(page) == ["defect", "unknown"]
    assert page.inner_text("#shown") == "2 of 8 shown"
    page.click("#kernels > summary")
    page.fill("#search", "FINE3")
    assert kinds(page) == []
    assert page.locator("#kernels tbody tr:visible code").all_inner_texts() == ["fine3"]


def test_a_race_has_its_source_marked_and_its_two_paths_drawn(show):
    page = show(mapsmt.check(EXAMPLES / "scan.cu", jobs=1))
    rows = page.locator(".lines > div:has(mark)")
    assert [text.split()[0] for text in rows.all_inner_texts()] == ["8", "9"]
    assert page.locator("mark").all_inner_texts() == ["sums", "sums"]
    assert "before line 9" in page.inner_text(".fix")
    one, other = (page.locator(f"svg .racing.side{n}") for n in (0, 1))
    assert one.text_content().startswith("write sums[")
    assert other.text_content().startswith("read sums[")
    top, bottom = (bar.bounding_box() for bar in page.locator("svg .bar").all())
    left, right = one.bounding_box(), other.bounding_box()
    assert top["y"] < left["y"] == right["y"] < bottom["y"]
    assert left["x"] + left["width"] < right["x"]


def test_a_users_text_stays_text(project, show):
    bait = """"'><img src=x onerror=alert(1)><script>alert(1)<$script>é漢"""
    project.write(bait, f"{bait}</div></svg></script>\n" * 5)
    found = race(2, 3, "conditional", bait, file=bait, array=bait, fix=Fix(bait, bait, 3))
    entry = kernel(bait, 1, found, file=bait, why=bait, assumptions=(bait,))
    page = show(report(entry, warnings=(Note(bait, bait),), error=bait))
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)
    assert f"{bait}</div></svg></script>" in page.inner_text(".source")
    page.select_option("#file", bait)
    assert kinds(page) == ["conditional", "unknown"]
