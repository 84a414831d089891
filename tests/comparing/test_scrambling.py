import re

import pytest
import z3

from mapsmt.comparing.recovery import recover_formula
from mapsmt.comparing.scrambling import scramble
from mapsmt.exporting.likeness import likeness
from mapsmt.solving.smtlib import script
from mapsmt.solving.syntax import spans
from tests.solving.formulas import ANSWERS, ladder

INTS = "(declare-const a Int)(declare-const b Int)"
SCRIPTS = {
    "order": (INTS + "(assert (= (- a b) 1))(assert (=> (< b a) (< a b)))(check-sat)", "unsat"),
    "quotes": ("(declare-const |a| Int)(assert (distinct a |a|))(check-sat)", "unsat"),
    "no numeral": ("(declare-const |1| Int)(assert (distinct 1 |1|))(check-sat)", "sat"),
    "string": ('(declare-const a String)(assert (= a "a" (str.++ "" "a")))(check-sat)', "sat"),
    "parallel let": (
        INTS + "(assert (< a b))(assert (let ((a b) (b a)) (< a b)))(check-sat)",
        "unsat",
    ),
    "shadowed theory": (
        "(assert (and (let ((false true)) false) (not false) (let ((abs 1)) (= abs 1))))"
        "(assert (= (abs 2) 2))(check-sat)",
        "sat",
    ),
    "named like a sort": (
        "(declare-sort a 0)(declare-const a a)(assert (forall ((b a)) (= b (as a a))))(check-sat)",
        "sat",
    ),
    "named like an index": (
        "(declare-const bv1 (_ BitVec 2))(assert (distinct bv1 (_ bv1 2)))(check-sat)",
        "sat",
    ),
    "functions": (
        INTS + "(define-fun f ((a Int) (c Int)) Int (- a c b))(assert (= (f b a) 1 a))(check-sat)",
        "unsat",
    ),
    "recursion": (
        "(define-funs-rec ((e ((n Int)) Bool) (o ((n Int)) Bool))"
        " ((ite (= n 0) true (o (- n 1))) (ite (= n 0) false (e (- n 1)))))"
        "(define-fun-rec s ((n Int)) Int (ite (= n 0) 0 (+ n (s (- n 1)))))"
        "(assert (or (e 3) (distinct (s 2) 3)))(check-sat)",
        "unsat",
    ),
    "match": (
        INTS + "(declare-datatype L ((none) (one (it Int))))(assert (= a 0))"
        "(assert (= 5 (match (one 5) ((none a) ((one a) a))) (it (one 5))))(check-sat)",
        "sat",
    ),
    "labels": (INTS + "(assert (! (< a b) :named n))(assert (not n))(check-sat)", "unsat"),
    "pattern": (
        "(declare-fun f (Int) Int)(assert (forall ((a Int)) (! (> (f a) 0) :pattern ((f a)))))"
        "(assert (= (f 1) 0))(check-sat)",
        "unsat",
    ),
    "stack": (
        "(declare-const p Bool)(assert p)(push 1)(assert (not p))(check-sat)(pop 1)(check-sat)"
        "(check-sat-assuming ((not p)))",
        "unsat sat unsat",
    ),
}


def commands(text):
    return [text[start:end] for start, end in spans(text)]


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_answers_stay(name):
    text, answers = SCRIPTS[name]
    context = z3.Context()
    for spelling in [commands(text), *(scramble(commands(text), seed) for seed in range(3))]:
        printed = z3.Z3_eval_smtlib2_string(context.ref(), "(reset)" + "\n".join(spelling))
        assert printed.split() == answers.split(), spelling


def test_a_seed_fixes_the_names_and_the_order():
    text = INTS + "".join(f"(assert (< a (+ b {n} 9)))" for n in range(6)) + "(check-sat)"
    first, again, other = (" ".join(scramble(commands(text), seed)) for seed in (1, 1, -1))
    assert first == again
    assert not re.search(r"\b[ab]\b", first)
    assert set(re.findall(r"x\d+", first)).isdisjoint(re.findall(r"x\d+", other))
    assert re.findall(r"\b[0-5]\b", first) != list("012345")
    assert len({len(start) for start in re.findall(r"\(\+ (.*?)x", first)}) > 1


def test_difference_logic_keeps_its_forms():
    text = "(set-logic QF_IDL)" + INTS + "(assert (= (- a b) 1))" * 9
    assert all(each.endswith(") 1))") for each in scramble(commands(text), 1)[3:])


def test_any_depth_will_do():
    deep = "(assert " + "(not " * 60_000 + "true" + ")" * 60_001
    assert scramble([deep], 1) == (deep,)


def test_our_own_queries_change_in_nothing_else():
    for query in [*(case.formula for case in ANSWERS.values()), ladder(20)]:
        spellings = script(query), scramble(script(query), 7)
        before, after = (likeness(recover_formula(query.logic, each)) for each in spellings)
        assert before == after
