"""Clang's syntax tree, as cached Python objects. Nothing outside this package touches ctypes."""
