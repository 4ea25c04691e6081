"""Whole jobs, done with the mouse and the keys alone."""

from PySide6.QtCore import QPoint, Qt

from instances import Tables, build, check, evaluate, load, read_schedule
from instances.examples import locate
from instances.files.project import Project, read_project
from tests.gui.user import CTRL, bar_at, site_at, texts, thing_at


def solve(user, window, seconds="0.3"):
    user.press_button(window.page_actions[window.plan_page])
    user.fill(window.plan_page.controls.time_limit, seconds)
    user.press_button(window.solving.solve_action)
    user.wait_until(lambda: not window.solving.running)


def test_a_planner_builds_two_sites_solves_bends_the_plan_and_saves_it(user, window, tmp_path):
    page = window.layout_page
    document = window.document
    canvas = page.canvas.viewport()

    def fields():
        return page.inspector.fields

    user.click(window.start_page.buttons[window.menus.new])
    for kind, name, x, y in (
        ("Site", "North works", 150, 150),
        ("Site", "South works", 620, 150),
        ("Machine", "Saw", 150, 160),
        ("Oven", "Kiln", 620, 160),
        ("Vehicle", "Lorry", 150, 230),
    ):
        user.put_down(page, kind, x, y)
        user.key(Qt.Key.Key_F2)
        user.enter(name)
    user.click(page.tray.buttons["Lane"])
    user.drag(canvas, site_at(page, "North works"), site_at(page, "South works"))
    user.fill(fields()["time"], "20")
    user.click(page.tray.buttons["Route"])
    for machine, duration in enumerate(("15", "40")):
        user.click(canvas, thing_at(page, "machines", machine))
        user.fill(fields()["duration"], duration)
    user.press_button(page.add_order)
    user.press_button(page.add_order)

    solve(user, window)
    # Three cuts of 15, one drive of 20 with all three, one firing of 40: nothing can be quicker.
    assert evaluate(document.plant, document.scenario.schedule).objective == 105

    plan = window.plan_page
    gantt = window.plan_page.gantt
    last_cut = max((s for s in plan.chart.schedule.steps if s.step == "10"), key=lambda s: s.start)
    grip = bar_at(gantt, last_cut)
    user.drag(gantt.viewport(), grip, grip + QPoint(round(30 * gantt.picture.zoom), 0))
    user.wait_until(lambda: not plan.moving.dropped)
    assert plan.figures.changes["Makespan"].text() == "+30 min"
    user.key("k", CTRL)
    solve(user, window)
    user.will_answer(tmp_path / "two sites.shopwright")
    user.key("s", CTRL)

    saved = read_project(tmp_path / "two sites.shopwright")
    plant = build(saved.tables)
    schedule = saved.scenarios["Plan"].schedule
    sites = {name: machine.site for name, machine in plant.machines.items()}
    assert sites == {"Saw": "North works", "Kiln": "South works"}
    assert {load.resource for load in schedule.loads} == {"Lorry"}
    assert schedule.step(last_cut.order, "10").start == 60
    assert evaluate(plant, schedule).objective == 135
    assert not check(plant, schedule)
    assert not window.isWindowModified()


def test_an_example_is_opened_solved_played_and_exported(user, window, tmp_path):
    user.click_item(window.start_page.gallery, "Stove maker")
    solve(user, window)
    assert window.plan_page.answers.search.points
    user.wait_until(lambda: window.plan_page.controls.method.findText("edd") >= 0)

    replay = window.replay_page
    user.press_button(window.page_actions[replay])
    user.wait_until(lambda: replay.recording)
    began = replay.time
    user.press_button(replay.play_action)
    user.wait_until(lambda: replay.time > began)
    assert replay.gantt.picture.cursor == replay.time

    user.press_button(window.page_actions[window.plan_page])
    user.will_answer(tmp_path / "plan.csv")
    user.press_button(window.menus.export)
    plant = load(locate("example:supply-chain"))
    exported = read_schedule(plant, tmp_path / "plan.csv")
    assert not check(plant, exported)
    assert exported == window.document.scenario.schedule

    user.key("z", CTRL)
    assert window.document.scenario is None
    user.key("y", CTRL)
    assert window.document.scenario.schedule == exported


def test_lots_are_solved_just_in_time_around_one_mould_and_a_dragged_delay(user, window):
    tables = Tables.of(
        settings={"resolution": 1},
        machines=[{"machine": name, "group": "Presses"} for name in ("P1", "P2")],
        pools=[{"pool": "Mould", "amount": 1}],
        orders=[{"order": "A", "quantity": 20, "lot_size": 10, "due": 100}],
        routings=[
            {"product": "A", "step": 1, "machine": "Presses", "unit_duration": 1, "needs": "Mould"},
            {"product": "A", "step": 2, "duration": 30},
        ],
    )
    document = window.document
    page = window.plan_page
    document.open(Project(tables), None)
    user.press_button(window.page_actions[page])
    user.choose(page.controls.goal, "Just in time")
    solve(user, window)
    last = max(page.chart.schedule.steps, key=lambda step: step.end)
    assert (last.start, last.end) == (70, 100)  # it could be done at 50

    grip = bar_at(page.gantt, last)
    user.drag(page.gantt.viewport(), grip, grip + QPoint(round(10 * page.gantt.picture.zoom), 0))
    user.wait_until(lambda: not page.moving.dropped)
    user.key("k", CTRL)
    solve(user, window)
    schedule = document.scenario.schedule
    assert not check(document.plant, schedule)
    assert evaluate(document.plant, schedule).objective == 5 * 10
    user.click(page.answers.tabBar(), page.answers.tabBar().tabRect(0).center())
    assert texts(page.answers.orders) == ["A  ·  10 min late"]


def test_a_plant_that_skips_the_import_dialog_still_gets_its_warnings(user, window, tmp_path):
    for name, text in {
        "machines": "machine,capacity,efficiency\nSaw,3,85\n",
        "orders": "order\nA\n",
        "routings": "product,step,machine,duration\nA,1,Saw,600\n",
    }.items():
        (tmp_path / f"{name}.csv").write_text(text)
    user.will_answer(tmp_path / "orders.csv")
    user.key("o", CTRL)
    user.wait_until(lambda: window.document.plant)
    assert window.layout_page.faults.isVisible()
    implausible, idle, _summary = texts(window.layout_page.faults)
    assert "column efficiency" in implausible
    assert "column capacity" in idle and "batch, all at once" in idle
    assert "Read the warnings" in window.statusBar().currentMessage()


def test_the_best_plan_so_far_outlasts_stop_and_the_death_of_the_search(user, window):
    document = window.document
    solving = window.solving
    user.click_item(window.start_page.gallery, "Stove maker")
    user.press_button(window.page_actions[window.plan_page])
    user.fill(window.plan_page.controls.time_limit, "80000")
    for killed in (False, True):
        user.key(Qt.Key.Key_F5)
        user.wait_until(lambda: solving.chart)
        if killed:
            user.will_answer("OK")
            solving.worker._process.kill()
        else:
            user.press_button(solving.stop_action)
        user.wait_until(lambda: not solving.running and not user.answers)
        assert not check(document.plant, document.scenario.schedule)
        document.undo_stack.undo()
    assert "ended" in user.read[-1]
