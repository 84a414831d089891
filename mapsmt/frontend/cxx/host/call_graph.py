"""Which functions may lead to a launch, and from which of them host code has to be run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from mapsmt.frontend.cxx.host.program import Program, Source
from mapsmt.frontend.cxx.recovery.instances import is_request
from mapsmt.frontend.cxx.syntax.kinds import CONSTRUCTS, FUNCTIONS, Kind
from mapsmt.frontend.cxx.syntax.mentions import LAUNCH, LAUNCHERS
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import is_kernel, runs_on_device
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_MOST_NAMES = 100


class CallGraph:
    """Its nodes are functions, lambdas' operators, and the declarations that have initialisers."""

    def __init__(self, program: Program, is_wanted: Callable[[str], bool]) -> None:
        self._program = program
        self.users: dict[Node, dict[Node, Node]] = defaultdict(dict)
        """The code that names each function or variable, each with one such name in it."""
        self.mentions: list[tuple[Node, Node, Node]] = []
        """Each use of a kernel that is wanted: the kernel, the use, and the code that holds it."""
        self.lost: dict[str, Position] = {}
        """The names of kernels and leading functions in code that clang has dropped."""
        self._launching: list[Node] = []
        self._scanned: dict[Node, None] = {}
        sources = list(program.sources.values())
        self.kernels = set(filter(is_wanted, sources[0].mentions.kernels))
        self.unmet: set[Node] = set()
        """The kernels of OpenCL's that host code names where no run will meet that."""
        uses = [use for use in program.handles.uses() if use.kernel.name in self.kernels]
        self.unmet.update(kernel for kernel, function in uses if function is None)
        self.mentions += ((kernel, f, f) for kernel, f in uses if f is not None)
        names = (
            {f.name for _, f, _ in self.mentions} if program.handles.kernels else {*self.kernels}
        )
        for _ in sources:
            names = names.union(*(source.mentions.with_callers(names) for source in sources))
        for source in sources:
            self._read(source, names)
        self.wanted = self._with_users(code for _, _, code in self.mentions)
        """The code that may lead to the use of a kernel that is wanted."""
        program.leading = {*self.wanted, *self._with_users(self._launching)}
        program.has_callables = any(each.name == "operator()" for each in program.leading)

    def _read(self, source: Source, names: set[str]) -> None:
        mentions = source.mentions
        code = [
            function
            for function in mentions.naming(names)
            if not _is_of_a_lambda(function)
            and (not runs_on_device(function) or _may_launch(source, function))
        ]
        variables = (each for each in source.initialised if not is_request(each))
        for each in (*code, *(v for v in variables if mentions.names_any(v, names))):
            self._scan(each)
        self.lost = {**source.lost.uses(code, names), **self.lost}

    def _scan(self, code: Node) -> None:
        if code in self._scanned:
            return
        self._scanned[code] = None
        pending = list(code.inside)
        while pending:
            node = pending.pop()
            if node.kind == Kind.LAMBDA and (operators := _operators(node)):
                for operator in operators:
                    self.users[operator][code] = node
                    self._scan(operator)
                pending += filter(None, node.captures)
                continue
            pending += node.inside
            if node.kind == Kind.LAUNCH:
                named = node.callee.referenced
                if named is None or named.kind not in (*FUNCTIONS, Kind.OVERLOADS):
                    self._launching.append(code)
            elif node.kind == Kind.DEFAULT_ARGUMENT:
                pending.append(node.operand)
            elif node.kind in (Kind.NAME, Kind.MEMBER, *CONSTRUCTS) and (named := node.referenced):
                self._note(named, node, code)

    def _note(self, named: Node, use: Node, code: Node) -> None:
        if named.kind == Kind.OVERLOADS:
            outline = self._program.source(code).outline
            if named.name in self.kernels:
                self.mentions.append((named, use, code))
            for each in (f for f in outline.functions if f.name == named.name and not is_kernel(f)):
                self.users[each][code] = use
        elif named.kind == Kind.VARIABLE and named.has("Cursor_hasVarDeclGlobalStorage"):
            self.users[named.definition or named][code] = use
        elif named.kind in FUNCTIONS and named.name in self.kernels and is_kernel(named):
            self.mentions.append((named.definition or named, use, code))
        elif named.kind in FUNCTIONS and named.name in LAUNCHERS:
            self._launching.append(code)
        elif named.kind in FUNCTIONS and named.has("CXXMethod_isVirtual"):
            for each in (f for s in self._program.sources.values() for f in s.outline.functions):
                if each.name == named.name and each.has("CXXMethod_isVirtual"):
                    self.users[each][code] = use
        elif named.kind in FUNCTIONS and (own := self._program.definition(named)) is not None:
            self.users[own][code] = use
            # A library's template may call the user's code, as `make_unique` calls a constructor.
            if is_prelude(own.position.file) and own.name.startswith("make_"):
                self._scan(own)

    def _with_users(self, code: Iterable[Node]) -> dict[Node, None]:
        found = list(dict.fromkeys(code))
        known = set(found)
        for each in filter(self._goes_up, found):
            found += (user for user in self.users.get(each, ()) if user not in known)
            known.update(self.users.get(each, ()))
        return dict.fromkeys(found)

    def _goes_up(self, code: Node) -> bool:
        """Whether its users are run. In another file, that stops at the first function that does
        much else, such as a dispatcher. It then has a run of its own, with any inputs."""
        if code.kind not in FUNCTIONS:
            return self.is_followed(code)
        is_own = code.tree is self._program.own or _is_of_a_lambda(code)
        return is_own or len(self._program.source(code).mentions.words(code)) <= _MOST_NAMES

    def roots(self, is_closed: Callable[[Node], bool]) -> Iterator[Node]:
        """The functions that may be called from where no run starts. `is_closed` picks those that
        no other file calls, although it could."""
        for function in (each for each in self.wanted if each.kind in FUNCTIONS):
            users = self.users.get(function, {})
            if _is_of_a_lambda(function) or is_prelude(function.position.file):
                is_root = any(user.kind not in FUNCTIONS for user in users)
            else:
                is_called = any(user.tree is not function.tree for user in users)
                is_root = self.is_entry(function) and not (is_called and is_closed(function))
                is_root |= function.name in self.lost or function.kind == Kind.DESTRUCTOR
                is_root |= function.has("CXXMethod_isVirtual")
                is_root |= not any(user is not function for user in users)
                is_root |= not (all(map(self.is_followed, users)) and self._goes_up(function))
            if is_root:
                yield function

    def is_entry(self, function: Node) -> bool:
        """An instance that nothing in its own file calls has been made for other files."""
        users = self.users.get(function, ())
        is_for_others = function.template is None or all(u.tree is not function.tree for u in users)
        return is_for_others and self._program.source(function).is_exported(function)

    def is_followed(self, code: Node) -> bool:
        """Whether the machine meets all uses of what the code names. It does for a table that only
        this file reads."""
        if code.kind in FUNCTIONS:
            return not runs_on_device(code) or code.marked(Kind.HOST_ATTRIBUTE)
        source = self._program.source(code)
        if code.kind != Kind.VARIABLE or source.is_exported(code) or code.name in self.lost:
            return False
        if self._program.handles.kernels:  # No table holds a kernel of OpenCL's.
            return False
        calls = any(n.kind in (Kind.CALL, Kind.LAMBDA, Kind.LAUNCH) for n in code.walk())
        return not calls and source.keeps_its_value(code)


def _operators(lambda_: Node) -> list[Node]:
    with suppress(UnsupportedError):  # a closure that holds a broken type has no layout
        lambda_.captures  # noqa: B018
        return [each for each in lambda_.operators if each.body is not None]
    return []


def _may_launch(source: Source, function: Node) -> bool:
    return function.marked(Kind.HOST_ATTRIBUTE) or LAUNCH in source.mentions.words(function)


def _is_of_a_lambda(function: Node) -> bool:
    return function.parent is not None and function.parent.name.startswith("(lambda")
