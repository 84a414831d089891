"""From a kernel to its protocol: the type system of the paper's Figure 6, applied per access.

Variables are replaced by their symbolic values. Each value remembers the loads that went into it,
so an access is exact just when its index and guards are well-typed.
"""

from __future__ import annotations

from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.protocol import Protocol

__all__ = ["infer"]


def infer(kernel: Kernel, options: Options | None = None) -> Protocol:
    """The protocol of `kernel`. Raises `LimitError` past the time limit of `options`."""
    from mapsmt.inference.rules import analyse  # Importing the package stays cheap.

    options = options or Options()
    return analyse(kernel, options, Deadline(options.time_limit)).protocol
