import pytest
from hypothesis import HealthCheck, given
from hypothesis import strategies as st

from mapsmt.core import expressions as e
from mapsmt.core import protocol as p
from mapsmt.core.signals import Operation, Queue
from mapsmt.core.signature import Array, Assumption, Axis, Scope, Signature, Space, Variable
from mapsmt.core.span import Span
from mapsmt.frontend import parse
from mapsmt.frontend.text.expression_printer import print_expression
from mapsmt.frontend.text.printer import print_protocol
from mapsmt.frontend.text.scoping import close
from mapsmt.frontend.text.spelling import ORDERINGS, PRECEDENCE
from tests.generators.examples import examples

AWKWARD = ["in", "step", "size", "true", "u32", "let", "a b", "a`\\", "$1", "x.y", "é", "#\n", ""]
names = st.sampled_from(["tid", "N", "x", *AWKWARD])
words = st.text('a "\\\n/#\xa0', min_size=1, max_size=4)
types = st.builds(e.IntType, st.sampled_from([1, 8, 64]), st.booleans())


def tuples(items, most):
    return st.lists(items, max_size=most).map(tuple)


def trees(variables):
    leaves = (
        st.builds(e.Num, st.integers(-3, 3) | st.just(-(2**200)))
        | st.builds(e.Var, variables)
        | st.builds(e.Address, names)
    )
    return st.recursive(
        leaves,
        lambda inner: (
            st.builds(e.Binary, st.sampled_from(sorted(PRECEDENCE)), inner, inner)
            | st.builds(e.Unary, st.sampled_from("-!~"), inner)
            | st.builds(e.Cond, inner, inner, inner)
            | st.builds(e.Convert, inner, types)
            | st.builds(e.Call, st.just("min"), st.tuples(inner, inner))
            | st.builds(e.Unknown, names, tuples(inner, 2), st.none() | types)
        ),
        max_leaves=6,
    )


expressions = trees(names)
paired = trees(names | names.map("1@{}".format))
RANKS = {"A": 1, "B": 2, "size": 0, "a b": 1}
accesses = st.sampled_from(sorted(RANKS)).flatmap(
    lambda array: st.builds(
        p.Access,
        st.sampled_from(p.Mode),
        st.just(array),
        st.tuples(*[expressions] * RANKS[array]),
        st.just(e.Num(1)) | expressions,
        st.none() | expressions,
        st.sampled_from(Scope),
        st.booleans(),
        blame=tuples(st.builds(p.Origin, words), 1),
        ordered_by=st.none() | st.builds(p.Origin, words),
    )
)
maybe = st.none() | expressions
queues = st.sampled_from([Queue.PLAIN, Queue.BULK])
orderings = st.sampled_from(list(ORDERINGS.values()))
cell = st.just("A"), st.tuples(expressions)
asynchronous = st.one_of(
    st.builds(p.Access, st.just(p.Mode.WRITE), *cell, queue=queues),
    st.builds(
        p.Access, st.just(p.Mode.READ), *cell, queue=st.just(Queue.BARRIER), barrier=expressions
    ),
    st.builds(
        p.Access,
        st.just(p.Mode.ATOMIC),
        *cell,
        found=maybe,
        left=maybe,
        start=maybe,
        ordering=orderings,
    ),
    st.builds(p.Commit, queues),
    st.builds(p.Await, expressions, queues, st.booleans()),
    st.builds(
        p.Signal, st.sampled_from([o for o in Operation if o.has_amount]), expressions, expressions
    ),
    st.builds(p.Fence, st.sampled_from(Scope), orderings),
)
simple = (
    accesses
    | asynchronous.map(lambda statement: statement)  # one choice, however many kinds it has
    | st.builds(p.Sync, st.sampled_from(Scope), st.sampled_from([4, 32]), st.none() | expressions)
    | st.builds(p.Let, names, expressions)
    | st.builds(p.Assume, expressions, st.none() | names, words)
    | st.builds(p.Unmodelled, words)
    | st.just(p.Return())
)
steps = st.builds(e.Num, st.integers(2, 3)) | st.builds(e.Var, names)
bodies = st.recursive(
    tuples(simple, 2),
    lambda body: tuples(
        simple
        | st.builds(p.If, expressions, body, body)
        | st.builds(p.For, names, expressions, expressions, body)
        | st.builds(p.For, names, expressions, expressions, body, steps, st.booleans())
        | st.builds(p.While, names, expressions, body, st.none() | st.integers(0, 64), last=maybe),
        3,
    ),
    max_leaves=4,
)


@st.composite
def signatures(draw):
    def variable(name):
        bounds = [
            (0, None),
            (None, None),
            (None, 5),
            (1, None),
            (3, 3),
            (-128, 127),
            (0, 2**32 - 1),
        ]
        return Variable(name, *draw(st.sampled_from(bounds)), draw(st.sampled_from([None, 32])))

    pool = draw(st.permutations(["tid", "ntid", "N", *AWKWARD]))
    axes = [Axis(pool.pop(), pool.pop()) for _ in range(draw(st.integers(0, 3)))]
    split = draw(st.integers(0, len(axes)))
    parameters = draw(st.permutations([pool.pop(), *(axis.size for axis in axes)]))
    array = st.builds(
        Array, names, st.sampled_from(Space), st.sampled_from([1, 4]), tuples(st.just(16), 2),
        words, st.booleans(), st.none() | st.binary(max_size=2),
    )  # fmt: skip
    return Signature(
        tuple(map(variable, parameters)),
        tuple(axes[:split]),
        tuple(axes[split:]),
        tuple(variable(pool.pop()) for _ in range(draw(st.integers(0, 2)))),
        tuple(draw(st.lists(array, max_size=2, unique_by=lambda array: array.name))),
        draw(tuples(st.builds(Assumption, paired, words), 1)),
        draw(tuples(words, 1)),
        shown=draw(tuples(names, 2)),
    )


seeded = examples(150, suppress_health_check=list(HealthCheck))


@seeded
@given(bodies)
def test_printing_and_parsing_a_protocol_gives_it_back(body):
    protocol = p.Protocol(body)
    assert parse(print_protocol(protocol)) == close(protocol)


@seeded
@given(expressions)
def test_printing_and_parsing_an_expression_gives_it_back(expression):
    assert parse(f"let x = {print_expression(expression)};").body[0].value == expression


@seeded
@given(signatures())
def test_a_signature_comes_back_with_all_that_reports_show(signature):
    protocol = close(p.Protocol((), signature))
    parsed = parse(print_protocol(protocol)).signature
    assert parsed == protocol.signature
    for field in ("parameters", "locals", "arrays", "notes", "shown"):
        assert repr(getattr(parsed, field)) == repr(getattr(protocol.signature, field))


@pytest.mark.parametrize(
    "text",
    [
        "skip",
        "forU x in 0..M { rd[x]; wr[x] }",
        "if (tid == 0) { wr[0] }",
        "assume N > 0;\nforS i in 1..N step * 2 { wr B[tid][i]; sync }",
        'wr[tid] after "a lock"',
    ],
)
def test_a_simple_protocol_prints_in_the_papers_style(text):
    assert print_protocol(parse(text)) == text


def test_an_access_that_is_not_exact_is_marked_with_its_load():
    blame = (p.Origin("the load of `A`", Span("k.bcu", 3, 9)),)
    access = p.Access(p.Mode.WRITE, "A", (e.Unknown("x"),), blame=blame)
    assert (
        print_protocol(p.Protocol((access,))) == "wr[?x]  // not exact: the load of `A` at line 3"
    )


def test_shared_expressions_stay_small_and_stay_shared():
    value = e.Binary("/", e.Num(8), e.Var("i"))
    for _ in range(300):
        value = e.Binary("^", value, e.Binary("*", value, e.Var("N")))
    loop = p.While("i", value, (p.Access(p.Mode.WRITE, "A", (value,)),))
    text = print_protocol(p.Protocol((loop,)))
    parsed = parse(text)
    assert len(text) < 30_000
    assert len(print_expression(value)) < 100_000
    assert len(list(e.subexpressions(parsed.body[0].condition))) < 10_000
    assert [variable.name for variable in parsed.signature.parameters] == ["ntid", "N"]
    assert print_protocol(parsed) == text


@pytest.mark.parametrize("left", [True, False])
def test_a_tall_expression_comes_back_in_the_same_shape(left):
    value = e.Var("x")
    for number in map(e.Num, range(300)):
        value = e.Binary("-", value, number) if left else e.Binary("-", number, value)
    protocol = p.Protocol((p.Let("y", value),))
    assert parse(print_protocol(protocol)).body == protocol.body
