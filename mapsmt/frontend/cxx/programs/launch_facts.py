"""What one launch says of a kernel's sizes and arguments, with nothing that contradicts itself."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from mapsmt.core.expressions import (
    Binary,
    Cond,
    Convert,
    Expr,
    IntType,
    Num,
    Unary,
    Var,
    names,
    operands,
    subexpressions,
)
from mapsmt.core.signature import ANONYMOUS, HOST, Variable
from mapsmt.frontend.cxx.host.launch import Launch
from mapsmt.frontend.cxx.host.terms import (
    clauses,
    consistent,
    equalities,
    signed_counts,
    substitute,
)
from mapsmt.frontend.cxx.lowering.arguments import (
    DISTANCE,
    Aliases,
    Slot,
)
from mapsmt.frontend.cxx.lowering.launch_bounds import most_threads
from mapsmt.frontend.cxx.programs.choices import with_open_choices
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, exact
from mapsmt.frontend.cxx.syntax.nodes import Node

MAX_THREADS = 1024
LIMITS = {"blockDim": (1024, 1024, 64), "gridDim": (2**31 - 1, 65535, 65535)}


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
    natural: tuple[Expr, ...] = ()
    """Conditions that the host does not test, without which a size would wrap round."""
    axes: frozenset[str] = frozenset()
    """The axes that the program gives a size or tests, whether or not that size is known."""
    doubted_axes: frozenset[str] = frozenset()


def stated(size: str, numbers: Sequence[int] | None) -> dict[str, Expr]:
    padded = (*numbers, 1, 1)[:3] if numbers else ()
    return {
        f"{size}.{axis}": Num(number) for axis, number in zip("xyz", padded, strict=False) if number
    }


def facts_of(kernel: Node, launch: Launch | None, given: dict[str, Expr], wraps: bool) -> Facts:
    """The sizes that are `given` win over those of the launch. `wraps` assumes no size to fit."""
    if launch is None:
        return _bounded(kernel, Facts(given, {}, {}, (), {}))
    launch = launch if wraps else with_open_choices(launch)
    known = launch.conditions
    fixed = equalities(known)
    sizes = sizes_of(launch)
    sizes = {name: substitute(size, fixed) for name, size in sizes.items() if name not in given}
    scalars = {slot: substitute(value, fixed) for slot, value in launch.scalars.items()}
    aliases = {s: (first, substitute(at, fixed)) for s, (first, at) in launch.aliases.items()}
    tested = set(names(*known))
    axes = launch.axes | {
        n for n, size in sizes.items() if isinstance(size, Var) and size.name in tested
    }
    used = set(names(*sizes.values(), *scalars.values(), *(at for _, at in aliases.values())))
    conditions = [part for c in known for part in clauses(substitute(c, fixed), launch.symbols)]
    conditions = [c for c in dict.fromkeys(conditions) if names(c) and used.issuperset(names(c))]
    valid = _valid(sizes)
    extents = {} if wraps else _extents(scalars, sizes)
    bounds = {slot: _fits(extent) for slot, extent in extents.items()}
    possible = consistent([*valid, *conditions, *bounds.values()], launch.symbols)
    fitted = {slot: each.operand for slot, each in extents.items() if bounds[slot] in possible}
    conditions = [condition for condition in conditions if condition in possible]
    if possible[: len(valid)] != valid:  # a launch that may never succeed says nothing of sizes
        sizes, conditions, fitted = {}, [], {}
    facts = Facts(sizes | given, scalars | fitted, aliases, tuple(conditions), dict(launch.symbols))
    facts = _bounded(kernel, replace(_with_names(facts), fitted=tuple(fitted), axes=axes))
    facts = replace(facts, doubted_axes=launch.doubted_axes.difference(given))
    return facts if wraps else _unwrapped(facts)


def _unwrapped(facts: Facts) -> Facts:
    """Add that no size comes from a negative number, unless the launch is known to need one."""
    counts = [c for size in facts.sizes.values() for c in signed_counts(size, facts.symbols)]
    natural = [exact(">=", count, ZERO) for count in dict.fromkeys(counts)]
    return _if_possible(replace(facts, natural=tuple(natural)), facts) if natural else facts


def _bounded(kernel: Node, facts: Facts) -> Facts:
    """Add the kernel's own bound on a block, unless the launch is known to break it."""
    most = most_threads(kernel)
    if most is None or most >= MAX_THREADS:
        return facts
    return _if_possible(replace(facts, most_threads=most), facts)


def _if_possible(stronger: Facts, otherwise: Facts) -> Facts:
    """`stronger`, if some launch meets all of it."""
    valid = _valid(stronger.sizes, stronger.most_threads)
    wanted = [*valid, *stronger.conditions, *stronger.natural]
    return stronger if consistent(wanted, stronger.symbols) == wanted else otherwise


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


def sizes_of(launch: Launch) -> dict[str, Expr]:
    return {name: _unsigned(size, launch.symbols) for name, size in launch.sizes.items()}


def _unsigned(size: Expr, symbols: Mapping[str, Variable]) -> Expr:
    """An `int` that had to wrap to become unsigned is beyond the hardware's limits."""
    if isinstance(size, Convert) and size.type == IntType(32, signed=False):
        return size.operand if size.undefined or _is_an_int(size.operand, symbols) else size
    return size


def _is_an_int(term: Expr, symbols: Mapping[str, Variable]) -> bool:
    """Whether it is worked out in 32 bits."""
    match term:
        case Convert(_, of):
            return of.bits <= 32
        case Var(name):
            return max(-(symbols[name].low or 0), symbols[name].high or 2**64) <= 2**32
        case Num(value):
            return abs(value) < 2**32
    parts = operands(term)[isinstance(term, Cond) :]
    return all(_is_an_int(part, symbols) for part in parts)


def limit_of(name: str) -> int:
    size, _, axis = name.partition(".")
    return LIMITS[size]["xyz".index(axis)]


def _valid(sizes: dict[str, Expr], most: int = MAX_THREADS) -> list[Expr]:
    threads = product_of([term for name, term in sizes.items() if name.startswith("blockDim")])
    bounds = [
        exact("&&", exact("<", ZERO, t), exact("<=", t, Num(limit_of(n)))) for n, t in sizes.items()
    ]
    return [*bounds, exact("<=", threads, Num(most))]


def product_of(terms: Sequence[Expr]) -> Expr:
    product: Expr = ONE
    for term in terms:
        product = exact("*", product, term)
    return product


def shape_of(facts: Facts) -> Hashable:
    """Equal for facts that differ only in the names of their symbols."""
    numbered: dict[str, Expr] = {name: Var(str(n)) for n, name in enumerate(facts.symbols)}
    offsets = (at for _, at in facts.aliases.values())
    terms = (*facts.sizes.values(), *facts.scalars.values(), *offsets, *facts.conditions)
    return (
        (*facts.sizes, *facts.scalars, *((s, first) for s, (first, _) in facts.aliases.items())),
        tuple(substitute(term, numbered) for term in terms),
        tuple((each.low, each.high) for each in facts.symbols.values()),
        facts.axes,
    )


def _with_names(facts: Facts) -> Facts:
    """Number the symbols afresh, so that equal launches have equal facts."""
    offsets = [offset for _, offset in facts.aliases.values()]
    renamed: dict[str, Expr] = {}
    symbols: dict[str, Variable] = {}
    for old in names(*facts.scalars.values(), *facts.sizes.values(), *offsets):
        label = facts.symbols[old].label
        stem = new = HOST + re.sub(r"[^\w.]+", "_", re.sub(r"\[(\d+)]", r".\1", label))
        while new in symbols:
            new = f"{stem}_{len(symbols)}" if new == stem else new + "_"
        label = ANONYMOUS if DISTANCE in label else label
        renamed[old], symbols[new] = Var(new), replace(facts.symbols[old], name=new, label=label)
    return Facts(
        {name: substitute(term, renamed) for name, term in facts.sizes.items()},
        {slot: substitute(term, renamed) for slot, term in facts.scalars.items()},
        {slot: (first, substitute(at, renamed)) for slot, (first, at) in facts.aliases.items()},
        tuple(substitute(condition, renamed) for condition in facts.conditions),
        symbols,
    )
