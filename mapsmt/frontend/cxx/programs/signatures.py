"""The signature of a lowered kernel: its sizes and what is known of its arguments."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num, Var, names
from mapsmt.core.floats import FORMATS
from mapsmt.core.signature import Assumption, Axis, Signature, Variable
from mapsmt.frontend.cxx.host.terms import (
    substitute,
)
from mapsmt.frontend.cxx.lowering.entry import Lowered
from mapsmt.frontend.cxx.programs.launch_facts import LIMITS, MAX_THREADS, Facts, product_of
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, exact
from mapsmt.frontend.text.expression_printer import print_expression

_INDEX = {"blockDim": "threadIdx", "gridDim": "blockIdx"}
_GROUP = {"blockDim": "thread", "gridDim": "block"}


def _single_axes(facts: Facts, mentioned: set[str]) -> list[str]:
    """The open axes that the kernel never mentions, which are taken to have size 1."""
    single = []
    for size, index in _INDEX.items():
        ranked = {f"rank.{_GROUP[size]}", f"count.{_GROUP[size]}"} & mentioned
        for axis in "xyz":
            name = f"{size}.{axis}"
            used = {name, f"{index}.{axis}"} & mentioned
            # A kernel that mentions no axis at all would otherwise be proved for one thread.
            kept = axis == "x" and (ranked or name in facts.sizes or not mentioned)
            if (
                not used
                and not kept
                and name not in facts.axes
                and not isinstance(facts.sizes.get(name), Num)
            ):
                single.append(name)
    return single


def _doubted(facts: Facts, mentioned: set[str]) -> list[str]:
    """The axes that are open only since code which is not followed may have set them."""
    sure = replace(facts, axes=facts.axes - facts.doubted_axes)
    return [name for name in _single_axes(sure, mentioned) if name in facts.doubted_axes]


def signature_of(lowered: Lowered, facts: Facts, set_by_user: Container[str]) -> Signature:
    single = [name for name in _single_axes(facts, lowered.mentioned) if name not in set_by_user]
    sizes = [
        Variable(f"{size}.{axis}", 1, limit)
        for size, limits in LIMITS.items()
        for axis, limit in zip("xyz", limits, strict=True)
    ]
    known = {**facts.sizes, **dict.fromkeys(single, ONE)}
    terms = {
        lowered.scalars[slot].name: t
        for slot, t in facts.scalars.items()
        if slot in lowered.scalars
    }
    terms = {name: term for name, term in {**terms, **known}.items() if name not in set_by_user}
    parameters = {each.name: each for each in (*sizes, *lowered.scalars.values())}
    in_offsets = names(*(offset for _, offset in facts.aliases.values()))
    # A symbol that is handed over as it is goes by the name of what receives it.
    renamed: dict[str, Expr] = {}
    for name, term in list(terms.items()):
        if isinstance(term, Num):
            parameters[name] = replace(parameters[name], low=term.value, high=term.value)
            del terms[name]
        elif isinstance(term, Var) and term.name not in renamed and term.name not in in_offsets:
            renamed[term.name] = Var(name)
            parameters[name] = _within(parameters[name], facts.symbols[term.name])
            del terms[name]
    conditions = [exact("==", Var(name), term) for name, term in terms.items()]
    conditions = [substitute(condition, renamed) for condition in (*conditions, *facts.conditions)]
    for name in (*names(*conditions), *in_offsets):
        parameters.setdefault(name, facts.symbols.get(name) or parameters[name])
    assumptions = [Assumption(c, f"{_shown(c)}, as at the launch") for c in conditions]
    natural = [substitute(condition, renamed) for condition in facts.natural]
    assumptions += [
        Assumption(c, f"{_shown(c)}, or the size of the launch would wrap round")
        for c in natural
        if all(name in parameters and name not in set_by_user for name in names(c))
    ]
    block = [parameters[f"blockDim.{axis}"] for axis in "xyz"]
    stated = any(size.name in set_by_user for size in block)
    assumptions += _block_limit(block, MAX_THREADS if stated else facts.most_threads)
    fitted = [lowered.scalars[slot].name for slot in facts.fitted if slot in lowered.scalars]
    fitting = [
        f"the host's value of {name}, which also sizes the launch, fits the parameter's type"
        for name in fitted
        if name not in set_by_user
    ]
    return Signature(
        parameters=tuple(parameters.values()),
        threads=tuple(Axis(f"threadIdx.{axis}", f"blockDim.{axis}") for axis in "xyz"),
        blocks=tuple(Axis(f"blockIdx.{axis}", f"gridDim.{axis}") for axis in "xyz"),
        arrays=lowered.arrays,
        assumptions=tuple(assumptions),
        notes=(*_notes(parameters, single, lowered), *fitting, *lowered.notes),
        doubts=(*lowered.doubts, *(f"{name} > 1" for name in _doubted(facts, lowered.mentioned))),
        interface=lowered.interface,
        warp=lowered.warp,
    )


def _block_limit(block: list[Variable], most: int) -> list[Assumption]:
    """That a block has `most` threads at most, if the ranges of its sizes do not say so."""
    wide = [Var(size.name) for size in block if size.high != 1]
    if all(size.low == size.high for size in block) or (len(wide) == 1 and most == MAX_THREADS):
        return []
    why = "" if most == MAX_THREADS else ", by `__launch_bounds__`"
    limit = exact("<=", product_of(wide), Num(most))
    return [Assumption(limit, f"a block has at most {most} threads{why}")]


def _within(parameter: Variable, symbol: Variable) -> Variable:
    lows = [low for low in (parameter.low, symbol.low) if low is not None]
    highs = [high for high in (parameter.high, symbol.high) if high is not None]
    return replace(parameter, low=max(lows), high=min(highs), takes=symbol.takes)


def _shown(term: Expr) -> str:
    return print_expression(substitute(term, {}, plain=True))


def _notes(parameters: dict[str, Variable], single: list[str], lowered: Lowered) -> list[str]:
    notes = []
    for size in LIMITS:
        axes = [parameters[f"{size}.{axis}"] for axis in "xyz"]
        fixed = [axis for axis in axes if axis.low == axis.high and axis.name not in single]
        if len(fixed) == len(axes):
            notes.append(f"{size} = ({', '.join(str(axis.low) for axis in axes)})")
        elif fixed:
            notes.append(", ".join(f"{axis.name} = {axis.low}" for axis in fixed))
    if single:
        notes.append(f"{' = '.join(single)} = 1, as the kernel never mentions these axes")
    scalars = [parameters[scalar.name] for scalar in lowered.scalars.values()]
    constants = [f"{s.name} = {_number(s)}" for s in scalars if s.low == s.high]
    return [*notes, f"{', '.join(constants)}, as at the launch"] if constants else notes


def _number(fixed: Variable) -> str:
    if fixed.float_bits is None or fixed.low is None:
        return str(fixed.low)
    return f"{FORMATS[f'f{fixed.float_bits}'].decode(fixed.low):g}"


def ranks(signature: Signature, mentioned: set[str]) -> k.Body:
    """Assigns the linear numbers of the thread and the block, over the axes that can vary."""
    single = {parameter.name for parameter in signature.parameters if parameter.high == 1}
    found = []
    for group, axes in (("thread", signature.threads), ("block", signature.blocks)):
        wide = [axis for axis in axes if axis.size not in single]
        rank: Expr = ZERO
        for axis in reversed(wide):
            scaled = ZERO if rank == ZERO else exact("*", rank, Var(axis.size))
            rank = exact("+", scaled, Var(axis.index))
        found.append(k.Assign(f"rank.{group}", rank))
        found.append(k.Assign(f"count.{group}", product_of([Var(axis.size) for axis in wide])))
    return tuple(assignment for assignment in found if assignment.target in mentioned)
