"""Sequences of sincere picks, and the allocations that they generate."""
