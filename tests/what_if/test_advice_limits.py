"""Advice for the whole plant, for a plan with nothing to gain, and with little time."""

import pytest

from instances import Tables, edits
from solvers.advising import budget
from solvers.advising.trials import Outcome
from solvers.advising.workload import Workload
from tests.what_if.plants import DAYS, MONDAY, benches, pots, pottery, steps
from tests.what_if.test_advise import advised, lines, planned


def test_the_whole_plant_gets_a_saturday():
    """The wheel works until Saturday 10:00 and the kiln for the 4 hours after, not on Monday."""
    tables = Tables.of(
        settings=MONDAY,
        objective={"tardiness": 1},
        calendars=[DAYS],
        machines=[{"machine": name, "calendar": "Days"} for name in ("Wheel", "Kiln")],
        orders=pots(1, due=5 * 24 + 8),
        routings=steps({"machine": "Wheel", "duration": 44}, {"machine": "Kiln", "duration": 4}),
    )
    advice = advised(tables)
    (saturday,) = (each for each in advice.changes if "whole plant" in each.title)
    assert (advice.objective, saturday.objective, saturday.resource) == (48, 0, "Wheel")
    assert lines(tables, saturday.tables) == ["Calendar Days: Saturday 06:00–14:00 added"]


def test_a_plan_with_no_late_order_learns_what_is_busiest():
    """Two ovens fire for 60 of their 64, and the wheel turns for 6 of 32."""
    tables = edits.set_cells(pottery("tardiness"), "orders", [(n, "due", "32") for n in range(6)])
    advice = advised(tables)
    assert advice.changes == ()
    assert advice.notes() == ["Busiest, as a share of their open time: Oven 94%, Wheel 19%."]


def test_a_tool_is_idle_only_while_its_machines_are_open():
    """One mould serves 40 hours of work, which is all that the week has."""
    tables = benches(
        {"needs": "Mould"}, pools=[{"pool": "Mould"}], settings=MONDAY, calendars=[DAYS]
    )
    tables = edits.set_cells(tables, "machines", [(n, "calendar", "Days") for n in range(4)])
    assert Workload(*planned(tables)).busiest_teams()[0] == ("Mould", 1.0)


@pytest.mark.parametrize(
    ("seconds", "wave", "final"),
    [(100, 3, (6, 3)), (15, 3, (3, 3)), (8, 3, (2, 2)), (5, 3, (2, 1)), (2, 1, (1, 1))],
)
def test_the_searches_are_cut_to_the_time(monkeypatch, seconds, wave, final):
    """Each takes a second. A final has one for each seed, the control's too, and one a finalist."""
    monkeypatch.setattr(budget.time, "perf_counter", lambda: 0.0)
    shared = budget.Budget(seconds, None, 10, 1)
    monkeypatch.setattr(Outcome, "is_optimal", False)
    shared.timed.append(Outcome(None, None, 0.0, 0, 2048, 0.5, 0.5))
    assert (shared.wave(2048), shared.final(9)[:2]) == (wave, final)
