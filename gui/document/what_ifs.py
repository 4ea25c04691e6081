"""From one state of a document to the next, where scenarios may change the plant."""

from dataclasses import replace
from itertools import count

from gui.document.state import DocumentState
from instances import Tables, edits
from instances.files import Scenario
from instances.tables import fingerprint

_FIRST_SCENARIO = "Plan"


def showing(state: DocumentState, name: str) -> DocumentState:
    """With another scenario current. Tables that stay as they are need no new check."""
    scenario = state.scenarios.get(name)
    tables = state.base
    if scenario and scenario.changes:
        tables = scenario.applied_to(state.base).tables
        tables = state.tables if tables == state.tables else tables
    return state._replace(tables=tables, current=name)


def edited(state: DocumentState, tables: Tables, keeps_plan: bool = False) -> DocumentState:
    """With new tables for the current what-if, or else for the base plant."""
    base = tables
    scenario = state.scenario
    if scenario and scenario.is_what_if:
        base = edits.with_layout_of(state.base, tables)
        changes = changes_for(scenario, state.base, base, tables)
        scenario = scenario if changes == scenario.changes else replace(scenario, changes=changes)
    if scenario and keeps_plan:
        scenario = replace(scenario, fingerprint=fingerprint(tables), bound=None)
    if scenario and scenario is not state.scenario:
        state = _with_current(state, scenario)
    return state._replace(base=base, tables=tables)


def changes_for(
    scenario: Scenario, old_base: Tables, base: Tables, tables: Tables
) -> tuple[edits.RowChange, ...]:
    """A what-if's changes once it has these tables. What has lapsed stays until it is dropped."""
    lapsed = [lapse.change for lapse in scenario.applied_to(old_base).lapsed]
    return *edits.differences(base, tables), *lapsed


def with_plan(state: DocumentState, plan: Scenario, name: str, shown: str) -> DocumentState:
    """`shown` is the fingerprint of the tables that are shown."""
    name = name or state.current or _FIRST_SCENARIO
    changes = state.scenario.changes if state.scenario else None
    holder = state.scenarios.get(name)
    if holder and holder.changes != changes:
        if plan.fingerprint in (shown, ""):
            # The name is that of a plan for other tables, whose changes must not be lost.
            name = free_name(state, name)
        else:  # a search has ended after another scenario was chosen
            changes = holder.changes
    state = state._replace(scenarios=state.scenarios | {name: replace(plan, changes=changes)})
    return state if name == state.current else showing(state, name)


def free_name(state: DocumentState, stem: str) -> str:
    """The stem, with a number if a scenario has that name."""
    names = (f"{stem} ({number})" if number > 1 else stem for number in count(1))
    return next(name for name in names if name not in state.scenarios)


def branched(state: DocumentState, name: str) -> DocumentState:
    """With a new what-if current, which starts from the plan that is shown."""
    assert state.scenario is not None
    copy = replace(state.scenario, changes=state.scenario.changes or ())
    return _with_current(state._replace(current=name), copy)


def with_what_if(state: DocumentState, name: str, tables: Tables, plan: Scenario) -> DocumentState:
    """With a new what-if current, which has these tables and this plan."""
    scenario = replace(plan, changes=edits.differences(state.base, tables))
    return _with_current(state._replace(tables=tables, current=name), scenario)


def without_changes(state: DocumentState, dropped: list[edits.RowChange]) -> DocumentState:
    """With some of the current what-if's changes taken back."""
    assert state.scenario is not None
    kept = tuple(change for change in state.scenario.changes or () if change not in dropped)
    return showing(_with_current(state, replace(state.scenario, changes=kept)), state.current)


def adopted(state: DocumentState) -> DocumentState:
    """With the current what-if as the base plant. The others keep their changes, now to that."""
    assert state.scenario is not None
    return _with_current(state, replace(state.scenario, changes=None))._replace(base=state.tables)


def newly_lapsed(before: DocumentState, after: DocumentState) -> str:
    """A message on the what-ifs' changes that an edit of the base plant has overtaken, if any."""
    if after.base is before.base:
        return ""
    for name, scenario in after.scenarios.items():
        if scenario.changes and (old := before.scenarios.get(name)):
            known = [lapse.change for lapse in old.applied_to(before.base).lapsed]
            for lapse in scenario.applied_to(after.base).lapsed:
                if lapse.change not in known:
                    return f"In the what-if '{name}': {edits.describe_lapse(lapse)}"
    return ""


def _with_current(state: DocumentState, scenario: Scenario) -> DocumentState:
    return state._replace(scenarios=state.scenarios | {state.current: scenario})
