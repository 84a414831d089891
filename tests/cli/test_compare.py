import csv
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from mapsmt.cli import main
from tests.exporting.judging import HAS_YICES
from tests.processes.watching import MARK, eventually, marked
from tests.solving.configuring import configure, unruly

OUT = Path("mapsmt-compare")
FILES = {
    "mod.smt2": "(set-logic QF_LIA)(set-info :status sat)(declare-const x Int)"
    "(assert (= (mod x 4) (div 7 2)))(check-sat)(get-model)(exit)",
    "bits.smt2": "(set-logic QF_BV)(set-info :status unsat)(declare-const x (_ BitVec 4))"
    "(assert (bvult x #x0))(check-sat)",
    "steps.smt2": "(set-logic QF_BV)(declare-const p Bool)(assert p)(check-sat-assuming ((not p)))"
    "(check-sat)(reset)(set-logic QF_BV)(declare-const p Bool)(assert (not p))(check-sat)",
    "no-logic.smt2": "(declare-const p Bool)(assert (and p (not p)))(check-sat)",
}


@pytest.fixture(autouse=True)
def suite(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("suite").mkdir()
    for name, text in FILES.items():
        Path("suite", name).write_text(text)


def compare(*words):
    return main(["compare", "--jobs", "1", *words])


def results():
    return json.loads((OUT / "results.json").read_text())


def journal():
    return (OUT / "journal.jsonl").read_text().splitlines()[1:]


def test_every_installed_solver_runs_on_any_smt2_file(capsys):
    assert compare("suite", "--repeat", "2", "--jobs", "2") == 0
    scores = {each["solver"]: each for each in results()["solvers"]}
    for name in ("z3", "cvc5", *["yices"] * HAS_YICES):
        assert (scores[name]["sat"], scores[name]["unsat"]) == (2, 2)
        assert scores[name]["version"]
    assert (scores["bitwuzla"]["solved"], scores["bitwuzla"]["unsupported"]) == (3, 1)
    with (OUT / "results.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(results()["runs"]) == 4 * len(scores) * 2
    assert {row["answers"] for row in rows if "steps" in row["benchmark"]} == {"unsat sat sat"}
    assert {row["machine"] for row in rows if row["answers"]} == {os.uname().nodename}
    assert re.search(r"virtual best +4 +2 +2", capsys.readouterr().out)
    assert ElementTree.parse(OUT / "cactus.svg").getroot().tag.endswith("svg")


def test_a_wrong_answer_exits_1(tmp_path, capsys):
    config = configure(tmp_path, liar=unruly("unsat"))
    assert compare("suite/mod.smt2", "--solver", "liar", "--config", config) == 1
    assert "liar says unsat, but the file states sat" in capsys.readouterr().out


def test_a_disagreement_exits_1(tmp_path, capsys):
    config = configure(tmp_path, liar=unruly("sat"))
    assert compare("suite/no-logic.smt2", "--solver", "z3,liar", "--config", config) == 1
    assert "z3 says unsat, liar says sat" in capsys.readouterr().out


def test_limits_are_equal_and_failures_are_counted(tmp_path):
    slow = {"command": unruly("hang"), "timeout": 0.01}
    config = configure(tmp_path, slow=slow, dead=unruly("segfault"), greedy=unruly("greedy"))
    flags = ["--config", config, "--timeout", "1.5", "--memory-limit", "60"]
    assert compare("suite/mod.smt2", "--solver", "slow,dead,greedy", *flags) == 0
    slow, dead, greedy = results()["runs"]
    assert (slow["detail"], dead["result"]) == ("timed out after 1.5 s", "error")
    assert greedy["result"] == "memout"
    assert [each["par2"] for each in results()["solvers"]] == [3, 3, 3]


def test_a_bad_file_stops_no_other(capsys):
    Path("suite/bad.smt2").write_text("(assert")
    assert compare("suite", "gone.smt2", "--solver", "z3") == 2
    assert results()["benchmarks"] == 4
    assert re.search(r"bad\.smt2.*gone\.smt2", capsys.readouterr().err, re.DOTALL)


def test_the_page_loads_nothing_and_shows_names_as_text():
    name = '<img src=x onerror="alert(1)">$summary.smt2'
    Path(name).write_text(FILES["mod.smt2"])
    assert compare(name, "--solver", "z3,cvc5") == 0
    page = (OUT / "report.html").read_text()
    assert "<img" not in page
    assert "&lt;img src=x onerror=&quot;alert(1)&quot;&gt;$summary.smt2" in page
    assert page.count("<svg") == 2
    assert not re.search(r'(src|href)="|url\(|@import', page)


def test_a_killed_comparison_resumes_with_nothing_lost(tmp_path):
    script = tmp_path / "solver.sh"
    # The fifth start hangs: the first asks the version, so three runs have ended by then.
    script.write_text(
        'echo >> starts\n[ "$(wc -l < starts)" -eq 5 ] && exec sleep 600\n'
        f'exec "{Path(sys.executable).with_name("z3")}" -in'
    )
    words = ["suite", "--solver", "s", "--config", configure(tmp_path, s=["sh", str(script)])]
    command = [sys.executable, "-m", "mapsmt", "compare", "--jobs", "1", "--timeout", "600", *words]
    with subprocess.Popen(command, env=os.environ | {MARK: str(tmp_path)}) as process:
        assert eventually(lambda: Path("starts").exists() and Path("starts").stat().st_size == 5)
        process.send_signal(signal.SIGKILL)
    assert eventually(lambda: not marked(tmp_path))
    before = journal()
    assert len(before) == 3
    with (OUT / "journal.jsonl").open("a") as file:
        file.write('{"benchmark": "torn')

    assert compare(*words, "--resume", "--timeout", "600") == 0
    assert journal()[:3] == before
    assert len(journal()) == len(results()["runs"]) == results()["solvers"][0]["solved"] == 4


def test_resuming_runs_again_only_what_changed(capsys):
    assert compare("suite", "--solver", "z3") == 0
    Path("suite/mod.smt2").write_text(FILES["bits.smt2"])
    assert compare("suite", "--solver", "z3", "--resume") == 0
    assert (len(journal()), results()["solvers"][0]["unsat"]) == (5, 3)
    assert compare("suite", "--solver", "z3", "--resume", "--timeout", "3") == 2
    assert "--timeout 10" in capsys.readouterr().err


def test_earlier_runs_and_other_files_are_not_lost():
    OUT.mkdir()
    (OUT / "results.csv").write_text("mine")
    assert compare("suite", "--solver", "z3") == 2
    assert (OUT / "results.csv").read_text() == "mine"
    (OUT / "results.csv").unlink()
    assert compare("suite", "--solver", "z3") == 0
    first = (OUT / "journal.jsonl").read_text()
    assert compare("suite/mod.smt2", "--solver", "z3") == 0
    assert (OUT / "journal-1.jsonl").read_text() == first


def test_models_of_our_own_queries_are_validated(tmp_path, capsys):
    Path("k.map").write_text("for i in 0..n { wr[tid + i] }")
    assert main(["export", "k.map", "--no-solve", "--out", "exported"]) == 0
    assert compare("k.map", "exported", "--solver", "z3") == 0
    assert [(run["result"], run["validated"]) for run in results()["runs"]] == [("sat", True)] * 2
    config = configure(tmp_path, liar=unruly("zeros"))
    assert compare("k.map", "exported", "--solver", "liar", "--config", config) == 1
    assert capsys.readouterr().out.count("liar gave a model that is false") == 2


def test_resuming_runs_again_a_solver_that_was_rebuilt(tmp_path, capsys):
    """Its name, its size, its date and its wrapper all stay the same."""
    inner, wrapper = tmp_path / "inner", tmp_path / "wrapper"
    wrapper.write_text('#!/bin/sh\nexec "$(dirname "$0")/inner" "$@"\n')
    wrapper.chmod(0o755)
    config = configure(tmp_path, mine=["./wrapper", "{file}"])
    seen = []
    for answer in ("unknown", "unknown", "unsat  "):
        inner.write_text(f"#!/bin/sh\necho {answer}\n")
        inner.chmod(0o755)
        os.utime(inner, (0, 0))
        assert compare("suite/bits.smt2", "--solver", "mine", "--config", config, "--resume") == 0
        seen.append((len(journal()), results()["runs"][0]["result"]))
    assert seen == [(1, "unknown"), (1, "unknown"), (2, "unsat")]
    assert capsys.readouterr().err.count("mine has changed") == 1


def test_our_own_queries_are_timed_as_the_file_that_is_exported(tmp_path):
    Path("k.map").write_text("wr[2 * tid]")
    assert main(["export", "k.map", "--no-solve", "--out", "exported"]) == 0
    spy = ["sh", "-c", 'grep -q check-sat -- "$0" && cat "$0" >> seen; echo unsat', "{file}"]
    config = configure(tmp_path, spy=spy)
    assert compare("k.map", "exported", "--solver", "spy", "--config", config) == 0
    [file] = Path("exported").rglob("*.smt2")
    bare = re.sub(
        r"\(set-info :source [^)]*\)\n|^(\(set-info|;).*\n", "", file.read_text(), flags=re.M
    )
    assert Path("seen").read_text() == bare * 2


def test_seeds_give_other_spellings_and_show_how_the_ranking_moves(tmp_path, capsys):
    def solving_if(test):
        return ["sh", "-c", f'{test} "const x " "$0" && echo sat || echo unknown', "{file}"]

    config = configure(tmp_path, plain=solving_if("grep -q"), other=solving_if("! grep -q"))
    words = "suite/mod.smt2", "--solver", "plain,other", "--config", config, "--clock", "cpu"
    assert compare(*words, "--scramble", "1") == 0
    assert compare(*words, "--scramble", "none,1,2", "--resume") == 0
    assert len(journal()) == 6
    ranks = {each["seed"]: [s["rank"] for s in each["solvers"]] for each in results()["seeds"]}
    assert ranks == {None: [1, 2], 1: [2, 1], 2: [2, 1]}
    assert all(run["cpu_seconds"] > 0 < run["peak_megabytes"] for run in results()["runs"])
    output = capsys.readouterr().out
    assert "These change places: plain and other." in output
    assert re.search(r"other +#2 \(0\) +#1 \(1\) +#1 \(1\) +1-2 +0-1 +1", output)
    assert "change places" in (OUT / "report.html").read_text()
    assert compare(*words[:-2], "--resume") == 2
    assert "--clock cpu" in capsys.readouterr().err
