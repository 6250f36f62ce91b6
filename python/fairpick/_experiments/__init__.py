"""Counting every allocation of an instance, and studies over many random instances."""
