import json
import os
import re
from pathlib import Path

import pytest

from mapsmt.cli import main
from mapsmt.exporting.storage import Storage
from tests.exporting.judging import assert_accepted

ROOT = Path(__file__).parents[2]
OUT = Path("smtlib_out")
TWO_PHASES = "wr[2 * tid];\nsync;\nfor i in 0..n { wr B[(tid + i) / 2]; rd C[i] }\n"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    Path("k.map").write_text(TWO_PHASES)


def export(*words):
    return main(["export", "--jobs", "1", *words])


def entries(folder=OUT):
    return json.loads((folder / "manifest.json").read_text())["files"]


def tree(folder=OUT):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def assert_listed():
    assert set(tree()) == {"manifest.json"} | {entry["path"] for entry in entries()}


def test_each_phase_gets_a_file_in_the_librarys_form():
    assert export("k.map") == 0
    assert_listed()
    facts = [(e["kernel"], e["phase"], e["array"], e["logic"], e["status"]) for e in entries()]
    assert facts == [("k", 0, "A", "QF_LIA", "unsat"), ("k", 1, "B", "QF_LIA", "sat")]
    for entry in entries():
        assert entry["path"].startswith("non-incremental/QF_LIA/19700102-mapsmt/")
        text = (OUT / entry["path"]).read_text()
        opening = re.findall(r"^\((set-info \S+|\S+)", text, re.MULTILINE)[:6]
        assert [word.removeprefix("set-info ") for word in opening] == [
            ":smt-lib-version", "set-logic", ":source", ":license", ":category", ":status",
        ]  # fmt: skip
        assert text.startswith("(set-info")
        assert text.endswith("(check-sat)\n(exit)\n")
    assert re.search(r"^;.*k\.map:3", text, re.MULTILINE)


@pytest.mark.parametrize("flags", ["", "--raw", "--arith bv", "--incremental"])
def test_three_solvers_accept_the_files_and_their_status(flags):
    assert export("k.map", str(ROOT / "examples/transpose.proto"), *flags.split()) == 0
    for entry in entries():
        statuses = [query["status"] for query in entry.get("queries", [entry])]
        assert_accepted(OUT / entry["path"], statuses)


def test_an_incremental_export_has_one_script_a_kernel():
    assert export("k.map", "--incremental") == 0
    [entry] = entries()
    text = (OUT / entry["path"]).read_text()
    assert entry["path"].startswith("incremental/QF_LIA/")
    assert re.findall(r":status (\w+)", text) == ["unsat", "sat"]
    assert text.count("(push 1)") == text.count("(pop 1)") == 2


def test_a_raw_export_stands_beside_the_simplified_one():
    Path("k.map").write_text("for i in 0..n { wr[i * ntid + tid] }")
    assert export("k.map", "--no-solve") == export("k.map", "--no-solve", "--raw") == 0
    plain, raw = sorted(entries(), key=lambda entry: "raw" in entry["flags"])
    assert raw["logic"] == "QF_NIA"
    assert raw["sha256"] != plain["sha256"]
    assert {entry["status"] for entry in entries()} == {"unknown"}


def test_the_output_is_the_same_on_each_run():
    Path("other.map").write_text("wr[0]")
    assert export(".") == 0
    first = tree()
    assert export(".") == export(".", "--out", "again", "--jobs", "2") == 0
    assert tree() == tree(Path("again")) == first


def test_inputs_of_one_name_keep_their_own_files(monkeypatch):
    Path("sub").mkdir()
    Path("sub/k.map").write_text("wr[0]")
    assert export("k.map") == 0
    first = tree()
    with monkeypatch.context() as elsewhere:
        elsewhere.chdir("sub")
        assert export("k.map", "--out", "../smtlib_out") == 0
    del first["manifest.json"]
    assert first.items() <= tree().items()
    assert [entry["source"] for entry in entries()].count("sub/k.map") == 1
    assert_listed()


def test_an_input_replaces_its_own_files_unless_it_is_broken(monkeypatch):
    assert export("k.map") == 0
    first = tree()
    Path("k.map").write_text("wr[")
    assert (export("k.map"), tree()) == (2, first)
    Path("k.map").write_text("wr[0]")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    assert export("k.map") == 0
    assert len(entries()) == 1
    assert not list(OUT.rglob("19700102-mapsmt"))
    assert_listed()


def test_a_changed_file_is_neither_replaced_nor_removed(capsys):
    assert export("k.map") == 0
    edited = OUT / entries()[1]["path"]
    edited.write_text("mine")
    assert export("k.map") == 2
    assert "did not write this file" in capsys.readouterr().err
    Path("k.map").write_text("wr[0]")
    assert export("k.map") == 0
    assert edited.read_text() == "mine"


@pytest.mark.parametrize(
    "text",
    [
        "mine",
        '{"generator": "mapsmt", "schema": 99, "files": []}',
        '{"generator": "mapsmt", "files": [{"path": "../../../../x", "source": "k.map",'
        ' "flags": {}, "sha256": ""}]}',
    ],
)
def test_another_manifest_is_left_alone(text):
    OUT.mkdir()
    (OUT / "manifest.json").write_text(text)
    assert export("k.map") == 2
    assert tree() == {"manifest.json": text.encode()}


def test_a_link_does_not_lead_out_of_the_folder():
    Path("outside").mkdir()
    OUT.mkdir()
    (OUT / "non-incremental").symlink_to("../outside")
    assert export("k.map") == 2
    assert not os.listdir("outside")


def test_an_interrupted_export_disowns_nothing(monkeypatch):
    write = Storage.write

    def write_one_and_die(storage, name, content):
        if name != "manifest.json":
            write(storage, name, content)
        raise KeyboardInterrupt

    with monkeypatch.context() as dying:
        dying.setattr(Storage, "write", write_one_and_die)
        assert export("k.map", "--no-solve") == 130
    assert export("k.map") == 0
    assert_listed()


def test_two_exports_do_not_share_a_folder(capsys):
    with Storage(OUT):
        assert export("k.map") == 2
    assert "another mapsmt" in capsys.readouterr().err


def test_a_bad_input_stops_no_other(capsys):
    Path("bad.map").write_text("wr[")
    assert export("bad.map", "gone.map", "k.map") == 2
    assert len(entries()) == 2
    assert re.search(r"bad\.map.*gone\.map", capsys.readouterr().err, re.DOTALL)


def test_a_bad_date_or_folder_is_refused(monkeypatch, capsys):
    assert export("k.map", "--out", "k.map") == 2
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    assert export("k.map") == 2
    assert re.search("not a folder.*SOURCE_DATE_EPOCH", capsys.readouterr().err, re.DOTALL)
