"""Brings back the launches and the instances that compile errors would cost."""
