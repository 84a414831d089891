"""Finds every launch in a file. A use of a kernel that is not understood is a launch of any size."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from mapsmt.frontend.cuda.faults import WORD
from mapsmt.frontend.cuda.host.execution import Execution, launched
from mapsmt.frontend.cuda.host.state import Launch
from mapsmt.frontend.cuda.instances import is_request
from mapsmt.frontend.cuda.outline import Outline, is_kernel, runs_on_device
from mapsmt.frontend.cuda.syntax.kinds import CALLS, FUNCTIONS, Kind
from mapsmt.frontend.cuda.syntax.nodes import Node

_QUERIES = ("cudaFuncSet", "cudaFuncGet", "cudaOccupancy")
"""Functions of the runtime that take a kernel and do not run it."""
_NAMING = (Kind.NAME, Kind.MEMBER, Kind.VARIABLE, Kind.PARAMETER, Kind.CAPTURE)


def find_launches(outline: Outline) -> dict[Node, list[Launch]]:
    """The launches of each kernel, by its canonical declaration."""
    found: dict[Node, list[Launch]] = defaultdict(list)
    kernels = {kernel.name for kernel in outline.kernels}
    texts = [outline.tree.text(file) for file in outline.files]
    if kernels and any(
        ("<<" in text and "<<<" in text.replace(" ", "")) or "cudaLaunch" in text for text in texts
    ):
        for launch in _Survey(outline).launches():
            found[launch.kernel.canonical].append(launch)
    return found


class _Survey:
    def __init__(self, outline: Outline) -> None:
        self.outline, self.tree = outline, outline.tree
        self.sites: dict[Node, list[Node]] = defaultdict(list)
        self.callers: dict[Node, set[Node]] = defaultdict(set)
        self.otherwise_named: dict[Node, Node] = {}
        """The functions that are named otherwise than in a call or a launch, and where."""
        self._lost: dict[Node, dict[str, int]] = {}
        self.code = [
            function
            for function in outline.functions
            if not _is_plain_lambda(function)
            and (not runs_on_device(function) or "<<<" in function.source)
        ]
        variables = [
            each
            for each in outline.declarations
            if each.kind == Kind.VARIABLE and not is_request(each)
        ]
        for code in (*self.code, *variables):
            self._scan(code)

    def _scan(self, code: Node) -> None:
        accounted: set[Node] = set()
        for node in code.walk():
            if (kernel := launched(node)) is not None:
                accounted.add(kernel)
                self.sites[code].append(node)
            elif node.kind in CALLS and not node.is_broken and node.target is not None:
                accounted.add(node.callee)
                self.callers[node.target.definition or node.target].add(code)
                if node.target.name.startswith(_QUERIES):
                    accounted.update(node.walk())
            elif node.kind in (Kind.NAME, Kind.MEMBER) and node not in accounted:
                named = node.referenced
                if named is not None and named.kind in FUNCTIONS:
                    self.otherwise_named.setdefault(named.definition or named, node)

    def lost_words(self, function: Node) -> dict[str, int]:
        """The words of a function that no node stands for, since clang may have dropped code."""
        if not self.tree.errors:
            return {}
        if function not in self._lost:
            start, end = (function.body or function).extent
            seen = {node.position.offset for node in function.walk() if node.kind in _NAMING}
            words = WORD.finditer(self.tree.code(start.file), start.offset, end.offset)
            self._lost[function] = {
                word[0]: word.start() for word in words if word.start() not in seen
            }
        return self._lost[function]

    def _untrusted(self, function: Node) -> set[Node]:
        lost = self.lost_words(function)
        named = (
            (node.referenced for node in function.walk() if node.kind == Kind.NAME) if lost else ()
        )
        return {each for each in named if each and each.name in lost and not each.type.is_const}

    def _leading(self) -> list[Node]:
        found = [function for function in self.sites if function.kind in FUNCTIONS]
        for function in found:
            callers = sorted(self.callers[function], key=lambda caller: caller.position)
            found.extend(c for c in callers if c not in found and c.kind in FUNCTIONS)
        return found

    def _is_root(self, function: Node, lost: set[str]) -> bool:
        """Whether the function may be called in a way that following the others does not show."""
        callers = self.callers[function]
        if not callers or function in self.otherwise_named or function.name in lost:
            return True
        whole_program = any(each.name == "main" for each in self.code)
        exported = function.is_external and function.template is None and not whole_program
        return exported or any(caller.kind not in FUNCTIONS for caller in callers)

    def launches(self) -> Iterator[Launch]:
        lost = {word: (f, at) for f in self.code for word, at in self.lost_words(f).items()}
        leading = self._leading()
        execution = Execution(set(leading), self._untrusted)
        roots = [function for function in leading if self._is_root(function, set(lost))]
        failed = False
        for root in roots:
            try:
                execution.start(root)
            except Exception:  # host code that is beyond us only leaves the launches open
                failed = True
            if root is roots[-1]:
                rest = (
                    f for f in leading if f in execution.passed_over or f not in execution.entered
                )
                roots.extend([function for function in rest if function not in roots][:1])
        yield from execution.launches
        for site in (site for sites in self.sites.values() for site in sites):
            named = launched(site)
            if named and named.referenced and (failed or site not in execution.visited):
                yield Launch(named.referenced, site.position.span)
        for function, use in self.otherwise_named.items():
            if is_kernel(function):
                yield Launch(function, use.position.span)
        for kernel in self.outline.kernels:
            if kernel.name in lost:
                function, offset = lost[kernel.name]
                yield Launch(kernel, self.tree.locate(function.extent[0].file, offset).span)


def _is_plain_lambda(function: Node) -> bool:
    """Whether the function is the body of a lambda that is followed where it is written."""
    owner = function.parent
    inside = owner is not None and owner.name.startswith("(lambda")
    return inside and (
        function.template is None or function.template.kind != Kind.FUNCTION_TEMPLATE
    )
