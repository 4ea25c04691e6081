"""Whatever is done to a document can be undone, and done again."""

import copy
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gui.canvas import drawing
from gui.canvas.floor_plan import CanvasLayout
from gui.document.document import Document
from instances import Activity, Schedule, check, edits, evaluate
from instances.files.project import Project, Scenario
from instances.tables.schema import PLANT_TABLES
from tests.known_plants import BEST, plant_and_best_schedule

TEXTS = ("", "7", "-1", "2.5", "yes", "<b>x</b>", "a|b", "Machine 1", "2027-01-04", "inf", " ")


def change_something(document, chance):
    tables = document.tables
    layout = CanvasLayout(document.tables)
    name = chance.choice(list(PLANT_TABLES))
    row = chance.randint(0, len(tables[name].rows))
    column = chance.choice(PLANT_TABLES[name].columns).name
    sites = [site for site in layout.sites if site and chance.random() < 0.4]
    things = [place for place in layout.things if chance.random() < 0.2]
    x, y = chance.randint(-500, 900), chance.randint(-500, 900)
    kind = chance.choice(list(drawing.PALETTE))

    def pick(thing):
        return chance.choice([*edits.names_of(tables, (thing,)), "Nobody"])

    def delete():
        doomed, mentions = edits.with_dependants(tables, {(name, row - 1), *things})
        return edits.remove(edits.strike(tables, mentions), doomed)

    drawn = (
        lambda: drawing.add(tables, kind, drawing.outline(kind, x, y))[0],
        lambda: drawing.move(tables, sites, things, x, y),
        lambda: drawing.duplicate(tables, sites, things)[0],
        lambda: drawing.add_lane(tables, pick("site"), pick("site"))[0],
        lambda: drawing.add_step(tables, pick("product"), pick("machine"), x < 0)[0],
        lambda: drawing.add_order(tables, pick("product"))[0],
        lambda: drawing.arrange(tables),
        lambda: edits.duplicate(tables, name, range(row)[-2:]),
        delete,
    )
    thing = chance.choice(("machine", "site", "order", "product", "worker", "calendar", "family"))
    plan = Scenario(Schedule([Activity("step", "A", "1", "M", x, y)]), document.fingerprint)
    others = (
        lambda: document.set_cell(name, row, column, chance.choice(TEXTS)),
        lambda: document.rename(edits.Rename(thing, pick(thing), f"New {x}")),
        lambda: document.set_plan("Solve", plan),
        lambda: document.scenario and document.keep_scenario(f"Kept {x % 3}"),
        lambda: document.scenario and document.rename_scenario(f"Kept {x % 3}"),
        lambda: document.scenario and document.remove_scenario(),
    )
    if chance.random() < 0.5:
        document.edit("Draw", chance.choice(drawn)())
    else:
        chance.choices(others, (8, 3, 1, 1, 1, 1))[0]()


@settings(max_examples=25)
@given(name=st.sampled_from(sorted(BEST)), seed=st.integers(0, 10**6))
def test_undoing_random_edits_gives_every_earlier_document_back(qapp, name, seed):
    plant, schedule = plant_and_best_schedule(name)
    document = Document()
    chance = random.Random(seed)
    document.open(Project(plant.tables, {"Plan": Scenario(schedule, "")}, "Plan"), None)
    stack = document.undo_stack
    history = {0: copy.deepcopy(document.project())}
    for _ in range(20):
        change_something(document, chance)
        history.setdefault(stack.index(), copy.deepcopy(document.project()))
    assert len(history) > 5
    for index in [*reversed(history), *history]:
        stack.setIndex(index)
        assert document.project() == history[index]


@settings(max_examples=30)
@given(name=st.sampled_from(sorted(BEST)), seed=st.integers(0, 10**6))
def test_renaming_keeps_a_plan_valid_and_as_good(qapp, name, seed):
    plant, schedule = plant_and_best_schedule(name)
    document = Document()
    chance = random.Random(seed)
    document.open(Project(plant.tables), None)
    document.set_plan("Solve", Scenario(schedule, document.fingerprint))
    for thing in (
        "machine",
        "group",
        "site",
        "vehicle",
        "worker",
        "order",
        "product",
        "family",
        "fleet",
        "skill",
        "calendar",
    ):
        for old in chance.sample(names := edits.names_of(document.tables, (thing,)), bool(names)):
            document.rename(edits.Rename(thing, old, f"The new {thing}"))
    assert document.faults == () and not document.stale
    assert not check(document.plant, document.scenario.schedule)
    assert evaluate(document.plant, document.scenario.schedule).objective == pytest.approx(
        BEST[name]
    )
