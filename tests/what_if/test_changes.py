"""A what-if's changes are found, told in words, and made again in a base that has moved on."""

import random

import pytest

from instances import Tables, edits
from instances.edits import apply_changes, describe_change, describe_changes, differences

BASE = Tables.of(
    settings={"start": "2027-01-04T06:00"},
    machines=[
        {"machine": "Oven 1", "group": "Oven", "calendar": "Two shifts"},
        {"machine": "Oven 2", "group": "Oven", "calendar": "Two shifts"},
    ],
    orders=[{"order": name, "product": "Pot", "due": 100} for name in "ABC"],
    routings=[
        {"product": "Pot", "step": "Dry", "duration": 5},
        {"product": "Pot", "step": "Fire", "machine": "Oven", "duration": 60},
    ],
    calendars=[{"calendar": "Two shifts", "days": "Mon-Fri", "from": "06:00", "to": "22:00"}],
    pools=[{"pool": "Racks", "amount": 2}],
    stock=[{"item": "Clay", "quantity": 5, "at": "2027-01-06T06:00"}] * 2,
)
SATURDAY = {"calendar": "Two shifts", "days": "Sat", "from": "06:00", "to": "14:00"}


def cell(table, row, column, text, tables=BASE):
    return edits.set_cells(tables, table, [(row, column, text)])


def rows_of(tables):
    return {name: table.rows for name, table in tables.items() if table.rows}


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        (edits.duplicate(BASE, "machines", [1]), "Machine Oven 3 added"),
        (
            edits.append(BASE, "calendars", SATURDAY),
            "Calendar Two shifts: Saturday 06:00–14:00 added",
        ),
        (edits.remove(BASE, {("orders", 1)}), "Order B removed"),
        (cell("pools", 0, "amount", "3"), "Pool Racks: amount 2 → 3"),
        (
            cell("routings", 1, "machine", "Oven 2"),
            "Step Fire of Pot on Oven: machine Oven → Oven 2",
        ),
        (edits.with_setting(BASE, "now", "30"), "Setting now: 30 added"),
        (
            cell("stock", 1, "at", "2027-01-05T06:00"),
            "Stock of 5 Clay at 2027-01-06 06:00: at 2027-01-06 06:00 → 2027-01-05 06:00",
        ),
    ],
)
def test_an_edit_is_one_change_in_words(changed, words):
    changes = differences(BASE, changed)
    assert list(map(describe_change, changes)) == [words]
    assert rows_of(apply_changes(BASE, changes).tables) == rows_of(changed)


def test_many_alike_share_a_line():
    rows = ({"product": f"P{number}", "step": 1, "machine": "Oven 2"} for number in range(9))
    changes = differences(BASE, edits.append(cell("pools", 0, "amount", "3"), "routings", *rows))
    assert [(line, len(alike)) for line, alike in describe_changes(changes)] == [
        ("9 routing steps on Oven 2 added", 9),
        ("Pool Racks: amount 2 → 3", 1),
    ]


@pytest.mark.parametrize("seed", range(60))
def test_any_edits_are_made_again_row_for_row(seed):
    """Also rows that are moved, inserted or faulty: the order of steps and queues counts."""
    chance = random.Random(seed)
    tables = BASE
    for number in range(6):
        name = chance.choice(["machines", "orders", "routings", "calendars", "pools"])
        rows = list(tables[name].rows)
        row = rows.pop(chance.randrange(len(rows))) if rows else {}
        column = chance.choice(tables[name].columns)
        for new in chance.choice([[], [row], [row | {column: f"x{number}"}], [row, dict(row)]]):
            rows.insert(chance.randint(0, len(rows)), new)
        tables = edits.with_rows(tables, name, rows)
    applied = apply_changes(BASE, differences(BASE, tables))
    assert (rows_of(applied.tables), applied.lapsed) == (rows_of(tables), ())


def test_later_edits_of_the_base_carry_through():
    changes = differences(BASE, cell("orders", 2, "due", "50"))
    base = cell("orders", 1, "weight", "4", edits.remove(BASE, {("orders", 0)}))
    base = edits.append(base, "orders", {"order": "D", "product": "Pot"})
    assert apply_changes(base, changes).tables["orders"].rows == [
        {"order": "B", "product": "Pot", "due": "100"},
        {"order": "C", "product": "Pot", "due": "50", "weight": "4"},
        {"order": "D", "product": "Pot"},
    ]


@pytest.mark.parametrize(
    ("changed", "base", "reason"),
    [
        (cell("orders", 2, "due", "50"), edits.remove(BASE, {("orders", 2)}), "no longer has this"),
        (cell("orders", 2, "due", "50"), cell("orders", 2, "due", "70"), "changed its due too"),
        (cell("orders", 2, "due", "50"), cell("orders", 2, "due", "50"), "has it now"),
        (
            edits.append(BASE, "calendars", SATURDAY),
            edits.append(BASE, "calendars", SATURDAY),
            "has it now",
        ),
        (
            edits.duplicate(BASE, "machines", [1]),
            edits.append(BASE, "machines", {"machine": "Oven 3"}),
            "of its own",
        ),
        (
            edits.append(BASE, "pins", {"order": "C", "step": "Fire", "machine": "Oven 1"}),
            edits.remove(BASE, {("orders", 2)}),
            "no longer has the order C",
        ),
    ],
)
def test_a_change_that_the_base_has_overtaken_is_told_and_not_made(changed, base, reason):
    applied = apply_changes(base, differences(BASE, changed))
    assert applied.tables == base
    assert [reason in lapse.reason for lapse in applied.lapsed] == [True]


@pytest.mark.parametrize("other", [2, 5])
def test_a_delivery_that_both_have_removed_takes_no_other_with_it(other):
    base = Tables.of(stock=[{"item": "Clay", "quantity": n, "at": 50} for n in (other, 2)])
    without = edits.remove(base, {("stock", 1)})
    applied = apply_changes(without, differences(base, without))
    assert (applied.tables, len(applied.lapsed)) == (without, 1)
