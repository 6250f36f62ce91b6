"""Searching among allocations: one that meets some criteria, all that do, or the best."""
