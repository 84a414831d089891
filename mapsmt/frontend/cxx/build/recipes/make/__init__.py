"""Reads makefiles, in the dialect of GNU make."""
