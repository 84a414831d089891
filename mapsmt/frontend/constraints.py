"""Applies -p, --assume, --block-dim and --grid-dim to a program's signature.

A run may hold many kernels, and a flag applies to those that have its names. Each function says
which flags it used, so that one that fits no kernel at all is refused, not ignored.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import get_args

from mapsmt.core.errors import InputError
from mapsmt.core.expressions import Binary, Call, Expr, Num, Var, names, operands, subexpressions
from mapsmt.core.kernel import Cell, Kernel, Load, statements
from mapsmt.core.language import understood
from mapsmt.core.options import Options
from mapsmt.core.signature import Assumption, Axis, Order, Promise, Signature, Space, Variable
from mapsmt.core.span import Span
from mapsmt.frontend.text.expression_printer import print_expression
from mapsmt.frontend.text.scoping import conjuncts, declared
from mapsmt.frontend.text.spelling import unpaired

KERNEL = "--kernel"
BLOCK_DIM = "--block-dim"
GRID_DIM = "--grid-dim"


def constrain(
    signature: Signature, parameters: Mapping[str, int], assume: Iterable[str], where: Span
) -> tuple[Signature, set[str]]:
    """Apply -p and --assume. The set also names the parameters that were there to be fixed."""
    used = {_fixes(v.name) for v in signature.parameters}
    for name, value in parameters.items():
        if _fixes(name) in used:
            signature = _pin(signature, name, value, f"-p {name}={value}", where)
    known = set(declared(signature))
    for assumption in assumptions(tuple(assume)):
        if _is_promise(assumption.condition):
            continue
        if known.issuperset(map(unpaired, names(assumption.condition))):
            used.add(_assumes(assumption))
            signature = replace(signature, assumptions=(*signature.assumptions, assumption))
    return signature, used


def assuming(signature: Signature, values: Mapping[str, int]) -> Signature:
    """With an assumption for each of the values that it has a parameter for. Unlike -p, that takes
    nothing away from what a launch says."""
    equalities = (
        Assumption(Binary("==", Var(v.name), Num(_bits(v, value))), f"{v.name} == {value}")
        for v in signature.parameters
        if (value := values.get(v.name)) is not None
    )
    return replace(signature, assumptions=(*signature.assumptions, *equalities))


def promise(program: Kernel, assume: Iterable[str]) -> tuple[Signature, set[str]]:
    """Apply those parts of --assume that speak of tables."""
    signature, used = program.signature, set()
    for assumption in assumptions(tuple(assume)):
        match assumption.condition:
            case Call("distinct" | "sorted" as order, (Var(name),)):
                for array in _tables(program, name):
                    used.add(_assumes(assumption))
                    signature = replace(
                        signature,
                        promises=(*signature.promises, Promise(order, array)),
                        notes=(*signature.notes, assumption.text),
                    )
    return signature, used


def _tables(program: Kernel, name: str) -> list[str]:
    """The inputs that a report would call `name`."""
    signature = program.signature
    places = (s.place for s in statements(program.body) if isinstance(s, Load))
    cells = (place.array for place in places if isinstance(place, Cell))
    arrays = dict.fromkeys([*(array.name for array in signature.arrays), *cells])
    return [
        array.name
        for array in map(signature.array, arrays)
        if name == (array.label or array.name) and array.space is Space.GLOBAL
        if array.contents is None
    ]


def _is_promise(condition: Expr) -> bool:
    return isinstance(condition, Call) and condition.function in get_args(Order)


def applied(signature: Signature, options: Options) -> frozenset[str]:
    """The values and assumptions of the options that `constrain` has put into `signature`, as they
    would be spelt in an assumption."""
    there = {variable.name for variable in signature.parameters}
    values = (f"{name} == {value}" for name, value in options.parameters.items() if name in there)
    texts = (a.text for a in assumptions(options.assume) if a in signature.assumptions)
    return frozenset((*values, *texts))


def launch(signature: Signature, options: Options, where: Span) -> tuple[Signature, set[str]]:
    """Apply the launch flags to a protocol or to BabyCUDA. The CUDA front end does its own."""
    used = set()
    if options.block_dim:
        used.add(BLOCK_DIM)
        flag = f"{BLOCK_DIM} {','.join(map(str, options.block_dim))}"
        if signature.shown:
            signature = _bound(signature, signature.shown, options.block_dim, flag)
        else:
            signature = _size(signature, signature.threads, options.block_dim, flag, where)
        signature = _pin_builtins(signature, "blockDim", options.block_dim, flag, where)
    if options.grid_dim:
        flag = f"{GRID_DIM} {','.join(map(str, options.grid_dim))}"
        before = signature
        signature = _size(signature, signature.blocks, options.grid_dim, flag, where)
        signature = _pin_builtins(signature, "gridDim", options.grid_dim, flag, where)
        if signature is not before or math.prod(options.grid_dim) == 1:
            used.add(GRID_DIM)
    return signature, used


def refuse_unused(options: Options, used: Collection[str]) -> None:
    """Raise an `InputError` for the first flag that no kernel of the run had a use for."""
    if options.kernel is not None and KERNEL not in used:
        raise InputError(f"--kernel {options.kernel}: no file has a kernel of that name")
    there = sorted(flag.removeprefix(_fixes("")) for flag in used if flag.startswith(_fixes("")))
    listing = ", ".join([name for name in there if not name.startswith("_")][:30])
    hint = f"the parameters are {listing}" if listing else ""
    for name, value in options.parameters.items():
        if _fixes(name) not in used:
            raise InputError(f"-p {name}={value}: no kernel has a parameter `{name}`", hint=hint)
    for assumption in assumptions(options.assume):
        if _assumes(assumption) not in used:
            mentioned = " and ".join(f"`{name}`" for name in names(assumption.condition))
            if _is_promise(assumption.condition):
                mentioned, hint = f"a table {mentioned} in global memory", ""
            raise InputError(f"--assume '{assumption.text}': no kernel has {mentioned}", hint=hint)
    if (options.grid_dim or options.global_size) and GRID_DIM not in used:
        raise InputError(
            f"{GRID_DIM if options.grid_dim else '--global-size'}: no kernel here has blocks",
            hint="the paper's languages describe one block",
        )


@lru_cache(maxsize=64)
def assumptions(texts: tuple[str, ...]) -> tuple[Assumption, ...]:
    """The conditions of --assume, split at `&&`, since each part may fit other kernels."""
    result = []
    for text in texts:
        parts = conjuncts(_condition(text))
        for part in parts:
            if any(_is_promise(inner) for inner in subexpressions(*operands(part))):
                hint = "write `distinct(NAME)` or `sorted(NAME)` alone, or joined by `&&`"
                raise InputError(f"--assume '{text}': a table's order is no value", hint=hint)
            words = print_expression(part) if len(parts) > 1 else " ".join(text.split())
            result.append(Assumption(part, words))
    return tuple(result)


def _condition(text: str) -> Expr:
    from mapsmt.frontend.text.expression_grammar import parse_condition  # pyparsing is slow to load

    try:
        return parse_condition(understood(text), tables=True)
    except InputError as error:
        place = f", column {error.span.column}" if error.span.column else ""
        raise InputError(f"--assume '{text}'{place}: {error.message}", hint=error.hint) from None


def _fixes(name: str) -> str:
    return f"-p {name}"


def _assumes(assumption: Assumption) -> str:
    return f"--assume {assumption.text}"


def _pin(signature: Signature, name: str, value: int, flag: str, where: Span) -> Signature:
    def pinned(variable: Variable) -> Variable:
        bits = _bits(variable, value)
        low, high = variable.low, variable.high
        if (low is not None and bits < low) or (high is not None and bits > high):
            raise InputError(f"{flag} is out of range: `{name}` is {_range(variable)}", where)
        return replace(variable, low=bits, high=bits)

    parameters = tuple(pinned(v) if v.name == name else v for v in signature.parameters)
    notes = tuple(dict.fromkeys([*signature.notes, f"{name} = {value}"]))
    return replace(signature, parameters=parameters, notes=notes)


def _bits(variable: Variable, value: int) -> int:
    if not (width := variable.float_bits):
        return value
    try:
        return int.from_bytes(struct.pack("<f" if width == 32 else "<d", value), "little")
    except (OverflowError, struct.error):
        return -1  # outside every float's range


def _range(variable: Variable) -> str:
    if variable.low == variable.high:
        return f"already fixed at {variable.low}"
    limits = (("at least", variable.low), ("at most", variable.high))
    return " and ".join(f"{words} {bound}" for words, bound in limits if bound is not None)


def spread(labels: Sequence[str], sizes: Sequence[int]) -> list[int]:
    """A size for each label: by its `.x`, `.y` or `.z`, else in order with the rest in the last."""
    padded = [*sizes, *[1] * (len(labels) + 3)]
    if all(label[-2:] in (".x", ".y", ".z") for label in labels):
        return [padded["xyz".index(label[-1])] for label in labels]
    last = len(labels) - 1
    return [*padded[:last], math.prod(padded[last:])]


def _size(
    signature: Signature, axes: Sequence[Axis], sizes: Sequence[int], flag: str, where: Span
) -> Signature:
    for axis, size in zip(axes, spread([axis.index for axis in axes], sizes), strict=True):
        signature = _pin(signature, axis.size, size, flag, where)
    return signature


def _bound(
    signature: Signature, labels: Sequence[str], sizes: Sequence[int], flag: str
) -> Signature:
    bounds = tuple(
        Assumption(Binary("<", Var(label), Num(size)), f"{label} < {size} ({flag})")
        for label, size in zip(labels, spread(labels, sizes), strict=True)
    )
    return replace(signature, assumptions=signature.assumptions + bounds)


def _pin_builtins(
    signature: Signature, stem: str, sizes: Sequence[int], flag: str, where: Span
) -> Signature:
    there = {variable.name for variable in signature.parameters}
    for axis, size in zip("xyz", (*sizes, 1, 1), strict=False):
        if f"{stem}.{axis}" in there:
            signature = _pin(signature, f"{stem}.{axis}", size, flag, where)
    return signature
