"""Inline PTX: its grammar, and what each instruction does."""
