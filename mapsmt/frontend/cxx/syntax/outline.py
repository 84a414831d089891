"""The functions and the other declarations that the user's files hold."""

from __future__ import annotations

import re
from functools import cached_property

from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, RECORDS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.tree import Tree

LAUNCHING = re.compile(r"<<<|\b(cuda|hip(Ext)?)Launch")
_GENERIC = (Kind.CLASS_TEMPLATE, Kind.PARTIAL_SPECIALIZATION)
SHARED = "shared"
"""The annotation that stands for `__shared__` where clang refuses that."""
LOST = "__mapsmt_lost"
"""The type of what a repair has taken out of host code."""
_AXIOM = "__mapsmt_axiom"


class Outline:
    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.functions: list[Node] = []
        """With bodies and with no open template parameter; instantiations are among them."""
        self.bodiless: list[Node] = []
        """The instantiations that clang gave up on."""
        self.patterns: list[Node] = []
        """The function templates, and the methods of class templates."""
        self.declarations: list[Node] = []
        """Everything that is not inside a function, outermost first."""
        self._seen: set[Node] = set()
        for declaration in tree.declarations:
            self._add(declaration, generic=False)

    def _add(self, node: Node, generic: bool) -> None:
        if node in self._seen or node.is_expression or is_prelude(node.position.file):
            return
        self._seen.add(node)
        if node.kind not in (Kind.NAMESPACE, Kind.LINKAGE, Kind.FRIEND):
            self.declarations.append(node)
        if node.kind == Kind.FUNCTION_TEMPLATE or node.kind in FUNCTIONS:
            generic |= node.kind == Kind.FUNCTION_TEMPLATE or _in_template(node)
            if generic or node.body is not None:
                (self.patterns if generic else self.functions).append(node)
            elif node.template is not None and node.definition is None:
                self.bodiless.append(node)
        elif node.kind in (Kind.NAMESPACE, Kind.LINKAGE, Kind.FRIEND, *RECORDS, *_GENERIC):
            for child in node.children:
                if child.kind < 40 or child.kind >= 600:
                    self._add(child, generic or node.kind in _GENERIC)

    @cached_property
    def kernels(self) -> list[Node]:
        return [each for each in self.functions if is_kernel(each) and not is_made_up(each)]

    @property
    def kernel_templates(self) -> list[Node]:
        return [each for each in self.patterns if is_kernel(each) and each.body is not None]

    @property
    def axioms(self) -> list[Node]:
        return [function for function in self.functions if function.name.startswith(_AXIOM)]

    @property
    def files(self) -> list[str]:
        return [file for file in self.tree.files if not is_prelude(file)]


def _in_template(function: Node) -> bool:
    scope = function.parent
    while scope is not None and scope.kind in RECORDS:
        scope = scope.parent
    return scope is not None and scope.kind in _GENERIC


def is_kernel(function: Node) -> bool:
    if function.tree.is_opencl:
        return "device_kernel" in str(function.type)
    return function.marked(Kind.GLOBAL_ATTRIBUTE)


def stands_for_shared(variable: Node) -> bool:
    """Whether this `__shared__` is a local to clang."""
    return any(each.kind == Kind.ANNOTATION and each.name == SHARED for each in variable.children)


def is_made_up(function: Node) -> bool:
    """Whether this is an instantiation for a type that an error has hidden."""
    return function.template is not None and LOST in function.printed_name


def runs_on_device(function: Node) -> bool:
    return function.tree.is_opencl or is_kernel(function) or function.marked(Kind.DEVICE_ATTRIBUTE)


def runs_on_host(function: Node) -> bool:
    return not runs_on_device(function) or function.marked(Kind.HOST_ATTRIBUTE)


def qualified(function: Node, name: str) -> str:
    scope = function.parent
    while scope is not None and scope.kind in (Kind.NAMESPACE, Kind.LINKAGE, *RECORDS):
        if scope.kind != Kind.LINKAGE and scope.name.isidentifier():
            name = f"{scope.name}::{name}"
        scope = scope.parent
    return name


def kernel_name(kernel: Node) -> str:
    """Like `scan<64>`."""
    if kernel.template is None:
        return qualified(kernel, kernel.name)
    # libclang has no function for template arguments of every kind, but prints them in a name.
    printed = kernel.printed_name
    printed = re.sub(r"\(lambda at [^()]*:(\d+):\d+\)", r"lambda@\1", printed)
    return qualified(kernel, re.sub(r"\b(\d+)U?L{0,2}\b", r"\1", printed))
