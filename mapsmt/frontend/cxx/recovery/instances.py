"""Instantiations of kernel templates that the file itself does not ask for."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from itertools import product

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import TEMPLATE_PARAMETERS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import Outline, qualified

_TYPES = ("int", "float")
_MAX_GUESSES = 8
_PREFIX = "__mapsmt_instance_"
_LITERAL = r"\s*(?:\d+|[A-Z][A-Z_0-9]+|true|false|float|double|half|int|unsigned|long)\s*"
_SHAPE = re.compile(r"\s*((?:::)?\w+(?:::\w+)*)\s*(<[^;{}#\n]*>)\s*")


@dataclass(frozen=True, slots=True)
class Request:
    name: str
    """Qualified, and with the template arguments."""
    guessed: bool


def unused_templates(outline: Outline) -> list[Node]:
    instantiated = {
        kernel.template.canonical
        for kernel in outline.kernels
        if _is_instance(kernel) and kernel.template
    }
    return [each for each in outline.kernel_templates if each.canonical not in instantiated]


def _is_instance(kernel: Node) -> bool:
    """As opposed to an explicit specialisation, which leaves the template itself unchecked."""
    pattern = kernel.template and (kernel.template.definition or kernel.template)
    if pattern is None or pattern.body is None or kernel.body is None:
        return False
    return pattern.body.extent == kernel.body.extent


class Requests:
    """What to instantiate: what the user `asked` for, and a guess at each template that is left."""

    def __init__(self, outline: Outline, asked: tuple[str, ...]) -> None:
        self._asked, served = _asked(outline, asked)
        self._guesses = [
            [
                [Request(f"{name}<{each}>", guessed=True) for each in guess]
                for guess in _guesses(outline, template)
            ]
            for template in unused_templates(outline)
            if template not in served
            for name in [qualified(template, template.name)]
        ]

    @property
    def current(self) -> list[Request]:
        guessed = (
            request for guesses in self._guesses for first in guesses[:1] for request in first
        )
        return list(dict.fromkeys([*self._asked, *guessed]))

    def revise(self, faults: Faults, last_line: int) -> None:
        """Go on to the next guess where one has an error, so that it spoils nothing else."""
        tried, path = self.current, faults.tree.path
        errors = [
            e for e in faults.errors if e.requested.file == path and e.requested.line > last_line
        ]
        causes = {
            tried[min(e.requested.line - last_line - 2, len(tried) - 1)]: e.said
            for e in reversed(errors)
        }
        given = granted(faults.outline, tried)
        for request in self._asked:
            if request not in given:
                cause = causes.get(request, "its arguments do not fit")
                raise InputError(
                    f"`{request.name}` cannot be instantiated: {cause}",
                    Span(path),
                    "mend --instantiate",
                )
        for guesses in self._guesses:
            if guesses:
                guesses[0] = [each for each in guesses[0] if each in given and each not in causes]
                del guesses[: not guesses[0]]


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
                found.append(Request(name + shape[2], guessed=False))
                served.add(template)
    return found, served


def _guesses(outline: Outline, template: Node) -> list[list[str]]:
    """Sets of arguments, best first. A launch that clang gave up on may still spell them out."""
    spelt = re.compile(rf"\b{template.name}\s*<((?:{_LITERAL})(?:,(?:{_LITERAL}))*)>\s*<<<")
    codes = [outline.tree.code(file) for file in outline.files] if outline.tree.errors else []
    written = [" ".join(each.split()) for code in codes for each in spelt.findall(code)]
    parameters = [child for child in template.children if child.kind in TEMPLATE_PARAMETERS]
    while parameters and "=" in parameters[-1].printed:
        parameters.pop()
    made_up = []
    for of in _TYPES:
        choices = [_choices(parameter, of) for parameter in parameters]
        if math.prod(map(len, choices)) <= _MAX_GUESSES:
            made_up.append(tuple(", ".join(each) for each in product(*choices)))
    return [list(guess) for guess in dict.fromkeys([tuple(written), *made_up]) if guess]


def _choices(parameter: Node, of: str) -> tuple[str, ...]:
    if parameter.kind == Kind.TYPE_PARAMETER:
        return (of,)
    is_switch = parameter.kind == Kind.VALUE_PARAMETER and parameter.type.category == "bool"
    return ("false", "true") if is_switch else ()


def source_of(wanted: list[Request]) -> str:
    """Code that makes clang instantiate each, on a line of its own."""
    return "\n\n" + "".join(
        f"auto *{_PREFIX}{n} = &{request.name};\n" for n, request in enumerate(wanted)
    )


def is_request(declaration: Node) -> bool:
    return declaration.name.startswith(_PREFIX)


def granted(outline: Outline, wanted: list[Request]) -> dict[Request, Node]:
    """The kernel that each request came to, unless it has an error."""
    found = {}
    for variable in filter(is_request, outline.declarations):
        initializer = variable.initializer
        if initializer is not None and not initializer.is_broken:
            kernel = initializer.bare.operand.bare.referenced
            if kernel is not None:
                found[wanted[int(variable.name.removeprefix(_PREFIX))]] = kernel.canonical
    return found
