"""The sizes of a launch that are stated: by the user, by a header line, or by the kernel itself."""

from __future__ import annotations

import re
from dataclasses import replace

from mapsmt.core.errors import InputError
from mapsmt.core.expressions import Expr, Num, Var
from mapsmt.core.options import Options
from mapsmt.core.signature import Assumption, Signature
from mapsmt.frontend.cxx.build.header_line import HeaderLine
from mapsmt.frontend.cxx.programs.launch_facts import stated
from mapsmt.frontend.cxx.syntax.arithmetic import exact
from mapsmt.frontend.cxx.syntax.nodes import Node

_REQUIRED = re.compile(r"reqd_work_group_size\((\d+)\w*, (\d+)\w*, (\d+)\w*\)")


class Sizes:
    def __init__(self, options: Options, header: HeaderLine) -> None:
        if options.grid_dim and options.global_size:
            raise InputError("the size of the grid is given twice", hint="drop --global-size")
        is_users = options.grid_dim or options.global_size
        self._block = options.block_dim or header.block
        self._grid = options.grid_dim if is_users else header.grid
        self._whole = stated("", options.global_size if is_users else header.whole)

    def given(self, kernel: Node | None = None) -> dict[str, Expr]:
        """By names like `gridDim.x`."""
        sizes = stated("blockDim", self._block or _required(kernel)) | stated("gridDim", self._grid)
        for axis, whole in self._whole.items():
            block = sizes.get(f"blockDim{axis}")
            if whole == Num(1):
                sizes.setdefault(f"blockDim{axis}", block := block or whole)
            if isinstance(block, Num) and isinstance(whole, Num):
                if whole.value % block.value:
                    message = f"the global size {whole.value} is no multiple of the local size"
                    hint = "work-groups of unequal sizes are not modelled"
                    raise InputError(f"{message} {block.value}", hint=hint)
                sizes[f"gridDim{axis}"] = Num(whole.value // block.value)
        return sizes

    @property
    def axes(self) -> frozenset[str]:
        """Those that are spoken of, although they may be left open."""
        own = (("blockDim", self._block), ("gridDim", self._grid))
        starred = {f"{size}.{axis}" for size, numbers in own if numbers for axis in "xyz"}
        return frozenset(starred | {f"{size}{axis}" for size, _ in own for axis in self._whole})

    def narrowed(self, signature: Signature) -> Signature:
        """Where only the global size is known, the other two make it up."""
        is_open = {
            variable.name for variable in signature.parameters if variable.low != variable.high
        }
        products = [
            Assumption(
                exact("==", exact("*", Var(f"gridDim{axis}"), Var(f"blockDim{axis}")), whole),
                f"gridDim{axis} * blockDim{axis} == {whole.value}",
            )
            for axis, whole in self._whole.items()
            if isinstance(whole, Num) and is_open & {f"gridDim{axis}", f"blockDim{axis}"}
        ]
        return replace(signature, assumptions=(*signature.assumptions, *products))


def _required(kernel: Node | None) -> tuple[int, ...] | None:
    is_opencl = kernel is not None and kernel.tree.is_opencl
    found = kernel and is_opencl and _REQUIRED.search(kernel.printed.partition("{")[0])
    return tuple(map(int, found.groups())) if found else None
