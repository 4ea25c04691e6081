"""The plant seen from above, at one moment of a run."""

from gui.replay.map.layer import MapItem
from gui.replay.map.view import PlantMap

__all__ = ["MapItem", "PlantMap"]
