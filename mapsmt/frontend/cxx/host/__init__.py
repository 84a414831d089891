"""What host code says about the launches of kernels.

Host functions go through the same lowering as kernels, each by itself, and `machine` runs the
result on symbols. Nothing here evaluates syntax. Whatever the lowering or the machine does not
follow is one kind of event, `Memory.hand_over`, which forgets all that such code can reach.
"""
