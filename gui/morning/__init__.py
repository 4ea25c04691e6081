"""The next morning: moving the plan on to a new `now`, its frozen span, and what has changed."""

from gui.morning.commands import MorningCommands

__all__ = ["MorningCommands"]
