"""The ways to write a launch."""

from __future__ import annotations

import re
from typing import NamedTuple

from mapsmt.frontend.cxx.syntax.kinds import Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node


class Form(NamedTuple):
    """Where a function of the runtime takes the kernel and its arguments. The sizes follow a kernel
    that comes first, and are otherwise in the struct before it."""

    kernel: int
    arguments: int
    has_table: bool
    """Whether the arguments are one array of their addresses."""
    is_cooperative: bool | None


LAUNCHERS = {
    "cudaLaunchKernel": Form(0, 3, True, False),
    "cudaLaunchCooperativeKernel": Form(0, 3, True, True),
    "cudaLaunchKernelEx": Form(1, 2, False, None),
    "cudaLaunchKernelExC": Form(1, 2, True, None),
}
QUERY = re.compile(r"cuda(FuncSet|FuncGet|Occupancy)")
"""Functions of the runtime that take a kernel and do not run it."""


def form_of(call: Node) -> Form | None:
    function = call.target if call.kind == Kind.CALL and not call.is_broken else None
    form = LAUNCHERS.get(function.name) if function is not None else None
    return form if form is not None and len(call.arguments) >= form.arguments else None


def launched(call: Node) -> Node | None:
    """What a launch names: a kernel, or a variable that points to one."""
    if call.kind == Kind.LAUNCH:
        named = stripped(call.callee)
    elif (form := form_of(call)) is not None:
        named = stripped(call.arguments[form.kernel])
    else:
        return None
    return named if named.kind == Kind.NAME and named.referenced is not None else None


def stripped(pointer: Node) -> Node:
    """A pointer to a function is the same under casts, `&` and `*`."""
    node = pointer.forwarded
    while node.cast is not None or (node.kind == Kind.UNARY and node.operator in "&*"):
        node = node.operand.forwarded
    return node


def argument_table(table: Node) -> list[Node | None]:
    """For `args` after `void *args[] = {&a, &n}`, the variables, if only launches use it."""
    named = stripped(table)
    variable = named.referenced if named.kind == Kind.NAME else None
    if variable is None or variable.initializer is None or not is_argument_table(variable):
        return []
    return [_addressed(entry) for entry in variable.initializer.bare.inside]


def is_argument_table(variable: Node) -> bool:
    of, owner, listed = variable.type, variable.parent, variable.initializer
    if of.category != "array" or not of.target.is_address or of.target.target.category != "void":
        return False
    if owner is None or owner.body is None or listed is None or listed.bare.kind != Kind.LIST:
        return False
    nodes = list(owner.body.walk())
    passed = {stripped(each) for node in nodes if form_of(node) for each in node.arguments}
    uses = {node for node in nodes if node.kind == Kind.NAME and node.referenced is variable}
    return uses <= passed and not variable.has("Cursor_hasVarDeclGlobalStorage")


def _addressed(entry: Node) -> Node | None:
    node = entry.bare
    while node.cast == Cast.POINTER:
        node = node.operand.bare
    named = node.operand.bare if node.kind == Kind.UNARY and node.operator == "&" else None
    is_object = named is not None and named.kind == Kind.NAME
    return named if is_object else None
