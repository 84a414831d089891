"""Ties the modules of the lowering together."""

from __future__ import annotations

from mapsmt.frontend.cxx.lowering import calls, expressions, objects, statements, statics, vectors
from mapsmt.frontend.cxx.lowering.context import Context


class Lowering(Context):
    """As device code is read. `host.lowering` overrides what differs for host code."""

    value = expressions.value
    place = expressions.place
    pointee = expressions.pointee
    discard = expressions.discard
    other = expressions.other
    lanes = vectors.lanes
    statement = statements.statement
    recover = statements.recover
    call = calls.call
    invoke = calls.invoke
    inline = calls.inline
    indirect = calls.indirect
    virtual = calls.virtual
    destroy = objects.destroy
    static = statics.variable
    pointer_to = statics.pointer_to
