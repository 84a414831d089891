from pathlib import Path

import pytest

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.solving.config import PACKAGED, VARIABLE, load_configuration
from mapsmt.solving.selection import select_solvers


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(VARIABLE, raising=False)


def read(text, encoding="utf-8"):
    Path("solvers.toml").write_text(text, encoding)
    return load_configuration("solvers.toml")


def chosen(**options):
    return [solver.name for solver in select_solvers(Options(**options))]


def test_the_top_level_file_is_the_packaged_one():
    assert (Path(__file__).parents[2] / "solvers.toml").read_bytes() == Path(PACKAGED).read_bytes()
    assert {"z3", "cvc5", "mathsat", "yices", "bitwuzla"} <= set(load_configuration().solvers)


def test_the_flag_wins_over_the_variable_and_that_over_the_folder(monkeypatch):
    assert load_configuration().path == PACKAGED
    Path("solvers.toml").write_text('default = ["cvc5"]')
    assert load_configuration().default == ("cvc5",)
    Path("variable.toml").write_text('default = ["yices"]')
    Path("flag.toml").write_text('default = ["z3", "cvc5"]')
    monkeypatch.setenv(VARIABLE, "variable.toml")
    assert load_configuration().default == ("yices",)
    assert load_configuration("flag.toml").default == ("z3", "cvc5")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_table_amends_the_packaged_solver(encoding):
    text = "# é\r\n[solvers.z3]\r\ntimeout = 2\r\noptions.smt.arith.solver = 2\r\n"
    z3 = read(text, encoding).solvers["z3"]
    assert (z3.pysmt, z3.timeout, z3.options) == ("z3", 2, (("smt.arith.solver", 2),))


def test_a_table_with_a_command_replaces_the_packaged_solver(tmp_path):
    (tmp_path / "conf").mkdir()
    Path("conf/s.toml").write_text('[solvers.z3]\ncommand = ["bin/z3", "a/b"]')
    z3 = load_configuration("conf/s.toml").solvers["z3"]
    assert (z3.pysmt, z3.install, z3.command) == ("", "", (str(tmp_path / "conf/bin/z3"), "a/b"))


def test_a_program_beside_python_is_found_without_the_path(monkeypatch, users_solvers):
    monkeypatch.setenv("PATH", "/nowhere")
    users_solvers.write_text('[solvers.mine]\ncommand = ["z3", "-in"]')
    assert chosen(solver=("mine",)) == ["mine"]


@pytest.mark.parametrize(
    ("text", "key", "fix"),
    [
        ("default = [", "not valid TOML", ""),
        ("\nx y", "solvers.toml:2:3", ""),
        ('default = "z3"', "`default`", 'default = ["z3"]'),
        ("default = []", "`default`", 'default = ["z3"]'),
        ('default = ["z4"]', "`z4`", "[solvers.z4]"),
        ("[solver.a]", "`solver`", "did you mean `solvers`"),
        ("solvers = 1", "`solvers`", "[solvers.NAME]"),
        ("solvers.a = 1", "`solvers.a`", "[solvers.a]"),
        ('[solvers."a,b"]', "`solvers.a,b`", "letters"),
        ("[solvers.a]", "`solvers.a`", "command = "),
        ('[solvers.a]\npysmt = "z3"\ncommand = ["z3"]', "`solvers.a`", "remove one"),
        ('[solvers.a]\ncomand = ["z3"]', "`solvers.a.comand`", "did you mean `command`"),
        ('[solvers.a]\ncommand = "z3 -in"', "`solvers.a.command`", "list of words"),
        ('[solvers.a]\ncommand = [""]', "`solvers.a.command`", "list of words"),
        ('[solvers.a]\npysmt = "mathsat"', "`solvers.a.pysmt`", "msat"),
        ('[solvers.a]\npysmt = ["z3"]', "`solvers.a.pysmt`", '"z3"'),
        ('[solvers.z3]\nlogics = ["QF_LAI"]', "`solvers.z3.logics`", "QF_LIA"),
        ("[solvers.z3]\ntimeout = 0", "`solvers.z3.timeout`", "seconds"),
        ("[solvers.z3]\ntimeout = nan", "`solvers.z3.timeout`", "seconds"),
        ("[solvers.z3]\ntimeout = true", "`solvers.z3.timeout`", "seconds"),
        ('[solvers.z3]\nmemory_limit = "1G"', "`solvers.z3.memory_limit`", "megabytes"),
        ("[solvers.z3]\noptions.seed = [1]", "`solvers.z3.options.seed`", "a number"),
    ],
)
def test_a_fault_names_the_key_and_the_fix(text, key, fix):
    with pytest.raises(InputError) as caught:
        read(text)
    assert str(caught.value).startswith("solvers.toml")
    assert key in str(caught.value)
    assert fix in str(caught.value)


def test_a_file_that_was_named_must_be_there():
    with pytest.raises(InputError, match=r"gone\.toml: cannot read"):
        load_configuration("gone.toml")


def test_a_missing_solver_is_skipped_in_the_default_and_refused_by_name(users_solvers):
    users_solvers.write_text(
        'default = ["gone", "z3"]\n[solvers.gone]\ncommand = ["./gone"]\ninstall = "make gone"'
    )
    assert chosen() == ["z3"]
    with pytest.raises(InputError, match=r"`gone` is not installed.*make gone"):
        chosen(solver=("z3", "gone"))
    with pytest.raises(InputError, match="did you mean `cvc5`"):
        chosen(solver=("CVC",))


def test_a_cross_check_needs_two_solvers():
    assert {"z3", "cvc5"} <= set(chosen(cross_check=True))
    with pytest.raises(InputError, match="needs two solvers"):
        chosen(cross_check=True, solver=("z3", "z3"))
