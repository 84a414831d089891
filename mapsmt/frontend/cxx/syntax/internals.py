"""What libclang knows about a node and has no function to tell.

Its interface hides whether an expression is a location or a value, what a cast does, which parts a
`for` has, and the implicit parts of braced lists, lambdas and range loops. To guess those from
types and tokens would be unsound, so they are read from the nodes themselves. The layout is that of
one major version of clang, which `library` insists on, and the tests against g++ go through each.
"""

from __future__ import annotations

import ctypes
from collections.abc import Sequence

from mapsmt.frontend.cxx.syntax.kinds import Cast, Kind
from mapsmt.frontend.cxx.syntax.library import Cursor, collect_child, lib

_COMPOUND_CLASS, _MEMBER_CLASS, _BINDING_CLASS = 253, 46, 52
_ALIKE = {62: int(Cast.INTEGER), 63: int(Cast.POINTER), 64: int(Cast.INTEGER)}
"""OpenCL's casts to an event, to another address space, and to a sampler."""
_REFINED = frozenset(kind - 1000 for kind in Kind if kind >= 1000)


def _header(node: int) -> int:
    return ctypes.c_uint32.from_address(node).value


def _bit(node: int, position: int) -> bool:
    return bool(_header(node) >> position & 1)


def words(node: int, first: int, count: int) -> list[int]:
    """Pointers stored in a node, from its word `first` on."""
    return list((ctypes.c_uint64 * count).from_address(node + 8 * first))


def refined_kind(cursor: Cursor) -> int:
    own = _header(cursor.statement) & 511
    if cursor.kind == Kind.MEMBER and own != _MEMBER_CLASS:
        return Kind.OTHER_EXPRESSION  # a member that clang did not resolve has another layout
    return 1000 + own if own in _REFINED else int(cursor.kind)


def is_location(expression: int) -> bool:
    """Whether the expression is a glvalue."""
    return bool(_header(expression) >> 9 & 3)


def is_broken(expression: int) -> bool:
    """Whether clang made up a part of the expression after an error, or could not resolve it."""
    return _bit(expression, 18) or _bit(expression, 16)


def cast_kind(cast: int) -> int:
    kind = _header(cast) >> 19 & 127
    return _ALIKE.get(kind, kind)


def accessor(swizzle: int) -> str:
    """The `xy` of `v.xy`."""
    (entry,) = words(words(swizzle, 3, 1)[0], 2, 1)
    return ctypes.string_at(entry + 16, words(entry, 0, 1)[0]).decode()


def is_implicit(declaration: int) -> bool:
    return _bit(declaration + 28, 9)


def zeroes_first(construction: int) -> bool:
    """Whether a constructor runs on zeroed memory, as in `T()`."""
    return _bit(construction, 23)


def is_constexpr_if(statement: int) -> bool:
    return _header(statement) >> 9 & 7 == 1


def _optional(node: int, first: int, present: Sequence[bool]) -> list[int]:
    stored = iter(words(node, first, sum(present)))
    return [next(stored) if there else 0 for there in present]


def parts(node: int, kind: int) -> list[int]:
    """The sub-nodes of a node, by position, with 0 for one that is absent."""
    match kind:
        case Kind.IF:  # initialiser, variable, condition, then, else
            return _optional(node, 2, (_bit(node, 14), _bit(node, 13), True, True, _bit(node, 12)))
        case Kind.SWITCH:  # initialiser, variable, condition, body
            return _optional(node, 3, (_bit(node, 9), _bit(node, 10), True, True))
        case Kind.WHILE:  # as a `for`
            return _optional(node, 2, (False, _bit(node, 9), True, False, True))
        case Kind.FOR:  # initialiser, variable, condition, step, body
            return words(node, 1, 5)
        case Kind.RANGE_FOR:  # initialiser, range, begin, end, condition, step, variable, body
            return words(node, 1, 8)
        case Kind.MEMBER:  # the object, which libclang drops when it is an implicit `this`
            return words(node, 2, 1)
        case Kind.LIST:  # an initialiser for each member, with braces and conversions supplied
            begin, end = words(node, 2, 2)
            return words(begin, 0, (end - begin) // 8) if begin else []
    raise ValueError(f"no parts are known for kind {kind}")


def list_extra(braces: int) -> tuple[int, int]:
    """What fills the rest of an array, and the field of a union that is initialised."""
    (tagged,) = words(braces, 7, 1)
    return (0, tagged & ~7) if tagged & 7 else (tagged, 0)


def captures(lambda_: int, count: int) -> list[int]:
    """The initialisers of a closure's fields."""
    return words(lambda_, 4, count)


def default_owner(use: int) -> int:
    """The parameter or field whose default value is used."""
    return words(use, 2, 1)[0]


def expression_type(expression: int) -> int:
    """libclang's own answer is wrong for a parameter that is written as an array."""
    return words(expression, 1, 1)[0]


def declared_type(variable: int) -> int:
    return words(variable, 6, 1)[0]


def declared(statement: int) -> list[int]:
    """What a statement declares, with the hidden variables that libclang passes over."""
    (group,) = words(statement, 1, 1)
    return words(group - 1, 1, _header(group - 1)) if group & 1 else [group]


def has_initializer(field: int) -> bool:
    return _header(field + 68) >> 2 & 3 in (1, 2)


def binding(declaration: int) -> int:
    """The expression that a name of a structured binding stands for; 0 for other declarations."""
    return words(declaration, 8, 1)[0] if _header(declaration + 28) & 127 == _BINDING_CLASS else 0


def cursors(near: Cursor, nodes: Sequence[int]) -> list[Cursor]:
    """Cursors for statements or expressions: libclang makes them as it visits a block of them."""
    block = (ctypes.c_uint64 * (2 + len(nodes)))(_COMPOUND_CLASS | len(nodes) << 32, 0, *nodes)
    cursor = Cursor(Kind.COMPOUND, 0, near.declaration, ctypes.addressof(block), near.unit)
    found: list[Cursor] = []
    lib.visitChildren(cursor, collect_child, found)
    if len(found) != len(nodes):
        raise ValueError("libclang passed over a node")
    return found
