"""The signature of a lowered kernel: its sizes and what is known of its arguments."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Binary, Convert, Expr, Num, Unary, Var, names, subexpressions
from mapsmt.core.floats import FORMATS
from mapsmt.core.signature import Assumption, Axis, Signature, Variable
from mapsmt.frontend.cuda.arithmetic import ONE, ZERO, exact
from mapsmt.frontend.cuda.host.state import Launch, Value
from mapsmt.frontend.cuda.host.terms import clauses, consistent, equalities, substitute
from mapsmt.frontend.cuda.launch_bounds import most_threads
from mapsmt.frontend.cuda.lowering.entry import Aliases, Lowered, Slot, parameter_leaves
from mapsmt.frontend.cuda.syntax.nodes import Node
from mapsmt.frontend.cuda.syntax.types import UnsupportedError
from mapsmt.frontend.printer import print_expression

MAX_THREADS = 1024
_LIMITS = {"blockDim": (1024, 1024, 64), "gridDim": (2**31 - 1, 65535, 65535)}
_INDEX = {"blockDim": "threadIdx", "gridDim": "blockIdx"}
_GROUP = {"blockDim": "thread", "gridDim": "block"}
_HOST = "host."


@dataclass(frozen=True, slots=True)
class Facts:
    """What a launch says, over symbols that stand for the unknown values of the host."""

    sizes: dict[str, Expr]
    """By names like `gridDim.x`."""
    scalars: dict[Slot, Expr]
    aliases: Aliases
    conditions: tuple[Expr, ...]
    symbols: dict[str, Variable]
    fitted: tuple[Slot, ...] = ()
    """The arguments that are assumed to lose nothing on the way to a narrower parameter."""
    most_threads: int = MAX_THREADS


def stated(size: str, numbers: Sequence[int] | None) -> dict[str, Expr]:
    padded = (*numbers, 1, 1)[:3] if numbers else ()
    return {f"{size}.{axis}": Num(number) for axis, number in zip("xyz", padded, strict=False)}


def facts_of(kernel: Node, launch: Launch | None, given: dict[str, Expr], wraps: bool) -> Facts:
    """The sizes that are `given` win over those of the launch. `wraps` assumes no size to fit."""
    if launch is None:
        return _bounded(kernel, Facts(given, {}, {}, (), {}))
    known = [part for whole in launch.conditions for part in clauses(whole, launch.symbols)]
    fixed = equalities(known)
    sizes = {**_sizes("blockDim", launch.block), **_sizes("gridDim", launch.grid)}
    sizes = {name: substitute(size, fixed) for name, size in sizes.items() if name not in given}
    scalars, pointers = {}, {}
    for number, (parameter, value) in enumerate(
        zip(kernel.arguments, launch.arguments, strict=False)
    ):
        try:
            leaves = parameter_leaves(parameter.type) or []
        except UnsupportedError:
            leaves = []
        for leaf in leaves:
            if leaf.offset in value and leaf.type.is_address and leaf.type.category == "pointer":
                pointers[number, leaf.offset] = substitute(value[leaf.offset], fixed)
            elif leaf.offset in value and leaf.type.category in ("bool", "integer", "float"):
                scalars[number, leaf.offset] = substitute(value[leaf.offset], fixed)
    aliases = _aliases(pointers)
    used = set(names(*sizes.values(), *scalars.values(), *(at for _, at in aliases.values())))
    conditions = [substitute(condition, fixed) for condition in known]
    conditions = [c for c in dict.fromkeys(conditions) if names(c) and used.issuperset(names(c))]
    valid = _valid(sizes)
    extents = {} if wraps else _extents(scalars, sizes)
    bounds = {slot: _fits(extent) for slot, extent in extents.items()}
    possible = consistent([*valid, *conditions, *bounds.values()], launch.symbols)
    fitted = {slot: each.operand for slot, each in extents.items() if bounds[slot] in possible}
    conditions = [condition for condition in conditions if condition in possible]
    if possible[: len(valid)] != valid:  # a launch that may never succeed says nothing of sizes
        sizes, conditions, fitted = {}, [], {}
    facts = Facts(sizes | given, scalars | fitted, aliases, tuple(conditions), launch.symbols)
    return _bounded(kernel, replace(_with_names(facts), fitted=tuple(fitted)))


def _bounded(kernel: Node, facts: Facts) -> Facts:
    """Add the kernel's own bound on a block, unless the launch is known to break it."""
    most = most_threads(kernel)
    if most is None or most >= MAX_THREADS:
        return facts
    wanted = [*_valid(facts.sizes, most), *facts.conditions]
    possible = consistent(wanted, facts.symbols) == wanted
    return replace(facts, most_threads=most) if possible else facts


def _extents(scalars: dict[Slot, Expr], sizes: dict[str, Expr]) -> dict[Slot, Convert]:
    """The arguments that convert a value which the launch is sized by, as `size_t` to `int`."""
    sizing = set(subexpressions(*sizes.values()))
    return {
        slot: term
        for slot, term in scalars.items()
        if isinstance(term, Convert) and term.type.bits >= 32 and term.operand in sizing
        if not isinstance(term.operand, Binary | Unary)  # arithmetic, which may be meant to wrap
    }


def _fits(extent: Convert) -> Expr:
    value, low, high = extent.operand, Num(extent.type.low), Num(extent.type.high)
    return exact("&&", exact("<=", low, value), exact("<=", value, high))


def _sizes(size: str, value: Value) -> dict[str, Expr]:
    # A size that had to wrap to become unsigned is beyond the hardware's limits.
    plain = {at: term.operand if isinstance(term, Convert) else term for at, term in value.items()}
    return {f"{size}.{axis}": plain[4 * n] for n, axis in enumerate("xyz") if 4 * n in plain}


def _limit(name: str) -> int:
    size, _, axis = name.partition(".")
    return _LIMITS[size]["xyz".index(axis)]


def _valid(sizes: dict[str, Expr], most: int = MAX_THREADS) -> list[Expr]:
    threads = _product([term for name, term in sizes.items() if name.startswith("blockDim")])
    bounds = [
        exact("&&", exact("<", ZERO, t), exact("<=", t, Num(_limit(n)))) for n, t in sizes.items()
    ]
    return [*bounds, exact("<=", threads, Num(most))]


def _product(terms: Sequence[Expr]) -> Expr:
    product: Expr = ONE
    for term in terms:
        product = exact("*", product, term)
    return product


def _based(pointer: Expr) -> tuple[Expr, Expr]:
    match pointer:
        case Binary("+" | "-" as op, left, right):
            base, offset = _based(left)
            return base, exact(op, offset, right)
    return pointer, ZERO


def _aliases(pointers: dict[Slot, Expr]) -> Aliases:
    based = {slot: _based(pointer) for slot, pointer in pointers.items()}
    shared = Counter(base for base, _ in based.values())
    first: dict[Expr, Slot] = {}
    return {
        slot: (None, ZERO) if base == ZERO else (first.setdefault(base, slot), offset)
        for slot, (base, offset) in based.items()
        if (base, offset) == (ZERO, ZERO) or (shared[base] > 1 and not isinstance(base, Num))
    }


def _with_names(facts: Facts) -> Facts:
    """Number the symbols afresh, so that equal launches have equal facts."""
    offsets = [offset for _, offset in facts.aliases.values()]
    renamed: dict[str, Expr] = {}
    symbols: dict[str, Variable] = {}
    for old in names(*facts.scalars.values(), *facts.sizes.values(), *offsets):
        stem = new = _HOST + re.sub(r"[^\w.]+", "_", old.partition("#")[0])
        while new in symbols:
            new = f"{stem}_{len(symbols)}" if new == stem else new + "_"
        renamed[old], symbols[new] = Var(new), replace(facts.symbols[old], name=new)
    return Facts(
        {name: substitute(term, renamed) for name, term in facts.sizes.items()},
        {slot: substitute(term, renamed) for slot, term in facts.scalars.items()},
        {slot: (first, substitute(at, renamed)) for slot, (first, at) in facts.aliases.items()},
        tuple(substitute(condition, renamed) for condition in facts.conditions),
        symbols,
    )


def _single_axes(facts: Facts, mentioned: set[str]) -> list[str]:
    """The open axes that the kernel never mentions, which are taken to have size 1."""
    single = []
    for size, index in _INDEX.items():
        ranked = {f"rank.{_GROUP[size]}", f"count.{_GROUP[size]}"} & mentioned
        # A launch that says anything of a size means each axis that it gives.
        terms = [term for name, term in facts.sizes.items() if name.startswith(size)]
        shaped = not all(isinstance(term, Var) for term in terms)
        for axis in "xyz":
            name = f"{size}.{axis}"
            used = {name, f"{index}.{axis}"} & mentioned
            # A kernel that mentions no axis at all would otherwise be proved for one thread.
            kept = (axis == "x" and (ranked or name in facts.sizes or not mentioned)) or (
                shaped and name in facts.sizes
            )
            if not used and not kept and not isinstance(facts.sizes.get(name), Num):
                single.append(name)
    return single


def signature_of(lowered: Lowered, facts: Facts, set_by_user: Container[str]) -> Signature:
    single = [name for name in _single_axes(facts, lowered.mentioned) if name not in set_by_user]
    sizes = [
        Variable(f"{size}.{axis}", 1, limit)
        for size, limits in _LIMITS.items()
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
    )


def _block_limit(block: list[Variable], most: int) -> list[Assumption]:
    """That a block has `most` threads at most, if the ranges of its sizes do not say so."""
    wide = [Var(size.name) for size in block if size.high != 1]
    if all(size.low == size.high for size in block) or (len(wide) == 1 and most == MAX_THREADS):
        return []
    why = "" if most == MAX_THREADS else ", by `__launch_bounds__`"
    limit = exact("<=", _product(wide), Num(most))
    return [Assumption(limit, f"a block has at most {most} threads{why}")]


def _within(parameter: Variable, symbol: Variable) -> Variable:
    lows = [low for low in (parameter.low, symbol.low) if low is not None]
    highs = [high for high in (parameter.high, symbol.high) if high is not None]
    return replace(parameter, low=max(lows), high=min(highs))


def _shown(term: Expr) -> str:
    return print_expression(substitute(term, {}, plain=True))


def _notes(parameters: dict[str, Variable], single: list[str], lowered: Lowered) -> list[str]:
    notes = []
    for size in _LIMITS:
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
        found.append(k.Assign(f"count.{group}", _product([Var(axis.size) for axis in wide])))
    return tuple(assignment for assignment in found if assignment.target in mentioned)
