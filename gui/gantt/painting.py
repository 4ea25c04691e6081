"""Painting the part of a chart that can be seen, on the screen or on paper."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPainterPath, QPen

from gui.gantt.bars import BarPainter
from gui.gantt.chart import Chart
from gui.gantt.folding import FoldedRow
from gui.gantt.frozen import paint_frozen
from gui.gantt.labels import Spans
from gui.gantt.links import links_of, sent_ahead_at
from gui.gantt.looks import RowLooks
from gui.gantt.margins import axis_marks, due_mark, paint_axis
from gui.gantt.measures import HEADER, NAMES
from gui.gantt.names import paint_names
from gui.gantt.pauses import Pauses, closed_spans
from gui.gantt.pools import paint_loads, paint_pools
from gui.gantt.projection import Projection
from gui.gantt.rows import Fold, GanttRow, RowKey, Visible
from gui.plotting import Levels, Mark
from gui.toolkit import theme
from instances import Activity
from instances.model import OpenTime

_MOST_DAYS_SHADED = 130
_FARTHEST = 20_000  # pixels; Qt is slow to draw curves that lead much further
_MOST_OVERLAPS_SHOWN = 40  # more arrows would hide the bars
_WIDEST_SINGLE_SEAM = 4  # pixels
_NARROWEST_PAUSE = 0.5  # pixels
_CLOSED_ALPHA = 205  # paused work shows through


@dataclass
class Picture(Projection):
    """It paints a projection. What is `actual` is drawn over the plan, up to the cursor."""

    actual: Mapping[RowKey, GanttRow] = field(default_factory=dict)
    actual_chart: Chart | None = None  # of what happened, for pools and folded rows
    plan_opacity: float = 1.0
    _actual_folds: dict[Fold, FoldedRow] = field(default_factory=dict)
    _looks: dict[GanttRow, RowLooks] = field(default_factory=dict)
    _lit_use: dict[str, Levels] = field(default_factory=dict)

    def recolour(self) -> None:
        self._looks.clear()
        self._lit_use.clear()

    @property
    def rows_in_sight(self) -> Visible:
        first = max(self.index_at(HEADER), 0)
        return list(enumerate(self.rows[first : self.index_at(self.height) + 1], first))

    def prepare(self, row: GanttRow) -> None:
        """Do now what painting a row for the first time would have to."""
        if isinstance(row, FoldedRow):
            row.loads(np.array([self.since, self.until]))
        elif row.bars and row not in self._looks:
            self._looks[row] = RowLooks(self, row)

    def paint(self, painter: QPainter) -> None:
        span = self.since, self.until
        visible = [(index, row.around(*span)) for index, row in self.rows_in_sight]
        upper, lower = axis_marks(self)
        painter.save()
        painter.setClipRect(QRectF(0, 0, self.width, self.height), Qt.ClipOperation.IntersectClip)
        painter.fillRect(QRectF(0, 0, self.width, self.height), theme.colour("paper"))
        self._backgrounds(painter, visible, upper, lower)
        self._work(painter, visible)
        font = painter.font()
        font.setPixelSize(12)
        painter.setFont(font)
        self._marks(painter, visible)
        paint_names(painter, self, [(index, self.as_run(row)) for index, row in visible])
        paint_axis(painter, self, upper, lower)
        if self.cursor is not None and self.x(self.cursor) >= NAMES:
            painter.setPen(QPen(theme.colour("accent"), 2))
            painter.drawLine(self._upright(self.cursor, 0))
        painter.restore()

    def _upright(self, time: float, top: float = HEADER) -> QLineF:
        return QLineF(self.clipped(time), top, self.clipped(time), self.height)

    def _backgrounds(
        self, painter: QPainter, visible: Visible, upper: list[Mark], lower: list[Mark]
    ) -> None:
        for index, row in visible:
            is_band = row.kind == "site" and row.is_section
            if is_band or row.name in self.eligible:
                colour = theme.colour("window" if is_band else "chosen")
                painter.fillRect(QRectF(0, self.top(index), self.width, self.row_height), colour)
        for marks, colour_name in ((lower, "grid"), (upper, "line")):
            painter.setPen(theme.colour(colour_name))
            painter.drawLines([self._upright(mark.value) for mark in marks])

    def _work(self, painter: QPainter, visible: Visible) -> None:
        """Closed time is laid over the bars, so that work which pauses is seen to."""
        # A trip does not pause, and a tool stays taken.
        unpaused = [entry for entry in visible if entry[1].kind in ("vehicle", "pool")]
        self._closed_time(painter, unpaused)
        bars = BarPainter(self, painter, self._looks)
        painter.setOpacity(self.plan_opacity)
        bars.bars(visible, self.until)
        paint_pools(painter, self, visible, self.chart, self._lit_use)
        paint_loads(painter, self, visible)
        painter.setOpacity(1.0)
        until = self.until
        labelled = visible
        if self.actual and self.cursor is not None:
            until = self.cursor
            keys = ((index, row.key) for index, row in visible if row.kind != "site")
            labelled = [(index, self.actual[key]) for index, key in keys if key in self.actual]
        past = QRectF(0, 0, max(self.clipped(until), 0), self.height)
        if labelled is not visible:
            painter.save()
            painter.setClipRect(past, Qt.ClipOperation.IntersectClip)
            bars.bars(labelled, until)
            paint_pools(painter, self, visible, self.actual_chart or self.chart, {})
            as_run = [(index, self.as_run(row)) for index, row in visible]
            paint_loads(painter, self, as_run, has_ground=False)
            painter.restore()
        closed = self._closed_time(painter, [entry for entry in visible if entry not in unpaused])
        self._seams(painter)
        painter.save()
        painter.setClipRect(past, Qt.ClipOperation.IntersectClip)
        for index, row in labelled:
            if paused := self._paint_pauses(painter, index, row):
                closed[row.name] = sorted([*closed.get(row.name, ()), *paused])
        bars.labels(labelled, closed)
        painter.restore()

    def as_run(self, row: GanttRow) -> GanttRow:
        """For a folded row, the one that has the actual load, if there has been a run."""
        if not (isinstance(row, FoldedRow) and self.actual_chart):
            return row
        (fold,) = row.folds
        if fold not in self._actual_folds:
            self._actual_folds[fold] = FoldedRow.of(self.actual_chart, fold)
        return self._actual_folds[fold]

    @cached_property
    def _pauses(self) -> Pauses:
        return Pauses(self.chart)

    def _paint_pauses(self, painter: QPainter, index: int, row: GanttRow) -> Spans:
        """Those for which the row itself is open. Gives them in pixels."""
        if not (pauses := self._pauses.on(row, self.rows[index])):
            return []
        shade = theme.colour("closed")
        shade.setAlpha(_CLOSED_ALPHA)
        since = self.since
        until = self.until
        spans = []
        for start, end, position in pauses:
            if start < until and end > since:
                left, right = self.clipped(start), self.clipped(end)
                if right - left > _NARROWEST_PAUSE:
                    area = self.rectangle(index, row.bars[position])
                    if row.bars[position].lanes == 1:  # the line of a late order too
                        area.setBottom(self.top(index + 1))
                    painter.fillRect(QRectF(left, area.top(), right - left, area.height()), shade)
                    spans.append((left, right))
        return spans

    def _seams(self, painter: QPainter) -> None:
        """A dotted line down each side of what is left of a cut."""
        seams = self.seams.tolist()
        edges = [right for _, right in seams]
        edges += [left for left, right in seams if right - left > _WIDEST_SINGLE_SEAM]
        painter.setPen(QPen(theme.colour("muted"), 1, Qt.PenStyle.DotLine))
        painter.drawLines([QLineF(x, HEADER, x, self.height) for x in edges])

    def _closed_time(self, painter: QPainter, visible: Visible) -> dict[str, Spans]:
        """Gives each row's closed stretches, in pixels."""
        shade = theme.colour("closed")
        shade.setAlpha(_CLOSED_ALPHA)
        spans: dict[OpenTime, Spans] = {}
        for clock, run in groupby(visible, lambda entry: entry[1].clock):
            rows = [index for index, _ in run]
            if clock and not clock.always:
                if clock not in spans:
                    spans[clock] = self._closed(clock)
                top, height = self.top(rows[0]), len(rows) * self.row_height
                for left, right in spans[clock]:
                    painter.fillRect(QRectF(left, top, right - left, height), shade)
        hatching = QBrush(theme.colour("muted"), Qt.BrushStyle.FDiagPattern)
        for index, row in visible:
            for stop in self.downtime(row, self.since, self.until):
                left, right = self.clipped(stop.start), self.clipped(stop.end)
                painter.fillRect(
                    QRectF(left, self.top(index) + 1, right - left, self.row_height - 2), hatching
                )
        return {row.name: spans[row.clock] for _, row in visible if row.clock in spans}

    def _closed(self, clock: OpenTime) -> Spans:
        scale = self.chart.plant.scale
        since = max(scale.ticks(self.since), 0)
        until = scale.ticks(self.until)
        if clock.period and (until - since) / clock.period * 7 > _MOST_DAYS_SHADED:
            return []
        spans = closed_spans(clock, since, until)
        return [(self.x(scale.time(start)), self.x(scale.time(end))) for start, end in spans]

    def _marks(self, painter: QPainter, visible: Visible) -> None:
        """Due dates, the moment 'now', and the selected order's links."""
        plant = self.chart.plant
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, row in visible:
            if row.kind == "order" and (due := plant.orders[row.name].due) is not None:
                centre = QPointF(self.clipped(due), self.top(index) + self.row_height / 2)
                due_mark(painter, centre, row.name in self.chart.late)
        paint_frozen(painter, self)
        lines = {"now": plant.now or None}
        if self.selected and self.selected.order in plant.orders:
            lines["due"] = plant.orders[self.selected.order].due
            if self.selected.kind == "step" and (task := plant.by_step.get(self.selected.key)):
                lines["not before"] = task.not_before or None
            self._links(painter, self.selected)
        elif not (self.lit or self.actual or self.is_by_order):
            self._overlaps(painter)
        for name, time in lines.items():
            if time is not None and self.since < time < self.until:
                colour = theme.colour("bad" if name == "due" else "text")
                painter.setPen(QPen(colour, 1.5, Qt.PenStyle.DashLine))
                painter.drawLine(self._upright(time))
                painter.drawText(QPointF(self.x(time) + 4, HEADER + 17), name)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def _far_x(self, time: float) -> float:
        return min(max(self.x(time), -_FARTHEST), _FARTHEST)

    def _middle(self, activity: Activity) -> float | None:
        """The height of a bar's middle. A row out of sight is not worked out for this."""
        tops = [self.top(index) for index in self._rows_of(activity)]
        if tops and not any(0 < top < self.height for top in tops):
            return min(max(tops[0], -_FARTHEST), _FARTHEST)
        if found := self.find(activity):
            return self.rectangle(*found).center().y()
        return tops[0] + self.row_height / 2 if tops else None

    def _arrow(self, painter: QPainter, giver: Activity, taker: Activity) -> None:
        """From a bar's end or, with a dot, from the moment at which it sends pieces ahead."""
        heights = self._middle(giver), self._middle(taker)
        if heights[0] is None or heights[1] is None:
            return
        ahead = sent_ahead_at(self.chart, giver, taker)
        start = QPointF(self._far_x(giver.end if ahead is None else ahead), heights[0])
        end = QPointF(self._far_x(taker.start), heights[1])
        if ahead is not None:
            painter.drawEllipse(start, 2.5, 2.5)
        path = QPainterPath(start)
        path.cubicTo(start + QPointF(18, 0), end - QPointF(18, 0), end)
        painter.drawPath(path)
        painter.drawPolyline([end + QPointF(-5, -3), end, end + QPointF(-5, 3)])

    def _overlaps(self, painter: QPainter) -> None:
        """Without their arrows, steps that overlap would look like a mistake."""
        since = self.since
        until = self.until
        near = [pair for pair in self.chart.overlaps if since <= pair[1].start <= until]
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(theme.colour("text"), 0.7))
        for pair in near if len(near) <= _MOST_OVERLAPS_SHOWN else ():
            self._arrow(painter, *pair)

    def _links(self, painter: QPainter, selected: Activity) -> None:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(theme.colour("text"), 1))
        for pair in links_of(self.chart, selected.order):
            if not all(end.order == selected.order and end.lot != selected.lot for end in pair):
                self._arrow(painter, *pair)
        if found := self.find(selected):
            painter.setPen(QPen(theme.colour("text"), 2))
            painter.drawRect(self.rectangle(*found))
