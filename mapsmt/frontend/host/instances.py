"""Instantiations of kernel templates that the file itself does not ask for."""

from __future__ import annotations

import re
from dataclasses import dataclass

from mapsmt.core.errors import InputError
from mapsmt.frontend.syntax.kinds import TEMPLATE_PARAMETERS, Kind
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.outline import Outline, qualified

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


def requests(outline: Outline, asked: tuple[str, ...]) -> list[Request]:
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
    for template in unused_templates(outline):
        name = qualified(template, template.name)
        if template not in served:
            found += [
                Request(f"{name}<{each}>", guessed=True) for each in _guesses(outline, template)
            ]
    return list(dict.fromkeys(found))


def _guesses(outline: Outline, template: Node) -> list[str]:
    """A launch that clang gave up on may still spell its template arguments out."""
    spelt = re.compile(rf"\b{template.name}\s*<((?:{_LITERAL})(?:,(?:{_LITERAL}))*)>\s*<<<")
    codes = [outline.tree.code(file) for file in outline.files] if outline.tree.errors else []
    default = _default(template)
    written = [" ".join(each.split()) for code in codes for each in spelt.findall(code)]
    return written or ([] if default is None else [default])


def _default(template: Node) -> str | None:
    """`int` for each type, up to the parameters that have defaults."""
    parameters = [child for child in template.children if child.kind in TEMPLATE_PARAMETERS]
    while parameters and "=" in parameters[-1].printed:
        parameters.pop()
    if any(parameter.kind != Kind.TYPE_PARAMETER for parameter in parameters):
        return None
    return ", ".join("int" for _ in parameters)


def source_of(wanted: list[Request]) -> str:
    """Code that makes clang instantiate each, on a line of its own."""
    return "".join(f"auto *{_PREFIX}{n} = &{request.name};\n" for n, request in enumerate(wanted))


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
