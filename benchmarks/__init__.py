"""Measures mapsmt's speed and memory, beside a peer. Run it as `python -m benchmarks`."""
