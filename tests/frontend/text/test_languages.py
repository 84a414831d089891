import pytest

from mapsmt.core import kernel as k
from mapsmt.core import protocol as p
from mapsmt.core.errors import InputError
from mapsmt.core.expressions import Binary, Num, Unary, Var
from mapsmt.core.limits import MAX_NESTING
from mapsmt.core.signature import Variable
from mapsmt.core.span import Span
from mapsmt.frontend import parse

x = Var("x")


def parameters(program):
    return [variable.name for variable in program.signature.parameters]


def test_the_papers_protocol():
    protocol = parse("forU x ∈ 0..M {\n  rd[x];\n\twr[x]\n}", "map", "dir/loop.map")
    body = (p.Access(p.Mode.READ, "A", (x,)), p.Access(p.Mode.WRITE, "A", (x,)))
    assert protocol.body == (p.For("x", Num(0), Var("M"), body),)
    assert protocol.signature.parameters == (Variable("ntid", 1), Variable("M"))
    assert protocol.name == "loop"
    spans = [access.span for access in protocol.body[0].body]
    assert spans == [Span("dir/loop.map", 2, 3), Span("dir/loop.map", 3, 2)]


@pytest.mark.parametrize(
    "text",
    [
        "if (tid = 0) { wr[0] } else { skip }; sync",
        "if tid == 0 { wr A[0]; } sync;",
        '# one\nif (tid=0) {wr[0]} else {} // two "\n sync // three',
    ],
)
def test_spellings_of_one_protocol(text):
    assert parse(text) == parse("if (tid == 0) { wr[0] } sync")


def test_a_let_reaches_to_the_end_of_its_block():
    protocol = parse("if (c) { let x = y in wr[x]; wr[x] } let y = y in wr[x + y]")
    assert len(protocol.body[0].then) == 3
    assert parameters(protocol) == ["ntid", "c", "y", "x"]


def test_a_loop_binds_its_variable_in_its_body_alone():
    assert parameters(parse("for i in 0..i { wr[i] } while j (j < n) { wr[j] }")) == [
        "ntid",
        "i",
        "n",
    ]


def test_an_assumption_keeps_its_words():
    assert parse("assume N  >\n 0; skip").body[0].text == "N > 0"


def test_an_abbreviation_is_put_back_where_it_stands():
    protocol = parse("let $q = 8 / i in for i in 0..4 { wr[i > 0 ? $q : 0] }")
    assert protocol == parse("for i in 0..4 { wr[i > 0 ? 8 / i : 0] }")


def test_each_binder_of_babycuda_has_its_own_variable():
    kernel = parse(
        "let x = A[x] in let x = x + x.2 in for x in 0..x { A[x] := 0 } A[x] := 1", "bcu"
    )
    load, assign, loop, store = kernel.body
    assert parameters(kernel) == ["ntid", "x", "x.2"]
    assert len({load.target, assign.target, loop.variable, "x", "x.2"}) == 5
    assert load.place == k.Cell("A", (x,))
    assert assign.value == Binary("+", Var(load.target), Var("x.2"))
    assert loop.high == store.place.indices[0] == Var(assign.target)
    assert loop.body[0].place.indices == (Var(loop.variable),)


def test_a_binder_cannot_capture_the_thread():
    let, store = parse("let tid = tid / 2 in A[tid] := 0", "bcu").body
    assert let.target != "tid"
    assert store.place.indices == (Var(let.target),)


PROTO = """#| a # block
comment |# shared x, y,;
const local threadIdx.x, local blockIdx.x, local j, global n,
where distinct [threadIdx.x][blockIdx.x] && (j < m && true) && pow2(n);
let n = 4;  # hides the constant
foreach (i in 1 .. n; i * 2) if (!i < 2) rw x[i]; else { ro y[j][i]; }
"""


def test_a_faial_protocol():
    protocol = parse(PROTO, "proto")
    signature = protocol.signature
    assert [v.name for v in signature.locals] == ["threadIdx.x", "j"]
    assert [axis.index for axis in signature.blocks] == ["blockIdx.x"]
    assert signature.shown == ("threadIdx.x",)
    assert parameters(protocol)[-2:] == ["n", "m"]
    texts = [assumption.text for assumption in signature.assumptions]
    assert texts == ["distinct [threadIdx.x][blockIdx.x]", "j < m", "pow2(n)"]
    differ = [Binary("!=", Var(f"1@{n}"), Var(f"2@{n}")) for n in ("threadIdx.x", "blockIdx.x")]
    assert signature.assumptions[0].condition == Binary("||", *differ)
    loop = protocol.body[1]
    assert (loop.step, loop.geometric) == (Num(2), True)
    assert loop.body[0].condition == Unary("!", Binary("<", Var("i"), Num(2)))
    assert loop.body[0].otherwise[0].span.line == 6


def test_the_hidden_thread_of_a_faial_protocol_has_a_fresh_name():
    protocol = parse("shared x; const local a where distinct [a]; rw x[_thread + tid];", "proto")
    assert protocol.signature.shown == ("a",)
    assert protocol.signature.threads[0].index not in ("_thread", "tid")
    assert {"_thread", "tid"} <= set(parameters(protocol))


@pytest.mark.parametrize(
    ("language", "text", "message"),
    [
        ("map", "wr[tid] »rd[tid]", "expected ';', found 'rd'"),
        ("map", "wr[tid +»]", "expected an expression, found ']'"),
        ("map", "wr[tid»;", "expected ']', found ';'"),
        ("map", "wr[(1»]", "expected ')'"),
        ("map", "skip;\n  »write[0]", "expected a statement, found 'write'"),
        ("map", "if (c) { wr[0]»\n\n", "expected a statement or '}', found the end"),
        ("map", "if (c) { skip } else »wr[0]", "expected '{' or 'if'"),
        ("map", "for i in 0 »to N { skip }", "expected '..'"),
        ("map", "for i »= 0..N { skip }", "expected 'in'"),
        ("map", "let x = 1 in»", "expected a statement"),
        ("map", "let x = 1 »wr[x]", "expected 'in'"),
        ("map", "skip »}", "expected a statement"),
        ("map", "forU i in 0..N { if (c) { »sync } }", "cannot stand in the `forU`"),
        ("map", "sync; »forS i in 0..N { wr[i] }", "holds no `sync`"),
        ("map", "wr B[0][1];\n»rd B[0]", "has 1 index here, but 2 on line 1"),
        ("map", "for i in 0..N step »0 { skip }", "step must be 1 or more"),
        ("map", "for i in 0..N step »- 1 { skip }", "step must be 1 or more"),
        ("map", "for i in 1..N step * »1 { skip }", "factor must be 2 or more"),
        ("map", "if (0 <= i »< N) { skip }", "cannot be chained"),
        ("map", "wr[»f(1)]", "unknown function `f`"),
        ("map", "wr[»min(1)]", "takes 2 arguments, not 1"),
        ("map", "wr[»$1]", "not defined"),
        ("map", "wr[»1@tid]", "two threads"),
        ("map", "skip; »param n;", "found a declaration"),
        ("map", "param n; »local n; skip", "declared twice"),
        ("map", "param »n in 3..=2; skip", "empty"),
        ("map", "»param tid; skip", "`tid` is the thread"),
        ("bcu", "A[0] »= 1", "expected ':='"),
        ("bcu", "A[»B[0]] := 1", "found an access to `B`"),
        ("bcu", "let x = A[0] »+ 1 in skip", "expected 'in'"),
        ("bcu", "A[0] := 1; let x = »A[0][0] in skip", "has 2 indices here"),
        ("proto", "shared x; rw x[0]»", "expected ';'"),
        ("proto", "shared x »y;", "expected ',' or ';'"),
        ("proto", "const »tid;", "expected 'local', 'global', 'where' or ';'"),
        ("proto", "const local a, global »a;", "both local and global"),
        ("proto", "shared x; »#| open", "never closed"),
        ("proto", "foreach (i in 0..n; »j + 1) sync;", "the loop's variable `i`"),
        ("proto", "foreach (i in 0..n; i + »0) sync;", "step must be 1 or more"),
        ("proto", "if (»distinct [a]) sync;", "two threads"),
    ],
)
def test_an_error_stands_at_the_mark(language, text, message):
    before = text[: text.index("»")].split("\n")
    with pytest.raises(InputError) as caught:
        parse(text.replace("»", ""), language, "f")
    assert message in caught.value.message
    assert caught.value.span == Span("f", len(before), len(before[-1]) + 1)


@pytest.mark.parametrize("language", ["map", "bcu", "proto"])
def test_comments_alone_are_no_program(language):
    with pytest.raises(InputError, match="empty"):
        parse("# nothing\n", language)


@pytest.mark.parametrize(
    ("language", "opening", "closing"),
    [
        ("map", "for i in 0..N {", "}"),
        ("bcu", "if (c) {", "}"),
        ("proto", "foreach (i in 0..N) {", "}"),
        ("proto", "if (c) ", ""),
    ],
)
def test_blocks_nest_up_to_the_limit(language, opening, closing):
    def nested(depth):
        return parse(opening * depth + "sync;" + closing * depth, language)

    walk = k.statements if language == "bcu" else p.statements
    assert len(list(walk(nested(MAX_NESTING).body))) == MAX_NESTING + 1
    with pytest.raises(InputError, match=f"limit is {MAX_NESTING}"):
        nested(MAX_NESTING + 1)


def test_lets_do_not_count_as_nesting():
    assert len(parse("let x = A[x] in\n" * 1000 + "skip", "bcu").body) == 1000
