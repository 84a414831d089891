"""From clang's types to those by which a report shows values."""

from __future__ import annotations

from mapsmt.core.source_types import Kind, SourceType
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

_FLOATS: dict[int, Kind] = {2: "f16", 4: "f32", 8: "f64"}
_WRAPPED: dict[str, Kind] = {
    "__half": "f16", "Half": "f16", "__nv_bfloat16": "bf16", "BFloat16": "bf16",
    "hip_bfloat16": "bf16",
}  # fmt: skip
"""The classes of libraries that hold the bits of a float."""
_POINTERS = 2
"""How many pointers in a row are followed. A list would have no end."""


class SourceTypes:
    def __init__(self) -> None:
        self._known: dict[tuple[Type, int], SourceType | None] = {}

    def of(self, type: Type, pointers: int = _POINTERS) -> SourceType | None:
        """None for a type with no layout."""
        if (type, pointers) not in self._known:
            try:
                self._known[type, pointers] = self._made(type, pointers)
            except UnsupportedError:
                self._known[type, pointers] = None
        return self._known[type, pointers]

    def _made(self, of: Type, pointers: int) -> SourceType | None:
        match of.category:
            case "pointer" | "reference":
                target = self.of(of.target, pointers - 1) if pointers and of.is_address else None
                return SourceType("pointer", of.size, target=target)
            case "array":
                element = self.of(of.target, pointers)
                if element is None or not element.size:
                    return None
                return SourceType("array", of.count * element.size, target=element)
            case "vector":
                lanes = "xyzw" if of.count <= 4 else [f"s{n:x}" for n in range(of.count)]
                parts = [(f".{lanes[n]}", n * of.target.size, of.target) for n in range(of.count)]
            case "record":
                is_library = is_prelude(of.declaration.position.file)
                if is_library and of.declaration.name in _WRAPPED:
                    return SourceType(_WRAPPED[of.declaration.name], of.size)
                parts = [("", offset, base) for base, offset in of.bases]
                for field in (each for each in of.fields if not each.bits):
                    name = field.node.name
                    is_named = name.isidentifier() and not (is_library and name[0] == "_")
                    parts.append((f".{name}" * is_named, field.offset, field.type))
            case "float" if of.size in _FLOATS:
                return SourceType(_FLOATS[of.size], of.size)
            case "integer" | "bool":
                return SourceType("signed" if of.bits.signed else "unsigned", of.size)
            case _:
                return None
        members = ((step, offset, self.of(part, pointers)) for step, offset, part in parts)
        return SourceType("record", of.size, tuple((s, at, t) for s, at, t in members if t))
