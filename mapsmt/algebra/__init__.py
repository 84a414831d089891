"""Symbolic integers in normal form, for inference and the encoder but not the interpreter."""
