"""An order system's export, with one row an operation and headers of its own."""

import csv

HEADERS = ["Work order", "Op no.", "Work centre", "Qty", "Run time (min)", "Due date", "Status"]


def export_rows(plant, plan, now):
    """All operations, as far on as the plan says. The plant has no alternatives but groups."""
    routings = {(row["product"], row["step"]): row for row in plant.tables["routings"].rows}
    rows = []
    for task in plant.tasks:
        row = plan.by_step[task.key]
        status = "Completed" if row.end <= now else "In progress" if row.start < now else "Open"
        order = task.order
        step = routings[order.product, task.step.name]
        due = f"{plant.scale.date(order.due):%Y-%m-%d %H:%M}"
        cells = order.name, step["step"], step["machine"], f"{order.quantity:g}", step["duration"]
        rows.append(dict(zip(HEADERS, (*cells, due, status), strict=True)))
    return rows


def write_export(path, rows):
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path
