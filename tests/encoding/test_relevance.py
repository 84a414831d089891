from mapsmt.algebra.linear import application, const, variable
from mapsmt.algebra.logic import and_, conjuncts, lt
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.relevance import about_threads

THREAD, A, B, C, D = map(variable, ("1@i", "a", "b", "c", "d"))


def test_what_no_chain_of_names_links_with_a_thread_is_left_out():
    linked = {lt(THREAD, A), lt(A, B), lt(B, const(9))}
    assert set(conjuncts(about_threads(Goal(and_(*linked, lt(C, D)))).condition)) == linked


def test_two_uses_of_one_function_are_linked():
    whole = and_(lt(application("f", [THREAD]), A), lt(application("f", [C]), D))
    assert about_threads(Goal(whole)).condition is whole
