"""`python -m mapsmt` is the command `mapsmt`."""

import sys

from mapsmt.cli import main

if __name__ == "__main__":
    sys.exit(main())
