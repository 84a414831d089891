"""Short views of a lowered kernel."""

from mapsmt.core import kernel as k


def fixed(kernel, name):
    """The one value that a parameter can have, if it has only one."""
    (parameter,) = [each for each in kernel.signature.parameters if each.name == name]
    return parameter.low if parameter.low == parameter.high else None


def sizes(kernel, size):
    return tuple(fixed(kernel, f"{size}.{axis}") for axis in "xyz")


def of_type(kernel, kind):
    return [statement for statement in k.statements(kernel.body) if isinstance(statement, kind)]


def refusals(kernel):
    return [(each.span.line, each.reason) for each in of_type(kernel, k.Unmodelled)]


def assumed(kernel):
    return [each.text.removesuffix(", as at the launch") for each in kernel.signature.assumptions]
