"""Reads `setup.py`, and scripts that have PyTorch compile an extension as they run."""
