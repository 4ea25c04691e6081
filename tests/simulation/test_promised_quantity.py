"""A promise says so if the routing's times take no notice of the quantity asked for."""

import pytest

from simulation.promising.new_order import with_new_order
from tests.instances.shop import plant


@pytest.mark.parametrize(
    ("times", "quantity", "is_told"),
    [("60,0", 2000, True), ("60,0", 20, False), ("0,3", 2000, False)],
)
def test_another_quantity_in_the_same_time_is_noted(times, quantity, is_told):
    shop = plant(
        orders="order,product,quantity; A,P,20",
        routings=f"product,step,machine,duration,unit_duration; P,1,M,{times}",
    )
    notes = with_new_order(shop, "P", quantity, "", "").notes
    assert any("times of A, for 20 pieces" in note for note in notes) == is_told
