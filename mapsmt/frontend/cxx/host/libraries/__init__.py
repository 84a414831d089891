"""What the functions of libraries do to the host's memory.

The prelude declares them. A few have a model here. For the rest, the signature says it, by the
rules in the prelude's `containers.h`.
"""

from __future__ import annotations

import os
import re

from mapsmt.frontend.cxx.host.libraries import containers, opencl, runtime, tensors
from mapsmt.frontend.cxx.host.libraries.model import Model, UnfitError, class_name
from mapsmt.frontend.cxx.host.machine import Machine
from mapsmt.frontend.cxx.host.memory import may_be_a_buffer, may_hold_pointers, size_of
from mapsmt.frontend.cxx.host.regions import EVERYTHING, START, Region, part_at
from mapsmt.frontend.cxx.host.regions import Kind as RegionKind
from mapsmt.frontend.cxx.host.statements import Call, Operand
from mapsmt.frontend.cxx.syntax import lambdas
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

__all__ = ["UnfitError", "by_its_signature", "is_self_contained", "model_of"]

_OPEN = re.compile(
    r"(?<![bc])lock|wait|join|sleep|yield|^(pthread|sem|aio|omp)_|^dl|context$|^setv?buf$"
    r"|^cuda(HostRegister|LaunchHostFunc|StreamAddCallback|GraphLaunch)|^operator\(\)$|^__keep"
)
"""These keep what they are handed, or let other code run."""
_FUNCTIONS = {**runtime.FUNCTIONS, **opencl.FUNCTIONS}
_CONSUMING = re.compile("stream|future|iterator|atomic|clock|random|engine|distribution")
_OF_THE_DEVICE = re.compile(r"(?!\w*Get)(cu|hip|roc|nccl|cl[A-Z])")


def model_of(function: Node) -> Model | None:
    file, owner = function.position.file, function.parent
    is_member = owner is not None and function.kind != Kind.FUNCTION
    if not is_prelude(file):  # A file may declare a function of the C library for itself.
        return None if is_member else runtime.FUNCTIONS.get(function.name)
    if is_member and owner is not None:
        name = "" if function.kind == Kind.CONSTRUCTOR else function.name
        found = containers.METHODS.get((owner.name, name))
        if found and not (owner.name == "__maybe" and function.definition):
            return found
    if os.path.basename(os.path.dirname(file)) == "torch" and function.definition is None:
        return tensors.operation
    return None if is_member else _FUNCTIONS.get(function.name)


def is_self_contained(m: Machine, call: Call, function: Node) -> bool:
    """A method may keep a callable in its object. Any other function may also call it."""
    if _OPEN.search(function.name):
        return False
    if function.kind == Kind.METHOD:
        return True
    operands = (each for each in call.arguments if each.type.category != "integer")
    reached = m.memory.reach(
        region
        for each in operands
        for region in (*m.unknowns.mentioned(each.address), *m.memory.held_by(each))
    )
    return not any(each.is_function or _is_callable(each.type) for each in reached)


def _is_callable(of: Type | None) -> bool:
    try:
        if of is None or of.category != "record" or is_prelude(of.declaration.position.file):
            return False
        return lambdas.is_closure(of) or any(
            c.name == "operator()" for c in of.declaration.children
        )
    except UnsupportedError:
        return False


def by_its_signature(m: Machine, call: Call, function: Node) -> None:
    """It changes what it is handed, unless that is `const`, and keeps pointers only in there."""
    memory, result = m.memory, call.result
    written, seen = memory.split(call.operands)
    is_lookup = call.this in seen and not written
    key = _question(m, call, function) if is_lookup else None
    if result is not None and isinstance(answer := m.notes.get(key), tuple):
        return memory.give(result, answer[0])
    by_host = not _OF_THE_DEVICE.match(function.name)
    keepers = [
        w for w in written if by_host and may_hold_pointers(w.type) and call.this in (w, None)
    ]
    is_derived = result is not None and may_hold_pointers(result.type)
    # A container keeps a copy of a number, and no reference to it.
    sources = [s for s in seen if call.this is None or s is call.this or not _is_number(s.type)]
    origins = memory.derivable((*written, *sources)) if keepers or is_derived else frozenset()
    buffers = frozenset(each for each in origins if not each.within or call.this in written)
    held = [memory.held_by(each) for each in (*written, *(s for s in seen if not s.is_reference))]
    for operand in written:
        _overwrite(m, operand, buffers if operand in keepers else frozenset(), by_host)
    kept = frozenset().union(*map(memory.held_by, keepers))
    reached = filter(may_be_a_buffer, memory.reach(frozenset().union(*held)))
    tables = {each for each in kept if each.type and may_hold_pointers(each.type)}
    memory.overwrite_all(
        {
            r: buffers if r in tables else frozenset()
            for r in reached
            if r.kind != RegionKind.UNKNOWN
        },
        by_host=by_host,
    )
    if result is None:
        return None
    first = call.operands[0] if call.operands else None
    if (
        first
        and result.type.category == "reference"
        and result.type.target.plain is first.type.plain
    ):
        return memory.give(result, first.address)
    memory.produce(result, origins)
    if key is not None and (result.type.is_scalar or result.type.is_address):
        m.notes[key] = (memory.value(result),)
    return None


def _is_number(of: Type) -> bool:
    return of.is_scalar and not may_hold_pointers(of)


def _question(m: Machine, call: Call, function: Node) -> object:
    """Equal for two calls of a `const` method that give the same answer."""
    assert call.this is not None
    if _CONSUMING.search(class_name(call.this.type)):
        return None
    parts: list[object] = [function.canonical]
    for operand in call.operands:
        if operand.type.is_scalar and operand.type.size <= 8:
            parts.append(m.memory.value(operand))
        else:
            regions = m.memory.reach(m.unknowns.mentioned(operand.address))
            parts += [operand.address, *(m.memory.log(r) for r in regions if not r.within)]
    return tuple(parts)


def _overwrite(m: Machine, operand: Operand, origins: frozenset[Region], by_host: bool) -> None:
    """A pointer to a member leads no further, but one into an array does."""
    for _, region, offset in m.memory.targets(operand.address):
        if region is not None and may_be_a_buffer(region):
            at, size = m.unknowns.offset(region, offset), size_of(operand.type)
            is_record = region.type is not None and region.type.category == "record"
            is_member = is_record and size < size_of(region.type or operand.type) and size > 1
            if not is_member or (
                part_at(region.type, at.constant).array is not None and not class_name(operand.type)
            ):
                at, size = START, EVERYTHING
            m.memory.overwrite(region, origins, at, size, by_host)
