"""The instructions of PTX that lowering knows: a notion for each, and the qualifiers it knows.

The longest row that starts an instruction is its own. One with no row is not modelled, and nor is
one with a qualifier that is neither a type nor listed in its row: any such word may change what is
accessed or ordered.
"""

from __future__ import annotations

from typing import NamedTuple


class Row(NamedTuple):
    notion: str
    qualifiers: frozenset[str] | None
    """`None` where none can make the instruction access memory or order threads."""
    details: tuple[object, ...]


def _row(notion: str, qualifiers: str | None, *details: object) -> Row:
    return Row(notion, None if qualifiers is None else frozenset(qualifiers.split()), details)


_SHARED = "shared shared::cta shared::cluster"
_CACHES = """ca cg cs cv lu wb wt L1::evict_normal L1::evict_unchanged L1::evict_first
    L1::evict_last L1::no_allocate L2::evict_normal L2::evict_first L2::evict_last L2::cache_hint
    L2::64B L2::128B L2::256B"""
_STRONG = f"global {_SHARED} relaxed cta gpu sys v2 v4 v8"
_ACCESS = f"{_STRONG} {_CACHES} local weak volatile mmio"
_UPDATE = f"{_STRONG} L2::cache_hint release noftz add min max and or xor inc dec"
_BULK = f"global {_SHARED} {_CACHES} bulk_group mbarrier::complete_tx::bytes"
_BOXES = """1d 2d 3d 4d 5d tile tile::gather4 tile::scatter4 im2col im2col_no_offs im2col::w
    im2col::w::128 cta_group::1"""
_MATRICES = "sync aligned m8n8 x1 x2 x4 trans shared shared::cta"
_ORDERS = "sc acq_rel acquire release cta cluster gpu sys"
_RESTRICTIONS = "sync_restrict::shared::cta sync_restrict::shared::cluster"

_ROWS = {
    """abs activemask add addc and bfe bfi bfind bmsk brev clz cnot copysign cos createpolicy cvt
    cvta div dp2a dp4a ex2 fma fns isspacep lg2 lop3 mad mad24 madc match max min mma mov movmatrix
    mul mul24 neg not or popc prmt rcp redux rem rsqrt sad selp set setp shf shfl shl shr sin slct
    sqrt sub subc szext tanh testp vabsdiff vabsdiff2 vabsdiff4 vadd vadd2 vadd4 vavrg2 vavrg4 vmad
    vmax vmax2 vmax4 vmin vmin2 vmin4 vset vset2 vset4 vshl vshr vsub vsub2 vsub4 wmma.mma
    xor""": _row("compute", None),
    "vote": _row("vote", "sync all any uni ballot"),
    "elect": _row("elect", "sync"),
    # These neither access memory nor order the threads of one grid.
    """prefetch prefetchu applypriority griddepcontrol pmevent setmaxnreg nanosleep
    cp.async.bulk.prefetch""": _row("ignore", None),
    # These order the proxies through which memory is reached, and release no plain access.
    "fence.proxy membar.proxy": _row("ignore", f"alias async global {_SHARED}"),
    "fence.proxy.async::generic fence.proxy.tensormap::generic": _row(
        "ignore", f"{_ORDERS} {_RESTRICTIONS}"
    ),
    "fence": _row("fence", f"{_ORDERS} {_RESTRICTIONS} mbarrier_init"),
    "membar": _row("fence", "cta gl sys"),
    "exit": _row("stop", "", False),
    "trap brkpt": _row("stop", "", True),
    "ld ldu": _row("load", f"{_ACCESS} acquire const nc"),
    "st": _row("store", f"{_ACCESS} release"),
    "atom": _row("atomic", f"{_UPDATE} acquire acq_rel exch cas", True),
    "red": _row("atomic", _UPDATE, False),
    "ldmatrix": _row("matrices", _MATRICES, False),
    "stmatrix": _row("matrices", _MATRICES, True),
    "cp.async": _row("copy", f"global shared shared::cta {_CACHES}"),
    "cp.async.bulk": _row("bulk copy", _BULK),
    "cp.async.bulk.tensor": _row("tensor copy", f"{_BULK} {_BOXES}"),
    "cp.async.commit_group cp.async.bulk.commit_group": _row("commit", ""),
    "cp.async.wait_group cp.async.wait_all": _row("wait for groups", ""),
    "cp.async.bulk.wait_group": _row("wait for groups", "read"),
    "cp.async.mbarrier.arrive": _row("attach", f"{_SHARED} noinc"),
    "mbarrier.init": _row("set up", _SHARED, "init"),
    "mbarrier.expect_tx": _row("set up", f"{_SHARED} relaxed cta cluster", "expect"),
    "mbarrier.inval": _row("invalidate", _SHARED),
    "mbarrier.arrive": _row("arrive", f"{_SHARED} release cta cluster expect_tx noComplete"),
    "mbarrier.test_wait mbarrier.try_wait": _row("poll", f"{_SHARED} acquire cta cluster parity"),
    "bar barrier": _row("barrier", "cta aligned sync arrive red and or popc"),
    "bar.warp.sync": _row("warp barrier", ""),
    "barrier.cluster.arrive": _row("cluster arrival", "release aligned"),
    "barrier.cluster.wait": _row("cluster wait", "acquire aligned"),
    "mapa": _row("in block", ""),
}
INSTRUCTIONS = {
    tuple(name.split(".")): row for names, row in _ROWS.items() for name in names.split()
}
