"""The tutorial's last section tells what comes of its shop."""

from pathlib import Path

import shopwright

DOCS = Path(__file__).parents[2] / "docs"


def test_tuesday():
    tables = shopwright.read_tables(DOCS / "orders.csv", start="2027-01-04 08:00")
    for row in tables["machines"].rows:
        row["site"] = "Site 2" if row["machine"] == "Paint booth" else "Site 1"
    tables |= shopwright.Tables.of(
        machines=tables["machines"].rows,
        lanes=[{"from_site": "Site 1", "to_site": "Site 2", "time": 30, "fleet": "Trucks"}],
        vehicles=[{"vehicle": "Truck", "fleet": "Trucks", "home": "Site 1", "capacity": 4}],
    )
    search = {"iterations": 2000, "threads": 1}
    plant = shopwright.build(tables)
    plan = shopwright.solve(plant, **search).schedule
    broken = [shopwright.Breakdown("Welder", 40)]
    monday = shopwright.replan(plant, plan, at=105, disruptions=broken, **search)
    tuesday = shopwright.next_morning(
        shopwright.build(monday.tables),
        monday.result.schedule,
        "2027-01-05 08:00",
        export=DOCS / "orders-tuesday.csv",
        **search,
    )
    news = {entry.order: entry.news for entry in tuesday.outlook.orders}
    assert news == {"Bench": "became late", "Ladder": "new", "Gate": "done", "Railing": "done"}
    assert sorted(tuesday.outlook.reprint) == ["Paint booth", "Saw", "Welder"]
