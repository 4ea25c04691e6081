"""The plant of one of a project's scenarios."""

from pathlib import Path

from instances.edits import describe_lapse
from instances.files.project import pick_scenario, read_project
from instances.reading.tables import Imported
from instances.tables.faults import file_error


def scenario_tables(path: str | Path, name: str) -> Imported:
    """Those of the base plant unless a what-if is named, with notes on what might surprise."""
    project = read_project(path)
    tables = project.tables
    notes = []
    if name:
        tables, lapsed = pick_scenario(project, name, path).applied_to(tables)
        notes = [describe_lapse(lapse) for lapse in lapsed]
    elif (shown := project.scenarios.get(project.current)) and shown.is_what_if:
        notes = [f"This is the base plant, not the what-if '{project.current}' that was on show."]
    return Imported(tables, [fault for note in notes for fault in file_error(path, note).faults])
