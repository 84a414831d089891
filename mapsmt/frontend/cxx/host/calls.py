"""Calls. One is followed if there is a body and that does not take too long. A function of a
library has a model. Any other may do all that code out of sight can."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from mapsmt.core.expressions import Expr, Num
from mapsmt.frontend.cxx.host import libraries
from mapsmt.frontend.cxx.host.lowering import referred
from mapsmt.frontend.cxx.host.machine import Machine, TooCostlyError
from mapsmt.frontend.cxx.host.memory import is_pointer
from mapsmt.frontend.cxx.host.reading import PARAMETER
from mapsmt.frontend.cxx.host.regions import Kind, Region, may_be_one
from mapsmt.frontend.cxx.host.statements import Call, Operand, Unread
from mapsmt.frontend.cxx.syntax import classes
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, plus
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import ADDRESS, Type, UnsupportedError

_FOR_A_HELPER = 20_000
"""Steps, also for all the helpers of a caller in another file. Other helpers are followed for half
of a run's steps, and what leads to a launch for three quarters; then it gets a run of its own."""
_LOWERING = 4
"""The steps that it is worth to lower a statement."""
_SEARCHED_IN_A_STEP = 100
"""Regions. Strings and containers that are copied about make large sets of them."""
_RECURSION, _DEPTH, _FEW = 3, 64, 4
_ALLOCATOR = re.compile(r"alloc|(?:\b|_|(?<=[a-z])(?=[A-Z]))(?i:new|create|make)(?![a-z])|Alloc")


def call(m: Machine, call: Call) -> None:
    function = call.function
    searches, m.unknowns.searched = divmod(m.unknowns.searched, _SEARCHED_IN_A_STEP)
    m.steps += len(m.memory.state.logs) // 12 + searches
    if not isinstance(function, Node):
        targets = [each for each in m.memory.targets(function) if each.region is not None]
        is_one_of_many = len(targets) > _FEW
        m.either(
            (tests, partial(_through, m, call, region, is_one_of_many))
            for tests, region, _ in targets
            if region is not None
        )
    elif call.is_virtual:
        _virtual(m, call, function)
    else:
        _invoke(m, call, function)
    see_to_exposed(m)


def _through(m: Machine, call: Call, region: Region, is_one_of_many: bool) -> None:
    """Of the many functions that a dispatcher may call, only those that launch are followed."""
    if region.is_function and (named := region.declaration) is not None:
        if is_one_of_many and m.program.definition(named) not in (None, *m.program.leading):
            return out_of_sight(m, call, named)
        return _invoke(m, call, named)
    for each in sorted(region.origins, key=lambda each: each.born):
        if each.is_function and each.declaration is not None:
            _leave_unfollowed(m, each.declaration, call.operands)
    return out_of_sight(m, call)


def _virtual(m: Machine, call: Call, method: Node) -> None:
    assert call.this is not None
    tag, known = m.memory.load(call.this.address, ADDRESS), m.program.lessons.classes
    of = known[tag.value - 1] if isinstance(tag, Num) and 0 < tag.value <= len(known) else None
    if of and (own := classes.overrider(of, method)):
        return _invoke(m, call, own)
    for other in m.program.leading:
        if other.name == method.name and other.has("CXXMethod_isVirtual"):
            _leave_unfollowed(m, other, call.operands)
    return out_of_sight(m, call, method)


def _invoke(m: Machine, call: Call, function: Node) -> None:
    call = replace(call, function=function)
    definition = m.program.definition(function)
    is_the_librarys = is_prelude(function.position.file)
    if (is_the_librarys or definition is None) and (model := libraries.model_of(function)):
        with suppress(libraries.UnfitError):
            model(m, call)
            return
    if definition is not None and _follow(m, call, definition):
        return
    if definition is not None:
        _leave_unfollowed(m, definition, call.operands)
    if is_the_librarys and definition is None and libraries.is_self_contained(m, call, function):
        libraries.by_its_signature(m, call, function)
        m.may_throw()
    else:
        out_of_sight(m, call, function)
    m.is_reached &= not m.program.never_returns(function)


def _follow(m: Machine, call: Call, function: Node) -> bool:
    program, leads = m.program, function in m.program.leading
    depth = sum(frame.function is function for frame in m.frames)
    if depth >= _RECURSION or len(m.frames) > _DEPTH or function in program.costly:
        return False
    is_aside = not leads and bool(m.frames) and m.frames[-1].function.tree is not program.own
    allowed = _FOR_A_HELPER if is_aside else min(m.most, m.granted) * (2 + leads) // 4
    is_late = m.steps + program.lowered * is_aside > allowed and m.limit == math.inf
    is_late &= not is_prelude(function.position.file)  # `dim3` has constructors.
    lowered, procedure = program.lowered, None if is_late else program.procedure(function)
    m.most -= _LOWERING * (program.lowered - lowered)
    if procedure is None:
        return False
    limit, start = m.limit, m.steps
    if limit < math.inf and not leads:
        m.enter(function, procedure, call)
        return True
    is_outermost = not leads or len(m.frames) <= 1
    mark, m.limit = is_outermost and m.mark(), math.inf if leads else m.steps + _FOR_A_HELPER
    try:
        m.enter(function, procedure, call)
    except TooCostlyError:
        if not mark:
            raise
        program.costly.update([function] * (not leads))
        m.go_back(mark)
        m.most = max(m.most, m.steps + _FOR_A_HELPER * (len(m.frames) <= 1))  # for what is left
        return False
    finally:
        m.limit = limit + (m.steps - start) * leads
    return True


def out_of_sight(m: Machine, call: Call, function: Node | None = None) -> None:
    memory, results = m.memory, [call.result] if call.result else []
    if function is not None and not is_prelude(function.position.file):
        is_telling = any(str(each.type.plain) == "dim3" for each in (*results, *call.arguments))
        m.unseen.update([function.name] * (is_telling and m.program.definition(function) is None))
    allocates = function is not None and _ALLOCATOR.search(function.name)
    token = None
    if function is not None and not allocates and all(_is_number(m, a) for a in call.operands):
        token = _token(m, function.canonical)
    memory.hand_over(call.operands, [] if allocates else results, token)
    for result in results if allocates else ():
        memory.produce(result, frozenset())
    _call_back(m, call.operands)
    m.may_throw()


def unread(m: Machine, code: Unread) -> None:
    memory = m.memory
    memory.expose(m.unknowns.mentioned(*code.functions))
    token = _token(m, code.text) if code.text and not code.named else None
    memory.hand_over(code.named, code.results, token, rebinds=False)
    for result in code.results if len(code.results) > 1 or not code.text else ():
        memory.expose(m.unknowns.mentioned(result.address))
    _call_back(m, code.named)
    see_to_exposed(m)
    m.may_throw()


def _is_number(m: Machine, operand: Operand) -> bool:
    return (
        operand.type.is_scalar
        and operand.type.size <= 8
        and isinstance(m.memory.value(operand), Num)
    )


def _token(m: Machine, source: object) -> Region:
    """What calls that are alike may all give, as each call of `workspace()` may."""
    key = "the result of", source
    found = m.notes.get(key) or m.notes.setdefault(key, m.unknowns.region("", Kind.INPUT))
    assert isinstance(found, Region)
    return found


# Calls that are not seen


def _leave_unfollowed(m: Machine, function: Node, operands: Iterable[Operand] = ()) -> None:
    """It will be run by itself. Its inputs are then taken as a caller's out of sight, unless this
    call shows that some overlap, or that a size has several axes."""
    own = m.program.definition(function) or function
    values = [value for operand in operands for value in _pointers_and_axes(m, operand)]
    regions = [each.region for value in values for each in m.memory.targets(value) if each.region]
    is_odd = any(may_be_one(*pair) for pair in itertools.combinations(regions, 2))
    is_odd |= any(
        value != ONE and not m.unknowns.mentioned(value) for value in values if value != Num(0)
    )
    variables = (r.declaration for each in regions for r in each.places if r.kind is Kind.DEVICE)
    m.program.handed.update(dict.fromkeys(named := list(filter(None, variables))))
    m.unfollowed[own] = m.unfollowed.get(own, False) or is_odd or bool(named)


def _pointers_and_axes(m: Machine, operand: Operand) -> Iterator[Expr]:
    with suppress(UnsupportedError):
        for leaf in operand.type.plain_leaves:
            is_axis = leaf.path.endswith((".y", ".z")) and leaf.type.size == 4
            if is_axis or leaf.type.is_address:
                address = plus(operand.address, leaf.offset)
                yield m.memory.load(address, leaf.type.bits, is_pointer(leaf.type))


def see_to_exposed(m: Machine) -> None:
    """Code out of sight may call the functions and the objects that it has got hold of."""
    exposed = m.memory.exposed
    while (seen := m.exposures) < len(exposed):
        m.exposures += 1
        region = exposed[seen]
        if region.is_function and region.declaration is not None:
            _leave_unfollowed(m, region.declaration)
        elif region.type is not None and m.is_reached:
            _call_back(m, [Operand(region.type, region.address, True)])
        elif region.type is not None:
            for operator, _ in _callables(m, region.type):
                _leave_unfollowed(m, operator)


def _call_back(m: Machine, operands: Iterable[Operand]) -> None:
    """Run each object that launches, as at any later time. What it writes is forgotten."""
    for operand in operands:
        for operator, offset in _callables(m, operand.type):
            this = Operand(operand.type, plus(operand.address, offset), True)
            before = m.memory.state
            m.memory.state = before.copy()
            is_running = any(frame.function is operator for frame in m.frames)
            call = Call(function=operator, this=this, arguments=inputs_of(m, operator))
            if is_running or not _follow(m, call, operator):
                _leave_unfollowed(m, operator)
            m.memory.state, m.is_reached = before, True


def _callables(m: Machine, of: Type, offset: int = 0) -> list[tuple[Node, int]]:
    of = of.element
    if of.category != "record" or not m.program.has_callables:
        return []
    try:
        operators = [each for each in of.methods if each.name == "operator()"]
        operators += of.declaration.tree.instances(of)
        parts = [*((each.type, each.offset) for each in of.fields), *of.bases]
    except UnsupportedError:
        return []
    own = dict.fromkeys(each.definition or each for each in operators)
    found = [(each, offset) for each in own if each in m.program.leading]
    return found + [each for part, at in parts for each in _callables(m, part, offset + at)]


def inputs_of(m: Machine, function: Node, is_idle: bool = False) -> tuple[Operand, ...]:
    """The arguments of a caller that is out of sight. A function that `is_idle` has no such
    caller, so that nothing changes under its `const` references."""
    found = []
    for parameter in function.arguments:
        of, is_reference = referred(parameter.type), parameter.type.category == "reference"
        kind = Kind.INPUT if is_reference and not (is_idle and of.is_const) else Kind.LOCAL
        region = m.memory.new(parameter.name, kind, of, PARAMETER)
        found.append(Operand(of, region.address, is_reference))
    return tuple(found)
