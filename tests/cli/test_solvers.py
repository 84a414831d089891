import json

import pytest

from mapsmt.cli import main
from tests.solving.configuring import FILE_SOLVERS, configure, require, unruly


def test_each_solver_is_tried_and_a_missing_one_says_how_to_get_it(tmp_path, capsys):
    gone = {"command": ["no-such-solver"], "install": "make it"}
    config = configure(tmp_path, gone=gone, liar=unruly("unsat"))
    assert main(["solvers", "--config", config]) == 0
    output = capsys.readouterr().out
    rows = {line.split()[0]: line.split()[1:] for line in output.split("\n\n")[0].splitlines()}
    assert rows["z3"][:2] == ["(default)", "ok"]
    assert rows["cvc5"][2:] == ["QF_LIA", "QF_NIA", "QF_BV"]
    assert (rows["gone"][0], rows["liar"][0]) == ("missing", "failing")
    assert "to install it: make it" in output
    assert "liar: in QF_LIA it answered unsat to a query that is sat" in output


def test_a_named_solver_that_fails_exits_1(tmp_path, capsys):
    config = configure(tmp_path, bad=unruly("segfault"))
    assert main(["solvers", "bad", "--config", config, "--format", "json"]) == 1
    [bad] = json.loads(capsys.readouterr().out)["solvers"]
    assert (bad["state"], bad["problem"]) == ("failing", "in QF_LIA it died of SIGSEGV")


def test_a_bad_configuration_exits_2(tmp_path, capsys):
    assert main(["solvers", "--config", configure(tmp_path, z3={"timeout": -1})]) == 2
    assert "solvers.z3.timeout" in capsys.readouterr().err


def check(tmp_path, capsys, text, *flags):
    (tmp_path / "k.map").write_text(text)
    code = main(["check", str(tmp_path / "k.map"), "--format", "json", *flags])
    return code, json.loads(capsys.readouterr().out)["files"][0]["kernels"][0]


@pytest.mark.parametrize(
    "flags", ["cvc5", "yices", "z3,cvc5", "bitwuzla --arith bv", "cvc4", "boolector --arith bv"]
)
def test_a_check_gives_the_same_verdicts_with_any_solver(tmp_path, capsys, monkeypatch, flags):
    monkeypatch.setenv("MAPSMT_SOLVERS", FILE_SOLVERS)
    require(*flags.split()[0].split(","))
    cases = {"for i in 0..n { wr[tid + i] }": "racy", "if (3 * tid = 2 * n) { wr[n] }": "race-free"}
    for text, verdict in cases.items():
        assert check(tmp_path, capsys, text, "--solver", *flags.split())[1]["verdict"] == verdict


@pytest.mark.parametrize(
    ("mode", "flags", "reason"),
    [
        ("segfault", "bad", "bad died of SIGSEGV"),
        ("unsat", "bad,z3 --cross-check", "the query is saved as"),
    ],
)
def test_a_check_reports_a_failing_solver(tmp_path, capsys, monkeypatch, mode, flags, reason):
    monkeypatch.chdir(tmp_path)
    words = ["--config", configure(tmp_path, bad=unruly(mode)), "--solver", *flags.split()]
    code, kernel = check(tmp_path, capsys, "for i in 0..n { wr[tid + i] }", *words)
    assert (code, kernel["verdict"]) == (2, "unknown")
    assert any(reason in note["message"] for note in kernel["unknown"])
