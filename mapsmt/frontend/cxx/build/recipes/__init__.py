"""Reads build files as text, to learn how they would compile each source. Nothing is run."""
