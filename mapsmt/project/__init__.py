"""Checking many files as one project: settings, scheduling, suppressions and baselines."""
