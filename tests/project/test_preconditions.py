import tomllib

import pytest

from mapsmt.core.report import FileReport, Grade, KernelReport, Verdict
from mapsmt.project import settings
from mapsmt.project.contracts import Contracts
from mapsmt.project.recording import destination, record
from tests.reporting import samples

pytestmark = pytest.mark.usefixtures("in_process")
ROWS = """
__global__ void rows(int *a, int width, int pitch) {
  int t = threadIdx.x;
  if (t < width) a[blockIdx.x * pitch + t] = t;
}
"""


def needing(name, *unless, file="k.cu", grade=Grade.CONDITIONAL):
    return KernelReport(name=name, verdict=Verdict.RACY, file=file, grade=grade, unless=unless)


def written(project, *kernels, through=None):
    """The settings after these reports are recorded, and the refusals."""
    chosen = destination(True, ["."])
    files = [FileReport(path=through or kernel.file, kernels=(kernel,)) for kernel in kernels]
    contracts = Contracts(chosen, files)
    record(chosen, contracts.wanted)
    return settings.read(chosen.path), [note.message for note in contracts.refusals]


def tables(project, *kernels, **how):
    chosen, refusals = written(project, *kernels, **how)
    assert not refusals
    return [(table.kernel, table.file, dict(table.options)) for table in chosen.launches]


def test_the_run_after_writing_is_clean_and_changes_nothing(project, monkeypatch):
    project.write("src/k[1].cu", ROWS)
    monkeypatch.chdir("src")
    assert project.check(".", "--write-preconditions") == 1
    assert "../mapsmt.toml now assumes the preconditions of 1 kernel" in project.err
    text = (project.root / "mapsmt.toml").read_text()
    assert text == '[kernels.rows]\nfile = "src/k[[]1].cu"\nassume = ["pitch >= width"]\n'
    (kernel,) = project.kernels(".", "--write-preconditions")
    assert kernel["verdict"] == "race-free"
    assert "pitch >= width" in kernel["assumptions"]
    assert (project.root / "mapsmt.toml").read_text() == text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("mapsmt.toml", '# top\njobs = 1  # why\n\n[kernels.k]  # ours\nassume = "n > 0"  # old\n'),
        ("mapsmt.toml", '[kernels.k]\r\nassume = [\r\n  "n > 0",  # old\r\n]\r\n'),
        ("mapsmt.toml", 'kernels = { k = { assume = ["n > 0"] } }  # inline\n'),
        ("mapsmt.toml", 'kernels.k.assume = ["n > 0"]  # dotted\njobs = 1\n'),
        ("mapsmt.toml", '[[tool.mapsmt.kernels.k]]\n# nested\nassume = ["n > 0"]\n'),
        (
            "pyproject.toml",
            "[tool.mapsmt]\njobs = 1\n\n[project]  # between\nname = 'x'\n\n"
            '[tool.mapsmt.kernels.k]\nassume = ["n > 0"]\n\n[tool.ruff]  # after\nfix = true\n',
        ),
    ],
)
def test_comments_and_line_ends_stay_in_every_layout(project, name, text):
    path = project.root / name
    path.write_bytes(text.encode())
    path.chmod(0o600)
    kernels = needing("k", "p >= n"), needing("ns::other", "m > 0"), needing("k2", "m > 1")
    assert tables(project, *kernels) == [
        ("k", None, {"assume": ("n > 0", "p >= n")}),
        ("ns::other", "./k.cu", {"assume": ("m > 0",)}),
        ("k2", "./k.cu", {"assume": ("m > 1",)}),
    ]
    after = path.read_bytes().decode()
    assert all(line[line.index("#") :] in after for line in text.split("\n") if "#" in line)
    assert after.count("\r\n") == after.count("\n") * ("\r\n" in text)
    assert path.stat().st_mode & 0o777 == 0o600
    assert tomllib.loads(after).get("project") == tomllib.loads(text).get("project")


def test_instances_that_agree_share_a_table_and_others_copy_the_templates(project):
    project.write("mapsmt.toml", "[kernels.tiled]\ngrid-dim = 4\n")
    same = needing("rows<1>", "p >= n", file="k.cuh"), needing("rows<2>", "p >= n", file="k.cuh")
    tiled = needing("tiled<8>", "blockDim.x == 8"), needing("tiled<16>", "blockDim.x == 16")
    assert tables(project, *same, *tiled, through="k.cu") == [
        ("tiled", None, {"grid_dim": (4,)}),
        ("rows", None, {"assume": ("p >= n",)}),
        ("tiled<8>", None, {"grid_dim": (4,), "assume": ("blockDim.x == 8",)}),
        ("tiled<16>", None, {"grid_dim": (4,), "assume": ("blockDim.x == 16",)}),
    ]


def test_a_table_that_fixes_the_block_is_not_told_its_size(project):
    project.write("mapsmt.toml", "[[kernels.k]]\nblock-dim = 8\n[[kernels.k]]\ngrid-dim = 2\n")
    assert [options for *_, options in tables(project, needing("k", "blockDim.x == 16"))] == [
        {"block_dim": (8,)},
        {"grid_dim": (2,), "assume": ("blockDim.x == 16",)},
    ]


def test_kernels_of_one_name_get_a_table_each(project):
    project.write("mapsmt.toml", '[kernels.k]  # first\nfile = "c.cu"  # there\n')
    kernels = needing("k", "n > 0", file="a/k.cuh"), needing("k", "m > 0", file="b/k.cuh")
    assert tables(project, *kernels) == [
        ("k", "c.cu", {}),
        ("k", "a/k.cuh", {"assume": ("n > 0",)}),
        ("k", "b/k.cuh", {"assume": ("m > 0",)}),
    ]
    text = (project.root / "mapsmt.toml").read_text()
    assert "# first" in text
    assert "# there" in text


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (needing("k", grade=Grade.DEFECT), "could hide a worse finding"),
        (needing("k", file="other.cu", grade=Grade.SAME_VALUE), "serves another kernel"),
    ],
)
def test_nothing_is_assumed_where_it_would_reach_too_far(project, other, cause):
    project.write("mapsmt.toml", "[kernels.k]\n")
    chosen, (refusal,) = written(project, needing("k", "n > 0"), other)
    assert cause in refusal
    assert [table.options for table in chosen.launches] == [{}]


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--no-settings"], "needs settings"), (["--settings", "no/where.toml"], "does not exist")],
)
def test_there_must_be_a_place_to_write(project, flags, message):
    project.write("k.cu", ROWS)
    assert project.check("k.cu", "--write-preconditions", *flags) == 2
    assert message in project.err


def test_settings_that_cannot_be_kept_are_left_whole_and_the_report_is_printed(project):
    project.write("k.cu", ROWS)
    (project.root / "mapsmt.toml").write_bytes(b"# caf\xe9\n")
    assert project.check("k.cu", "--write-preconditions") == 2
    assert "error: cannot edit the settings" in project.err
    assert "pitch >= width" in project.out
    assert (project.root / "mapsmt.toml").read_bytes() == b"# caf\xe9\n"


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("mapsmt.toml", "[kernels.k]\nblock-dim = 8\n\n", "# of z\n# and more\n[kernels.z]\n"),
        ("mapsmt.toml", '[kernels.k]\nassume = "n > 0"\n', "# of z\n[[kernels.z]]  # first\n"),
        ("pyproject.toml", "[tool.mapsmt]\njobs = 1\n\n", "# lint\n\n[tool.ruff]\nfix = true\n"),
        ("pyproject.toml", "[tool.mapsmt.kernels.k]\n\n", "# lint\n[tool.ruff]\nfix = true\n"),
    ],
)
def test_a_comment_stays_with_the_table_below_it(project, name, before, after):
    project.write(name, before + after)
    found = tables(project, needing("k", "p >= n"), needing("new", "m > 0"))
    assert {"k", "new"} == {kernel for kernel, _, options in found if "assume" in options}
    assert after in (project.root / name).read_text()


@pytest.mark.parametrize(
    ("grade", "recorded", "said"),
    [
        ("latent", [("p >= n",)], "no precondition is recorded for the latent races"),
        ("defect", [], "could hide a worse finding"),
        (None, [], "could hide a worse finding"),
    ],
)
def test_a_conditional_race_beside_one_of_another_grade(project, grade, recorded, said):
    races = samples.race(2, 2, "conditional", "p >= n"), samples.race(3, 3, grade)
    kernel = samples.kernel("k", 1, *races, grade=Grade(grade or "latent"))
    contracts = Contracts(destination(True, ["."]), samples.report(kernel).files)
    assert [each.conditions for each in contracts.wanted] == recorded
    assert [said in note.message for note in contracts.refusals] == [True]
