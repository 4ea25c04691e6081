"""The worker process, and the jobs that it does for the windows. It loads no Qt."""

from gui.jobs import compiling, experimenting, planning, simulating, studying, what_ifs
from gui.jobs.experimenting import Request, Source
from gui.jobs.process import RefusedError, serve

__all__ = [
    "RefusedError",
    "Request",
    "Source",
    "compiling",
    "experimenting",
    "planning",
    "serve",
    "simulating",
    "studying",
    "what_ifs",
]
