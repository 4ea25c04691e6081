"""Charts as picture files. Qt is loaded only once one is drawn."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from instances import Plant, Schedule
from instances.studies import SolvedStudy, build_study, study_kind_of
from instances.tables import file_error

if TYPE_CHECKING:
    from solvers.experiments import Report

PICTURES = (".png", ".svg", ".pdf")
HIDES_CLOSED = "hide_closed_time"  # the planner's choice of axis, among a project's settings
_STUDY_WIDTH = 1200  # pixels, unless a chart needs more
_STANDINGS_WIDTH = 900


def check_picture_name(path: Path) -> None:
    """Raise an InputError unless the name ends in one of PICTURES."""
    if path.suffix.lower() not in PICTURES:
        raise file_error(path, "Give a name that ends in .png, .svg or .pdf.")


@contextmanager
def _loading_qt(path: Path) -> Iterator[None]:
    check_picture_name(path)
    try:
        yield
    except ImportError as error:
        raise file_error(path, f"A chart needs Qt, which does not load here: {error}") from error


def save_gantt(
    plant: Plant, schedule: Schedule, path: Path, hide_closed_time: bool | None = None
) -> None:
    """Write a Gantt chart: one picture, or for a PDF as many A3 pages as it takes.

    By default, closed time is cut from the axis if that gains much.
    """
    with _loading_qt(path):
        from gui.export.gantt import write_gantt
    write_gantt(plant, schedule, path, hide_closed_time)


def save_study_charts(solved: SolvedStudy, path: Path) -> None:
    """Write all of an answer's charts, one below the other."""
    with _loading_qt(path):
        from gui.charts import charts_of
        from gui.export.devices import write_drawing
        from gui.plotting import Panels
    study = build_study(study_kind_of(solved.tables), solved.tables)
    sheet = Panels(list(charts_of(study, solved.answer).values()), columns=1)
    write_drawing(sheet, _STUDY_WIDTH, path)


def save_standings(report: "Report", path: Path) -> None:
    """Write an experiment's chart of each method's deviation and time."""
    with _loading_qt(path):
        from gui.charts import StandingsChart
        from gui.export.devices import write_drawing
    write_drawing(StandingsChart(report), _STANDINGS_WIDTH, path)
