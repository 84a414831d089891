import datetime
import re

import pytest

from mapsmt.core.span import Span
from mapsmt.encoding.formula import Formula, Node
from mapsmt.exporting.gathering import Question
from mapsmt.exporting.naming import Namer, safe_name
from mapsmt.exporting.scripts import Credits, single_script
from mapsmt.solving.smtlib import commands, narrowest_logic
from tests.exporting.judging import assert_accepted
from tests.solving.formulas import ANSWERS, formula, ladder

HOSTILE = 'a|) (assert false) "\\\n(exit) ; é'
WORDS = (
    "abs div mod let as par match _ ! select rem pi exp sin to_int bvadd concat 1x @y .z int.pow2"
)


def written(tmp_path, query, status):
    comments = dict.fromkeys(range(len(query.nodes)), HOSTILE)
    question = Question(
        kind="race", level="block", phase=0, array=HOSTILE, span=Span(HOSTILE, 1),
        formula=Formula(query.logic, query.nodes, query.assertions, comments),
    )  # fmt: skip
    by = Credits(date=datetime.date(2025, 1, 2), author=HOSTILE, license=HOSTILE)
    path = tmp_path / "query.smt2"
    path.write_text(single_script(HOSTILE, question, status, narrowest_logic(query), by), "utf-8")
    return path


@pytest.mark.parametrize("name", ANSWERS)
def test_users_text_stays_text(name, tmp_path):
    query, model = ANSWERS[name]
    status = "unsat" if model is None else "sat"
    assert_accepted(written(tmp_path, query, status), [status])


@pytest.mark.parametrize("sort", ["Int", 8])
def test_no_name_clashes_with_a_word_of_the_language(sort, tmp_path):
    symbols = [Node("symbol", (), (word, sort)) for word in WORDS.split()]
    query = formula("QF_LIA", *(("=", symbols[0], other) for other in symbols[1:]))
    assert_accepted(written(tmp_path, query, "sat"), ["sat"])


def test_a_deep_shared_formula_prints_in_short_lines():
    lines = commands(ladder(5000))
    assert len(lines) < 3 * 5000
    assert max(map(len, lines)) < 200


def test_a_numeral_multiplies_only_a_declared_constant():
    text = "\n".join(commands(ANSWERS["scaled-term"].formula))
    [factor] = re.findall(r"\(\* 2 ([^\s()]+)\)", text)
    assert f"(declare-fun {factor} () Int)" in text


@pytest.mark.parametrize("name", ["../../x", "/etc/x", "..", "", "k<a::b, 1>", "名", "x" * 999])
def test_any_name_is_one_plain_component(name):
    assert re.fullmatch(r"[A-Za-z0-9][\w-]{0,99}", safe_name(name), re.ASCII)


def test_names_differ_in_more_than_case():
    names = Namer(["K-2"])
    assert [names.fresh(name) for name in ("k", "K", "k")] == ["k", "K-3", "k-4"]
