"""Waiting out a program that holds a file for a moment, as virus scanners and OneDrive do."""

import time
from collections.abc import Callable
from typing import TypeVar

_Value = TypeVar("_Value")
_PAUSES = 0.02, 0.05, 0.1, 0.2, 0.4, 0.8  # seconds; a file that Excel has open stays held anyway


def patiently(use_file: Callable[[], _Value]) -> _Value:
    """Try again for over a second while access is denied, which is how Windows reports a hold."""
    for pause in _PAUSES:
        try:
            return use_file()
        except PermissionError:
            time.sleep(pause)
    return use_file()
