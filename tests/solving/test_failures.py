"""Solvers that hang, die, outgrow their memory or talk nonsense, as real processes."""

import os
import re
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from mapsmt.core.options import Options
from mapsmt.encoding.formula import Node
from mapsmt.solving import open_solver, smtlib
from mapsmt.solving.member import Member
from mapsmt.solving.outcome import Script
from mapsmt.solving.specification import Specification
from tests.processes.watching import MARK, eventually, marked
from tests.solving.configuring import configure, require, unruly
from tests.solving.formulas import ANSWERS, CUBES, formula

SAT, UNSAT = ANSWERS["huge"].formula, ANSWERS["linear-unsat"].formula


@pytest.fixture(autouse=True)
def nothing_is_left_behind(monkeypatch, tmp_path):
    monkeypatch.setenv(MARK, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    yield
    assert not marked(tmp_path)


def opened(folder, *, cross_check=False, **solvers):
    config = configure(folder, **solvers)
    return open_solver(Options(config=config, solver=tuple(solvers), cross_check=cross_check))


@pytest.mark.parametrize(
    ("mode", "reason"),
    [
        ("segfault", "bad died of SIGSEGV"),
        ("exit", "bad exited with code 1: the licence has expired"),
        ("greedy", "bad ran out of memory (its memory_limit is 100 MB)"),
        ("endless", "bad printed a response without end"),
        ("nonsense", "bad printed `?[31mbanana` in place of sat, unsat or unknown"),
        ("error", 'bad reported (error "no (such) luck")'),
        ("deaf", 'bad reported (error "unknown operator")'),
        ("unknown", "bad gave up"),
        ("zeros", "bad gave a model that is false"),
        ("no-model", "bad printed `((s0 pear))` in place of a model"),
    ],
)
def test_a_failing_program_gives_unknown_with_the_reason(tmp_path, mode, reason):
    with opened(tmp_path, bad={"command": unruly(mode), "memory_limit": 100}) as solver:
        for _ in range(2):
            answer = solver.solve(SAT, 30)
            assert answer.status == "unknown"
            assert answer.reason.startswith(reason)
            assert answer.failures == (() if mode in ("greedy", "unknown") else (answer.reason,))


def test_a_program_that_is_no_solver_gives_unknown(tmp_path):
    (tmp_path / "text").write_text("no program")
    (tmp_path / "text").chmod(0o755)
    with opened(tmp_path, mute=["true"], echo=["cat"], text=["./text"]) as solver:
        mute, echo, text = solver.solve(SAT, 30).reason.split("; ")
    assert mute == "mute exited with code 0"
    assert echo.startswith("echo printed `(set-option")
    assert text.startswith("text could not be started")


def test_much_noise_does_not_block_a_program(tmp_path):
    with opened(tmp_path, noisy=unruly("noisy")) as solver:
        assert solver.solve(UNSAT, 30).status == "unsat"


def test_no_shell_reads_the_command(tmp_path):
    with opened(tmp_path, odd=unruly("unsat", "; touch made", "$(touch made)")) as solver:
        assert solver.solve(UNSAT, 30).status == "unsat"
    assert not (tmp_path / "made").exists()


def test_a_solver_is_killed_at_its_own_limit(tmp_path):
    with opened(tmp_path, slow={"command": unruly("hang"), "timeout": 0.3}) as solver:
        assert solver.solve(SAT, 600).reason == "slow timed out after 0.3 s"
        assert eventually(lambda: len(marked(tmp_path)) == 2)  # a supervisor and an idle runner


@pytest.mark.parametrize("name", ["z3", "cvc5"])
def test_a_binding_stops_at_the_limit_and_the_run_goes_on(name):
    with open_solver(Options(solver=(name,))) as solver:
        answer = solver.solve(CUBES, 0.2)
        ending = (
            "timed out after 0.2 s" if answer.clocked else "used up the work that --timeout allows"
        )
        assert (answer.reason, answer.work, answer.failures) == (f"{name} {ending}", 0.2, ())
        assert solver.solve(UNSAT, 30).status == "unsat"


def test_a_binding_that_outgrows_its_memory_gives_unknown(tmp_path):
    a, b, c = (Node("symbol", (), (name, 4096)) for name in "abc")
    query = formula("QF_BV", ("bvsle", ("bvsdiv", ("bvmul", a, b), c), ("bvmul", c, b)))
    with opened(tmp_path, z3={"memory_limit": 150}) as solver:
        assert solver.solve(query, 60).reason == "z3 ran out of memory (its memory_limit is 150 MB)"
        assert solver.solve(UNSAT, 30).status == "unsat"


def test_the_run_goes_on_after_the_workers_are_killed(tmp_path):
    with open_solver(Options()) as solver:
        assert solver.solve(SAT, 30).status == "sat"
        for process in marked(tmp_path):
            process.kill()
        assert eventually(lambda: not marked(tmp_path))
        assert eventually(lambda: solver.solve(SAT, 30).status == "sat")


@pytest.mark.parametrize("name", ["z3", "cvc5", "yices", "bitwuzla"])
def test_options_reach_the_solver(users_solvers, name):
    require(name)
    users_solvers.write_text(f"[solvers.{name}.options]\nno-such-option = 1")
    with open_solver(Options(solver=(name,))) as solver:
        assert re.search("no.such.option", solver.solve(ANSWERS["bits-sat"].formula, 30).reason)


def test_z3_takes_the_same_options_for_a_script():
    script = Script(smtlib.script(CUBES))
    options = (("random_seed", 7), ("smt.arith.solver", 6), ("rlimit", 500))
    with closing(Member(Specification(name="z3", pysmt="z3", options=options))) as member:
        assert member.call(script, 30).claims == ("unknown",)
    with closing(Member(Specification(name="z3", pysmt="z3", options=(("nil", 1),)))) as member:
        assert "nil" in member.call(Script(smtlib.script(SAT)), 30).detail


def test_an_option_changes_the_search(users_solvers):
    users_solvers.write_text("[solvers.z3]\noptions = { rlimit = 500 }")
    with open_solver(Options()) as solver:
        assert solver.solve(CUBES, 30).reason.startswith("z3 gave up")


def test_a_portfolio_takes_the_first_good_answer_and_stops_the_rest(tmp_path):
    with opened(tmp_path, slow=unruly("hang"), liar=unruly("zeros"), z3={}) as solver:
        for _ in range(2):
            answer = solver.solve(SAT, 600)
            assert (answer.status, answer.solver) == ("sat", "z3")
        assert eventually(lambda: len(marked(tmp_path)) == 6)


def test_a_query_goes_only_to_a_solver_of_its_logic(tmp_path):
    liar = {"command": unruly("unsat"), "logics": ["QF_BV"]}
    with opened(tmp_path, liar=liar, z3={}, cross_check=True) as solver:
        assert solver.solve(SAT, 30).status == "sat"


@pytest.mark.parametrize(("lie", "query"), [("unsat", SAT), ("zeros", UNSAT)])
def test_a_cross_check_saves_the_query_of_a_disagreement(tmp_path, lie, query):
    with opened(tmp_path, liar=unruly(lie), z3={}, cross_check=True) as solver:
        answer = solver.solve(query, 30)
    assert (answer.status, answer.disagreement) == ("unknown", True)
    assert "liar says" in answer.reason
    assert "z3 says" in answer.reason
    saved = Path(answer.reason.partition("saved as ")[2])
    assert saved.parent.parent == tmp_path
    assert "(declare-fun x () Int)" in saved.read_text()


def test_a_cross_check_accepts_agreement_and_a_solver_that_gives_up(tmp_path):
    with opened(tmp_path, shy=unruly("unknown"), z3={}, cvc5={}, cross_check=True) as solver:
        assert solver.solve(UNSAT, 30).status == "unsat"


@pytest.mark.parametrize("in_pool", [False, True])
@pytest.mark.parametrize("sign", [signal.SIGKILL, signal.SIGINT])
def test_no_process_outlives_its_owner(tmp_path, sign, in_pool):
    config = configure(tmp_path, slow=unruly("hang", tmp_path / "started"))
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from mapsmt.core.options import Options\n"
        "from mapsmt.execution import open_executor\n"
        "from tests.execution.tasks import solve\n"
        f"with open_executor(Options(jobs=1), isolate={in_pool}) as executor:\n"
        f"    list(executor.map(solve, [Options(config={config!r}, solver=('slow',))]))"
    )
    root = Path(__file__).parents[2]
    with subprocess.Popen([sys.executable, "-c", code], cwd=root, stderr=subprocess.PIPE) as owner:
        assert eventually((tmp_path / "started").exists)
        assert len(marked(tmp_path)) >= 5
        os.kill(owner.pid, sign)
    assert eventually(lambda: not marked(tmp_path), 10)
