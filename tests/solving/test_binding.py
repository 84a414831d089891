"""The code that serves MathSAT's binding is pySMT's common interface, so Z3 can run it."""

from pysmt.environment import Environment
from pysmt.logics import QF_BV

from mapsmt.solving.backends.binding import Binding, check
from mapsmt.solving.specification import Specification
from mapsmt.solving.translation import translate
from tests.solving.formulas import ANSWERS


class PlainZ3(Binding):
    module, solver_class = "z3", "Z3Solver"

    def version(self):
        return ""


def test_a_plain_binding_gives_models():
    backend = PlainZ3(Specification(name="plain"))
    with Environment() as environment, backend.open(environment, QF_BV) as solver:
        term, symbols = translate(ANSWERS["bits-sat"].formula, environment, rename=True)
        solver.add_assertion(term)
        assert check(solver) == "sat"
        assert backend.values(solver, [symbols["u"], symbols["b"]]) == [171, 1]


def test_a_plain_binding_runs_scripts():
    script = (
        "(set-logic QF_LIA);(declare-const x Int);(declare-const p Bool);(assert (=> p (> x 2)));"
        "(push 1);(assert (< x 0));(check-sat-assuming (p));(check-sat);(pop 1);"
        "(assert p);(check-sat);(assert (< x 0));(check-sat)"
    )
    answers = PlainZ3(Specification(name="plain")).run(script.split(";"))
    assert answers == ["unsat", "sat", "sat", "unsat"]
