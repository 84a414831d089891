"""Solvers that take a path, and the ways in which programs print models."""

import sys
from contextlib import closing
from pathlib import Path

import pytest

from mapsmt.core.errors import InputError
from mapsmt.solving.config import PACKAGED, load_configuration
from mapsmt.solving.member import Member
from mapsmt.solving.outcome import Script
from mapsmt.solving.probe import probe
from mapsmt.solving.smtlib import commands, narrowest_logic
from mapsmt.solving.specification import Specification
from tests.solving.configuring import configure, require
from tests.solving.formulas import ANSWERS, B, U, X, byte, formula

Z3 = str(Path(sys.executable).with_name("z3"))
NEGATIVE = formula("QF_LIA", ("=", X, -3), B)
BITS = formula("QF_BV", ("=", U, byte(6)), B)


def shell(script):
    return Specification(name="mine", command=("sh", "-c", script, "sh", "{file}"))


@pytest.mark.parametrize("name", ["z3", "cvc4", "boolector"])
def test_a_real_one_gives_answers_models_and_its_version(name):
    by_path = Specification(name=name, command=(Z3, "{file}"))
    [solver] = [by_path] if name == "z3" else require(name)
    with closing(Member(solver)) as member:
        for query, model in ANSWERS.values():
            if solver.supports(query.logic):
                status = "unsat" if model is None else "sat"
                outcome = member.call(query, 30)
                assert (outcome.claims, outcome.model) == ((status,), model or {}), outcome
                script = (f"(set-logic {narrowest_logic(query)})", *commands(query), "(check-sat)")
                assert member.call(Script(script), 30).claims == (status,)
    found = probe(solver, 30)
    assert (found.state, found.version[0].isdigit()) == ("ok", True)


def test_each_way_of_printing_a_model_is_read(tmp_path):
    printed = tmp_path / "printed"
    models = [
        (NEGATIVE, "( (s0 (- 3))\n  (s1 true) )", {"x": -3}),  # MathSAT's layout
        (BITS, "( (s0 (_ bv6 8))\n  (s1 true) )", {"u": 6}),
        (NEGATIVE, "(model (define-fun s1 () Bool true) (define-fun s0 () Int (- 3)))", {"x": -3}),
        (BITS, "((|s0| #x06) (s1 true))", {"u": 6}),
        (BITS, "s0 0xx00110\ns1 1", {"u": 6}),  # Boolector's
    ]
    with closing(Member(shell(f"echo sat; cat '{printed}'"))) as member:
        for query, text, model in models:
            printed.write_text(text)
            assert member.call(query, 30).model == model | {"b": 1}, text
        for text, fault in {"": "no model", "((s0 4) (s1 true))": "is false", "ok": "`ok`"}.items():
            printed.write_text(text)
            outcome = member.call(NEGATIVE, 30)
            assert not outcome.decided
            assert fault in outcome.detail


def test_an_answer_after_an_error_is_not_believed():
    with closing(Member(shell("echo '(error \"no such sort\")'; echo unsat"))) as member:
        for request in (NEGATIVE, Script(("(check-sat)",))):
            assert member.call(request, 30).ending == "error"


def test_the_path_stays_one_word_and_no_file_is_left(tmp_path, monkeypatch):
    folder = tmp_path / "a b;$(c)"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    solver = shell('grep -q check-sat-assuming "$1" && exec sleep 600; test -f "$1" && echo unsat')
    with closing(Member(solver)) as member:
        assert member.call(NEGATIVE, 30).claims == ("unsat",)
        assert not list(folder.iterdir())
        assert member.call(Script(("(check-sat-assuming ())",)), 0.2).ending == "timeout"
    assert not list(folder.iterdir())


def test_the_program_cannot_be_the_file(tmp_path):
    with pytest.raises(InputError, match="the program first"):
        load_configuration(configure(tmp_path, mine=["{file}"]))


def test_the_advice_for_mathsat_is_its_authors_program():
    solvers = load_configuration(PACKAGED).solvers
    program, binding = (solver for name, solver in solvers.items() if name.startswith("mathsat"))
    assert program.command == ("mathsat", "-input=smt2")
    for solver in (program, binding):
        assert "bin/mathsat" in solver.install
        assert "pysmt-install" not in solver.install
