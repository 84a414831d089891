"""Random expressions over three bounded names, and their values by the interpreter."""

from hypothesis import strategies as st

from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.linear import variable
from mapsmt.core import expressions as e
from mapsmt.core.signature import Array
from mapsmt.interpreter.evaluation import Undefined, World, compile_expression

RANGES = {"x": (0, 70), "y": (-40, 40), "z": (1, 5)}
VARIABLES = {name: variable(name, *extent) for name, extent in RANGES.items()}
VALUES = st.fixed_dictionaries({name: st.integers(*extent) for name, extent in RANGES.items()})
_OPERATORS = [*"+-*/%&|^<", "+", "*", "==", ">=", "!=", "&&", "||"]
_CONSTANTS = [0, 1, 2, 3, 4, 6, 7, 8, 15, 32, 48, 0x55555, -1, -4, -8, -13]


def expression(random, depth=4):
    if depth == 0 or random.random() < 0.15:
        constant = e.Num(random.choice(_CONSTANTS))
        return e.Var(random.choice("xyz")) if random.random() < 0.6 else constant
    a, b, c = (expression(random, depth - 1) for _ in range(3))
    constant = e.Num(random.choice(_CONSTANTS))
    return random.choice(
        [
            *[
                e.Binary(random.choice(_OPERATORS), a, operand)
                for operand in (b, b, b, constant, constant)
            ],
            e.Binary(random.choice(["<<", ">>"]), a, random.choice([e.Var("z"), e.Num(2)])),
            e.Unary(random.choice("-!~"), a),
            e.Cond(a, b, c),
            e.Cond(e.Binary("<", a, b), a, b),
            e.Convert(a, e.IntType(random.choice([3, 4, 8]), random.random() < 0.5)),
            e.Call(random.choice(["min", "max"]), (a, b)),
            e.Call(random.choice(["popc32", "clz32", "ffs64", "brev32"]), (e.Var("x"),)),
        ]
    )


def interpreted(root, values):
    """`None` if it divides by zero."""
    evaluate = compile_expression(root, list(values).index, World(None, None, True, True))
    try:
        return evaluate(list(values.values()))
    except (ZeroDivisionError, Undefined):
        return None


def translator():
    return Translator(VARIABLES.__getitem__, Array)
