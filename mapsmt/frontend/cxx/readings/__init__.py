"""Reads a file for each build and architecture, and accounts for every kernel in its text."""
