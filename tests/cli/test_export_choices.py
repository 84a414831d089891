"""Which queries are exported, in which encodings, and under what head."""

import hashlib
import re
import shlex
import shutil
from pathlib import Path

import pytest

import mapsmt
from mapsmt.checking import queries
from mapsmt.core.options import Options
from mapsmt.exporting.places import portable
from mapsmt.solving import open_solver
from tests.cli.test_export import OUT, ROOT, assert_listed, entries, export, tree
from tests.exporting.judging import assert_accepted, assert_in_the_librarys_form
from tests.solving.configuring import configure

PRODUCTS = "for i in 0..n { wr[i * ntid + tid] }"


@pytest.fixture(autouse=True)
def folder(project, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")


def test_distinct_keeps_the_first_of_queries_that_differ_in_names_only(capsys):
    Path("a.map").write_text("for i in 0..n { wr A[tid + i] }; sync; wr A[2 * tid]")
    Path("b.map").write_text("\nfor k in 0..size { wr B[k + tid] }; sync; wr B[3 * tid]")
    assert export(".", "--no-solve") == 0
    assert len(entries()) == 4
    assert export(".", "--distinct") == 0
    kept = [(entry["kernel"], entry["phase"], entry["status"]) for entry in entries()]
    assert kept == [("a", 0, "sat"), ("a", 1, "unsat"), ("b", 1, "unsat")]
    assert "up to renaming: 1" in capsys.readouterr().out
    assert_listed()


def test_min_seconds_keeps_what_no_solver_decides_sooner(tmp_path, capsys):
    Path("k.map").write_text("wr[771 * tid]; sync; wr[772 * tid]; sync; wr[773 * tid]")

    def quick_on(word):
        return ["sh", "-c", f'grep -q {word} "$0" && echo unsat || exec sleep 600', "{file}"]

    config = configure(tmp_path, a=quick_on(771), b=quick_on(772), c=["false"])
    words = "k.map", "--no-solve", "--min-seconds", "0.3", "--config", config, "--solver"
    assert export(*words, "a,b") == 0
    assert [(entry["phase"], entry["outlasted"]) for entry in entries()] == [(2, ["a", "b"])]
    assert "within 0.3 s by a or b: 2" in capsys.readouterr().out
    assert export(*words, "c") == 0
    assert capsys.readouterr().err.count("was not timed: c exited with code 1") == 3


def test_each_encoding_has_the_status_of_its_own_formula():
    Path("squares.map").write_text("if (n * n = 2 * m * m && 0 < m && m < 12) { wr[0] }")
    Path("wraps.cu").write_text(
        "__global__ void k(int *a, int n) { if (n > 0) a[(int)threadIdx.x * n] = threadIdx.x; }"
    )
    Path("plain.map").write_text("wr[tid]")
    assert export(".", "--encoding", "all", "--level", "block", "--block-dim", "8") == 0
    assert {(e["source"], e["encoding"], e["logic"], e["status"]) for e in entries()} == {
        ("squares.map", "int", "QF_NIA", "unsat"),
        ("squares.map", "linear", "QF_LIA", "sat"),
        ("squares.map", "bv", "QF_BV", "unsat"),
        ("plain.map", "int", "QF_LIA", "unsat"),
        ("plain.map", "bv", "QF_BV", "unsat"),
        ("wraps.cu", "int", "QF_NIA", "unsat"),
        ("wraps.cu", "linear", "QF_LIA", "unsat"),
        ("wraps.cu", "bv", "QF_BV", "sat"),
    }
    for entry in entries():
        assert_accepted(OUT / entry["path"], [entry["status"]])
    assert export(".", "--encoding", "linear", "--arith", "bv") == 2


def test_only_the_unsat_of_a_relaxation_becomes_a_status(tmp_path):
    Path("rows.map").write_text(PRODUCTS)
    Path("squares.map").write_text("if (n * n = 2 * m * m && 0 < m) { wr[0] }")
    config = configure(tmp_path, z3={"logics": ["QF_LIA"]})
    assert export(".", "--raw", "--config", config) == 0
    found = [(entry["logic"], entry["status"], entry["status_by"]) for entry in entries()]
    assert found == [("QF_NIA", "unsat", "relaxation"), ("QF_NIA", "unknown", None)]


def test_a_query_with_a_model_has_a_relaxation_with_one():
    indices = ["tid * n", "tid / n * m + tid % n", "tid % n * (m - 9) + tid / n", "(tid - n) / m"]
    with open_solver(Options()) as solver:
        for index in indices:
            [query] = queries(mapsmt.parse(f"wr[{index}]", "map"), raw=True, relax=True)
            for formula in (query.formula, query.relaxation):
                assert solver.solve(formula, 60).status == "sat", index


def test_a_script_with_one_query_is_not_incremental():
    Path("one.map").write_text("wr[tid]")
    Path("two.map").write_text("wr[tid]; sync; wr[0]")
    for flags in (["--incremental"], [], ["--incremental"]):
        assert export(".", "--no-solve", *flags) == 0
    scripts = [entry["path"].split("/")[::4] for entry in entries() if "queries" in entry]
    assert scripts == [["incremental", "two.smt2"], ["non-incremental", "one.smt2"]]
    assert len(entries()) == 5
    for entry in entries():
        assert_in_the_librarys_form(OUT, entry["path"])
    Path("one.map").write_text("wr[tid]; sync; wr[1]")
    assert export("one.map", "--no-solve", "--incremental") == 0
    assert not list(OUT.glob("non-incremental/*/*/*/one.smt2"))
    assert_listed()


@pytest.mark.parametrize(("working", "shown"), [(".", "my src/k.map"), ("elsewhere", "k.map")])
def test_the_head_names_its_author_and_no_folder_of_the_machine(
    tmp_path, monkeypatch, working, shown
):
    source = tmp_path / "my src" / "k.map"
    source.parent.mkdir()
    source.write_text("wr[tid];\nrd[tid + 1]")
    Path(working).mkdir(exist_ok=True)
    monkeypatch.chdir(working)
    assert export(str(source), "--author", "Zoë Müller", "--license", "© (exit)") == 0
    [entry] = entries()
    text = (OUT / entry["path"]).read_text("utf-8")
    assert "\nGenerated by: Zoë Müller\n" in text
    assert set(re.findall(r" at (.*?k\.map)", text)) == {shown}
    assert_in_the_librarys_form(OUT, entry["path"])
    assert_accepted(OUT / entry["path"], ["sat"])
    assert portable(f"k<(lambda at {source}:3:9), 2>") == f"k<(lambda at {shown}:3:9), 2>"


def shipped_commands():
    readme = (ROOT / OUT / "README.md").read_text().replace("\\\n", "")
    found = re.findall(r"SOURCE_DATE_EPOCH=(\d+) mapsmt export (.*)", readme)
    return [(epoch, shlex.split(words)) for epoch, words in found]


def test_the_shipped_small_set_is_current(monkeypatch):
    """When this fails, run the first command in smtlib_out/README.md."""
    epoch, words = shipped_commands()[0]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
    shutil.copytree(ROOT / "examples", "examples")
    assert export(*words) == 0
    assert entries() == [entry for entry in entries(ROOT / OUT) if "outlasted" not in entry]


def test_the_shipped_hard_set_is_whole_and_comes_from_its_command(monkeypatch):
    shipped = entries(ROOT / OUT)
    assert set(tree(ROOT / OUT)) == {"README.md", "manifest.json", *(e["path"] for e in shipped)}
    for entry in shipped:
        content = (ROOT / OUT / entry["path"]).read_bytes()
        assert hashlib.sha256(content).hexdigest() == entry["sha256"]
        assert_in_the_librarys_form(ROOT / OUT, entry["path"])
    hard = [entry for entry in shipped if entry.get("outlasted") and entry["min_seconds"] >= 1]
    assert len(hard) >= 20
    assert {"sat", "unsat"} <= {entry["status"] for entry in hard}

    epoch, words = shipped_commands()[1]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
    shutil.copytree(ROOT / "examples", "examples")
    del words[words.index("--min-seconds") :]  # The solvers' part takes minutes.
    assert export(*words, "--no-solve") == 0
    assert {entry["path"] for entry in hard} <= {entry["path"] for entry in entries()}
