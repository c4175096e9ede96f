"""Exhaustive runs of a table against the oracle."""
