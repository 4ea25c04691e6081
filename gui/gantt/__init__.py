"""The Gantt chart."""

from gui.gantt import colouring
from gui.gantt.axis import axis_for
from gui.gantt.chart import WORK, Chart
from gui.gantt.colouring import SAFE, Colouring, by_order, by_risk, risk_colour
from gui.gantt.dragging import Move, round_time
from gui.gantt.editor import GanttEditor
from gui.gantt.folding import Outline, ShownRows, folds_of, overview_folds
from gui.gantt.legend import Legend
from gui.gantt.margins import paint_dates
from gui.gantt.measures import HEADER, NAMES, ROW
from gui.gantt.painting import Picture
from gui.gantt.rows import GanttRow, RowKey
from gui.gantt.utilisation import Utilisation
from gui.gantt.view import ZOOM_STEP, GanttView

__all__ = [
    "HEADER",
    "NAMES",
    "ROW",
    "SAFE",
    "WORK",
    "ZOOM_STEP",
    "Chart",
    "Colouring",
    "GanttEditor",
    "GanttRow",
    "GanttView",
    "Legend",
    "Move",
    "Outline",
    "Picture",
    "RowKey",
    "ShownRows",
    "Utilisation",
    "axis_for",
    "by_order",
    "by_risk",
    "colouring",
    "folds_of",
    "overview_folds",
    "paint_dates",
    "risk_colour",
    "round_time",
]
