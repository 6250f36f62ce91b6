"""Instances, allocations and exact numbers: the layer that every other one builds on."""
