"""A morning's export of the orders: what is new, what has changed, and how far the work is."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import NamedTuple

from instances.building.build import build
from instances.files.known_routings import keep_known_routings, with_inherited_materials
from instances.files.update import merge_orders, without_lost_lots
from instances.model.formatting import some_of
from instances.model.plant import Plant
from instances.reading.choices import AmbiguityError, Choices
from instances.reading.collection import plant_layouts
from instances.reading.layouts import SheetLayout
from instances.reading.meanings import IMPORT_SPECS, RUN_TIMES
from instances.reading.plant import plant_tables, settings_of
from instances.reading.progress import PROGRESS_COLUMNS, drop_orders, settle_progress
from instances.reading.reported import ReportedRow
from instances.reading.routes import Numbered, Routes
from instances.reading.sources import read_source
from instances.reading.tables import to_tables
from instances.spelling.statuses import Status
from instances.tables.cells import parse_table
from instances.tables.faults import Fault, InputError, did_you_mean
from instances.tables.schema import PLANT_TABLES
from instances.tables.table import Tables

_COUNTS = {"done", "done_share", "remaining", "remaining_time"}
_FEW_ORDERS = 6  # of so few, most may well change on one day


class ReportedStep(NamedTuple):
    """`left` is the share of a step still to do. `has_begun` is None if the export cannot say."""

    order: str
    step: str
    left: float
    has_begun: bool | None = None


@dataclass
class OrderExport:
    """The plant's `tables` with the export's orders beside its own, and its reported `steps`.

    Of the plant's orders, some have `vanished` from the export, and some are `finished` or
    `cancelled` in it. `lines` say what was read, `notes` how, and `doubts` what was not understood.
    """

    tables: Tables
    steps: list[ReportedStep] = field(default_factory=list)
    vanished: list[str] = field(default_factory=list)
    finished: list[str] = field(default_factory=list)
    cancelled: list[str] = field(default_factory=list)
    still_open: list[str] = field(default_factory=list)
    requantified: list[str] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @cached_property
    def plant(self) -> Plant:
        """Raises InputError if the export has left the tables with faults."""
        return build(self.tables)

    def __getstate__(self) -> dict[str, object]:
        """A plant is built sooner than it is sent to another process."""
        return {name: value for name, value in vars(self).items() if name != "plant"}


def read_order_export(
    plant: Plant, path: str | Path, choices: Choices, keep_others: bool = False
) -> OrderExport:
    """A list of orders, a sheet of operations, or a mere list of steps with their progress.

    With `keep_others` the export need not be whole, so that no order vanishes.
    """
    source = read_source(Path(path), IMPORT_SPECS, choices)

    def read(choices: Choices) -> OrderExport:
        layouts = plant_layouts(source.sheets, choices, orders_only=True)
        return export_in_layouts(plant, layouts, choices, keep_others)

    try:
        export = read(choices)
    except AmbiguityError as error:  # what one day's rows leave open, the day before may settle
        question = error.questions[0]
        try:
            readings = map(read, question.settled(choices))
            agreeing = [export for export in readings if _agrees_with(plant, export)]
        except InputError:
            raise error from None
        if len(agreeing) != 1:
            raise
        export = agreeing[0]
        message = f"{question.fault.message} It is read in the way that agrees with the plant."
        export.notes.append(replace(question.fault, message=message))
    export.notes[:0] = source.notes
    return export


def _agrees_with(old: Plant, export: OrderExport) -> bool:
    """Whether most of the orders that both have are as they were."""

    def facts(plant: Plant, name: str) -> object:
        order = plant.orders[name]
        return order.quantity, order.due, order.release, _route(plant, name)

    known = [name for name in export.still_open if name in old.orders]
    return 2 * sum(facts(old, name) == facts(export.plant, name) for name in known) > len(known)


def export_in_layouts(
    plant: Plant, layouts: Sequence[SheetLayout], choices: Choices, keep_others: bool
) -> OrderExport:
    """`read_order_export`, for sheets that are laid out already."""
    rows: list[ReportedRow] = []
    layouts = [replace(layout, reported=rows) for layout in layouts]
    used = [layout for layout in layouts if layout.spec]
    of_steps = {name for one in used if "step" in one.names for name in one.names}
    if len(used) == 1 and _is_progress_list(of_steps):
        export = OrderExport(plant.tables, notes=_read_progress_list(plant, used[0], choices))
        left_out: dict[str, list[str]] = {}
    else:
        tables, notes = plant_tables(layouts, choices, into=plant.tables)
        closed = _closed_orders(rows)
        _drop_closed(tables, closed)
        _check_cells(plant, tables)
        left_out = keep_known_routings(plant, tables, rows, notes)
        listed = [row["order"] for row in tables["orders"].rows if "order" in row]
        if not listed and not closed:
            raise InputError("There are no orders in it. Which of its columns names the order?")
        merged = without_lost_lots(merge_orders(plant.tables, tables, notes, True), notes)
        export = OrderExport(
            with_inherited_materials(plant, merged), notes=notes, still_open=listed
        )
        known = {*listed, *closed}
        export.vanished = [name for name in plant.orders if name not in known and not keep_others]
        export.finished = [name for name in plant.orders if closed.get(name) is Status.FINISHED]
        export.cancelled = [name for name in plant.orders if closed.get(name) is Status.CANCELLED]
    export.steps = list(_steps(export, rows, left_out, of_steps))
    export.lines = list(_lines(plant, export))
    export.doubts += _doubts(plant, export)
    return export


def _is_progress_list(names: set[str]) -> bool:
    has_progress = not names.isdisjoint((*PROGRESS_COLUMNS, *_COUNTS))
    return has_progress and "order" in names and names.isdisjoint(RUN_TIMES)


def _read_progress_list(plant: Plant, layout: SheetLayout, choices: Choices) -> list[Fault]:
    """Such a list changes no order. Its rows go to the layout's `reported`."""
    assert layout.spec is not None
    clock = {"time_unit": plant.scale.unit} | settings_of(plant.tables)
    tables, notes = to_tables([layout], choices, clock)
    table = tables[layout.spec.name]
    jobs: dict[str, Numbered] = defaultdict(list)
    order = ""
    for line, row in zip(table.lines, table.rows, strict=True):
        order = row.get("order", order)
        row.pop("remaining_time", None)  # with no run time beside it, it is no share of anything
        jobs[order].append((line, row))
    quantities = {
        name: [plant.orders[name].quantity if name in plant.orders else 1.0] for name in jobs
    }
    settle_progress(Routes(layout, dict(jobs), quantities, {}, notes))
    unused = [name for name in table.columns if name not in (*PROGRESS_COLUMNS, "order", "step")]
    return notes + [table.fault(None, name, "This column is not used.") for name in unused]


def _closed_orders(rows: list[ReportedRow]) -> dict[str, Status]:
    """The orders that need no more work, by their own row or by all their steps."""
    by_order: dict[tuple[str, bool], list[ReportedRow]] = defaultdict(list)
    for row in rows:
        by_order[row.order, bool(row.step)].append(row)
    closed = {}
    for (name, _), own in by_order.items():
        wanted = [row for row in own if row.status is not Status.CANCELLED]
        if not wanted:
            closed[name] = Status.CANCELLED
        elif all(row.status is Status.FINISHED or not row.left for row in wanted):
            closed[name] = Status.FINISHED
    return closed


def _drop_closed(tables: Tables, closed: dict[str, Status]) -> None:
    """The plant keeps what it knows of such an order, and needs none that it does not know."""
    orders = tables["orders"]
    products = {row.get("product", row.get("order")) for row in orders.rows}
    drop_orders(orders, closed)
    unused = products - {row.get("product", row.get("order")) for row in orders.rows}
    if unused and "routings" in tables:
        table = tables["routings"]
        is_kept = [row.get("product") not in unused for row in table.rows]
        rows = list(compress(table.rows, is_kept))
        tables["routings"] = replace(table, rows=rows, lines=list(compress(table.lines, is_kept)))


def _check_cells(plant: Plant, tables: Tables) -> None:
    """Once its rows are among the plant's, a fault could not name its cell in the file."""
    faults: list[Fault] = []
    for name in ("orders", "routings"):
        parse_table(tables[name], PLANT_TABLES[name], plant.scale, faults)
    if faults:
        raise InputError(faults)


def _steps(
    export: OrderExport,
    rows: list[ReportedRow],
    left_out: dict[str, list[str]],
    columns: set[str],
) -> Iterator[ReportedStep]:
    """`left_out` has the first steps of orders that the export lists without them."""
    plant = export.plant
    listed = export.still_open
    steps = {
        name: {task.step.name: task for task in tasks} for name, tasks in plant.by_order.items()
    }
    # An export that lists only open steps says by that alone that each of them is not done.
    for name in listed if left_out else ():
        yield from (ReportedStep(name, step, 1.0) for step in steps[name])
        yield from (ReportedStep(name, step, 0.0) for step in left_out.get(name, ()))
    # Else 'open' may well stand for a step under way.
    tells_begun = any(row.says_begun for row in rows if row.step)
    unknown = []
    for row in rows:
        if row.status is Status.CANCELLED:
            continue
        if row.order not in steps or (row.step and row.step not in steps[row.order]):
            unknown += [] if listed else [f"step {row.step} of {row.order}"]
        elif row.step:
            left = 0.0 if row.status is Status.FINISHED else row.left
            yield ReportedStep(row.order, row.step, left, row.says_begun if tells_begun else None)
        elif 0 < row.left < 1 and not columns & {*PROGRESS_COLUMNS, *_COUNTS}:
            last = (name for name, task in steps[row.order].items() if task.last)
            yield from (ReportedStep(row.order, name, row.left) for name in last)
    if unknown:
        export.doubts.append(f"Not in the plant, and so passed over: {some_of(unknown)}.")


def _lines(old: Plant, export: OrderExport) -> Iterator[str]:
    plant = export.plant
    both = [(order, plant.orders[name]) for name, order in old.orders.items()]
    export.requantified = [was.name for was, order in both if was.quantity != order.quantity]
    new = [order for name, order in plant.orders.items() if name not in old.orders]
    has_dues = any(order.due is not None for order in old.orders.values())
    for title, names in {
        "New orders": [order.name for order in new],
        "New, with no due date": [order.name for order in new if has_dues and order.due is None],
        "Finished orders": export.finished,
        "Cancelled orders": export.cancelled,
        "Orders no longer listed": export.vanished,
        "Other quantities": export.requantified,
        "Other due dates": [was.name for was, order in both if was.due != order.due],
        "Other releases": [was.name for was, order in both if was.release != order.release],
        "Other routings": _rerouted(old, plant),
    }.items():
        if names:
            yield f"{title} ({len(names):,}): {some_of(names)}."
    if not (steps := {step[:2]: step for step in export.steps}.values()):
        yield "It says nothing of single steps, so these are taken as done to plan."
        return
    done = sum(step.left == 0 for step in steps)
    begun = sum(0 < step.left < 1 or bool(step.left and step.has_begun) for step in steps)
    yield f"Steps: {done:,} done, {begun:,} begun, {len(steps) - done - begun:,} open."


def _rerouted(old: Plant, plant: Plant) -> list[str]:
    return [name for name in old.orders if _route(old, name) != _route(plant, name)]


def _route(plant: Plant, order: str) -> list[object]:
    return [
        (step.name, {(mode.machines, mode.duration, mode.unit_duration) for mode in step.modes})
        for step in plant.routings[plant.orders[order].product]
    ]


def _doubts(old: Plant, export: OrderExport) -> Iterator[str]:
    """What should make the planner look before the export is used."""
    yield from (str(note) for note in export.notes if "planned as open" in note.message)
    if 2 * len(_rerouted(old, export.plant)) > max(len(export.still_open), _FEW_ORDERS):
        yield "Most routings in it differ from the plant's. Are its times read rightly?"
    for name in export.plant.machines:
        if name not in old.machines:  # a slip of the pen would add capacity
            yield f"The machine '{name}' is new to the plant.{did_you_mean(name, old.machines)}"
    parts = [
        name
        for name, was in old.orders.items()
        if was.product in old.taken_items and export.plant.orders[name].product != was.product
    ]
    if parts:
        yield f"With routings of their own, these no longer supply their parts: {some_of(parts)}."
    begun = {row.order for row in old.actuals}
    if 2 * len(set(export.vanished) - begun) > len(old.orders):
        yield "It lacks most of the plant's orders. Is it the whole export?"
