"""The bar of figures above a plan."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QSizePolicy, QWidget

from gui import wording
from gui.gantt import Chart, Utilisation
from gui.toolkit import label, theme, tip
from instances import Plant
from instances.model import format_duration, format_number
from instances.tables import SECONDS_PER_UNIT, TimeScale

TITLES = {
    "Late orders": "Orders that are complete after their due date, of those that have one.",
    "Total lateness": "By how much they miss their due dates, all together.",
    "Worst lateness": "By how much the latest of them misses its due date.",
    "Makespan": "When the last order is complete.",
    "Changeover time": "All changeovers and batch setups together.",
    "Utilisation": "The share of the machines' open time that work and changeovers take.",
    "Objective": "The weighted sum that the search makes as small as it can.",
    "Gap to the bound": "No plan can be better by more than this. The true gap is often far less.",
}
_AT_FIRST = ("Late orders", "Total lateness", "Makespan", "Utilisation")  # with no plan yet
# Shares of the bar, with room for a change. With these, a figure seldom jumps in a drag.
_WIDTHS = {"Makespan": 24, "Total lateness": 17, "Worst lateness": 16, "Utilisation": 9}
_WIDEST_CELL = 340  # pixels; a few figures stay together
_USUAL_WIDTH = 13
_TERMS_SHOWN = {"makespan", "max_tardiness", "setup_time"}  # as figures of their own
_TERMS_SHOWN_UNWEIGHTED = {"tardiness", "late_orders"}
_WIDEST_TELLING_GAP = 0.5  # a wider one says that the bound is weak, and nothing of the plan
_HOUR = SECONDS_PER_UNIT["hour"]
_ROUNDING = 1e-9  # smaller differences come from adding floats in another order
_RELATIVE_ROUNDING = 1e-11
_LEAST_GAP = 0.001  # a plan that is not proved best never shows 0.0%


class KeyFigure(NamedTuple):
    """`amount` puts the size of a change into words. With `less_is_better` it gets a colour.

    One that `tells` nothing of this plant, or only repeats another, is left out of the bar.
    """

    text: str
    value: float | None = None
    amount: Callable[[float], str] = format_number
    less_is_better: bool = True
    tells: bool = True

    def change_from(self, old: "KeyFigure") -> tuple[str, str]:
        """The change in words, and the name of its colour."""
        change = 0.0 if self.value is None or old.value is None else self.value - old.value
        if abs(change) < _ROUNDING * (1 + abs(self.value or 0)):
            return "", "muted"
        colour = ("bad" if change > 0 else "good") if self.less_is_better else "muted"
        return f"{'+' if change > 0 else '−'}{self.amount(abs(change))}", colour


_NO_FIGURE = KeyFigure("–", tells=False)


def figures_of(chart: Chart | None, bound: float | None = None) -> dict[str, KeyFigure]:
    """By their `TITLES`: first what a planner asks, then what the search is after."""
    if chart is None:
        return {title: KeyFigure("–", tells=title in _AT_FIRST) for title in TITLES}
    plant = chart.plant
    scale = plant.scale
    terms = chart.evaluation.terms
    objective = chart.evaluation.objective
    length = partial(format_duration, scale)
    hours = partial(_working_time, scale)
    makespan = scale.describe(terms["makespan"]) if scale.start else length(terms["makespan"])
    has_setups = bool(plant.setups) or any(each.batch_setup for each in plant.machines.values())
    figures = (
        *_lateness(chart),
        KeyFigure(makespan, terms["makespan"], length),
        KeyFigure(hours(terms["setup_time"]), terms["setup_time"], hours, tells=has_setups),
        _utilisation(Utilisation(chart).overall),
        KeyFigure(format_number(objective), objective, tells=not _is_a_figure(plant)),
        _gap(objective, bound),
    )
    return dict(zip(TITLES, figures, strict=True))


def _lateness(chart: Chart) -> list[KeyFigure]:
    """Each order counts alike here, whatever its weight."""
    plant = chart.plant
    dated = sum(order.due is not None for order in plant.orders.values())
    if not dated:
        return [KeyFigure("no due dates", tells=False), _NO_FIGURE, _NO_FIGURE]
    done = chart.evaluation.completions
    missed = [done[name] - (plant.orders[name].due or 0) for name in chart.late]
    length = partial(format_duration, plant.scale)
    amounts = map(plant.scale.rounded, (sum(missed), max(missed, default=0)))
    return [
        KeyFigure(f"{len(missed):,} of {dated:,}", len(missed)),
        *(KeyFigure(length(time) if missed else "none", time, length) for time in amounts),
    ]


def _working_time(scale: TimeScale, time: float) -> str:
    """In hours, as days of 24 hours would be read as working days."""
    hours = time * SECONDS_PER_UNIT[scale.unit] / _HOUR
    return f"{hours:,.0f} h" if scale.start and hours >= 24 else format_duration(scale, time)


def _utilisation(share: float | None) -> KeyFigure:
    if share is None:
        return _NO_FIGURE
    return KeyFigure(f"{share:.0%}", round(100 * share), "{:g}%".format, less_is_better=False)


def _is_a_figure(plant: Plant) -> bool:
    """Whether the objective is just one of the other figures."""
    terms = {term for term, weight in plant.objective.items() if weight}
    is_unweighted = len({order.weight for order in plant.orders.values()}) <= 1
    shown = _TERMS_SHOWN | _TERMS_SHOWN_UNWEIGHTED if is_unweighted else _TERMS_SHOWN
    return len(terms) == 1 and terms <= shown


def _gap(objective: float, bound: float | None) -> KeyFigure:
    if bound is None:
        return _NO_FIGURE
    if objective <= max(bound, 0) * (1 + _RELATIVE_ROUNDING) + _ROUNDING:
        return KeyFigure("optimal")
    gap = max(1 - bound / objective, _LEAST_GAP)
    return KeyFigure(f"{gap:.1%}") if gap <= _WIDEST_TELLING_GAP else _NO_FIGURE


def caption_of(title: str, plant: Plant) -> str:
    """With dates, the makespan reads as a moment, and is named as one."""
    return "All done" if title == "Makespan" and plant.scale.start else title


class KeyFigures(QWidget):
    """Each figure with its change from the plan before."""

    def __init__(self) -> None:
        super().__init__()
        self.values = {title: label("–", "figure") for title in TITLES}
        self.changes = {title: label(role="muted") for title in TITLES}
        self._colours = dict.fromkeys(TITLES, "")
        self.captions = {title: label(title, "muted") for title in TITLES}
        self.cells = {title: QWidget() for title in TITLES}
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        line = QHBoxLayout(self)
        line.setContentsMargins(12, 0, 0, 0)
        line.setSpacing(10)
        for title, cell in self.cells.items():
            cell.setToolTip(tip(TITLES[title]))
            grid = QGridLayout(cell)
            grid.setContentsMargins(0, 0, 0, 0)
            grid.setVerticalSpacing(0)
            grid.addWidget(self.captions[title], 0, 0, 1, 2)
            grid.addWidget(self.values[title], 1, 0)
            grid.addWidget(self.changes[title], 1, 1)
            grid.setColumnStretch(1, 1)
            cell.setMaximumWidth(_WIDEST_CELL)
            line.addWidget(cell, _WIDTHS.get(title, _USUAL_WIDTH))
        line.addStretch()

    def show_figures(
        self, now: dict[str, KeyFigure], before: dict[str, KeyFigure] | None = None
    ) -> None:
        for title, figure in now.items():
            change, colour = figure.change_from((before or now)[title])
            self.cells[title].setVisible(figure.tells)
            self.values[title].setText(figure.text)
            self.changes[title].setText(change)
            if change and self._colours[title] != (code := theme.colour(colour).name()):
                self._colours[title] = code
                self.changes[title].setStyleSheet(f"color: {code}")

    def explain(self, chart: Chart) -> None:
        self.captions["Makespan"].setText(caption_of("Makespan", chart.plant))
        terms = chart.evaluation.terms
        lines = [
            f"{format_number(weight)} × {wording.title(term).lower()} {format_number(terms[term])}"
            for term, weight in chart.plant.objective.items()
        ]
        self.values["Objective"].setToolTip(tip("\n+ ".join(lines)))
