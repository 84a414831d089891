import pytest

from mapsmt.frontend.text.spelling import is_named
from mapsmt.project.settings import Settings

pytestmark = pytest.mark.usefixtures("in_process")

STRIDED = "wr[tid * N]"
WRAPPED = """template <int W> __global__ void wrap(int *a) { a[threadIdx.x % W] = 1; }
template __global__ void wrap<32>(int *);
template __global__ void wrap<64>(int *);
"""


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("mapsmt.toml", 'assume = "N > 0"'),
        ("mapsmt.toml", "\ufeff[tool.mapsmt]\r\nparameters = { N = 2 }\r\n"),
        ("pyproject.toml", '[project]\nname = "x"\n[tool.mapsmt.kernels.k]\nassume = ["N > 0"]'),
    ],
)
def test_settings_are_found_above_the_files(project, monkeypatch, name, text):
    project.write("repo/src/k.map", STRIDED)
    project.write("repo/src/pyproject.toml", "this is not even TOML")
    project.write(f"repo/{name}", text)
    assert project.check("repo/src") == 0
    assert project.check("repo/src", "--no-settings") == 1
    monkeypatch.chdir("repo/src")
    assert project.check("k.map") == 0


def test_a_flag_wins_over_a_kernels_table_and_that_over_the_project(project):
    project.write("a.map", STRIDED)
    project.write("b.map", STRIDED)
    project.write("mapsmt.toml", "parameters.N = 0\n[kernels.b]\nparameters.N = 1")
    assert project.verdicts(".") == [("a", "racy"), ("b", "race-free")]
    assert project.verdicts(".", "-p", "N=0") == [("a", "racy"), ("b", "racy")]


def test_each_launch_of_a_kernel_is_checked(project):
    project.write("k.cu", WRAPPED)
    project.write(
        "mapsmt.toml",
        "grid-dim = 1\n[[kernels.wrap]]\nblock-dim = 32\n[[kernels.wrap]]\nblock-dim = 33\n"
        '[kernels."wrap<64>"]\nblock-dim = [64]',
    )
    expected = [("wrap<32>", "race-free"), ("wrap<32>", "racy"), ("wrap<64>", "race-free")]
    assert project.verdicts("k.cu") == expected
    assert project.verdicts("k.cu", "--kernel", "wrap<64>") == expected[2:]


def test_a_table_can_be_kept_to_some_files(project):
    project.write("a/k.map", STRIDED)
    project.write("b/k.map", STRIDED)
    project.write("mapsmt.toml", '[kernels.k]\nfile = "b/*"\nassume = "N > 0"\n[kernels.typo]')
    assert project.verdicts(".") == [("k", "racy"), ("k", "race-free")]
    assert "no kernel checked here fits [kernels.typo]" in project.err


def test_an_excluded_file_is_checked_only_when_named(project):
    project.write("k.map", "skip")
    project.write("lib/vendor/k.map", "wr[0]")
    project.write("mapsmt.toml", 'exclude = ["vendor"]')
    assert project.check(".") == 0
    assert project.check("lib/vendor/k.map") == 1
    assert project.check("--filter-files", "lib/vendor/k.map") == 0


@pytest.mark.parametrize(
    ("pattern", "matches"),
    [
        ("*.cu", True), ("b/", True), ("a/b", True), ("./a/*/k.cu", True), ("a/**/k.cu", True),
        ("**/a/b", True), ("/b", False), ("b/k.cu", False), ("k", False),
    ],
)  # fmt: skip
def test_patterns(pattern, matches):
    assert Settings(root="/top").matches("/top/a/b/k.cu", pattern) == matches


def test_a_name_may_leave_out_namespaces_and_template_arguments():
    name = "ns::k<std::byte, 4>"
    assert all(is_named(name, wanted) for wanted in (name, "k", "ns::k", "k<std::byte,4>"))
    assert not any(is_named(name, wanted) for wanted in ("ns", "s::k", "k<4>", "byte, 4>"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("timeout = ", "not valid TOML"),
        ("blockdim = 4", "did you mean `block-dim`?"),
        ("block-dim = [0]", "`block-dim` must be one to three sizes"),
        ("timeout = true", "must be a number of seconds"),
        ("parameters = { N = 1.5 }", "must be a table of whole numbers"),
        ('fail-on = "warning"', "must be one of defect, racy"),
        ('config = "solvers.toml"', "unknown setting `config`"),
        ("kernels = 3", "`kernels` must be a table"),
        ("[kernels.k]\njobs = 2", "unknown setting `kernels.k.jobs`"),
        ("[kernels.k]\nparameters.M = 2", "no kernel has a parameter `M`, under [kernels.k]"),
    ],
)
def test_bad_settings_name_the_key_and_the_file(project, text, message):
    project.write("k.map", STRIDED)
    project.write("mapsmt.toml", text)
    assert project.check("k.map") == 2
    assert message in project.err
    assert "mapsmt.toml" in project.err
