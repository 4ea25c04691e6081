"""The job that compiles the searches while the user is busy with other things."""

import os
import sys
from contextlib import suppress

from gui.jobs.process import Channel

_NICENESS = 10
_BELOW_NORMAL_PRIORITY = 0x4000  # of Windows


def compile_in_background(_channel: Channel) -> None:
    """It lowers its process's priority for good, so it needs a process of its own."""
    _give_way()
    from solvers.solving import compile_ahead

    compile_ahead()


def _give_way() -> None:
    if sys.platform == "win32":
        import ctypes

        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY)
    else:
        with suppress(OSError):
            os.nice(_NICENESS)
