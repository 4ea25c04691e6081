"""What colour a bar has."""

from collections.abc import Callable, Collection, Mapping

from PySide6.QtGui import QColor

from gui._app.theme import SERIES, theme
from gui._gantt.chart import Chart
from instances import Activity

Colouring = Callable[[Activity], QColor]


def by_order(chart: Chart) -> Colouring:
    """An order that feeds just one other shares its colour, as they are one job to the planner."""
    plant, colours, roots = chart.plant, dict[str, QColor](), dict[str, QColor]()
    for name in (name for name, order in plant.orders.items() if len(order.feeds) != 1):
        roots[name] = SERIES[len(roots) % len(SERIES)]
    for index in reversed(plant.flow_order):
        order = plant.tasks[index].order
        colours[order.name] = roots.get(order.name) or colours[order.feeds[0]]
    if len(roots) == 1:
        colours = {name: SERIES[index % len(SERIES)] for index, name in enumerate(plant.orders)}
    return lambda activity: colours[activity.order]


def by_family(chart: Chart) -> Colouring:
    tasks, grey = chart.plant.by_step, theme.colour("setup")
    families = dict.fromkeys(task.step.family for task in chart.plant.tasks)
    colours = {family: SERIES[index % len(SERIES)] for index, family in enumerate(families)}
    return lambda row: (
        colours[task.step.family] if (task := tasks.get((row.order, row.step))) else grey
    )


def by_lateness(chart: Chart) -> Colouring:
    late, on_time = theme.colour("bad"), SERIES[0]
    return lambda activity: late if activity.order in chart.late else on_time


def by_membership(marked: Collection[Activity]) -> Colouring:
    strong, faint = theme.colour("bad"), SERIES[4]
    return lambda activity: strong if activity in marked else faint


def risk_colour(on_time: float) -> QColor:
    return SERIES[0] if on_time >= 0.95 else theme.colour("warning" if on_time >= 0.7 else "bad")


def by_risk(on_time: Mapping[str, float]) -> Colouring:
    return lambda activity: risk_colour(on_time.get(activity.order, 1.0))
