"""The Gantt chart on which the actual bars grow over the planned ones."""

from collections.abc import Collection
from dataclasses import replace

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPixmap

from gui.gantt import NAMES, GanttView, Outline, Picture, overview_folds
from gui.replay.recording import Recording
from gui.toolkit import painted, theme

_PLAN_AHEAD = 0.6  # opacities: what is still to come can be read, and what is past gives way
_PLAN_UNDER_ACTUAL = 0.3


class GrowingGantt(GanttView):
    """A frame is two pictures, of the plan and of the whole run, joined at the cursor."""

    shortest_row = 16

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[object, ...] = ()
        self._pictures: list[QPixmap] = []
        self._machines: Collection[str] = ()

    def show_recording(self, recording: Recording | None) -> None:
        """The folds stay from run to run of one plant."""
        if recording and recording.plant.machines.keys() != self._machines:
            self._machines = recording.plant.machines.keys()
            self.outline = Outline(overview_folds(recording.chart))
        self.show_chart(recording.chart if recording else None)
        self.fit()
        if recording and self.picture:
            self.picture.actual = recording.rows
            self.picture.actual_chart = recording.actual

    def show_rows_of(self, names: Collection[str]) -> None:
        """Unfold those of some machines, vehicles or people, and scroll to the first."""
        if (picture := self.picture) is None:
            return
        rows = [
            row for row in picture.chart.resource_rows if row.name in names and row.kind != "site"
        ]
        if hiding := self.outline.folded & {fold for row in rows for fold in row.folds}:
            self.outline.folded -= hiding
            self.rearrange()
        if rows:
            above = picture.rows.index(rows[0]) - 1
            self.verticalScrollBar().setValue(above * picture.row_height)

    def paintEvent(self, event: QPaintEvent) -> None:
        picture = self.picture
        viewport = self.viewport()
        if picture is None or picture.cursor is None:
            super().paintEvent(event)
            return
        shown = (
            *(picture.since, picture.zoom, picture.scrolled, picture.lit, picture.selected),
            *(picture.axis, picture.rows),
            *(picture.actual, viewport.size(), viewport.devicePixelRatioF(), theme.dark),
        )
        if shown != self._shown:
            picture.has_handles = True
            self._shown = shown
            plan = replace(picture, actual={}, cursor=None, plan_opacity=_PLAN_AHEAD)
            end = picture.time_at(picture.width + 10)
            run = replace(picture, cursor=end, plan_opacity=_PLAN_UNDER_ACTUAL)
            self._pictures = [self._pixmap(plan), self._pixmap(run)]
        x = min(picture.x(picture.cursor), picture.width + 10)
        with QPainter(viewport) as painter:
            painter.drawPixmap(0, 0, self._pictures[0])
            if x >= NAMES:
                painter.setClipRect(QRectF(0, 0, x, picture.height))
                painter.drawPixmap(0, 0, self._pictures[1])
                painter.setClipping(False)
                painter.setPen(QPen(theme.colour("accent"), 2))
                painter.drawLine(QLineF(x, 0, x, picture.height))

    def _pixmap(self, picture: Picture) -> QPixmap:
        with painted(self.viewport()) as (pixmap, painter):
            picture.paint(painter)
        return pixmap
