"""The ways to reach a solver. These modules are imported in solver workers only."""
