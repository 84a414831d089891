"""What the source calls the arrays and values to which the front end gave names of its own."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from mapsmt.core.interface import Interface
from mapsmt.core.signature import HOST, Signature, Space
from mapsmt.core.source_types import BYTE, Part, SourceType, array_of

_POINTER = 8
_QUOTED = re.compile(r"`([^`]+)`")
_OF_THE_HOST = re.compile(rf"(?<![\w.]){re.escape(HOST)}[\w.]*\w")
_BEHIND = re.compile(r"(.*)\+(-?\d+)")
_LAST_INDEX = re.compile(r"\[-?\d+\](?!.*\[)")


class Named(NamedTuple):
    """An array. `type` is that of all of it, so its parts have paths like `[2].x`."""

    text: str
    type: SourceType | None


class SourceNames:
    def __init__(self, signature: Signature) -> None:
        interface = signature.interface or Interface(())
        self._arrays = {array.name: array for array in signature.arrays}
        self._types = dict(interface.types)
        self.parameters: dict[str, tuple[str, SourceType]] = {
            scalar.parameter: (argument.name + part.path, part.type)
            for argument in interface.arguments
            for scalar in argument.scalars
            if scalar.parameter
            and argument.source
            and (part := argument.source.part(scalar.offset))
        }
        self.host: dict[str, str] = {}
        """Two values that one variable takes are `n` and `n'`."""
        seen = Counter[str]()
        for variable in (each for each in signature.parameters if each.label):
            self.host[variable.name] = variable.label + "'" * seen[variable.label]
            seen[variable.label] += 1

    def array(self, name: str) -> Named:
        if name.startswith("*"):
            return self._pointee(name[1:])
        array, of = self._arrays.get(name), self._types.get(name)
        if array is None or of is None:
            return Named((array and array.label) or name, None)
        is_whole = of.kind in ("array", "record", "pointer") and not array.nullable
        # OpenCL's `__local` parameters are pointers that cannot be null.
        is_whole &= array.space is not Space.SHARED or bool(array.size) or of.kind == "array"
        return Named(array.label or name, of if is_whole else array_of(of))

    def _pointee(self, place: str) -> Named:
        """`place` is `HOLDER` or `HOLDER+OFFSET`, with `+any` for all the entries of a table."""
        plain = place.removesuffix("+any")
        split = _BEHIND.fullmatch(plain)
        options = [(split[1], int(split[2]))] if split else []
        options += [(plain, 0)] if plain.startswith("*") or not split else []
        for holder, offset in options:
            text, of = self.array(holder)
            part = of.part(offset) if of else None
            if part and part.type.kind == "pointer":
                path = part.path if plain == place else _LAST_INDEX.sub("[...]", part.path)
                target = part.type.target
                return Named(text + path, array_of(target) if target and target.size else None)
        holder, offset = options[0]
        index = offset // _POINTER if plain == place else "..."
        return Named(f"((char **){self.array(holder).text})[{index}]", None)

    def scalar(self, name: str, offset: int) -> tuple[str, Part]:
        """The one that holds a byte of an array, or else that byte, with its name."""
        text, of = self.array(name)
        if of and of.kind != "array" and not 0 <= offset < of.size:
            of = array_of(of)
        if part := of and of.part(offset):
            return text + part.path, part
        whole = f"((char *){'&' * (of.kind != 'array')}{text})" if of else text
        return f"{whole}[{offset}]", Part("", offset, BYTE)

    def within(self, text: str) -> str:
        """A sentence with these names in it."""

        def quoted(found: re.Match[str]) -> str:
            name = found[1]
            if name in self.parameters:
                return f"`{self.parameters[name][0]}`"
            holder = name.lstrip("*").partition("+")[0]
            return f"`{self.array(name).text}`" if holder in self._arrays else found[0]

        def hosts(found: re.Match[str]) -> str:
            return HOST + self.host[found[0]] if found[0] in self.host else found[0]

        return _OF_THE_HOST.sub(hosts, _QUOTED.sub(quoted, text))
