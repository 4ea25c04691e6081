"""Charts and studies' answers as files. Qt is loaded only to draw a picture."""

from gui.export.answers import answer_json, save_answer
from gui.export.pictures import (
    HIDES_CLOSED,
    PICTURES,
    check_picture_name,
    save_gantt,
    save_standings,
)

__all__ = [
    "HIDES_CLOSED",
    "PICTURES",
    "answer_json",
    "check_picture_name",
    "save_answer",
    "save_gantt",
    "save_standings",
]
