"""Solving formulas with the solvers that the user configured."""
