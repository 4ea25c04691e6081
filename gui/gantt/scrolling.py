"""Which part of a chart is in sight: its zoom, its place, its axis and its rows."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QAbstractScrollArea

from gui.gantt import colouring as colourings
from gui.gantt.axis import TimeAxis, axis_for
from gui.gantt.chart import Chart
from gui.gantt.folding import Outline
from gui.gantt.measures import HEADER, NAMES, ROW
from gui.gantt.overview import OVERVIEW, Overview
from gui.gantt.painting import Picture
from gui.gantt.preparing import Preparation
from gui.gantt.rows import Fold
from instances import Activity

_SCROLL_STEPS = 1_000_000
_WIDEST_VIEW = 3  # lengths of the plan
_MOST_PIXELS_A_TICK = 200
_MOST_BLANK_BEFORE = 0.6  # shares of the view, so that panning never loses the plan
_LEAST_PLAN_AT_THE_END = 0.2
_BEFORE_NOW = 0.05
_READABLE_BAR = 56  # pixels; enough for a name such as "WO1234"
_LEAST_BAR_OF_A_WHOLE_PLAN = 28  # enough for its number, which is worth seeing the whole for
_MOST_STEPS_SEEN_WHOLE = 100
_MOST_STEPS_AT_ONCE = 2000  # in the time in sight; working out more would be felt
_REST_MS = 600  # longer than between the plans of a search
_MOST_ROWS_PREPARED = 100


class ChartArea(QAbstractScrollArea):
    """While it is `fitted`, it shows the whole time of whatever chart it has.

    With `hides_closed` None, closed time is cut from the axis if that gains much.
    """

    shifted = Signal()
    folded = Signal()  # or unfolded, by a click
    opened = Signal()  # on a first chart, once that is in sight
    rearranged = Signal()  # its chart, its outline or its axis has changed
    shortest_row = 22  # rows shrink and grow within these to fill the room; a label still fits
    tallest_row = ROW
    opens_whole = True  # or else at `now`, near enough for labels to be read

    def __init__(self) -> None:
        super().__init__()
        self.picture: Picture | None = None
        self.fitted = True
        self.hides_closed: bool | None = None
        self.shared_axis: TimeAxis | None = None  # of charts that are to scroll together
        self.outline = Outline()
        self.overview = Overview(self)
        self._preparation = Preparation(self)
        self._by_order = False
        self._is_opening = False
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        # The overview stands in for this bar, which still serves the arrow keys.
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalScrollBar().setSingleStep(ROW)
        self.horizontalScrollBar().actionTriggered.connect(self._scroll_sideways)
        self.overview.framed.connect(self.set_window)

    def show_chart(
        self,
        chart: Chart | None,
        by_order: bool = False,
        colouring: colourings.Colouring | None = None,
    ) -> None:
        self._show(self._picture_of(chart, by_order, colouring) if chart else None, by_order)

    def show_soon(
        self, chart: Chart, by_order: bool = False, colouring: colourings.Colouring | None = None
    ) -> None:
        """The same, but if many bars are in sight, only once they have been worked out bit by bit.

        Meanwhile the window answers, and shows the chart that it had.
        """
        new = self._picture_of(chart, by_order, colouring)
        old = self.picture
        if old is None or len(chart.schedule.steps) * old.share_in_sight <= _MOST_STEPS_AT_ONCE:
            self._show(new, by_order)
        else:
            rows = [new.rows[index] for index, _ in old.rows_in_sight if index < len(new.rows)]
            self._preparation.start(new, rows, finished=partial(self._show, new, by_order))

    def _picture_of(
        self, chart: Chart, by_order: bool, colouring: colourings.Colouring | None
    ) -> Picture:
        old = self.picture
        rows = self.outline.rows(chart, by_order)
        new = Picture(chart, rows, colouring or colourings.by_order(chart))
        new.row_height = old.row_height if old else ROW
        # The axis must not change its mind under a drag or a search.
        is_settled = old and old.chart.plant is chart.plant
        new.axis = self._axis(chart, bool(old and old.axis) if is_settled else None)
        return new

    def _show(self, new: Picture | None, by_order: bool) -> None:
        old = self.picture
        self.picture = new
        self._by_order = by_order
        self._preparation.stop()
        if new and old:
            new.since = old.since
            new.zoom = old.zoom
            new.selected = old.selected and new.chart.counterpart(old.selected)
            new.lit = () if old.selected and not new.selected else old.lit
            if new.lit:
                new.recolour()  # its rows may have been prepared unlit
        if new:
            self._is_opening |= not (old and old.chart.plant.now == new.chart.plant.now)
        self.fitted |= old is None
        self._lay_out()
        if new:
            self._prepare_rows(new)
        self.rearranged.emit()

    def _prepare_rows(self, picture: Picture) -> None:
        """So that panning and zooming find them ready, those in sight first."""
        first = max(picture.index_at(HEADER), 0)
        rows = [*picture.rows[first:], *picture.rows[:first]][:_MOST_ROWS_PREPARED]
        self._preparation.start(picture, rows, _REST_MS)

    def _axis(self, chart: Chart, default: bool | None) -> TimeAxis:
        if self.shared_axis is not None:
            return self.shared_axis
        return axis_for([chart], default if self.hides_closed is None else self.hides_closed)

    def hide_closed_time(self, hides: bool | None) -> None:
        self._preparation.finish()
        self.hides_closed = hides
        if picture := self.picture:
            picture.axis = self._axis(picture.chart, None)
            picture.recolour()
            self._lay_out()
        self.rearranged.emit()

    def rearrange(self) -> None:
        """Follow a change of the `outline`."""
        self._preparation.finish()
        if picture := self.picture:
            picture.show_rows(self.outline.rows(picture.chart, self._by_order))
            self._lay_out()
            self._prepare_rows(picture)
        self.rearranged.emit()

    def toggle_fold(self, fold: Fold) -> None:
        self.outline.folded ^= {fold}
        self.rearrange()
        self.folded.emit()

    def reveal(self, activity: Activity) -> None:
        """Scroll to it, unfolding its row or ending a filter that hides it."""
        if (picture := self.picture) is None:
            return
        if self.outline.uncover(picture.chart, activity, self._by_order):
            self.rearrange()
        if found := picture.find(activity):
            self.reveal_row(found[0])
            self.keep_in_sight(activity.start)

    def reveal_row(self, index: int) -> None:
        picture = self.picture
        if picture and not HEADER <= picture.top(index) <= picture.height - picture.row_height:
            self.verticalScrollBar().setValue(int(index * picture.row_height - picture.height / 2))

    def keep_in_sight(self, time: float) -> None:
        if (picture := self.picture) and not picture.since <= time <= picture.until:
            self.set_window(picture.moved(time, (NAMES - picture.width) / 4), picture.zoom)

    def fit(self) -> None:
        self.fitted = True
        self._is_opening = False
        self._lay_out()
        self.shifted.emit()

    def go_to_now(self) -> None:
        """Show the work that comes next, near enough for its labels to be read."""
        if (picture := self.picture) is None:
            return
        chart = picture.chart
        starts, ends = chart.step_times
        lengths = picture.axis.place(ends) - picture.axis.place(starts)
        usual = float(np.median(lengths[lengths > 0])) if lengths.any() else picture.length
        room = picture.width - NAMES
        is_legible = usual * room / picture.length >= _LEAST_BAR_OF_A_WHOLE_PLAN
        if is_legible or len(lengths) <= _MOST_STEPS_SEEN_WHOLE:
            self.fit()
            return
        picture.zoom = _READABLE_BAR / usual
        lead = _BEFORE_NOW * room if chart.plant.now > chart.start else 4
        self.set_window(picture.moved(max(chart.plant.now, chart.start), -lead), picture.zoom)

    def pan(self, pixels: float) -> None:
        """Towards later times."""
        if picture := self.picture:
            self.set_window(picture.moved(picture.since, pixels), picture.zoom)

    def zoom_by(self, factor: float, x: float | None = None) -> None:
        """Zoom about a place on the screen: by default the selection, or else the middle.

        The default adds no blank before the plan.
        """
        if not (picture := self.picture):
            return
        earliest = min(picture.since, picture.chart.start) if x is None else -np.inf
        if x is None:
            chosen = picture.x(picture.selected.start) if picture.selected else -1.0
            x = chosen if NAMES <= chosen <= picture.width else (NAMES + picture.width) / 2
        x = max(x, NAMES)
        widest = (picture.width - NAMES) / picture.length / _WIDEST_VIEW
        nearest = _MOST_PIXELS_A_TICK / picture.chart.plant.scale.resolution
        time = picture.time_at(x)
        picture.zoom = max(min(picture.zoom * factor, nearest), widest)
        self.set_window(max(picture.moved(time, NAMES - x), earliest), picture.zoom)

    def set_window(self, since: float, zoom: float) -> None:
        if picture := self.picture:
            room = picture.width - NAMES
            picture.zoom = zoom
            earliest = picture.moved(picture.chart.start, -room * _MOST_BLANK_BEFORE)
            latest = picture.moved(picture.chart.end, -room * _LEAST_PLAN_AT_THE_END)
            picture.since = min(max(since, earliest), latest)
            self.fitted = False
            self._is_opening = False
            self._lay_out()
            self.shifted.emit()

    def _lay_out(self) -> None:
        self._place_overview()
        across = self.horizontalScrollBar()
        down = self.verticalScrollBar()
        if picture := self.picture:
            picture.height = self.viewport().height()
            room = int(picture.height) - HEADER
            roomy = room // max(len(picture.rows), 1)
            row_height = min(max(roomy, self.shortest_row), self.tallest_row)
            if row_height != picture.row_height:
                picture.row_height = row_height
                picture.recolour()
            down.setRange(0, max(len(picture.rows) * picture.row_height - room, 0))
            down.setPageStep(room)
            picture.width = max(self.viewport().width(), NAMES + 50)
            picture.scrolled = down.value()
            if self.fitted:
                picture.fit()
            self._place_hidden_bar(picture)
            if self._is_opening and not self.opens_whole and self.isVisible():
                self._is_opening = False
                self.opened.emit()
                self.go_to_now()
        else:
            across.setRange(0, 0)
            down.setRange(0, 0)
        self.overview.picture = picture
        self.overview.update()
        self.viewport().update()

    def _place_overview(self) -> None:
        """A chart that opens whole is short of room, and has none until it is zoomed."""
        height = 0 if self.opens_whole and self.fitted else OVERVIEW
        if self.viewportMargins().bottom() != height:
            self.setViewportMargins(0, 0, 0, height)
        above = self.viewport().geometry()
        self.overview.setGeometry(above.left(), above.bottom() + 1, above.width(), height)

    def _place_hidden_bar(self, picture: Picture) -> None:
        bar = self.horizontalScrollBar()
        passed = picture.axis.length(picture.chart.start, picture.since) / picture.length
        page = int(_SCROLL_STEPS * picture.share_in_sight)
        bar.setRange(0, _SCROLL_STEPS - page)
        bar.setPageStep(max(page, 1))
        bar.setSingleStep(max(page // 10, 1))
        bar.setValue(int(min(max(passed, 0), 1) * _SCROLL_STEPS))

    def _scroll_sideways(self) -> None:
        if picture := self.picture:
            share = self.horizontalScrollBar().sliderPosition() / _SCROLL_STEPS
            pixels = share * picture.length * picture.zoom
            self.set_window(picture.moved(picture.chart.start, pixels), picture.zoom)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        if self.picture:
            self.picture.scrolled = self.verticalScrollBar().value()
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def showEvent(self, _event: QShowEvent) -> None:
        self._lay_out()
