"""The tests that every solver must pass. MathSAT takes them wherever it is installed."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest

from mapsmt.core.options import Options
from mapsmt.encoding.formula import Node
from mapsmt.solving import open_solver, to_pysmt
from mapsmt.solving.config import PACKAGED, load_configuration
from mapsmt.solving.evaluation import satisfies
from mapsmt.solving.member import Member
from mapsmt.solving.outcome import Script
from mapsmt.solving.portfolio import Portfolio
from mapsmt.solving.probe import probe
from mapsmt.solving.smtlib import commands, narrowest_logic
from mapsmt.solving.specification import Specification
from tests.solving.formulas import ANSWERS, U, X, Y, Z, byte, formula, ladder

SOLVERS = [
    *load_configuration(PACKAGED).solvers.values(),
    Specification(name="z3-program", command=("z3", "-in")),
]


@pytest.fixture(scope="module", params=SOLVERS, ids=lambda solver: solver.name)
def specification(request):
    if problem := request.param.missing():
        pytest.skip(problem)
    return request.param


@pytest.fixture(scope="module")
def solver(specification):
    with Portfolio([specification]) as solver:
        yield solver


def test_answers_and_models(solver, specification):
    for name, (query, model) in ANSWERS.items():
        answer = solver.solve(query, 30)
        if not solver.supports(query.logic):
            assert answer.status == "unknown"
            assert f"supports {query.logic}" in answer.reason
        else:
            assert answer.status == ("unsat" if model is None else "sat"), (name, answer)
            assert (answer.model, answer.solver) == (model or {}, specification.name)


@pytest.mark.parametrize(
    "operator",
    ["bvadd", "bvmul", "bvsdiv", "bvsrem", "bvand", "bvor", "bvxor", "bvshl", "bvashr", "bvsle"],
)
def test_the_evaluator_and_the_solver_agree_on_bit_vectors(solver, operator):
    """A model is only returned if the evaluator finds the results that the solver found."""
    edges = [0, 1, 3, 8, 127, -128, -7, -1]
    terms = [(operator, byte(left), byte(right)) for left in edges for right in edges]
    if operator == "bvsle":
        terms = [("ite", term, byte(1), byte(0)) for term in terms]
    results = [Node("symbol", (), (f"r{index}", 8)) for index in range(len(terms))]
    query = formula("QF_BV", *(("=", *pair) for pair in zip(results, terms, strict=True)))
    answer = solver.solve(query, 30)
    assert answer.status == "sat", answer.reason
    assert not satisfies(query, {**answer.model, "r9": answer.model["r9"] ^ 1})


def test_a_deep_shared_formula_is_not_expanded(solver):
    answer = solver.solve(ladder(1100), 60)
    assert answer.status == ("sat" if solver.supports("QF_LIA") else "unknown"), answer.reason


def test_earlier_queries_do_not_change_the_model(solver):
    if solver.supports("QF_LIA"):
        dice = random.Random(1)
        names = [Node("symbol", (), (f"v{index}", "Int")) for index in range(8)]
        pairs = [dice.sample(names, 2) for _ in range(12)]
        choices = [
            ("or", ("<=", ("+", a, 3), ("*", 2, b)), ("=", a, ("+", b, 7))) for a, b in pairs
        ]
        query = formula("QF_LIA", *choices)
    else:
        query = formula("QF_BV", ("bvsle", ("bvmul", U, U), byte(-9)))
    first = solver.solve(query, 30)
    assert first.status == "sat"
    for other in list(ANSWERS.values())[::2]:
        solver.solve(other.formula, 30)
        assert solver.solve(query, 30).model == first.model


def test_printed_formulas_and_incremental_scripts_run(specification):
    with closing(Member(specification)) as member:
        for name, (query, model) in ANSWERS.items():
            if specification.supports(logic := narrowest_logic(query)):
                script = (f"(set-logic {logic})", *commands(query), "(check-sat)")
                outcome = member.call(Script(script), 30)
                assert outcome.claims == ("unsat" if model is None else "sat",), (name, outcome)
        steps = "(declare-fun p () Bool);(assert p);(push 1);(assert (not p));(check-sat);(pop 1)"
        script = ("(set-logic QF_BV)", *steps.split(";"), "(check-sat)")
        assert member.call(Script(script), 30).claims == ("unsat", "sat")
        broken = ("(set-logic QF_BV)", "(assert undeclared)", "(check-sat)")
        assert member.call(Script(broken), 30).ending == "error"


def test_the_probe_finds_the_version(specification):
    found = probe(specification, 30)
    assert found.state == "ok"
    assert any(letter.isdigit() for letter in found.version)


def test_threads_can_share_a_solver():
    queries = [formula("QF_LIA", ("=", X, value)) for value in range(12)]
    with open_solver(Options()) as solver, ThreadPoolExecutor(3) as threads:
        answers = threads.map(lambda query: solver.solve(query, 30), queries)
        assert [answer.model["x"] for answer in answers] == list(range(12))


def test_a_worker_leaks_no_descriptors():
    with open_solver(Options(solver=("z3", "cvc5"))) as solver:
        solver.solve(formula("QF_LIA", ("=", X, 1)), 30)
        before = psutil.Process().num_fds()
        for value in range(10):
            solver.solve(formula("QF_LIA", ("=", X, value)), 30)
        assert psutil.Process().num_fds() <= before


def test_a_script_needs_no_main_guard_and_imports_no_solver(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys\n"
        "from mapsmt.core.options import Options\n"
        "from mapsmt.encoding.formula import Formula\n"
        "from mapsmt.solving import open_solver\n"
        "print('once')\n"
        "print(open_solver(Options()).solve(Formula('QF_LIA', (), ()), 30).status)\n"
        "print({'pysmt', 'z3', 'cvc5'} & set(sys.modules))\n"
    )
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "pickle.py").write_text("raise SystemExit('the working folder was read')")
    done = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, cwd=tmp_path / "work"
    )
    assert (done.stdout, done.stderr) == ("once\nsat\nset()\n", "")


def test_to_pysmt_keeps_names_and_uses_the_given_environment():
    from pysmt.environment import Environment

    environment = Environment()
    term = to_pysmt(formula("QF_NIA", ("<=", ("*", X, Y), Z), ("=", X, -2)), environment)
    assert term in environment.formula_manager
    assert term.serialize() == "(((x * y) <= z) & (x = -2))"


@pytest.mark.parametrize("model", [{}, {"u": 171}, {"u": 171 + 256, "b": 1}, {"u": 171, "b": 2}])
def test_a_model_must_give_every_symbol_a_value_of_its_sort(model):
    assert not satisfies(ANSWERS["bits-sat"].formula, model)
