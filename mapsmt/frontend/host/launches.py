"""Finds every launch in a file. A use of a kernel that is not understood is an open launch."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace

from mapsmt.frontend.host.effects import is_automatic
from mapsmt.frontend.host.execution import LAUNCHERS, Execution, launched
from mapsmt.frontend.host.instances import is_request
from mapsmt.frontend.host.mentions import LAUNCH, Mentions
from mapsmt.frontend.host.remnants import dropped_words
from mapsmt.frontend.host.state import Launch
from mapsmt.frontend.syntax.faults import WORD, Faults
from mapsmt.frontend.syntax.kinds import CALLS, FUNCTIONS, VARIABLES, Kind
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.outline import is_kernel, runs_on_device
from mapsmt.frontend.syntax.positions import Position
from mapsmt.frontend.syntax.uses import Uses

_QUERY = re.compile(r"cuda(FuncSet|FuncGet|Occupancy)")
"""Functions of the runtime that take a kernel and do not run it."""
_LAUNCH = re.compile(r"<<<|cudaLaunch")
_BEFORE_A_BLOCK = re.compile(r"\s*\{")
"""What follows a macro that is not known and may be a loop, as in `FOR_EACH(i, n) {`."""
_LOOPS = (Kind.FOR, Kind.WHILE, Kind.DO, Kind.RANGE_FOR)
_NAMING = (Kind.NAME, Kind.MEMBER, Kind.VARIABLE, Kind.PARAMETER, Kind.CAPTURE)


def find_launches(faults: Faults) -> dict[Node, list[Launch]]:
    """The launches of each kernel, by its canonical declaration."""
    found: dict[Node, list[Launch]] = defaultdict(list)
    outline = faults.outline
    if any(_LAUNCH.search(outline.tree.text(file)) for file in outline.files):
        for launch in _Survey(faults).launches():
            found[launch.kernel.canonical].append(launch)
    return found


class _Survey:
    def __init__(self, faults: Faults) -> None:
        outline = faults.outline
        self.faults, self.outline, self.tree = faults, outline, outline.tree
        self.sites: dict[Node, list[Node]] = defaultdict(list)
        self.callers: dict[Node, dict[Node, Node]] = defaultdict(dict)
        """The calls of each function, each with the code that holds it."""
        self.pointers: list[tuple[Node, Node, Node]] = []
        """The functions whose address is taken, where, and the variable that alone receives it."""
        self.kernels = {kernel.name for kernel in outline.kernels}
        self._lost: dict[Node, dict[str, Position]] = {}
        self.mentions = Mentions(outline)
        self.code = [
            function
            for function in self.mentions.of({LAUNCH, *LAUNCHERS, *self.kernels}, with_callers=True)
            if not _is_plain_lambda(function)
            and (not runs_on_device(function) or LAUNCH in function.source)
        ]
        self._fixed: dict[Node, bool] = {}
        self._dropped = dropped_words(faults)
        self._initialized = [
            each
            for each in outline.declarations
            if (each.kind == Kind.VARIABLE and not is_request(each))
            or (each.kind == Kind.FIELD and each.has_default)
        ]
        for code in (*self.code, *self._initialized):
            self._scan(code)

    def _scan(self, code: Node) -> None:
        accounted: set[Node] = set()
        holders: dict[Node, Node] = {}
        pointers: list[tuple[Node, Node]] = []
        for node in code.walk():
            if (kernel := launched(node)) is not None:
                accounted.add(kernel)
                self.sites[code].append(node)
            elif node.kind in CALLS and not node.is_broken and node.target is not None:
                accounted.add(node.callee)
                self.callers[node.target.definition or node.target][node] = code
                if _QUERY.match(node.target.name):
                    accounted.update(node.walk())
            elif node.kind == Kind.VARIABLE and node.initializer is not None:
                holders.update(dict.fromkeys(_names_in(node.initializer), node))
            elif node.operator == "=" and (left := node.operands[0].bare).kind == Kind.NAME:
                accounted.add(left)
                holders.update(dict.fromkeys(_names_in(node.operands[1]), left.referenced or left))
            elif node.operator in ("==", "!="):
                accounted.update(name for side in node.operands for name in _names_in(side))
            elif node.is_expression and node.is_broken and _QUERY.match(node.spelt):
                accounted.update(node.walk())
            elif (
                node.kind in (Kind.NAME, Kind.MEMBER) and node not in accounted and node.referenced
            ):
                pointers.append((node.referenced, node))
        # A local variable that is only assigned and launched passes a kernel on to nothing else.
        passed_on = {named for named, _ in pointers}
        for named, use in pointers:
            holder = holders.get(use)
            if (
                holder is None
                or holder in passed_on
                or holder.kind not in VARIABLES
                or holder.has("Cursor_hasVarDeclGlobalStorage")
            ):
                holder = use
            if named.kind == Kind.OVERLOADS:  # which instantiation is meant, clang cannot tell
                self.pointers += [
                    (f, use, use) for f in self.outline.functions if f.name == named.name
                ]
            elif named.kind in FUNCTIONS:
                self.pointers.append((named.definition or named, use, holder))

    def _words(self, code: Node, seen: set[int]) -> dict[str, Position]:
        start, end = code.extent
        text, found = self.tree.code(start.file), {}
        for word in WORD.finditer(text, start.offset, end.offset):
            if word.start() not in seen and word[0] not in found:
                statement = text[text.rfind(";", 0, word.start()) + 1 : word.start()]
                if word[0] not in self.kernels or not _QUERY.search(statement):
                    found[word[0]] = word.start()
        return {
            word: self.tree.locate(start.file, at)
            if word in self.kernels
            else start._replace(offset=at)
            for word, at in found.items()
        }

    def lost_words(self, function: Node) -> dict[str, Position]:
        """The words of a function that no node stands for, since clang may have dropped code."""
        if not self.tree.errors:
            return {}
        if function not in self._lost:
            # Clang reads `missing::f(&n);` as a declaration of `n`, and an invalid one.
            seen = {
                node.position.offset
                for node in function.walk()
                if node.kind in _NAMING
                and not (node.kind == Kind.VARIABLE and node.has("isInvalidDeclaration"))
            }
            self._lost[function] = self._words(function.body or function, seen)
        return self._lost[function]

    def _untrusted(self, function: Node) -> dict[Node, int]:
        if not self.tree.errors:
            return {}
        lost, doubted = self.lost_words(function), self.faults.doubted
        named = {n.referenced for n in function.walk() if n.kind == Kind.NAME and n.referenced}
        found = {each for each in named if each.name in lost and not each.type.is_const}
        found |= {each for each in named if each.kind == Kind.ENUMERATOR and each.name in doubted}
        start, end = function.extent
        for error in self.faults.errors:
            file, _, _, at = error.position
            inside = file == start.file and start.offset <= at <= end.offset
            if inside and _BEFORE_A_BLOCK.match(self.tree.code(file), at) and error.is_syntax:
                return dict.fromkeys(found | Uses().of(function).written, 0)
        return {
            each: self._reach(function, lost[each.name]) if is_automatic(each) else 0
            for each in found
        }

    def _reach(self, function: Node, use: Position) -> int:
        """The first offset of the code that may run after a use of a local variable."""
        first = self.tree.code(use.file).rfind(";", 0, use.offset)
        for node in function.walk():
            if node.kind in (Kind.LABEL, Kind.LAMBDA):
                return 0
            if node.kind in _LOOPS and node.extent[1].offset >= first:
                first = min(first, node.extent[0].offset)
        return first

    def _is_fixed(self, variable: Node) -> bool:
        """Whether no code can write a global variable."""
        if variable not in self._fixed:
            uses, functions = Uses(), self.mentions.of([variable.name])
            code = (*functions, *self._initialized)
            written = {each.canonical for part in code for each in uses.of(part).written}
            lost = variable.name in dict(self._lost_everywhere(functions))
            exported = self._is_exported(variable)
            self._fixed[variable] = not (exported or lost or variable.canonical in written)
        return self._fixed[variable]

    def _is_exported(self, declaration: Node) -> bool:
        """Whether another file may use it. A program's own file shares what its headers declare."""
        is_program = any(function.name == "main" for function in self.outline.functions)
        own = (declaration.definition or declaration).position.file
        return declaration.is_external and not (
            is_program and declaration.canonical.position.file == own
        )

    def _leading(self) -> list[Node]:
        found = [function for function in self.sites if function.kind in FUNCTIONS]
        for function in found:
            callers = self.callers[function].values()
            found.extend(c for c in callers if c not in found and c.kind in FUNCTIONS)
        return found

    def _is_root(self, function: Node, lost: Container[str]) -> bool:
        """Whether the function may be called in a way that following the others does not show."""
        callers = self.callers[function].values()
        if not callers or function.name in lost or any(function is f for f, _, _ in self.pointers):
            return True
        exported = function.template is None and self._is_exported(function)
        return exported or any(caller.kind not in FUNCTIONS for caller in callers)

    def _lost_everywhere(self, functions: list[Node]) -> Iterator[tuple[str, Position]]:
        """The words that may stand for a call or a launch that clang dropped."""
        yield from self._dropped.items()
        for function in functions:
            yield from self.lost_words(function).items()
        whole = {function.position for function in self.outline.functions}
        broken = {function.position for function in self.outline.bodiless}
        for pattern in self.outline.patterns if self.tree.errors else ():
            lost = pattern.position in broken or pattern.position not in whole
            if pattern.body and lost and self.faults.holds_error(pattern):
                yield from self._words(pattern.body, set()).items()

    def _follow(
        self, roots: list[Node], leading: list[Node], idle: bool = False
    ) -> tuple[list[Launch], set[Node]]:
        """The launches from `roots` on, and the sites that were accounted for."""
        execution = Execution(
            set(leading), self._untrusted, self._is_fixed, self.faults.holds_error
        )
        try:
            for root in roots:
                execution.start(root, idle)
                if root is roots[-1]:  # a call that was not followed may pass anything
                    followed = execution.visited
                    roots += [
                        function
                        for function in reversed(leading)
                        if function not in roots
                        and (
                            function in execution.passed_over
                            or not followed.issuperset(self.callers[function])
                        )
                    ][:1]
        except Exception:  # host code that is beyond us leaves its launches open
            return execution.launches, set()
        return execution.launches, execution.visited

    def _written(self, lost: Container[str]) -> list[Launch]:
        """The launches as they are written: some name a variable in place of a kernel."""
        leading = self._leading()
        found, visited = self._follow([f for f in leading if self._is_root(f, lost)], leading)
        reached = {launch.kernel for launch in found}
        for function, sites in self.sites.items():
            named = {site: name.referenced for site in sites if (name := launched(site))}
            # A kernel that this program never comes to launch is checked as the function would.
            idle = {kernel for site, kernel in named.items() if site in visited} - reached
            if idle:
                alone, _ = self._follow([function], [], idle=True)
                found += [each for each in alone if each.kernel in idle]
            missed = [(site, kernel) for site, kernel in named.items() if site not in visited]
            found += [Launch(kernel, site.position.span) for site, kernel in missed if kernel]
        return found

    def launches(self) -> Iterator[Launch]:
        lost = dict(self._lost_everywhere(self.code))
        written = self._written(lost)
        yield from (launch for launch in written if launch.kernel.kind == Kind.FUNCTION)
        for launch in written:
            if launch.kernel.kind == Kind.OVERLOADS:  # a template, with arguments that have errors
                kernels = [each for each in self.outline.kernels if each.name == launch.kernel.name]
                yield from (replace(launch, kernel=kernel) for kernel in kernels)
        for function, use, holder in self.pointers:
            through = [
                each for each in written if each.kernel is holder and holder.name not in lost
            ]
            if is_kernel(function):
                yield from [replace(each, kernel=function) for each in through] or [
                    Launch(function, use.position.span)
                ]
        for kernel in self.outline.kernels:
            if kernel.name in lost:
                yield Launch(kernel, lost[kernel.name].span)


def _names_in(value: Node) -> list[Node]:
    """The names whose value or address `value` may be."""
    node = value.bare
    if node.cast is not None or (node.kind == Kind.UNARY and node.operator == "&"):
        return _names_in(node.operand)
    if node.kind == Kind.CONDITIONAL:
        return [name for side in node.operands[1:] for name in _names_in(side)]
    return [node]


def _is_plain_lambda(function: Node) -> bool:
    """Whether the function is the body of a lambda that is followed where it is written."""
    owner = function.parent
    inside = owner is not None and owner.name.startswith("(lambda")
    return inside and (
        function.template is None or function.template.kind != Kind.FUNCTION_TEMPLATE
    )
