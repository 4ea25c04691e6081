"""Events and states in plain words."""

from collections import Counter
from collections.abc import Sequence

from gui.replay.recording.index import FloorSnapshot, Recording
from instances import Activity, Plant
from instances.model import format_duration, format_number

_MOST_NAMED = 3
_MOST_LOOKED_BACK = 400
_HAPPENINGS = {
    "step": "{resource} starts on {orders} ({step})",
    "setup": "{resource} is being set up for {orders}",
    "maintenance": "{resource} stops for maintenance",
    "broken": "{resource} breaks down, with {orders} on it",
    "blocked": "{resource} is blocked: {orders} cannot move on",
    "trip": "{resource} leaves for {to_site} with {orders}",
    "empty_trip": "{resource} drives empty to {to_site}",
    "carried": "{orders} sets out for {to_site}",
    "transfer": "{orders} moves on from {resource}",
    "waiting": "{orders} waits for {resource}",
    "waiting_for_material": "{orders} waits for {resource} to be in stock",
    "waiting_for_pool": "{orders} waits for {resource}",
    "waiting_for_room": "{orders} waits for room on {resource}",
    "overrun": "{orders} has waited too long for {resource}",
    "complete": "{orders} is complete",
}
_WHEREABOUTS = {
    "step": "in {step} on {resource}",
    "blocked": "stuck on {resource}",
    "trip": "on {resource} to {to_site}",
    "carried": "on its way to {to_site}",
    "transfer": "moving on from {resource}",
    "waiting": "waiting for {resource}",
    "waiting_for_material": "short of {resource}",
    "waiting_for_pool": "waiting for {resource}",
}
_WITH_NO_MACHINE = {
    _HAPPENINGS["step"]: "{orders} begins {step}",
    _HAPPENINGS["transfer"]: "{orders} moves on from {step}",
    _HAPPENINGS["waiting"]: "{orders} waits to begin {step}",
    _HAPPENINGS["overrun"]: "{orders} has waited too long to begin {step}",
    _WHEREABOUTS["step"]: "in {step}",
    _WHEREABOUTS["transfer"]: "moving on from {step}",
    _WHEREABOUTS["waiting"]: "waiting to begin {step}",
}


def orders_in(events: Sequence[Activity]) -> str:
    """The first few orders of these events, and how many more there are."""
    names = list(dict.fromkeys(event.label for event in events))
    more = len(names) - _MOST_NAMED
    named = ", ".join(names[:_MOST_NAMED])
    return f"{named} and {more} more" if more > 0 else named


def step_name(event: Activity) -> str:
    """ "step 10" for a numbered step, and otherwise its name."""
    return f"step {event.step}" if event.step[:1].isdigit() else event.step


def _fill(pattern: str, events: Sequence[Activity]) -> str:
    first = events[0]
    resource = first.resource or ", ".join(first.workers)
    if not resource:
        pattern = _WITH_NO_MACHINE.get(pattern, pattern)
    return pattern.format(
        resource=resource, step=step_name(first), orders=orders_in(events), to_site=first.to_site
    )


def describe_events(plant: Plant, events: Sequence[Activity]) -> str:
    """What events of one kind that begin together say."""
    text = _fill(_HAPPENINGS[events[0].kind], events)
    first = events[0]
    if first.kind == "complete" and (due := plant.orders[first.order].due) is not None:
        text += (
            f", {format_duration(plant.scale, first.end - due)} late"
            if first.end > due
            else ", on time"
        )
    return text


def latest_event(recording: Recording, time: float) -> str:
    """The last thing worth telling that has happened by this time."""
    begun = recording.begun(time)
    recent = recording.run.events[max(begun - _MOST_LOOKED_BACK, 0) : begun]
    told = [
        event
        for event in recent
        if event.kind not in ("waiting", "transfer")
        and not (event.kind == "complete" and recording.plant.orders[event.order].feeds)
    ]
    if not told:
        return ""
    last = told[-1]
    alike = [
        event
        for event in told
        if (event.kind, event.resource, event.start) == (last.kind, last.resource, last.start)
    ]
    text = describe_events(recording.plant, alike if last.resource else [last])
    return f"At {recording.plant.scale.describe(last.start)}: {text}"


def about_order(recording: Recording, moment: FloorSnapshot, name: str) -> str:
    """Where an order and its parts are at a moment."""
    plant = recording.plant
    done = recording.run.completions[name]
    parts = recording.with_parts(name)
    places = [
        ("" if event.label == name else f"{event.label} ")
        + _fill(_WHEREABOUTS[event.kind], [event])
        for event in moment.events
        if event.order in parts and event.kind in _WHEREABOUTS
    ]
    text = "; ".join(list(dict.fromkeys(places))[:_MOST_NAMED])
    due = plant.orders[name].due
    title = name if due is None else f"{name}, due {plant.scale.describe_due(due)}"
    return f"{title}: {text or ('complete' if done <= moment.time else 'not begun')}"


def about_item(recording: Recording, moment: FloorSnapshot, name: str) -> str:
    """How much of an item there is, and who waits for more."""
    level = format_number(recording.stock[name].at(moment.time))
    return f"{name}: {level} in stock{_waiting(moment.of(name, 'waiting_for_material'))}"


def about_pool(recording: Recording, moment: FloorSnapshot, name: str) -> str:
    """How much of a pool is in use, for what, and who waits for it."""
    usage = recording.actual.usages[name]
    used, amount = (format_number(levels.at(moment.time)) for levels in (usage.used, usage.amount))
    users = [use.step for use in usage.users(moment.time)]
    text = f"{name}: {used} of {amount} in use" + (f", for {orders_in(users)}" if users else "")
    return text + _waiting(moment.of(name, "waiting_for_pool"))


def _waiting(events: Sequence[Activity]) -> str:
    return f". Waiting for it: {orders_in(events)}" if events else ""


def about_centre(moment: FloorSnapshot, name: str, members: Sequence[str]) -> str:
    """How many of a work centre's machines, or of a team, are in each state, and what waits."""
    states = Counter(moment.state(member) for member in members)
    words = {"step": "working", "setup": "being set up", "maintenance": "in maintenance"}
    text = ", ".join(f"{count} {words.get(state, state)}" for state, count in states.most_common())
    waiting = [event for member in members for event in moment.of(member, "waiting")]
    return f"{name}: {text}{_waiting(sorted(waiting, key=lambda event: event.end))}"


def about_resource(moment: FloorSnapshot, name: str) -> str:
    """What a machine, vehicle or worker is doing, and what waits for it."""
    state = moment.state(name)
    waiting = moment.of(name, "waiting")
    events = moment.of(name, state)
    is_worker = name in moment.plant.workers
    text = {
        "step": "{step} for {orders} on {resource}" if is_worker else "{step} for {orders}",
        "setup": "being set up for {orders}",
        "broken": "broken down, with {orders} on it" if events else "broken down",
        "blocked": "blocked by {orders}",
        "trip": "taking {orders} to {to_site}",
        "empty_trip": "driving empty to {to_site}",
    }.get(state, state)
    if events:
        text = f"{_fill(text, events)}, until {moment.plant.scale.describe(events[0].end)}"
    return f"{name}: {text}{_waiting(waiting)}"
