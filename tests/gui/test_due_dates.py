"""A due date is shown as the day that the planner wrote, not as the midnight after it."""

import shopwright
from gui.lists.contents import cell_text
from instances.writing.lists import order_columns


def test_the_list_of_orders_shows_a_bare_date_as_it_was_written(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("Job,Machine,Minutes,Due\nA,Saw,5,2027-01-04\nB,Saw,5,2027-01-04 14:00\n")
    plant = shopwright.load(path, start="2027-01-01")
    [due] = [column for column in order_columns(plant, {}) if column.name == "due"]
    shown = [cell_text(plant, due, order) for order in plant.orders.values()]
    assert shown == ["Mon 04 Jan", "Mon 04 Jan 14:00"]
