"""Deleting rows, after saying what depends on them."""

from PySide6.QtWidgets import QWidget

from gui._app import messages
from gui._document import edits
from gui._document.document import Document

_ALL, _ONLY = "Delete them too", "Keep them"


def delete_rows(parent: QWidget, document: Document, places: set[edits.Place]) -> None:
    tables, doomed = document.tables, set(places)
    while more := edits.dependants(tables, doomed):
        doomed.update(more)
    if others := sorted(doomed - places):
        lines = [
            f"{len(others)} other {'row depends' if len(others) == 1 else 'rows depend'} on this:"
        ]
        answer = messages.ask(
            parent,
            "\n".join(lines + [edits.describe(tables, place) for place in others]),
            _ONLY,
            _ALL,
        )
        if answer is None:
            return
        places = doomed if answer == _ALL else places
    document.edit("Delete", edits.remove(tables, places))
