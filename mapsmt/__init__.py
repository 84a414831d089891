"""Prove GPU kernels free of data races, or prove that they race, with any SMT solver."""

__version__ = "0.1.0"
