"""Finds every launch in a file. A use of a kernel that is not understood is an open launch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from mapsmt.core.expressions import Num
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.host.execution import Execution
from mapsmt.frontend.cxx.host.flows import Flows
from mapsmt.frontend.cxx.host.instances import is_request
from mapsmt.frontend.cxx.host.losses import Losses
from mapsmt.frontend.cxx.host.mentions import LAUNCH, PASTE, Mentions
from mapsmt.frontend.cxx.host.pointers import Pointers
from mapsmt.frontend.cxx.host.spellings import launched
from mapsmt.frontend.cxx.host.state import Launch
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import CALLS, FUNCTIONS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import (
    LAUNCHING,
    is_kernel,
    kernel_name,
    runs_on_device,
    runs_on_host,
)
from mapsmt.frontend.cxx.syntax.tree import Error
from mapsmt.frontend.cxx.syntax.uses import Uses

_Key = tuple[str, str]
"""The name of a kernel as written and, if that is known, which instance or overload it is."""


class Launches:
    """The launches of one parse, for the kernels of this or another parse of the file."""

    def __init__(self, faults: Faults | None) -> None:
        self._found: dict[_Key, list[Launch]] = defaultdict(list)
        if faults and any(
            LAUNCHING.search(faults.tree.text(file)) for file in faults.outline.files
        ):
            keys: dict[Node, _Key] = {}
            for kernel, launch in _Survey(faults).launches():
                key = (
                    (kernel, "")
                    if isinstance(kernel, str)
                    else keys.get(kernel) or keys.setdefault(kernel, _key(kernel))
                )
                self._found[key].append(launch)

    @property
    def harms(self) -> dict[Span, Error]:
        return {each.span: each.harm for own in self._found.values() for each in own if each.harm}

    def of(self, kernels: Iterable[Node]) -> dict[Node, list[Launch]]:
        """A launch that fits none of the `kernels` in full counts for each one of its name."""
        keys = {kernel: _key(kernel) for kernel in kernels}
        known, loose = set(keys.values()), defaultdict[str, list[Launch]](list)
        for key, launches in self._found.items():
            if key not in known:
                loose[key[0]] += [replace(each, arguments=()) for each in launches]
        return {kernel: [*self._found.get(key, ()), *loose[key[0]]] for kernel, key in keys.items()}


def _key(kernel: Node) -> _Key:
    return kernel.name, f"{kernel_name(kernel)} {kernel.type}"


class _Survey:
    def __init__(self, faults: Faults) -> None:
        outline = faults.outline
        self.faults, self.outline = faults, outline
        self.sites: dict[Node, list[Node]] = defaultdict(list)
        self.callers: dict[Node, dict[Node, Node]] = defaultdict(dict)
        """The calls of each function, each with the code that holds it."""
        self.addressed: dict[Node, list[tuple[Node, Node]]] = defaultdict(list)
        """The functions whose address is taken, each with the uses and the code that holds them."""
        self.mentions = Mentions(outline)
        self.losses = Losses(faults, self.mentions.kernels)
        self.code = [
            function
            for function in self.mentions.naming(
                self.mentions.with_callers({*self.mentions.leading_names, PASTE})
            )
            if not _is_of_a_lambda(function)
            and (not runs_on_device(function) or self._may_launch(function))
        ]
        self._fixed: dict[Node, bool] = {}
        self._initialized = [
            each
            for each in outline.declarations
            if (each.kind == Kind.VARIABLE and not is_request(each))
            or (each.kind == Kind.FIELD and each.has_default)
        ]
        for code in (*self.code, *self._initialized):
            self._scan(code)
        self.leading = self._leading()
        self._flows = Flows([*self.code, *self._users()], self._feeding)

    def _feeding(self, name: str) -> list[Node]:
        """The functions that spell a name, and that run where some launch is made."""
        functions = self.mentions.naming([name])
        if all(runs_on_host(each) for each in self.leading):
            return [each for each in functions if runs_on_host(each)]
        return functions

    def _users(self) -> list[Node]:
        """The functions that may reach a launch through an operator, whose name no call spells."""
        operators = (each for each in self.code if each.name.startswith(("operator", "~")))
        classes = {each.parent.name for each in operators if each.parent is not None}
        return self.mentions.naming(self.mentions.with_callers(classes)) if classes else []

    def _may_launch(self, function: Node) -> bool:
        return LAUNCH in self.mentions.words(function)

    def _scan(self, code: Node) -> None:
        accounted: set[Node] = set()
        for node in code.walk():
            if (kernel := launched(node)) is not None:
                accounted.add(kernel)
                self.sites[code].append(node)
            elif node.kind in CALLS and not node.is_broken and node.target is not None:
                accounted.add(node.callee)
                self.callers[node.target.definition or node.target][node] = code
            elif (
                node.kind in (Kind.NAME, Kind.MEMBER)
                and node not in accounted
                and (named := node.referenced)
            ):
                if named.kind == Kind.OVERLOADS:  # which instantiation is meant, clang cannot tell
                    for function in self.outline.functions:
                        if function.name == named.name:
                            self.addressed[function].append((node, code))
                elif named.kind in FUNCTIONS:
                    self.addressed[named.definition or named].append((node, code))

    def _is_fixed(self, variable: Node) -> bool:
        """Whether no code can write a global variable."""
        if variable not in self._fixed:
            uses, functions = Uses(), self.mentions.naming([variable.name])
            code = (*functions, *self._initialized)
            written = {each.canonical for part in code for each in uses.of(part).written}
            lost = variable.name in dict(self.losses.everywhere(functions))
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

    def _leading(self) -> dict[Node, None]:
        found = [function for function in self.sites if function.kind in FUNCTIONS]
        known = set(found)
        for function in found:
            callers = dict.fromkeys(self.callers[function].values())
            found += [each for each in callers if each not in known and each.kind in FUNCTIONS]
            known.update(callers)
        return dict.fromkeys(found)

    def _is_root(self, function: Node, lost: Container[str]) -> bool:
        """Whether the function may be called in a way that following the others does not show."""
        callers = self.callers[function].values()
        if not callers or function.name in lost or function in self.addressed:
            return True
        exported = function.template is None and self._is_exported(function)
        return exported or any(caller.kind not in FUNCTIONS for caller in callers)

    def _follow(
        self, roots: list[Node], leading: dict[Node, None], idle: bool = False
    ) -> tuple[list[tuple[Node, Launch]], set[Node]]:
        """The launches from `roots` on, and the sites that were accounted for."""
        execution = Execution(
            leading, self.losses.untrusted, self._is_fixed, self.faults.holds_error, self._flows
        )
        for root in roots:
            try:
                execution.start(root, idle)
            except Exception:  # host code that is beyond us leaves its launches open
                execution.failed.update(root.walk())
            if root is roots[-1]:  # a call that was not followed may pass anything
                followed, started = execution.visited - execution.failed, set(roots)
                roots += [
                    function
                    for function in reversed(leading)
                    if function not in started
                    and (
                        function in execution.passed_over
                        or not followed.issuperset(self.callers[function])
                    )
                ][:1]
        followed, found = execution.visited - execution.failed, execution.launches
        for root, launches in execution.inherited.items():
            unseen = (
                root in execution.passed_over or root in self.addressed or not self.callers[root]
            )
            if unseen or not followed.issuperset(self.callers[root]):
                found += launches
        return [(kernel, self._blamed(launch, code)) for kernel, code, launch in found], followed

    def _blamed(self, launch: Launch, function: Node) -> Launch:
        sizes = (*launch.grid.values(), *launch.block.values())
        if self.faults.is_clean or (
            len(sizes) == 6 and all(isinstance(each, Num) for each in sizes)
        ):
            return launch
        return replace(launch, harm=self.faults.error_before(function, launch.span.line))

    def _written(self, lost: Container[str]) -> list[tuple[Node, Launch]]:
        """The launches as they are written: some name a variable in place of a kernel."""
        roots = [function for function in self.leading if self._is_root(function, lost)]
        found, visited = self._follow(roots, self.leading)
        reached = {kernel.canonical for kernel, _ in found}
        for function, sites in self.sites.items():
            named = {
                site: name.referenced
                for site in sites
                if (name := launched(site)) and name.referenced
            }
            # A kernel that this program never comes to launch is checked as the function would.
            idle = {
                k.canonical for site, k in named.items() if site in visited and is_kernel(k)
            } - reached
            if idle:
                alone, _ = self._follow([function], {}, idle=True)
                found += [each for each in alone if each[0].canonical in idle]
            found += [
                (k, Launch(site.position.span)) for site, k in named.items() if site not in visited
            ]
        return found

    def launches(self) -> Iterator[tuple[Node | str, Launch]]:
        """Each with its kernel, or with the bare name where an error hides which one it is."""
        lost = dict(self.losses.everywhere(self.code))
        through: dict[Node, list[Launch]] = defaultdict(list)
        for named, launch in self._written(lost):
            if named.kind == Kind.OVERLOADS:
                yield named.name, launch
            elif named.kind in FUNCTIONS:
                yield named.definition or named, launch
            else:
                through[named].append(launch)
        pointers = Pointers(self.losses.lost_words, self.leading)
        for function, uses in self.addressed.items():
            for use, code in uses if is_kernel(function) else ():
                holders = pointers.holders(use, code)
                if holders is None:
                    yield function, Launch(use.position.span)
                else:
                    yield from ((function, each) for holder in holders for each in through[holder])
        for name in sorted(self.mentions.kernels & lost.keys()):
            yield name, Launch(lost[name].span, harm=self.faults.nearest(lost[name]))


def _is_of_a_lambda(function: Node) -> bool:
    """A lambda is followed with the function that it is written in."""
    return function.parent is not None and function.parent.name.startswith("(lambda")
