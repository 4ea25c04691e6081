"""The project file: a plant's tables and scenarios and the window's settings, as JSON."""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from instances.edits import Applied, RowChange, apply_changes
from instances.model.schedule import Activity, Schedule
from instances.reading.limits import read_bytes
from instances.tables.faults import did_you_mean, file_error
from instances.tables.table import Row, Table, Tables
from instances.writing.atomic import write_atomically

PROJECT_SUFFIX = ".shopwright"
# The methods of the plans that come from advice: with a change, and with none.
ADVISED = "advise"
CONTROL = "control"
_FORMAT = "shopwright-project"
# Version 1 knows no what-ifs, and would show their plans for the base plant. A project that has
# none is still written as version 1, so that every release opens it.
_PLAIN_VERSION = 1
_VERSION = 2


@dataclass(frozen=True)
class Scenario:
    """A plan, with the `fingerprint` of the tables for which it and its `bound` hold.

    A what-if has `changes` to the base plant, though perhaps none yet. Other plans have None.
    """

    schedule: Schedule
    fingerprint: str
    bound: float | None = None
    method: str = ""
    changes: tuple[RowChange, ...] | None = None

    @property
    def is_what_if(self) -> bool:
        """Whether it has tables of its own."""
        return self.changes is not None

    def applied_to(self, base: Tables) -> Applied:
        """Its tables, and those of its changes that the base has overtaken."""
        return apply_changes(base, self.changes or ())


@dataclass
class Project:
    """All that the window saves: the base plant's `tables`, and the `current` scenario's name."""

    tables: Tables
    scenarios: dict[str, Scenario] = field(default_factory=dict)
    current: str = ""
    settings: dict[str, Any] = field(default_factory=dict)


def base_plan_name(scenarios: dict[str, Scenario], current: str) -> str:
    """The current scenario unless it is a what-if, and else the newest plan of the base plant."""
    plans = [name for name, scenario in scenarios.items() if not scenario.is_what_if]
    chosen = [name for name in plans if scenarios[name].method != CONTROL] or plans
    return current if current in plans else next(reversed(chosen), "")


def rival_name(scenarios: dict[str, Scenario], current: str) -> str:
    """What a scenario is best compared with.

    A plan from advice has had more search than the planner's, and so is set against its control.
    Any other what-if is set against the base plant, and any other plan against the newest.
    """
    names = list(scenarios)
    if scenarios[current].method == ADVISED:
        earlier = reversed(names[: names.index(current)])
        if control := next((name for name in earlier if scenarios[name].method == CONTROL), ""):
            return control
    if scenarios[current].is_what_if:
        return base_plan_name(scenarios, current)
    return next((name for name in reversed(names) if name != current), current)


def pick_scenario(project: Project, name: str, path: str | Path) -> Scenario:
    """The scenario of that name; with none, the base plant's plan. `path` is for messages."""
    if not project.scenarios:
        raise file_error(path, "This project has no plan yet. Solve it first.")
    name = name or base_plan_name(project.scenarios, project.current)
    if name not in project.scenarios:
        hint = did_you_mean(name, project.scenarios)
        known = ", ".join(f"'{other}'" for other in project.scenarios)
        raise file_error(path, f"There is no scenario '{name}'.{hint} It has {known}.")
    return project.scenarios[name]


def is_project(path: str | Path) -> bool:
    """Whether a file is named as a project is."""
    return Path(path).suffix.lower() == PROJECT_SUFFIX


def write_project(project: Project, path: str | Path) -> None:
    """Store a project, replacing the file in one step."""
    has_what_ifs = any(scenario.is_what_if for scenario in project.scenarios.values())
    content = {
        "format": _FORMAT,
        "version": _VERSION if has_what_ifs else _PLAIN_VERSION,
        "tables": {
            name: {"columns": table.columns, "rows": table.rows}
            for name, table in project.tables.items()
        },
        "scenarios": {
            name: {
                **_stored(scenario.schedule),
                "fingerprint": scenario.fingerprint,
                "bound": scenario.bound,
                "method": scenario.method,
                **_stored_changes(scenario),
            }
            for name, scenario in project.scenarios.items()
        },
        "current": project.current,
        "settings": project.settings,
    }
    write_atomically(Path(path), json.dumps(content).encode())


def _stored(schedule: Schedule) -> dict[str, Any]:
    """A plan with no lots has no such column, so that earlier versions can still open it."""
    rows = schedule.steps + schedule.loads
    width = None if any(row.lot for row in rows) else Activity._fields.index("lot")
    return {"columns": Activity._fields[:width], "rows": [row[:width] for row in rows]}


def _stored_changes(scenario: Scenario) -> dict[str, Any]:
    if scenario.changes is None:
        return {}
    return {"changes": [change._asdict() for change in scenario.changes]}


def read_project(path: str | Path) -> Project:
    """The project in a file. An InputError says if it is damaged, or too new."""
    data = read_bytes(Path(path))
    try:
        content = json.loads(data)
        if content["format"] != _FORMAT:
            raise ValueError(content["format"])
        if content["version"] <= _VERSION:
            return _project(content)
    except (
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
        RecursionError,
        OverflowError,
    ) as error:
        raise file_error(path, "It is damaged, or no Shopwright project. Open a backup.") from error
    raise file_error(path, "A newer Shopwright saved it. Update Shopwright to open it.")


def _project(content: dict[str, Any]) -> Project:
    tables = Tables()
    for name, table in content["tables"].items():
        rows = [_row(row) for row in table["rows"]]
        tables[name] = Table(name, [_text(column) for column in table["columns"]], rows)
    scenarios = {
        name: Scenario(
            Schedule(
                _activity(dict(zip(stored["columns"], row, strict=True))) for row in stored["rows"]
            ),
            _text(stored["fingerprint"]),
            None if stored["bound"] is None else _number(stored["bound"]),
            _text(stored["method"]),
            tuple(map(_change, stored["changes"])) if "changes" in stored else None,
        )
        for name, stored in content["scenarios"].items()
    }
    if scenarios and not base_plan_name(scenarios, ""):
        raise ValueError("what-ifs with no plan of the base plant")
    current = content["current"] if content["current"] in scenarios else next(iter(scenarios), "")
    return Project(tables, scenarios, current, dict(content["settings"]))


def _row(cells: dict[str, Any]) -> Row:
    return {column: _text(cell) for column, cell in cells.items()}


def _change(stored: dict[str, Any]) -> RowChange:
    before, after, precedes = (
        None if stored[key] is None else _row(stored[key])
        for key in ("before", "after", "precedes")
    )
    relies_on = tuple((_text(thing), _text(name)) for thing, name in stored["relies_on"])
    twins = int(_number(stored["twins"]))
    return RowChange(_text(stored["table"]), before, after, precedes, twins, relies_on)


def _activity(cells: dict[str, Any]) -> Activity:
    values: dict[str, Any] = {"workers": tuple(map(_text, cells.pop("workers")))}
    values |= {name: _number(cells.pop(name)) for name in ("start", "end")}
    values["lot"] = int(_number(cells.pop("lot", 0)))
    values |= {name: _text(cell) for name, cell in cells.items()}
    return Activity(**values)


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    value.encode()  # half a surrogate pair could never be written again
    return value


def _number(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError(value)
    return float(value)
