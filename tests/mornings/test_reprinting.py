"""A list is printed again when the old one would mislead the floor, and only then."""

import pytest

import shopwright
from instances.files import read_order_export
from instances.reading import Choices
from simulation.replanning import next_morning
from simulation.replanning.outlook import list_changes
from tests.instances.shop import plant, schedule

SHOP = {
    "orders": "order,product; A,P; B,P; C,P",
    "routings": "product,step,machine,duration; P,1,M,10",
}
OLD = "A.1 M 0 10; B.1 M 10 20; C.1 M 2000 2010"


@pytest.mark.parametrize(
    ("new", "is_reordered", "is_today"),
    [
        ("A.1 M 0 10; B.1 M 70 80; C.1 M 2000 2010", False, False),
        ("A.1 M 0 10; B.1 M 71 81; C.1 M 2000 2010", False, True),
        ("B.1 M 0 10; A.1 M 10 20; C.1 M 2000 2010", True, True),
        ("A.1 M 0 10; B.1 M 10 20; C.1 M 20 30", False, True),
        ("A.1 M 5 15; B.1 M 15 25; C.1 M 3000 3010", False, False),
    ],
    ids=["an hour", "more", "another turn", "tomorrow's work today", "only tomorrow"],
)
def test_what_makes_a_list_misleading(new, is_reordered, is_today):
    shop = plant(**SHOP)
    [change] = list_changes(shop, schedule(OLD), shop, schedule(new))
    assert (change.is_reordered, change.is_today) == (is_reordered, is_today)


def test_a_machine_that_is_a_little_behind_keeps_its_list():
    behind = shopwright.StepReport("A", "1", "not begun")
    old = schedule("A.1 M 0 10; B.1 M 10 20; C.1 M 20 30")
    moved = next_morning(plant(**SHOP), old, 5, [behind], iterations=200, threads=1)
    assert moved.result.schedule == schedule("A.1 M 5 15; B.1 M 15 25; C.1 M 25 35")
    assert moved.outlook.reprint == []


@pytest.mark.parametrize(("due", "is_told"), [(30, True), (300, False)])
def test_a_late_order_that_waits_out_the_frozen_span_is_named(tmp_path, due, is_told):
    shop = plant(**SHOP)
    path = tmp_path / "orders.csv"
    path.write_text(f"order,product,due\nD,P,{due}\n")
    export = read_order_export(shop, path, Choices(), keep_others=True)
    moved = next_morning(shop, schedule(OLD), 5, export=export, frozen=100, iterations=200)
    assert moved.result.schedule.step("D", "1").start >= 105
    assert any("kept out of the frozen span: D" in note for note in moved.notes) == is_told
