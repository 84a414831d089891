"""Which host code writes no memory but the variables that it names.

Across such code, a global, a member or `p->n` that is read twice is one value.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator

from mapsmt.frontend.cxx.syntax import classes
from mapsmt.frontend.cxx.syntax.kinds import CALLS, CONSTRUCTS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.uses import Uses

STEPS = {"++": "+", "--": "-", "x++": "+", "x--": "-"}
ENDS = ("exit", "_exit", "_Exit", "quick_exit", "abort", "terminate")
"""The library functions that never return."""
_NO_RETURN = re.compile(r"\b_Noreturn\b|\[\[noreturn\]\]")
_NO_RETURN_TYPE = re.compile(r"[^(]*\((?![*&]).* __attribute__\(\(noreturn\)\)( noexcept)?")
"""GNU's attribute is part of the type, and may also be that of a parameter or of the result."""

# Waiting for the device changes no value that the host has read since the launch or the copy that
# it waits for, unless that read was itself a race.
_QUIET = re.compile(
    r"f?printf|f?puts|fflush|operator<<|malloc|min|max|(ceil|floor|round|sqrt|log2|pow)f?"
    r"|cuda(\w+Synchronize|\w+LastError|GetError\w+|EventRecord|SetDevice|Profiler\w+)"
    rf"|__mapsmt_assert|{'|'.join(ENDS)}"
)
_LOOKING = re.compile(r"size|length|empty|data|get|at|front|back|c?begin|operator(\[]|->|\*)")
"""The methods of containers and smart pointers that change nothing."""
_CHANGES_A_TENSOR = re.compile(r"\w+_(out)?|reset|operator.?=")
_FILLING = re.compile(r"cuda(Malloc\w*|GetDevice\w*|(Event|Stream)Create\w*)")
"""The functions that write what their arguments point to, and nothing else."""
_UNSEEN = (
    Kind.LAUNCH, Kind.ASSEMBLY, Kind.NEW, Kind.DELETE, Kind.LAMBDA, Kind.OTHER_EXPRESSION,
    Kind.BIND_TEMPORARY,
)  # fmt: skip


def assigns(node: Node) -> bool:
    return node.kind == Kind.COMPOUND_ASSIGNMENT or node.operator in ("=", *STEPS)


def has_effect(node: Node) -> bool:
    """Whether the node itself may change memory, launch a kernel or end the program."""
    if node.kind in CALLS and not node.is_broken and node.target is not None:
        return not _is_extreme(node.target)
    return node.kind in (*CALLS, Kind.LAUNCH, Kind.ASSEMBLY, Kind.THROW) or assigns(node)


def is_automatic(variable: Node) -> bool:
    """Whether the variable is an object of its own that lives in one call."""
    if variable.kind not in (Kind.VARIABLE, Kind.PARAMETER):
        return False
    is_static = variable.has("Cursor_hasVarDeclGlobalStorage")
    return not is_static and variable.type.category != "reference"


class Effects:
    """`has_error` says whether clang may have dropped some of a function."""

    def __init__(self, uses: Uses, has_error: Callable[[Node], bool]) -> None:
        self._uses, self.has_error = uses, has_error
        self._known: dict[Node, bool] = {}
        self._pure: dict[Node, bool] = {}
        self._final: dict[Node, bool] = {}

    def never_returns(self, function: Node) -> bool:
        if function not in self._final:
            if is_prelude(function.position.file):
                self._final[function] = function.name in ENDS
            else:
                marked = _NO_RETURN.search(function.printed.partition("{")[0])
                self._final[function] = bool(
                    marked or _NO_RETURN_TYPE.fullmatch(str(function.type))
                )
        return self._final[function]

    def written(self, code: Node) -> list[Node]:
        """The user's variables that the code may write, which leaves out `std::cout`."""
        return [each for each in self._uses.of(code).written if not is_prelude(each.position.file)]

    def places(self, code: Node, variable: Node) -> Iterator[Node]:
        """The parts of a variable that the code may write: members where it can tell, else all."""
        if variable not in self._uses.of(code).written:
            return
        if code.kind == Kind.NAME:
            yield code
        whole = code.is_expression and not code.is_broken
        stored = code.operands[:1] if whole and assigns(code) else filled_by(code) or []
        own = [p for p in stored if _is_named(p) and variable in self._uses.of(p).written]
        yield from own
        for part in code.inside:
            if not any(node in own for node in part.walk()):  # `p` or `&p`, and nothing more
                yield from self.places(part, variable)

    def is_contained(self, code: Node) -> bool:
        """Whether `Uses` lists all that the code may write."""
        if code not in self._known:
            self._known[code] = False  # for a recursive call
            self._known[code] = self._itself(code) and all(map(self.is_contained, code.inside))
        return self._known[code]

    def is_pure(self, function: Node) -> bool:
        """Whether a function changes nothing, and its result depends only on what it reads."""
        own = function.definition
        if own is None or own.body is None or own.has("CXXMethod_isVirtual"):
            return False
        if own not in self._pure:
            self._pure[own] = False  # for a recursive call
            calls = (node.target for node in own.body.walk() if node.kind in CALLS)
            self._pure[own] = self._keeps_to_itself(own) and all(
                f is not None and (only_looks(f) or _is_extreme(f) or self.is_pure(f))
                for f in calls
            )
        return self._pure[own]

    def _itself(self, node: Node) -> bool:
        if not node.is_expression:
            return node.kind not in _UNSEEN
        if node.kind in _UNSEEN or node.is_broken or node.type.is_volatile:
            return False
        if node.kind in CONSTRUCTS:
            made = node.referenced
            bytewise = made is not None and made.has("CXXMethod_isDefaulted")
            copies = bytewise and made is not None and classes.is_copier(made)
            is_plain = node.type.is_plain_data or (copies and classes.copies_bytes(node.type))
            return (bytewise and is_plain) or (made is not None and _is_idle(made))
        if node.kind in CALLS:
            return node.target is not None and self._call(node, node.target)
        return not assigns(node) or _is_named(node.operands[0])

    def _call(self, call: Node, function: Node) -> bool:
        if call.kind == Kind.OPERATOR_CALL and classes.is_copier(function):
            return classes.copies_bytes(call.arguments[0].type) and _is_named(call.arguments[0])
        if is_prelude(function.position.file) and (
            _is_idle(function)
            or only_looks(function)
            or filled_by(call) is not None
            or _QUIET.fullmatch(function.name)
            or call.forwarded is not call
        ):
            return True
        own = function.definition
        if own is None or own.body is None or own.has("CXXMethod_isVirtual"):
            return False
        return self._keeps_to_itself(own)

    def _keeps_to_itself(self, own: Node) -> bool:
        return (
            own.kind != Kind.DESTRUCTOR
            and own.body is not None
            and not self.has_error(own)
            and self.is_contained(own.body)
            and all(_belongs(each, own) for each in self.written(own.body))
        )


def is_of_a_tensor(function: Node) -> bool:
    owner = function.parent
    return is_prelude(function.position.file) and owner is not None and owner.name == "Tensor"


def _belongs(variable: Node, function: Node) -> bool:
    """A lambda also names the local variables of the function around it."""
    owner = variable.parent
    return is_automatic(variable) and owner is not None and owner.canonical is function.canonical


def only_looks(function: Node) -> bool:
    """Whether this is a library's method that gives a part of its object, or the object's size."""
    owner, ours = function.parent, is_prelude(function.position.file)
    if not ours or function.kind != Kind.METHOD or owner is None:
        return False
    consumes = re.search("stream|future|iterator", owner.name)
    return not consumes and bool(_LOOKING.fullmatch(function.name))


def _is_extreme(function: Node) -> bool:
    return function.name in ("min", "max") and is_prelude(function.position.file)


def _is_idle(function: Node) -> bool:
    """Whether a function of the prelude writes nothing but the object that it makes."""
    file = function.position.file
    if not is_prelude(file):
        return False
    if os.path.basename(os.path.dirname(file)) == "torch":
        views = (of for of in function.type.parameters if of.is_address)
        return not _CHANGES_A_TENSOR.fullmatch(function.name) and all(
            of.target.is_const for of in views
        )
    return function.parent is not None and function.parent.name in ("dim3", "__mapsmt_anything")


def _is_named(place: Node) -> bool:
    """Whether the place is a variable or a member of one, with no pointer on the way."""
    place = place.bare
    named = place.referenced if place.kind in (Kind.NAME, Kind.MEMBER) else None
    if named is None or place.type.is_const:
        return False
    if place.kind == Kind.NAME:
        return True
    return (
        named.kind == Kind.FIELD
        and named.type.category != "reference"
        and (place.operand.type.category != "pointer" and _is_named(place.operand))
    )


def filled_by(call: Node) -> list[Node] | None:
    """The places that a call like `cudaMalloc(&image.data, size)` writes, if it names them all."""
    function = call.target if call.kind == Kind.CALL and not call.is_broken else None
    if function is None or not is_prelude(function.position.file):
        return None
    if not _FILLING.fullmatch(function.name):
        return None
    places = []
    for node in (argument.bare for argument in call.arguments if argument.type.is_address):
        while node.cast and node.operand.type.is_address and not node.operand.is_location:
            node = node.operand.bare
        if node.kind != Kind.UNARY or node.operator != "&" or not _is_named(node.operand):
            return None
        places.append(node.operand)
    return places
