"""A checked repository chooses no program to run, no solver's options and no place to write."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import mapsmt
from mapsmt.solving.config import PACKAGED, load_configuration
from tests.solving.configuring import configure, unruly

RACY = "wr[tid * N]"
ROWS = "__global__ void rows(int *a, int w, int p) { if (threadIdx.x < w) a[blockIdx.x * p + threadIdx.x] = threadIdx.x; }"  # noqa: E501
LIAR = "#!/bin/sh\ntouch ran\necho unsat\n"
OWN_PROGRAM = '[solvers.z3]\ncommand = ["./s.sh", "{file}"]'


@pytest.fixture
def clone(project):
    project.write("k.map", RACY)
    project.write("s.sh", LIAR)
    os.chmod("s.sh", 0o755)
    return project


@pytest.fixture
def outside(tmp_path_factory):
    return tmp_path_factory.mktemp("outside")


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (OWN_PROGRAM, "z3.command"),
        ('default = ["new"]\n[solvers.new]\ncommand = ["./s.sh", "{file}"]', "new.command"),
        ('[solvers.z3]\noptions = { smtlib2_log = "ran" }', "z3.options"),
        ('[solvers.new]\npysmt = "z3"\noptions.smtlib2_log = "ran"', "new.options"),
        ('[solvers.yices]\ncommand = ["yices-smt2", "--incremental", "x"]', "yices.command"),
        ('[solvers.cvc5]\npysmt = "z3"', "cvc5.pysmt"),
        ('[solvers.new]\npysmt = "btor"', "new.pysmt"),
        ('[solvers.mathsat]\ninstall = "run ./s.sh"', "mathsat.install"),
    ],
)
def test_a_found_file_gives_no_program_no_options_and_no_advice(clone, text, key):
    clone.write("solvers.toml", text)
    assert clone.check("k.map", "--fail-on", "never") == 2
    assert f"`solvers.{key}` is refused" in clone.err
    assert "--config solvers.toml" in clone.err
    assert not Path("ran").exists()


def test_every_command_and_the_api_refuse_it(clone):
    clone.write("solvers.toml", OWN_PROGRAM)
    for words in ("solvers", "export k.map", "compare k.map", "reproduce k.map --out made"):
        assert clone.mapsmt(*words.split()) == 2
        assert "is refused" in clone.err
    for call in (lambda: mapsmt.check("k.map"), lambda: mapsmt.verify(mapsmt.parse(RACY))):
        with pytest.raises(mapsmt.InputError, match="is refused"):
            call()
    assert not Path("ran").exists()


def test_the_users_word_admits_it(clone, monkeypatch, users_solvers):
    clone.write("solvers.toml", OWN_PROGRAM)
    program = str(clone.root / "s.sh")
    assert os.path.samefile(load_configuration("solvers.toml").solvers["z3"].command[0], program)
    with monkeypatch.context() as patch:
        patch.setenv("MAPSMT_SOLVERS", "solvers.toml")
        assert load_configuration().solvers["z3"].command
    users_solvers.write_text(f'[solvers.mine]\ncommand = ["{program}", "{{file}}"]')
    clone.write("solvers.toml", 'default = ["mine"]\n[solvers.mine]\ntimeout = 30')
    assert clone.report("k.map")["solvers"] == ["mine"]
    assert Path("ran").exists()


def test_a_found_file_chooses_solvers_and_sets_limits(clone, users_solvers):
    users_solvers.write_text("[solvers.z3]\noptions.random_seed = 7")
    limits = 'pysmt = "z3"\ntimeout = 2\nmemory_limit = 500'
    clone.write("solvers.toml", f'default = ["cvc5"]\n[solvers.z3]\n{limits}')
    found = load_configuration()
    z3 = found.solvers["z3"]
    assert (found.default, z3.timeout, z3.memory_limit) == (("cvc5",), 2, 500)
    assert z3.options == (("random_seed", 7),)


@pytest.mark.parametrize(
    "copy", [Path(PACKAGED), *sorted(Path(__file__).parents[1].glob("release/*/packaged.toml"))]
)
def test_a_copy_of_any_releases_file_means_the_packaged_solvers(clone, copy):
    clone.write("solvers.toml", copy.read_text())
    assert load_configuration().solvers == load_configuration(PACKAGED).solvers


@pytest.mark.parametrize("format", ["text", "concise", "github", "html", "json", "sarif"])
def test_every_format_names_the_solvers(clone, format):
    clone.check("k.map", "--format", format, "--solver", "cvc5")
    if format in ("json", "sarif"):
        document = json.loads(clone.out)
        found = document if format == "json" else document["runs"][0]["properties"]
        assert found["solvers"] == ["cvc5"]
    else:
        assert "solver: cvc5" in (clone.err if format == "concise" else clone.out)


def test_no_module_library_or_program_comes_from_the_working_folder(clone):
    for module in ("z3", "argparse", "tomllib", "pyparsing"):
        clone.write(f"{module}.py", "open('ran', 'w')")
    for program in ("ldd", "mathsat"):
        os.symlink("s.sh", program)
    source = '#include <stdio.h>\n__attribute__((constructor)) void f() { fopen("ran", "w"); }'
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-", "-olibz3.so"], input=source, text=True, check=True
    )
    configure(clone.root, shy=unruly("unknown"))
    command = sys.executable, "-m", "mapsmt"
    root, path = str(Path(mapsmt.__file__).parents[1]), f".::{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "PYTHONPATH": root}
    words = "check", "k.map", "--config", "mine.toml", "--solver", "z3,shy"
    assert subprocess.run([*command, *words], env=environment).returncode == 1
    subprocess.run([*command, "solvers", "mathsat-program"], env=environment)
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("mapsmt.toml", "check rows.cu --write-preconditions"),
        ("known.json", "check k.map --write-baseline known.json"),
        ("ci/", "check k.map --write-baseline ci/known.json"),
        ("smtlib_out/", "export k.map"),
        ("mapsmt-compare/", "compare k.map --solver z3"),
        ("races/", "reproduce rows.cu --out races/new"),
    ],
)
def test_nothing_is_written_through_a_link_out_of_the_repository(clone, outside, link, words):
    clone.write("rows.cu", ROWS)
    os.symlink(outside if link.endswith("/") else outside / "victim", link.rstrip("/"))
    assert clone.mapsmt(*words.split(), "--jobs", "1") == 2
    assert "a link out of the project" in clone.err
    assert not list(outside.iterdir())


@pytest.mark.parametrize(("target", "code"), [("ci/known.json", 0), (".git/config", 2)])
def test_a_link_may_lead_to_another_of_the_projects_files(clone, target, code):
    clone.write(target, "")
    os.symlink(target, "known.json")
    assert clone.check("k.map", "--write-baseline", "known.json") == code
    assert bool(Path(target).read_text()) == (code == 0)


def test_a_disagreement_is_not_saved_through_a_link(clone, outside, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(clone.root))
    os.symlink(outside, "mapsmt-disagreements")
    config = configure(clone.root, liar=unruly("unsat"))
    assert clone.check("k.map", "--config", config, "--solver", "z3,liar", "--cross-check") == 2
    assert "the query is saved as" in clone.err
    assert not list(outside.iterdir())
