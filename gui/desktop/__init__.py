"""Making Shopwright known to the user's desktop: a menu entry, an icon and the file type."""

import sys
from importlib import import_module
from pathlib import Path

from instances import InputError

__all__ = ["ICON", "register"]

ICON = Path(__file__).parents[1] / "toolkit/marks/shopwright.svg"
_WINDOW_PROGRAM = "shopwright-window"


def register(remove: bool = False) -> str:
    """Add the entries for this user alone, or take them away. Says what was done."""
    if sys.platform == "darwin":
        raise InputError("On macOS, move the stand-alone Shopwright.app into Applications instead.")
    desktop = import_module(f"{__name__}.{'windows' if sys.platform == 'win32' else 'freedesktop'}")
    try:
        if remove:
            desktop.remove()
            return "Shopwright is no longer among your programs."
        desktop.add(_command(), ICON)
    except OSError as error:
        raise InputError(f"The desktop's entries could not be changed: {error}") from error
    return (
        "Shopwright is now among your programs, and opens .shopwright files. "
        "If you move its folder, do this again."
    )


def _command() -> list[str]:
    """What opens the window. pip and the stand-alone build both put it beside what runs now."""
    running = Path(sys.executable)
    program = running.with_name(_WINDOW_PROGRAM + (".exe" if sys.platform == "win32" else ""))
    return [str(program)] if program.exists() else [str(running), "-m", "shopwright"]
