"""From a kernel and its launches to programs with signatures."""
