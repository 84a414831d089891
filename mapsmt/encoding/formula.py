"""A quantifier-free SMT problem as plain data, which can cross into another process.

A formula holds standard SMT-LIB operators only. It has no integer division and no uninterpreted
function: the encoder has removed both, because pySMT mistranslates the one and refuses the other.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

Logic: TypeAlias = Literal["QF_LIA", "QF_NIA", "QF_BV"]
Sort: TypeAlias = Literal["Bool", "Int"] | int
"""A number is the width of a bit-vector."""


class Node(NamedTuple):
    """One operator, applied to earlier nodes, which `arguments` lists by position.

    | operator | data |
    | --- | --- |
    | `symbol` | (name, sort) |
    | `bool`, `int` | (value,) |
    | `bv` | (unsigned value, width) |
    | `extract` | (highest bit, lowest bit) |
    | `zero_extend`, `sign_extend` | (bits added,) |
    | `and` `or` `+` `*` (two or more arguments), `not` `ite` `=` `<=` | |
    | `bvadd` `bvmul` `bvsdiv` `bvsrem` `bvand` `bvor` `bvxor` `bvshl` `bvashr` `bvsle` (two) | |

    `=` never compares Booleans. In QF_LIA, `*` has two arguments: a numeral and then a symbol or
    another term.
    """

    operator: str
    arguments: tuple[int, ...] = ()
    data: tuple[int | str, ...] = ()


@dataclass(frozen=True, slots=True)
class Formula:
    """The conjunction of the nodes that `assertions` lists.

    Symbols have distinct names, which may hold any character of a user's identifiers.
    """

    logic: Logic
    nodes: tuple[Node, ...]
    assertions: tuple[int, ...]
    comments: Mapping[int, str] = field(default_factory=dict, compare=False)
    """What a symbol or an assertion stands for, by node."""
