"""A plan for people: the schedule, the orders, dispatch lists, manifests and figures."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from instances.model.activities import all_activities
from instances.model.evaluation import Evaluation, evaluate
from instances.model.open_time import merge_spans
from instances.model.own_columns import own_columns
from instances.model.plant import Plant
from instances.model.schedule import Activity, Schedule
from instances.tables.schema import SCHEDULE, TERMS
from instances.writing.lists import (
    ListColumn,
    Shown,
    dispatch_columns,
    order_columns,
    own_work_columns,
)
from instances.writing.own_headers import marked_titles, schedule_titles
from instances.writing.pages import CellValue, OutputPage
from instances.writing.supplies import supply_pages, when

_MOST_SEPARATE_SHEETS = 200  # with more machines or vehicles, their lists share a sheet
_MANIFEST = (
    *("vehicle", "trip", "leaves", "from", "arrives", "to"),
    *("order", "step", "product", "quantity", "size"),
)


def plan_page(plant: Plant, activities: Sequence[Activity]) -> OutputPage:
    """The schedule file, which ends in the user's own columns."""
    dated = plant.scale.start is not None
    own = list(own_work_columns(plant))
    rows: list[list[CellValue]] = [
        [
            *(row.kind, row.order, row.step, row.resource, row.batch, row.start, row.end),
            *("|".join(row.workers), row.from_site, row.to_site),
            *((plant.scale.date(row.start), plant.scale.date(row.end)) if dated else ()),
            *([row.lot or None] if plant.has_lots else ()),
            *(column.value(row) for column in own),
        ]
        for row in activities
    ]
    header = [name for name in SCHEDULE.by_name if name != "lot"]
    header += ["start_at", "end_at"] if dated else []
    header += ["lot"] if plant.has_lots else []
    header += schedule_titles(plant)
    return OutputPage("plan", header, rows, title=plant.name)


def report_pages(plant: Plant, schedule: Schedule) -> list[OutputPage]:
    """The sheets of a plan's workbook."""
    activities = all_activities(plant, schedule)
    evaluation = evaluate(plant, schedule)
    by_resource: dict[str, list[Activity]] = defaultdict(list)
    for activity in activities:
        by_resource[activity.resource].append(activity)
    columns = dispatch_columns(plant)
    dispatch = [
        _list_page(plant, name, f"Dispatch list: {name}", columns, by_resource[name])
        for name in plant.machines
    ]
    columns = order_columns(plant, evaluation.completions)
    orders = _list_page(plant, "orders", f"{plant.name}: orders", columns, plant.orders.values())
    own = list(own_work_columns(plant))[: len(own_columns(plant.tables["orders"]))]
    manifests = [_manifest(plant, name, by_resource[name], own) for name in plant.vehicles]
    return [
        plan_page(plant, activities),
        orders,
        _figures(plant, evaluation, by_resource),
        *supply_pages(plant, schedule),
        *_gathered("dispatch lists", dispatch),
        *_gathered("manifests", manifests),
    ]


def _list_page(
    plant: Plant, name: str, title: str, columns: list[ListColumn], entries: Iterable[object]
) -> OutputPage:
    header = [_heading(plant, column) for column in columns if not column.is_own]
    header += marked_titles([column.name for column in columns if column.is_own], header)
    rows = [[_cell(plant, column, entry) for column in columns] for entry in entries]
    return OutputPage(name, header, rows, title=title)


def _heading(plant: Plant, column: ListColumn) -> str:
    unit = {Shown.LENGTH: f" ({plant.scale.unit}s)", Shown.SHARE: " (%)"}.get(column.shown, "")
    return column.name + unit


def _cell(plant: Plant, column: ListColumn, entry: object) -> CellValue:
    value = column.value(entry)
    if value is None or isinstance(value, str):
        return value
    if column.shown is Shown.SHARE:
        return round(100 * value, 1)
    return when(plant, value) if column.shown is Shown.MOMENT else value


def _manifest(
    plant: Plant, vehicle: str, activities: list[Activity], own: list[ListColumn]
) -> OutputPage:
    rows: list[list[CellValue]] = []
    for row in activities:
        order = plant.lots.get(row.lot_key)
        rows.append(
            [
                *(vehicle, row.batch if row.kind == "trip" else "empty"),
                *(when(plant, row.start), row.from_site, when(plant, row.end), row.to_site),
                *(row.label, row.step),
                *((order.product, order.quantity, order.size) if order else [None] * 3),
                *(column.value(row) for column in own),
            ]
        )
    header = list(_MANIFEST)
    header += marked_titles([column.name for column in own], header)
    return OutputPage(vehicle, header, rows, title=f"Manifest: {vehicle}")


def _gathered(name: str, pages: list[OutputPage]) -> list[OutputPage]:
    if len(pages) <= _MOST_SEPARATE_SHEETS:
        return pages
    return [OutputPage(name, pages[0].header, [row for page in pages for row in page.rows])]


def _figures(
    plant: Plant, evaluation: Evaluation, by_resource: dict[str, list[Activity]]
) -> OutputPage:
    rows: list[list[CellValue]] = [["objective", evaluation.objective, None, "the weighted sum"]]
    rows += [
        [term, value, plant.objective.get(term), TERMS[term]]
        for term, value in evaluation.terms.items()
    ]
    rows.append(
        ["time unit", plant.scale.unit, None, "of all figures, and of times that are not dates"]
    )
    ticks = plant.scale.ticks
    since, until = ticks(plant.now), ticks(evaluation.terms["makespan"])
    for name in plant.machines:
        clock = plant.open_time(name)
        spans = {
            (max(ticks(row.start), since), min(ticks(row.end), until)) for row in by_resource[name]
        }
        busy = sum(clock.between(start, end) for start, end in merge_spans(spans))
        available = clock.between(since, until) if since < until else 0
        share = round(100 * busy / available, 1) if available else None
        rows.append([f"utilisation of {name}", share, None, "% of open time up to the makespan"])
    return OutputPage("figures", ("figure", "value", "weight", "meaning"), rows, title=plant.name)
