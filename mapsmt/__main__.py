"""`python -m mapsmt` is the command `mapsmt`."""

import sys

from mapsmt.processes.search_paths import module_folders

if __name__ == "__main__":
    sys.path[:] = module_folders()  # `-m` has put the working folder first.

    from mapsmt.cli import main

    sys.exit(main())
