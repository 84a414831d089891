"""PyTorch's tensors. A `Tensor` points to a region that holds its shape, and stands for a buffer.

Sizes and strides that nothing gives are unknowns. A tensor that is known to be contiguous has the
strides that `empty` would give it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from mapsmt.core.expressions import Expr, Num, Var, names
from mapsmt.frontend.cxx.host.libraries import containers
from mapsmt.frontend.cxx.host.libraries.containers import COUNT
from mapsmt.frontend.cxx.host.libraries.model import (
    UnfitError,
    allocate,
    class_name,
    function_of,
    give_any,
    is_integer,
)
from mapsmt.frontend.cxx.host.machine import Machine
from mapsmt.frontend.cxx.host.memory import size_of
from mapsmt.frontend.cxx.host.regions import Kind, Offset, Region
from mapsmt.frontend.cxx.host.statements import Call, Operand
from mapsmt.frontend.cxx.host.terms import clauses, equalities, substitute
from mapsmt.frontend.cxx.host.unknowns import FLAG
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, choice, exact, plus, wrap
from mapsmt.frontend.cxx.syntax.types import ADDRESS

_RANK, _COUNT, _ELEMENT, _SIZES, _IS_CONTIGUOUS, _STRIDES = 8, 16, 24, 256, 512, 768
"""Offsets in the region. An axis may be negative."""
_MAX_RANK = 8
_SAME_BUFFER = "view view_as reshape_as reshape flatten squeeze unsqueeze expand expand_as unfold"
_SAME_SHAPE = "to toType type_as cpu cuda pin_memory"
_WITHIN = "narrow slice select diagonal operator[] as_strided movedim values _values view_as_real"
_WITHIN += " view_as_complex split chunk unbind expect_contiguous borrow_from_optional_tensor"
_POINTERS = ("data_ptr", "mutable_data_ptr", "const_data_ptr", "data")
_RESHAPING = re.compile(r"(resize|resize_as|set|t|transpose|squeeze|unsqueeze|as_strided)_|\w+_out")


class Tensor:
    def __init__(self, m: Machine, handle: Expr, label: str = "tensor") -> None:
        self.m, self.handle, self.label = m, handle, label

    def get(self, at: int, name: str, index: Expr = ZERO) -> Expr:
        address = exact("+", plus(self.handle, at), exact("*", index, Num(8)))
        bits = FLAG if at == _IS_CONTIGUOUS else COUNT
        axis = f"[{index.value}]" if at in (_SIZES, _STRIDES) and isinstance(index, Num) else ""
        value = self.m.memory.load(address, bits, label=f"{self.label}.{name}{axis}")
        if isinstance(value, Var) and bits is COUNT:
            symbol = self.m.unknowns.symbols[value.name]
            symbol.is_extent |= symbol.variable.high == COUNT.high
        return value

    def put(self, at: int, value: Expr, index: int = 0) -> None:
        bits = FLAG if at == _IS_CONTIGUOUS else COUNT
        self.m.memory.store(plus(self.handle, at + 8 * index), value, bits)

    def _known(self, term: Expr) -> Expr:
        """With what the checks on the way have fixed."""
        if isinstance(term, Num):
            return term
        own, symbols = set(names(term)), self.m.unknowns.symbols
        tests = [each for each in self.m.memory.state.conditions if own.intersection(names(each))]
        variables = {name: symbols[name].variable for name in names(*tests)}
        parts = [part for test in tests for part in clauses(test, variables)]
        return ONE if term in parts else substitute(term, equalities(parts))

    @property
    def rank(self) -> int | None:
        rank = self._known(self.get(_RANK, "dim"))
        return rank.value if isinstance(rank, Num) and rank.value <= _MAX_RANK else None

    @property
    def is_contiguous(self) -> bool:
        return self._known(self.get(_IS_CONTIGUOUS, "is_contiguous")) == ONE

    def axis(self, axis: Expr) -> Expr:
        if isinstance(axis, Num) and axis.value < 0 and (rank := self.rank):
            return Num(axis.value + rank)
        return axis

    def size(self, axis: Expr) -> Expr:
        return self.get(_SIZES, "size", self.axis(axis))

    def stride(self, axis: Expr) -> Expr:
        axis = self.axis(axis)
        if isinstance(axis, Num) and self.is_contiguous:
            last = 0 if axis.value < 0 else self.rank
            if last is not None:
                return _product([self.size(Num(n)) for n in range(axis.value + 1, last)])
        return self.get(_STRIDES, "stride", axis)

    def count(self) -> Expr:
        if isinstance(rank := self.get(_RANK, "dim"), Num) and rank.value <= _MAX_RANK:
            return _product([self.size(Num(n)) for n in range(rank.value)])
        return self.get(_COUNT, "numel")

    def buffer(self) -> Expr:
        found: Expr | None = None
        for tests, region, _ in reversed(self.m.memory.targets(self.handle)):
            own = self._buffer_of(region) if region else ZERO
            for test in reversed(tests) if found is not None else ():
                own = choice(test, own, found or own)
            found = own
        return found or ZERO

    def _buffer_of(self, region: Region) -> Expr:
        unknowns = self.m.unknowns
        if region.buffer is None:
            first = unknowns.behind(region, Offset(-8))
            first.type, first.label = None, self.label
            others = [r.address if r.within else self._buffer_of(r) for r in region.origins]
            if others:
                first = unknowns.somewhere(self.label, None, [first, *unknowns.mentioned(*others)])
            region.buffer = first.address
        return region.buffer

    def shape(self) -> list[tuple[Expr, Expr]] | None:
        rank = self.rank
        return (
            None
            if rank is None
            else [(self.size(Num(n)), self.stride(Num(n))) for n in range(rank)]
        )

    def reshape(self, sizes: Sequence[Expr], strides: Sequence[Expr] | None = None) -> None:
        """With no strides, it is contiguous."""
        self.put(_RANK, Num(len(sizes)))
        self.put(_IS_CONTIGUOUS, self.m.unknowns.flag() if strides else ONE)
        for axis, size in enumerate(sizes):
            self.put(_SIZES, size, axis)
        packed = (_product(sizes[axis + 1 :]) for axis in range(len(sizes)))
        for axis, stride in enumerate(strides or packed):
            self.put(_STRIDES, stride, axis)

    def take_shape_of(self, other: Tensor, end: int) -> None:
        self.m.memory.copy(self.handle, other.handle, Num(end))


def _product(terms: Sequence[Expr]) -> Expr:
    return exact("*", _product(terms[:-1]), terms[-1]) if terms else ONE


def _is_tensor(operand: Operand | None) -> bool:
    return operand is not None and class_name(operand.type) == "Tensor"


def _tensor(m: Machine, operand: Operand) -> Tensor:
    regions = [each.region for each in m.memory.targets(operand.address) if each.region]
    label = next((each.label for each in regions if each.label), "tensor")
    return Tensor(m, m.memory.pointer(operand.address), label)


def _made(m: Machine, call: Call, buffer: Expr | None = None) -> Tensor:
    assert call.result is not None
    region = allocate(m, call, call.result.type.fields[0].type.target)
    if buffer is None:
        fresh = allocate(m, call)
        fresh.is_on_device, buffer = True, fresh.address
    region.buffer = buffer
    m.memory.store(call.result.address, region.address, ADDRESS, is_pointer=True)
    return Tensor(m, region.address)


def _arguments(m: Machine, call: Call) -> list[Sequence[Operand]]:
    """Each as the list of what it was made of, which has one entry unless it was in braces."""
    lists = (m.notes.get(("made of", each.address), (each,)) for each in call.operands)
    return [each for each in lists if isinstance(each, tuple) and each]


def _numbers(m: Machine, given: Sequence[Operand]) -> list[Expr] | None:
    if all(map(is_integer, given)):
        return list(map(m.memory.value, given))
    if len(given) != 1 or class_name(given[0].type) not in containers.SEQUENCES:
        return None
    first, count = containers.elements(m, given[0].address)
    if not isinstance(count, Num) or count.value > _MAX_RANK:
        return None
    return [m.memory.load(plus(first, 8 * n), COUNT) for n in range(count.value)]


def operation(m: Machine, call: Call) -> None:
    name, result, given = function_of(call).name, call.result, _arguments(m, call)
    own = _tensor(m, given[0][0]) if given and _is_tensor(given[0][0]) else None
    rest = [_numbers(m, each) for each in given[own is not None :]]
    numbers = [each[0] for each in rest if each and len(each) == 1]
    if own and result and name in _MEASURES and (measure := _MEASURES[name](own, numbers)):
        return m.memory.give(result, measure)
    if own and result and name in ("sizes", "sym_sizes", "strides"):
        return _listed(own, result, name)
    if own and result and "accessor" in name:
        return _accessor(own, result)
    if own and result and name in _POINTERS and result.type.is_address:
        return m.memory.give(result, _typed(own, size_of(result.type.target)))
    if own and _RESHAPING.fullmatch(name):
        m.memory.forget(own.handle)
    if own and name == "zero_":
        m.memory.fill(own.buffer(), ZERO, own.count())
    if own and result and (name.endswith(("_", "_out", "=")) and result.type.is_address):
        return m.memory.give(result, given[0][0].address)
    if own and result and name.endswith("_out") and _is_tensor(result):
        return m.memory.store(result.address, own.handle, ADDRESS, is_pointer=True)
    if _is_tensor(result) and own is not None and _view(m, call, own, rest):
        return None
    if _is_tensor(result) and (given or name != "Tensor"):
        return _new(m, call, own, rest, given)
    is_derived = name in _WITHIN.split() or name == "reset" or own is None
    if is_derived or (result and result.type.is_address):
        raise UnfitError
    return give_any(m, call)


_MEASURES: dict[str, Callable[[Tensor, list[Expr]], Expr | None]] = {
    "size": lambda own, axes: own.size(axes[0]) if axes else None,
    "sym_size": lambda own, axes: own.size(axes[0]) if axes else None,
    "stride": lambda own, axes: own.stride(axes[0]) if axes else None,
    "numel": lambda own, _: own.count(),
    "dim": lambda own, _: own.get(_RANK, "dim"),
    "ndimension": lambda own, _: own.get(_RANK, "dim"),
    "element_size": lambda own, _: own.get(_ELEMENT, "element_size"),
    "is_contiguous": lambda own, form: (
        own.get(_IS_CONTIGUOUS, "is_contiguous") if form in ([], [ZERO]) else None
    ),
}


def _typed(own: Tensor, size: int) -> Expr:
    """The offset of a view is in elements, whose size shows only now."""
    buffer, symbols = own.buffer(), own.m.unknowns.symbols
    open_ = (name for name in names(buffer) if symbols[name].source is _ELEMENT_SIZE)
    return substitute(buffer, dict.fromkeys(open_, Num(size))) if size > 1 else buffer


_ELEMENT_SIZE = "the size of an element"


def _listed(own: Tensor, result: Operand, name: str) -> None:
    first = plus(own.handle, _STRIDES if name == "strides" else _SIZES)
    if name == "strides" and own.is_contiguous and (shape := own.shape()):
        first = own.m.memory.new("", Kind.ALLOCATED, None).address
        for axis, (_, stride) in enumerate(shape):
            own.m.memory.store(plus(first, 8 * axis), stride, COUNT)
    containers.hold(own.m, result.address, first, own.get(_RANK, "dim"))


def _accessor(own: Tensor, result: Operand) -> None:
    m = own.m
    for leaf in result.type.plain_leaves:
        part = Operand(leaf.type, plus(result.address, leaf.offset))
        if leaf.type.is_address:
            m.memory.give(part, _typed(own, size_of(leaf.type.target)))
        else:  # The method checks that each size fits.
            size = own.size(Num(int(leaf.path.rpartition("[")[2].rstrip("]"))))
            m.assume(exact("<=", size, Num(leaf.type.bits.high)))
            m.memory.give(part, wrap(size, leaf.type.bits) if isinstance(size, Num) else size)


def _view(m: Machine, call: Call, own: Tensor, given: list[list[Expr] | None]) -> bool:
    """Whether the result shares the buffer of `own`, and has been made."""
    name, numbers = function_of(call).name, [n for each in given for n in each or ()]
    is_plain = None not in given
    axes = [axis.value for axis in map(own.axis, numbers) if isinstance(axis, Num)]
    if name in ("detach", "data"):
        _made(m, call, own.buffer()).take_shape_of(own, 2 * _STRIDES)
    elif name == "contiguous":
        made = _made(m, call, own.buffer())
        made.take_shape_of(own, _IS_CONTIGUOUS)
        made.put(_IS_CONTIGUOUS, m.unknowns.flag() if given else ONE)
    elif name in ("transpose", "t", "permute"):
        made, shape = _made(m, call, own.buffer()), own.shape()
        made.put(_COUNT, own.count())
        order = axes if name == "permute" else _swapped(len(shape or ()), axes or [0, 1])
        if (
            shape
            and is_plain
            and len(axes) == len(numbers)
            and sorted(order) == [*range(len(shape))]
        ):
            made.reshape(*zip(*(shape[axis] for axis in order), strict=True))
    elif name in _SAME_BUFFER.split():
        made = _made(m, call, own.buffer())
        keeps_all = name not in ("expand", "expand_as", "unfold")
        if name in ("view", "reshape") and len(given) == 1 and given[0]:
            sizes = [m.unknowns.number("value", COUNT) if n == Num(-1) else n for n in given[0]]
            made.reshape(
                sizes,
                None if own.is_contiguous else [m.unknowns.number("value", COUNT) for _ in sizes],
            )
        elif keeps_all:
            made.put(_COUNT, own.count())
            made.put(_IS_CONTIGUOUS, ONE if own.is_contiguous else m.unknowns.flag())
    elif name in _SAME_SHAPE.split():
        _made(m, call, _somewhere_in(own)).take_shape_of(own, _IS_CONTIGUOUS + 8)
    elif name in _WITHIN.split():
        _part(m, call, own, numbers if is_plain else [])
    else:
        return False
    return True


def _swapped(rank: int, pair: list[int]) -> list[int]:
    other = dict(zip(pair, reversed(pair), strict=True))
    return [other.get(axis, axis) for axis in range(rank)]


def _somewhere_in(own: Tensor) -> Expr:
    unknowns = own.m.unknowns
    return unknowns.somewhere(own.label, None, unknowns.mentioned(own.buffer())).address


def _part(m: Machine, call: Call, own: Tensor, numbers: list[Expr]) -> None:
    """`select`, `narrow` and `[]` are followed where the strides are known."""
    name, shape = function_of(call).name, own.shape() if own.is_contiguous else None
    numbers = [ZERO, *numbers] if name == "operator[]" else numbers
    wanted = {"operator[]": 2, "select": 2, "narrow": 3}.get(name)
    axis = own.axis(numbers[0]) if shape and len(numbers) == wanted else None
    if shape is None or not isinstance(axis, Num) or not 0 <= axis.value < len(shape):
        _made(m, call, _somewhere_in(own))
        return
    element, (size, stride) = m.unknowns.between("element_size", 1, 16), shape[axis.value]
    m.unknowns.symbols[element.name].source = _ELEMENT_SIZE
    start = numbers[1]
    start = choice(exact("<", start, ZERO), exact("+", start, size), start)
    made = _made(m, call, exact("+", own.buffer(), _product([start, stride, element])))
    shape[axis.value : axis.value + 1] = [(length, stride) for length in numbers[2:]]
    made.reshape([each for each, _ in shape], [each for _, each in shape] if axis.value else None)


def _new(
    m: Machine, call: Call, own: Tensor | None, numbers: list[list[Expr] | None],
    given: list[Sequence[Operand]],
) -> None:  # fmt: skip
    name = function_of(call).name
    is_blob = name == "from_blob" and given[0][0].type.is_address
    made = _made(m, call, m.memory.value(given[0][0]) if is_blob else None)
    has_format = any(
        class_name(each[0].type) != "TensorOptions" and "MemoryFormat" in str(each[0].type)
        for each in given
    )
    if name.startswith(("zeros", "new_zeros")):
        m.memory.fill(made.buffer(), ZERO, made.count())
    if own and (name.endswith("_like") or name == "clone"):
        made.take_shape_of(own, _ELEMENT)
        m.memory.copy(plus(made.handle, 32), plus(own.handle, 32), Num(_IS_CONTIGUOUS - 32))
        made.put(_IS_CONTIGUOUS, ONE if own.is_contiguous and not has_format else m.unknowns.flag())
    elif name.removeprefix("new_") in ("empty", "zeros", "ones", "full", "rand", "randn"):
        if numbers and numbers[0] and not has_format:
            made.reshape(numbers[0])
        elif not has_format:
            made.put(_IS_CONTIGUOUS, ONE)
