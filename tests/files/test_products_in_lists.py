"""Where each order has a routing of its own, the lists still name what it makes, and once."""

import shopwright
from instances.writing.lists import dispatch_columns, order_columns


def test_the_lists_name_the_product_of_the_sheet(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("Job,Part no.,Op,Machine,Minutes\nA,Gate,10,Saw,5\nB,Gate,10,Mill,7\n")
    plant = shopwright.load(path)
    assert plant.orders["A"].product == "A"
    steps = shopwright.solve(plant, iterations=1).schedule.steps
    for columns, entries in (
        (order_columns(plant, {}), plant.orders.values()),
        (dispatch_columns(plant), steps),
    ):
        [product] = [column for column in columns if column.name == "product"]
        assert list(map(product.value, entries)) == ["Gate", "Gate"]
