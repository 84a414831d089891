import pytest

from mapsmt.core.errors import InputError
from mapsmt.core.expressions import (
    Address,
    Binary,
    Call,
    Cond,
    Convert,
    IntType,
    Num,
    Unary,
    Unknown,
    Var,
)
from mapsmt.core.limits import MAX_NESTING
from mapsmt.frontend import parse
from mapsmt.frontend.text.source import MAX_HEIGHT
from mapsmt.interpreter import Setup, run

a, b, c = map(Var, "abc")


def expression(text):
    return parse(f"wr[{text}]").body[0].indices[0]


def value(text):
    return run(parse(f"wr[{text}]"), Setup()).events[0].indices[0]


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a - b - c", Binary("-", Binary("-", a, b), c)),
        ("a + b * c", Binary("+", a, Binary("*", b, c))),
        ("a || b && c", Binary("||", a, Binary("&&", b, c))),
        ("a & b == c", Binary("&", a, Binary("==", b, c))),
        ("a << b + c", Binary("<<", a, Binary("+", b, c))),
        ("a = b", Binary("==", a, b)),
        ("¬a ∧ b ≤ c", Binary("&&", Unary("!", a), Binary("<=", b, c))),
        ("a -3", Binary("-", a, Num(3))),
        ("a * -3", Binary("*", a, Num(-3))),
        ("-(3)", Unary("-", Num(3))),
        ("-~a", Unary("-", Unary("~", a))),
        ("0x1F + 010", Binary("+", Num(31), Num(10))),
        ("a ? b : c ? true : false", Cond(a, b, Cond(c, Num(1), Num(0)))),
        (
            "a < b ? ?u : u8(c)",
            Cond(Binary("<", a, b), Unknown("u"), Convert(c, IntType(8, False))),
        ),
        ("?u:i16(a, b)", Unknown("u", (a, b), IntType(16, True))),
        ("a & &b", Binary("&", a, Address("b"))),
        ("min(a, b)", Call("min", (a, b))),
        ("threadIdx.x + `a // b`", Binary("+", Var("threadIdx.x"), Var("a // b"))),
        ("true_ + falsely", Binary("+", Var("true_"), Var("falsely"))),
    ],
)
def test_tree(text, tree):
    assert expression(text) == tree


def test_a_long_sum_is_balanced_and_keeps_its_value():
    text = "7" + "".join(f" {'-' if k % 3 else '+'} {k}" for k in range(5000))
    assert value(text) == 7 + sum(-k if k % 3 else k for k in range(5000))


def test_a_long_conjunction_still_guards_its_division():
    assert value(" && ".join(["1"] * 1500 + ["0", "1 / 0"])) == 0


@pytest.mark.parametrize("shape", ["({})", "min(1, {})", "0 ? 2 : {}", "-(-{})"])
def test_brackets_nest_up_to_the_limit(shape):
    text = "1"
    for _ in range(MAX_NESTING):
        text = shape.format(text)
    assert value(text) == 1
    with pytest.raises(InputError, match=f"limit is {MAX_NESTING}"):
        expression(shape.format(text))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("(" * 100_000, MAX_NESTING),
        ("a" + " / a" * 5000, MAX_HEIGHT),
        ("!" * 5000 + "a", MAX_HEIGHT),
        ("9" * 5000, 1000),
    ],
    ids=["brackets", "divisions", "prefixes", "digits"],
)
def test_what_is_past_a_limit_is_refused_with_the_limit(text, limit):
    with pytest.raises(InputError, match=f"limit is {limit}"):
        expression(text)
