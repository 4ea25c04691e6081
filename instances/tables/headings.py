"""The headings under which editors fold the columns that few plants need."""

from dataclasses import replace

from instances.tables.columns import TableSpec

_PLACE = {"Place on the canvas": "x y"}
_FOLDED = {
    "machines": {
        "Batches": "batch_setup batch_cost mix_families",
        "Way of working": "efficiency can_pause holds_output line must_use",
        "Maintenance": "maintenance_every maintenance_base maintenance_rate",
        "Breakdowns": "mtbf mttr",
        **_PLACE,
    },
    "orders": {
        "Lots and size": "lot_size size unit_size",
        "Other orders": "feeds to_stock queue",
        "Sites": "sites origin destination",
        "Just in time": "early_weight",
    },
    "routings": {
        "Tools and people": "needs skill crew crew_min crew_max",
        "Sequence and waiting": "after transfer max_wait send_ahead",
        "Family, scrap, weight": "family scrap weight",
        "Uncertain times": "duration_low duration_high unit_duration_low unit_duration_high "
        "transfer_low transfer_high",
    },
    "vehicles": _PLACE,
    "workers": _PLACE,
    "sites": _PLACE,
    "pins": {"Trips": "to_site vehicle"},
    "actuals": {"Batches and crews": "batch workers", "Trips": "from_site to_site"},
}


def with_headings(spec: TableSpec) -> TableSpec:
    """A table's description, with the heading of each column that is folded."""
    headings = _FOLDED.get(spec.name, {})
    folded = {name: heading for heading, names in headings.items() for name in names.split()}
    columns = tuple(replace(column, heading=folded.get(column.name, "")) for column in spec.columns)
    first = [column.name for column in columns if not column.heading]
    return replace(spec, columns=columns, editing_order=(*first, *folded))
