"""Projects for makespan: steps that take people and no machine."""

from solvers._shapes.project.shape import fit

__all__ = ["fit"]
