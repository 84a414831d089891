"""The examples in the README and in the manual are run as they stand."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

import mapsmt
from mapsmt.project import settings

pytestmark = pytest.mark.usefixtures("in_process")
ROOT = Path(__file__).parents[1]
MANUAL = ("api", "cli", "languages", "pipelines", "reports")
PAGES = ["README.md", *(f"docs/{name}.md" for name in MANUAL)]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


@pytest.fixture
def clone(project):
    shutil.copytree(ROOT / "examples", project.root / "examples")
    return project


def test_the_api_examples(clone):
    text = "\n".join(blocks("docs/api.md", "pycon"))
    test = doctest.DocTestParser().get_doctest(text, {}, "docs/api.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert attempted > 20
    assert not failed


@pytest.mark.parametrize(
    "session",
    [block for page in PAGES for block in blocks(page, "console")],
    ids=lambda session: session.partition("\n")[0],
)
def test_a_command_prints_what_the_page_shows(clone, session):
    command, _, shown = session.partition("\n")
    clone.mapsmt(*shlex.split(command)[2:])
    if " check " in command:  # which witness a solver finds is its own affair
        shown = re.sub(r"(thread \(?|sums\[)\d+", r"\1...", shown)
    assert doctest.OutputChecker().check_output(shown, clone.out, doctest.ELLIPSIS), clone.out


@pytest.mark.parametrize("language", ["map", "bcu", "proto"])
def test_the_examples_of_a_language_parse(language):
    programs = [mapsmt.parse(text, language) for text in blocks("docs/languages.md", language)]
    assert programs
    assert all(program.body for program in programs)


def test_the_example_settings_load(project):
    (text,) = blocks("docs/pipelines.md", "toml")
    project.write("mapsmt.toml", text)
    launches = settings.read("mapsmt.toml").launches
    assert [launch.kernel for launch in launches] == ["transpose", "reduce", "reduce"]


def test_the_ci_job_and_the_hook_fail_on_a_race_and_pass_once_it_is_fixed(clone):
    _, workflow = map(yaml.safe_load, blocks("docs/pipelines.md", "yaml"))
    steps = [step.get("run", "") for step in workflow["jobs"]["mapsmt"]["steps"]]
    (job,) = [step.partition(">")[0] for step in steps if step.startswith("mapsmt ")]
    (hook,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    clone.write("src/host.cu", "int main() {}")
    for example, code in (("scan.cu", 1), ("scan-fixed.cu", 0)):
        shutil.copy(f"examples/{example}", "src/k.cu")
        assert clone.mapsmt(*job.split()[1:]) == code
        assert clone.mapsmt(*hook["entry"].split()[1:], "src/host.cu", "src/k.cu") == code


def test_every_link_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
        for target in re.findall(r"\]\((?!\w+:)([^)#]+)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_the_picture_of_phases_is_current(clone):
    clone.mapsmt("phases", "examples/next-turn.map", "--format", "svg")
    assert clone.out == (ROOT / "docs" / "phases.svg").read_text()
