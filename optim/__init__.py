"""Snapshot in, plan out: one module or subpackage for each method."""
