"""A Gantt chart as a file."""

from pathlib import Path

from instances import Plant, Schedule


def export_chart(
    plant: Plant, schedule: Schedule, path: str | Path, *, hide_closed_time: bool | None = None
) -> None:
    """Write a schedule's Gantt chart as .png, .svg, or a .pdf of A3 pages. It needs no display.

    By default, nights and weekends are cut from the axis where that gains much.
    """
    from gui.export import save_gantt

    save_gantt(plant, schedule, Path(path), hide_closed_time)
