"""Long work as the windows see it: the worker, and run, progress and Stop."""

from gui.work.compiling import BackgroundCompiler
from gui.work.controller import RunController
from gui.work.solving import SolveController
from gui.work.worker import BackgroundJob, WorkerProcess

__all__ = [
    "BackgroundCompiler",
    "BackgroundJob",
    "RunController",
    "SolveController",
    "WorkerProcess",
]
