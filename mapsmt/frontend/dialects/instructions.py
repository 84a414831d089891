"""The instructions of PTX that lowering knows: a notion for each, then that notion's details.

The longest row that starts an instruction is its own. One with no row, or with `refuse`, is not
modelled.
"""

_ROWS: dict[str, tuple[object, ...]] = {
    """abs activemask add addc and bfe bfi bfind bmsk brev clz cnot copysign cos createpolicy cvt
    cvta div dp2a dp4a ex2 fma fns isspacep lg2 lop3 mad mad24 madc match max min mma mov movmatrix
    mul mul24 neg not or popc prmt rcp redux rem rsqrt sad selp set setp shf shfl shl shr sin slct
    sqrt sub subc szext tanh testp vabsdiff vabsdiff2 vabsdiff4 vadd vadd2 vadd4 vavrg2 vavrg4 vmad
    vmax vmax2 vmax4 vmin vmin2 vmin4 vote vset vset2 vset4 vshl vshr vsub vsub2 vsub4 wmma.mma
    xor""": ("compute",),
    "elect": ("elect",),
    # These neither access memory nor order the threads of one grid.
    """prefetch prefetchu applypriority griddepcontrol pmevent setmaxnreg nanosleep
    cp.async.bulk.prefetch fence.mbarrier_init fence.proxy mbarrier.inval""": ("ignore",),
    "membar fence": ("fence",),
    "exit": ("stop", False),
    "trap brkpt": ("stop", True),
    "ld ldu": ("load",),
    "st": ("store",),
    "atom": ("atomic", True),
    "red": ("atomic", False),
    "ldmatrix": ("matrices", False),
    "stmatrix": ("matrices", True),
    "cp.async.ca cp.async.cg": ("copy",),
    "cp.async.bulk": ("bulk copy",),
    "cp.async.commit_group cp.async.bulk.commit_group": ("commit",),
    "cp.async.wait_group cp.async.wait_all cp.async.bulk.wait_group": ("wait for groups",),
    "cp.async.mbarrier.arrive": ("attach",),
    "mbarrier.init": ("set up", "init"),
    "mbarrier.expect_tx": ("set up", "expect"),
    "mbarrier.arrive": ("arrive",),
    "mbarrier.test_wait mbarrier.try_wait": ("poll",),
    " ".join(
        f"{opcode}.{verb}"
        for opcode in ("bar", "bar.cta", "barrier", "barrier.cta")
        for verb in ("sync", "arrive")
    ): ("barrier",),
    "bar.red bar.cta.red barrier.red barrier.cta.red": ("vote",),
    "bar.warp.sync": ("warp barrier",),
    "cp.async.bulk.tensor": ("tensor copy",),
    "barrier.cluster.arrive": ("cluster arrival",),
    "barrier.cluster.wait": ("cluster wait",),
    "mapa": ("in block",),
    "st.async st.bulk red.async cp.async.bulk.wait_all": ("refuse",),
}
INSTRUCTIONS = {
    tuple(name.split(".")): row for names, row in _ROWS.items() for name in names.split()
}
