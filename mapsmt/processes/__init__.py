"""Helper processes that can be killed at any moment, and that never outlive their owner."""
