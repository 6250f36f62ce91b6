"""Counting every allocation of an instance, and studies over many random instances."""

from fairpick._experiments.generators import generate

__all__ = ["generate"]
