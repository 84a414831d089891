"""Instantiations of kernel templates that the file itself does not make.

The best is one of a template that launches the kernel, since that brings the launch with it.
However many templates there are, it takes three parses at most to find what compiles.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.recovery.arguments import Arguments, Choice
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import Outline, qualified, runs_on_device

_PREFIX = "__mapsmt_instance_"
_SHAPE = re.compile(r"\s*((?:::)?\w+(?:::\w+)*)\s*(<[^;{}#\n]*>)\s*")
_MOST_LAUNCHERS, _FOR_A_LAUNCHER = 3, 2


@dataclass(frozen=True, slots=True)
class Request:
    name: str
    """Qualified, and with the template arguments."""
    kernel: Span | None = None
    """The template that it is a guess for. `None` if the user has asked for it."""
    invented: tuple[str, ...] = ()
    namespace: str = ""
    """In which its arguments are looked up."""
    is_class: bool = False


def unused_templates(outline: Outline, counts: Callable[[Node], bool] = bool) -> list[Node]:
    used = {template_of(kernel) for kernel in outline.kernels if counts(kernel)}
    return [each for each in outline.kernel_templates if each.position.span not in used]


def template_of(kernel: Node) -> Span | None:
    """`None` for an explicit specialisation too, which leaves the template itself unchecked."""
    pattern = kernel.template and (kernel.template.definition or kernel.template)
    if pattern is None or pattern.body is None or kernel.body is None:
        return None
    return pattern.position.span if pattern.body.extent == kernel.body.extent else None


class Search:
    """For what the user has `asked` for, and a guess at each of the `templates` that is left.

    `parse` closes the parse that it is handed, and gives one with the requests.
    """

    def __init__(
        self, faults: Faults, asked: tuple[str, ...], templates: Sequence[Node],
        parse: Callable[[Faults, Sequence[Request]], Faults], last_line: int,
    ) -> None:  # fmt: skip
        self.faults, self._parse, self._last_line = faults, parse, last_line
        self.requests: list[Request] = []
        self.causes: dict[Span, str] = {}
        """Why a guess at a template has failed."""
        self._asked, served = _asked(faults.outline, asked)
        arguments, templates = Arguments(faults), [t for t in templates if t not in served]
        self._launchers = [each for t in templates for each in _launchers(arguments, t)]
        self._guesses = {t.position.span: _guesses(arguments, t) for t in templates}

    def run(self) -> None:
        launchers: list[Request] = []
        if self._launchers:
            self._try(self._launchers)
            faults = self.faults
            served = {template_of(k) for k in faults.outline.kernels if not faults.within(k)}
            launchers = [each for each in self._launchers if each.kernel in served]
        left = [self._guesses[t] for t in self._guesses if all(r.kernel != t for r in launchers)]
        self._try([*launchers, *(each for own in left for group in own for each in group)])
        sound = self._sound()
        for kernel in reversed([*self.faults.outline.kernels, *self.faults.outline.bodiless]):
            if kernel.template and (fault := self.faults.within(kernel)):
                self.causes[(kernel.template.definition or kernel.template).position.span] = (
                    fault.reason
                )
        groups = ([[each for each in group if each in sound] for group in own] for own in left)
        self._try([*launchers, *(each for own in groups for each in next(filter(None, own), ()))])

    def _try(self, guesses: Iterable[Request]) -> None:
        requests = list(dict.fromkeys([*self._asked, *guesses]))
        if requests != self.requests:
            self.requests, self.faults = requests, self._parse(self.faults, requests)

    def _sound(self) -> set[Request]:
        """The requests for kernels that have no error."""
        tried, path, last = self.requests, self.faults.tree.path, self._last_line
        causes = {
            tried[min(e.requested.line - last - 2, len(tried) - 1)]: e.said
            for e in reversed(self.faults.errors if tried else ())
            if e.requested.file == path and e.requested.line > last
        }
        given = _granted(self.faults.outline, tried)
        for request in (each for each in self._asked if each not in given):
            cause = causes.get(request, "its arguments do not fit")
            message = f"`{request.name}` cannot be instantiated: {cause}"
            raise InputError(message, Span(path), "mend --instantiate")
        return given - causes.keys()


def _asked(outline: Outline, asked: tuple[str, ...]) -> tuple[list[Request], set[Node]]:
    """One that names no template of this file is left for another file."""
    found, served = [], set()
    for text in asked:
        shape = _SHAPE.fullmatch(text)
        if shape is None:
            raise InputError(
                f"--instantiate {text} is no template with arguments",
                hint="write it like 'k<float, 32>'",
            )
        for template in outline.kernel_templates:
            name = qualified(template, template.name)
            if f"::{name}".endswith(f"::{shape[1].lstrip(':')}"):
                found.append(Request(name + shape[2]))
                served.add(template)
    return found, served


def _launchers(arguments: Arguments, kernel: Node) -> list[Request]:
    hosts = [each for each in arguments.users(kernel) if not runs_on_device(each)]
    return [
        _request(host, choice, kernel)
        for host in hosts[:_MOST_LAUNCHERS]
        for choice in (arguments.in_the_text(host) or arguments.usual(host))[:_FOR_A_LAUNCHER]
    ]


def _guesses(arguments: Arguments, kernel: Node) -> list[list[Request]]:
    """Sets of instances, best first."""
    groups = (
        arguments.in_the_text(kernel),
        *(arguments.usual(kernel, of) for of in ("int", "float")),
    )
    return [[_request(kernel, choice, kernel) for choice in group] for group in groups]


def _request(template: Node, choice: Choice, kernel: Node) -> Request:
    scope = template
    while scope.parent is not None and scope.parent.kind not in (Kind.NAMESPACE, Kind.LINKAGE):
        scope = scope.parent
    return Request(
        f"{qualified(template, template.name)}<{', '.join(choice.arguments)}>",
        kernel.position.span,
        choice.invented,
        qualified(scope, "").removesuffix("::"),
        template.kind == Kind.CLASS_TEMPLATE,
    )


def source_of(wanted: Collection[Request]) -> str:
    """Code that makes clang instantiate each, on a line of its own."""
    lines, classes = [], set()
    for number, each in enumerate(wanted):
        name = f"::{each.name}" if each.kernel else each.name
        line = f"template class {name};" if each.is_class else f"auto *{_PREFIX}{number} = &{name};"
        line = f"namespace {each.namespace} {{ {line} }}" if each.namespace else line
        lines.append(f"{line * (line not in classes)}\n")
        classes.add(line)
    return "\n\n" + "".join(lines) if lines else ""


def is_request(declaration: Node) -> bool:
    return declaration.name.startswith(_PREFIX)


def _granted(outline: Outline, wanted: Sequence[Request]) -> set[Request]:
    return {
        wanted[int(variable.name.removeprefix(_PREFIX))]
        for variable in filter(is_request, outline.declarations)
        if variable.initializer is not None and not variable.initializer.is_broken
    }
