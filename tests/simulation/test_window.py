"""The Replay and Risk pages, through their own controls."""

import csv
from functools import cache

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QFileDialog

from gui.replay.map import MapItem
from gui.replay.recording import captions
from gui.replay.recording.index import FloorSnapshot, Recording
from gui.replay.timelines import vehicle_figures
from gui.windows.main_window import MainWindow
from instances import build, check, load
from instances.examples import locate
from instances.files.project import Project, Scenario
from instances.generators import generate
from instances.tables import fingerprint
from simulation import replay, replicate
from solvers import solve
from tests.simulation.shop import plan_of, plant_of, random_case

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 240_000  # the worker may have to compile


@cache
def stoves():
    plant = load(locate("example:supply-chain"))
    return plant, solve(plant, iterations=2000, threads=1).schedule


@pytest.fixture
def window(qtbot, tmp_path, monkeypatch):
    monkeypatch.setenv("SHOPWRIGHT_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "out.csv"), ""))
    made = MainWindow()
    qtbot.addWidget(made, before_close_func=lambda closing: closing.document.undo_stack.setClean())
    made.resize(1400, 800)
    made.show()
    return made


def show(window, page, plant, plan):
    scenarios = {"Plan": Scenario(plan, fingerprint(plant.tables))}
    window.document.open(Project(plant.tables, scenarios, "Plan"), None)
    window.show_page(page)
    return page


def press(qtbot, page, action):
    qtbot.mouseClick(page.tools.widgetForAction(action), LEFT)


def exported(tmp_path):
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_play_pause_step_scrub_and_export(window, qtbot, tmp_path):
    page = show(window, window.replay_page, *stoves())
    press(qtbot, page, page.play_action)
    qtbot.waitUntil(lambda: page.time > page.recording.start)
    press(qtbot, page, page.play_action)
    assert not page.player.playing
    qtbot.mouseClick(page.slider, LEFT, pos=page.slider.rect().center())
    assert page.time == pytest.approx(page.recording.end / 2, rel=0.1)
    middle = page.time
    press(qtbot, page, page.player.next_action)
    assert page.time == min(moment for moment in page.recording.moments if moment > middle)
    qtbot.keyClick(page.slider, Qt.Key.Key_Home)
    assert page.time == page.map.time == page.gantt.picture.cursor == page.recording.start
    press(qtbot, page, page.export_action)
    assert [row["kind"] for row in exported(tmp_path)] == [
        e.kind for e in page.recording.run.events
    ]


def test_a_large_plant_is_replayed_in_the_worker_and_only_the_last_request_shows(window, qtbot):
    plant = build(generate("machine-shop", orders=120))
    plan = solve(plant, method="fifo").schedule
    page = show(window, window.replay_page, plant, plan)
    assert page.recording is None
    for number in (1, 2):
        page.play_replication({"policy": "planned", "replication": number})
    qtbot.waitUntil(lambda: page.recording is not None, timeout=PATIENCE)
    expected = replay(plant, plan, seed=0, replication=2, spread=page.spread.share)
    assert page.recording.run.events == expected.events


def test_a_truck_drives_with_its_load_and_can_be_followed(window, qtbot):
    plant, plan = stoves()
    page = show(window, window.replay_page, plant, plan)
    trip = plan.loads[0]
    truck = MapItem(trip.resource, is_order=False)
    places = []
    for share in (0.3, 0.7):
        page.go_to(trip.start + share * (trip.end - trip.start))
        page.map.grab()
        places.append(page.map.place_of(truck))
    assert places[0].center().x() < places[1].center().x()
    assert places[1].contains(page.map.place_of(MapItem(trip.order, is_order=True)))
    qtbot.mouseClick(page.map, LEFT, pos=places[1].bottomRight().toPoint() - QPoint(4, 4))
    assert page.map.followed == truck
    assert f"to {trip.to_site}" in page.map.caption(truck, FloorSnapshot(page.recording, page.time))
    assert vehicle_figures(page.recording, trip.resource)[0].startswith(
        f"{len(plan.trips[trip.resource])} trip"
    )
    qtbot.mouseClick(page.map, LEFT, pos=QPoint(2, 2))
    assert page.map.followed is None


def test_every_view_paints_any_plant_at_any_moment(window):
    page = window.replay_page
    for seed in range(12):
        show(window, page, *random_case(seed))
        page.play_replication({"policy": ("planned", "fifo")[seed % 2], "replication": seed})
        for time in page.recording.moments[::3]:
            page.go_to(time)
            assert not page.map.grab().isNull()
        for view in (page.gantt, page.vehicles, page.log):
            assert not view.grab().isNull()


def test_a_machine_goes_through_its_states_and_the_night_is_skipped():
    machine = {"machine": "M", "calendar": "Day", "holds_output": True}
    plant = plant_of(
        [machine, {"machine": "N", "calendar": "Day"}],
        [("A", "M", 8), ("A", "N", 1)],
        settings={"time_unit": "hour", "start": "2027-01-04T08:00"},
        calendars=[{"calendar": "Day", "days": "Mon-Fri", "from": "08:00", "to": "16:00"}],
        setups=[{"machine": "M", "to_family": "A", "time": 2}],
    )
    plan = plan_of(("A", 1, "M", 2, 26), ("A", 2, "N", 28, 29))
    recording = Recording(plant, plan, replay(plant, plan))
    states = [FloorSnapshot(recording, time).state("M") for time in (1, 3, 12, 25, 27, 28.5)]
    assert states == ["setup", "step", "closed", "step", "blocked", "idle"]
    night = FloorSnapshot(recording, 12)
    assert night.progress(night.of("M", "step")[0]) == 6 / 8
    assert [recording.past_closed_time(time) for time in (3, 12, 27)] == [3, 24, 27]
    assert captions.about_order(recording, FloorSnapshot(recording, 27), "A") == "A: stuck on M"


def test_replan_after_a_breakdown_and_undo(window, qtbot):
    plant, plan = stoves()
    page = show(window, window.replay_page, plant, plan)
    document = window.document
    page.go_to(300)
    press(qtbot, page, page.replan_action)
    dialog = page.dialog
    forms = dialog.forms
    qtbot.mouseClick(forms.add_button, LEFT)
    forms.tabs.setCurrentIndex(1)
    for _ in range(2):
        qtbot.mouseClick(forms.add_button, LEFT)
    assert forms.listed.count() == 2
    assert "already" in forms.fault.text()
    dialog.seconds.setValue(0.2)
    qtbot.mouseClick(dialog.run_button, LEFT)
    qtbot.waitUntil(dialog.run_button.isEnabled, timeout=PATIENCE)
    assert " new." in dialog.outcome.summary.text()
    qtbot.mouseClick(dialog.use_button, LEFT)
    assert (document.plant.now, page.time) == (300, 300)
    assert "Rush 1" in page.recording.run.completions
    assert not document.stale
    assert not check(document.plant, document.scenario.schedule)

    page.actuals_action.trigger()
    page.dialog.seconds.setValue(0.1)
    qtbot.mouseClick(page.dialog.run_button, LEFT)
    qtbot.waitUntil(page.dialog.use_button.isEnabled, timeout=PATIENCE)
    assert set(document.plant.actuals) <= {*page.dialog.replan.result.schedule.steps, *plan.loads}
    qtbot.keyClick(page.dialog, Qt.Key.Key_Escape)
    document.undo_stack.undo()
    assert (document.tables, document.scenario.schedule) == (plant.tables, plan)


def test_risk_is_measured_exported_replayed_and_stopped(window, qtbot, tmp_path):
    plant, plan = stoves()
    page = show(window, window.risk_page, plant, plan)
    page.count.setValue(40)
    press(qtbot, page, page.run_action)
    qtbot.waitUntil(lambda: page.risk is not None, timeout=PATIENCE)
    risk = page.risk
    assert risk == replicate(plant, plan, 40, spread=0.1)
    page.export_actions["orders"].trigger()
    assert [row["order"] for row in exported(tmp_path)] == list(plant.orders)
    press(qtbot, page, page.worst_action)
    assert window.replay_page.isVisible()
    assert window.replay_page.recording.run.objective == max(risk.objectives)

    window.show_page(page)
    page.count.setValue(100_000)
    press(qtbot, page, page.run_action)
    press(qtbot, page, page.stop_action)
    qtbot.waitUntil(page.run_action.isEnabled, timeout=PATIENCE)
    assert 0 < page.risk.replications < 100_000


def test_the_spread_is_kept_in_the_plant_and_leaves_the_plan_fresh(window, qtbot):
    page = show(window, window.risk_page, *stoves())
    document = window.document
    qtbot.keyClick(page.spread, Qt.Key.Key_Up)
    assert (document.plant.spread, window.replay_page.spread.value()) == (0.15, 15)
    assert not document.stale
    document.undo_stack.undo()
    assert page.spread.value() == 10


def test_a_breakdown_that_was_typed_but_not_added_counts_and_shows(window, qtbot):
    plant = plant_of(["M"], [("A", "M", 10)])
    page = show(window, window.replay_page, plant, plan_of(("A", 1, "M", 0, 10)))
    page.go_to(4)
    press(qtbot, page, page.replan_action)
    dialog = page.dialog
    dialog.forms.down_for.selectAll()
    qtbot.keyClicks(dialog.forms.down_for, "40")
    dialog.seconds.setValue(0.1)
    qtbot.mouseClick(dialog.run_button, LEFT)
    qtbot.waitUntil(dialog.use_button.isEnabled, timeout=PATIENCE)
    qtbot.mouseClick(dialog.use_button, LEFT)
    assert page.recording.run.completions == {"A": 50}
    assert captions.about_resource(FloorSnapshot(page.recording, 20), "M") == "M: broken down"


def test_a_robust_plan_is_offered_and_taken(window, qtbot):
    machines = [{"machine": "Quick", "mtbf": 5, "mttr": 10}, "Steady"]
    plant = plant_of(machines, [("A", "Quick", 10), ("A", "Steady", 12, {"step": 1})])
    page = show(window, window.risk_page, plant, plan_of(("A", 1, "Quick", 0, 10)))
    press(qtbot, page, page.robust_action)
    qtbot.waitUntil(page.run_action.isEnabled, timeout=PATIENCE)
    qtbot.mouseClick(page.use_button, LEFT)
    assert window.document.scenario.schedule.steps[0].resource == "Steady"
    assert list(window.document.state.scenarios) == ["Plan", "Robust"]
    assert page.risk.makespan.mean == pytest.approx(12, abs=0.2)
