"""The bar of figures above a plan."""

from PySide6.QtWidgets import QGridLayout, QWidget

from gui._app.messages import label
from gui._app.theme import theme
from gui._gantt.chart import Chart

_TITLES = (
    "Objective",
    "Gap to the bound",
    "Late orders",
    "All done",
    "Changeover time",
    "Utilisation",
)


def _figures(chart: Chart, bound: float | None) -> list[tuple[str, float | None]]:
    """Each figure's text, and its value where less is better."""
    scale, terms, objective = chart.plant.scale, chart.evaluation.terms, chart.evaluation.objective
    gap = (
        "–"
        if bound is None
        else "optimal"
        if objective <= bound
        else f"{1 - bound / objective:.1%}"
    )
    dated = sum(order.due is not None for order in chart.plant.orders.values())
    shares = chart.utilisation.values()
    return [
        (f"{objective:,.9g}", objective),
        (gap, None),
        (f"{len(chart.late):,} of {dated:,}" if dated else "no due dates", len(chart.late)),
        (scale.describe(terms["makespan"]), terms["makespan"]),
        (scale.describe_length(terms["setup_time"]), terms["setup_time"]),
        (f"{sum(shares) / len(shares):.0%}" if shares else "–", None),
    ]


class Figures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.values = {title: label("–", "figure") for title in _TITLES}
        self.changes = {title: label(role="muted") for title in _TITLES}
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 2, 12, 6)
        grid.setVerticalSpacing(0)
        for column, title in enumerate(_TITLES):
            grid.addWidget(label(title, "muted"), 0, 2 * column, 1, 2)
            grid.addWidget(self.values[title], 1, 2 * column)
            grid.addWidget(self.changes[title], 1, 2 * column + 1)
            grid.setColumnStretch(2 * column + 1, 1)

    def show_figures(
        self, chart: Chart | None, bound: float | None = None, before: Chart | None = None
    ) -> None:
        """Show a plan's figures, with the change from the plan `before` it."""
        blank: list[tuple[str, float | None]] = [("–", None)] * len(_TITLES)
        now, then = (_figures(own, bound) if own else blank for own in (chart, before))
        for title, (text, value), (_, old) in zip(_TITLES, now, then, strict=True):
            change = 0.0 if value is None or old is None else round(value - old, 6)
            self.values[title].setText(text)
            self.changes[title].setText(f"{change:+,.6g}" if change else "")
            self.changes[title].setStyleSheet(
                f"color: {theme.colour('bad' if change > 0 else 'good').name()}"
            )
