import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mapsmt.comparing.recovery import recover_formula
from mapsmt.comparing.script_files import read_script
from mapsmt.core.errors import InputError
from mapsmt.encoding.formula import Node
from mapsmt.solving.evaluation import evaluate, satisfies
from mapsmt.solving.smtlib import commands, narrowest_logic
from tests.solving.formulas import B, U, X, Y, byte, formula

TRICKY = """\
; a comment with ) and " and |
(set-info :source |a ; b ) "|) (set-option :regular-output-channel "stolen.txt")
( set-logic QF_LIA )
(declare-const |x ) é| Int) (echo "a ""(b")
(set-info :status sat)
( check-sat ) (get-model)
(assert false) ; )
(check-sat)
(exit)
(check-sat)
"""


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "a.smt2").write_text(text, encoding)
    return read_script(str(tmp_path / "a.smt2"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_only_the_questions_are_kept(tmp_path, encoding, ending):
    script = read(tmp_path, TRICKY.replace("\n", ending), encoding)
    assert (script.logic, script.expected, script.ours) == ("QF_LIA", ("sat", "unknown"), False)
    assert script.commands[1:] == (
        "(declare-const |x ) é| Int)",
        "(check-sat)",
        "(assert false)",
        "(check-sat)",
    )


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "a.smt2: the file has no `check-sat`"),
        ("(check-sat)\n  (assert (= 1 2)", "a.smt2:2:3: this is never closed"),
        ('(echo "a)\n(check-sat)', "a.smt2:1:1: this is never closed"),
        ("(check-sat))", "a.smt2:1:12: expected a command"),
        ("hello", "a.smt2:1:1: expected a command"),
        ('(include "other")', "`include` is not a command"),
        ("\0\1", "binary"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(tmp_path, text, complaint):
    with pytest.raises(InputError) as caught:
        read(tmp_path, text)
    assert complaint in str(caught.value)


def applications(operators, operands):
    return st.tuples(st.sampled_from(operators), operands, operands)


integers = st.recursive(
    st.sampled_from([X, Y]) | st.integers(-3, 3),
    lambda inner: applications(["+", "*"], inner) | inner.map(lambda term: ("ite", B, term, X)),
)
bits = st.recursive(
    st.just(U) | st.integers(-3, 3).map(byte),
    lambda inner: (
        applications(["bvadd", "bvsdiv", "bvashr"], inner)
        | inner.map(lambda term: (("sign_extend", 3), (("extract", 6, 2), term)))
    ),
)
tests = st.recursive(
    applications(["=", "<="], integers) | applications(["=", "bvsle"], bits),
    lambda inner: applications(["and", "or"], inner) | st.tuples(st.just("not"), inner),
    max_leaves=6,
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(tests, st.integers(-3, 3), st.integers(-3, 3), st.integers(0, 255), st.integers(0, 1))
def test_a_printed_formula_means_the_same_when_read_back(test, x, y, u, b):
    original = formula("QF_NIA", test)
    lines = commands(original)
    recovered = recover_formula("QF_NIA", ["(set-logic QF_NIA)", *lines, "(check-sat)"])
    model = {"x": x, "y": y, "u": u, "b": b}
    # Printing names some terms by an equation, which fixes the value of each new symbol in turn.
    model |= {n.data[0]: 0 for n in recovered.nodes if n.operator == "symbol" and "!" in n.data[0]}
    for equation in recovered.assertions[:-1]:
        symbol, term = recovered.nodes[equation].arguments
        model[recovered.nodes[symbol].data[0]] = evaluate(recovered, model)[term]
    assert satisfies(recovered, model) == satisfies(original, model)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(bits, bits, st.integers(0, 255))
def test_so_does_one_in_bit_vectors_whose_shared_terms_are_in_lets(left, right, u):
    shared = ("bvadd", left, right)
    original = formula("QF_BV", ("bvsle", ("bvmul", shared, shared), left), ("bvsle", right, U))
    lines = commands(original)
    assert "(let (" in lines[-1]
    recovered = recover_formula("QF_BV", ["(set-logic QF_BV)", *lines, "(check-sat)"])
    assert satisfies(recovered, {"u": u}) == satisfies(original, {"u": u})


def test_other_operators_are_not_recovered():
    script = ["(set-logic QF_LIA)", "(declare-fun x () Int)", "(assert (> x 1))", "(check-sat)"]
    assert recover_formula("QF_LIA", script) is None


@pytest.mark.parametrize(
    ("test", "logic"),
    [
        (("<=", ("*", X, Y), 1), "QF_NIA"),
        (("<=", ("*", 2, ("+", X, Y)), 1), "QF_LIA"),
        (("not", B), "QF_UF"),
        (Node("bool", (), (0,)), "QF_UF"),
        (("=", U, byte(1)), "QF_BV"),
    ],
)
def test_the_logic_is_the_narrowest(test, logic):
    assert narrowest_logic(formula("QF_NIA", test)) == logic
