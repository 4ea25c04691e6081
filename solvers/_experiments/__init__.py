"""Comparing methods over many plants and seeds."""

from solvers._experiments.design import Experiment, Instance, instances_of, suitable_methods
from solvers._experiments.report import Report, Run, Standing
from solvers._experiments.running import run_experiment

__all__ = [
    "Experiment",
    "Instance",
    "Report",
    "Run",
    "Standing",
    "instances_of",
    "run_experiment",
    "suitable_methods",
]
