"""Starting processes that leave the user's own script alone."""

import sys
import threading
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType

_starting = threading.Lock()


class _Process(SpawnProcess):
    """Python would run the main script again in it, and one with no main guard would start over.

    All that our processes do is defined in our own packages, so they need nothing from there.
    """

    def start(self) -> None:
        with _starting:
            script = sys.modules["__main__"]
            sys.modules["__main__"] = ModuleType("__main__")
            try:
                super().start()
            finally:
                sys.modules["__main__"] = script


class _Context(SpawnContext):
    """Forking is unsafe beside threads, and is not to be had on Windows."""

    Process = _Process


SPAWN: SpawnContext = _Context()
