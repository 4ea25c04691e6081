"""A robust plan as the goal of Solve."""

from gui.plan.controls import ROBUST
from instances.files.project import Project
from tests.gui.test_journeys import solve
from tests.solvers.test_robust import oven_plant


def test_the_goal_keeps_the_objective_shows_the_spread_and_leaves_slack(user, window):
    document = window.document
    controls = window.plan_page.controls
    spread = window.solving.spread
    document.open(Project(oven_plant().tables), None)
    user.press_button(window.page_actions[window.plan_page])
    assert controls.method.isVisible() and not spread.isVisible()

    user.choose(controls.goal, ROBUST)
    assert spread.isVisible() and not controls.method.isVisible()
    user.fill(spread, "20")
    solve(user, window)
    assert (document.plant.spread, document.plant.objective) == (0.2, {"tardiness": 1})
    assert document.scenario.method == "robust"
    assert document.scenario.schedule.step("A", "1").start == 0
    assert controls.goal.currentText() == ROBUST

    user.choose(controls.goal, "Least lateness")
    assert controls.goal.currentText() == "Least lateness"
    assert controls.method.isVisible() and not window.solving.is_robust
