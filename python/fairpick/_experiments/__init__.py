"""Counting every allocation of an instance, and studies over many random instances."""

from fairpick._experiments.conduct import experiment
from fairpick._experiments.counting import Census, census
from fairpick._experiments.generators import generate
from fairpick._experiments.results import Experiment

__all__ = ["Census", "Experiment", "census", "experiment", "generate"]
