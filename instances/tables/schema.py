"""The plant's tables and the schedule file, described once for readers, editors and docs."""

import math
from dataclasses import replace

from instances.tables.aliases import with_aliases
from instances.tables.columns import Column, Kind, TableSpec
from instances.tables.headings import with_headings

SECONDS_PER_UNIT = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}

TERMS = {
    "makespan": "the latest order completion",
    "completion": "sum of order weight × completion",
    "step_completion": "sum of step weight × the step's end",
    "tardiness": "sum of order weight × time past due",
    "late_orders": "sum of the weights of late orders",
    "max_tardiness": "the largest time past due",
    "earliness": "sum of early_weight × time by which an order is complete before it is due",
    "flow_time": "sum of order weight × time from its first start to its completion",
    "setup_time": "all changeover and batch setup time",
    "setup_count": "runs whose family differs from the run before on their machine",
    "cost": "changeover costs, batch costs and loaded trips' costs",
}

_PLACE = (
    Column("x", Kind.NUMBER, "Place on the canvas, from the left.", signed=True),
    Column("y", Kind.NUMBER, "Place on the canvas, from the top.", signed=True),
)

_LOT = Column("lot", Kind.COUNT, "Which lot, if the order is split.", default=1)
_NEEDS = Column(
    "needs",
    Kind.NAMES,
    "Pools that it takes, each with an amount unless that is 1: Mould 7|Operators:0.5.",
    refers_to=("pool",),
)

_SETTINGS = TableSpec(
    "settings",
    "The plant's name, clock and staffing slopes.",
    (
        Column("key", Kind.NAME, "The setting.", required=True),
        Column("value", Kind.TEXT, "Its value."),
    ),
    keys=(
        Column("name", Kind.TEXT, "The plant's name.", default_text="the file's name"),
        Column("story", Kind.TEXT, "A line on what the plant is."),
        Column(
            "time_unit",
            Kind.CHOICE,
            "The unit of every time.",
            default="minute",
            choices=tuple(SECONDS_PER_UNIT),
        ),
        Column(
            "start", Kind.DATE_TIME, "Local date and time of time 0. Calendars and dates need it."
        ),
        Column(
            "resolution",
            Kind.NUMBER,
            "Every time is rounded half up to a multiple of this.",
            default=0.001,
            positive=True,
        ),
        Column(
            "now",
            Kind.MOMENT,
            "Nothing starts before this, unless pinned or in actuals.",
            default=0.0,
        ),
        Column(
            "frozen",
            Kind.DURATION,
            "For this long from now, Solve leaves the plan that it starts from alone.",
            default=0.0,
        ),
        Column("understaffing", Kind.NUMBER, "How sharply a short crew slows work.", default=2.5),
        Column(
            "overstaffing",
            Kind.NUMBER,
            "How little extra people speed work up.",
            default=2.5,
            positive=True,
        ),
        Column(
            "spread",
            Kind.NUMBER,
            "The share, from 0 to 1, by which simulated times with no low and high values vary.",
            default_text="0; in the window 0.1",
        ),
    ),
)

_OBJECTIVE = TableSpec(
    "objective",
    "What a good plan is: the weighted sum of these terms is minimised.",
    (
        Column("term", Kind.CHOICE, "What is measured.", required=True, choices=tuple(TERMS)),
        Column("weight", Kind.NUMBER, "How much it counts.", default=1.0),
    ),
)

_MACHINES = TableSpec(
    "machines",
    "What does the work.",
    (
        Column("machine", Kind.NAME, "Its name.", required=True, defines="machine"),
        Column(
            "site", Kind.NAME, "Where it stands.", default_text="the only site", refers_to=("site",)
        ),
        Column(
            "group",
            Kind.NAME,
            "Work centre: a routing may name it to mean any of its machines.",
            defines="group",
        ),
        Column(
            "kind",
            Kind.CHOICE,
            "A serial batch takes the sum of its members' work, a parallel batch the longest. "
            "On a shared machine, several steps come and go on their own.",
            default="single",
            choices=("single", "serial_batch", "parallel_batch", "shared"),
            words=("one at a time", "batch, one by one", "batch, all at once", "shared"),
        ),
        Column(
            "capacity",
            Kind.NUMBER,
            "Most order size in one batch, or on a shared machine at once.",
            default=math.inf,
            default_text="no limit",
            positive=True,
        ),
        Column("batch_setup", Kind.DURATION, "Time before each batch.", default=0.0),
        Column("batch_cost", Kind.NUMBER, "Cost of each batch.", default=0.0),
        Column("mix_families", Kind.FLAG, "No: a batch holds one family.", default=True),
        Column("holds_output", Kind.FLAG, "Yes: there is no buffer behind it.", default=False),
        Column("line", Kind.NAME, "Machines of one line allow no overtaking.", defines="line"),
        Column("must_use", Kind.FLAG, "Yes: it gets at least one step.", default=False),
        Column(
            "calendar",
            Kind.NAME,
            "Its shifts.",
            default_text="always open",
            refers_to=("calendar",),
        ),
        Column("can_pause", Kind.FLAG, "No: a run must fit into one open stretch.", default=True),
        Column(
            "maintenance_every",
            Kind.DURATION,
            "Open time between maintenance stops.",
            positive=True,
        ),
        Column("maintenance_base", Kind.DURATION, "Fixed length of a stop.", default=0.0),
        Column(
            "maintenance_rate",
            Kind.NUMBER,
            "Extra stop for each unit of work since the last.",
            default=0.0,
        ),
        Column(
            "mtbf",
            Kind.DURATION,
            "Mean busy time between breakdowns, for simulation.",
            positive=True,
        ),
        Column("mttr", Kind.DURATION, "Mean repair time, for simulation."),
        *_PLACE,
        Column(
            "efficiency", Kind.NUMBER, "Work on it is divided by this.", default=1.0, positive=True
        ),
    ),
    required=True,
)

_ORDERS = TableSpec(
    "orders",
    "What is to be made.",
    (
        Column("order", Kind.NAME, "Its name.", required=True, defines="order"),
        Column(
            "product",
            Kind.NAME,
            "Which routing it follows.",
            default_text="the order's name",
            refers_to=("product",),
        ),
        Column("quantity", Kind.NUMBER, "How many pieces.", default=1.0),
        Column(
            "size",
            Kind.NUMBER,
            "Room that it, or each lot, takes in a batch, on a shared machine or on a vehicle.",
            default=1.0,
        ),
        Column("release", Kind.MOMENT, "It may not start before this.", default=0.0, signed=True),
        Column("due", Kind.DEADLINE, "When it should be complete.", signed=True),
        Column("weight", Kind.NUMBER, "How much its completion and lateness count.", default=1.0),
        Column("feeds", Kind.NAMES, "Orders that wait for this one.", refers_to=("order",)),
        Column(
            "sites",
            Kind.NAMES,
            "Sites whose machines it may use.",
            default_text="all",
            refers_to=("site",),
        ),
        Column("origin", Kind.NAME, "Where its material starts.", refers_to=("site",)),
        Column("destination", Kind.NAME, "Where it must end up.", refers_to=("site",)),
        Column(
            "queue",
            Kind.NAME,
            "Orders of one queue first reach each machine in the order of their rows.",
            defines="queue",
        ),
        Column("unit_size", Kind.NUMBER, "Room that one piece takes. It replaces size."),
        Column(
            "lot_size", Kind.NUMBER, "Most pieces in a lot. A larger order is split.", positive=True
        ),
        Column("to_stock", Kind.FLAG, "No: other orders cannot use what it makes.", default=True),
        Column(
            "early_weight", Kind.NUMBER, "How much its earliness counts.", default_text="its weight"
        ),
    ),
    required=True,
)

_ROUTINGS = TableSpec(
    "routings",
    "The steps of each product. Rows with the same product and step are alternatives.",
    (
        Column("product", Kind.NAME, "The product.", required=True, defines="product"),
        Column("step", Kind.NAME, "The step's number or name.", required=True, defines="step"),
        Column(
            "machine",
            Kind.NAME,
            "A machine or a group. With none, it takes only its crew and pools, or just time.",
            refers_to=("machine", "group"),
        ),
        Column(
            "duration",
            Kind.DURATION,
            "Work for the order, or for each lot, as a whole.",
            default=0.0,
        ),
        Column("unit_duration", Kind.DURATION, "Further work for each piece.", default=0.0),
        Column(
            "after",
            Kind.NAMES,
            "Steps that it follows, or 'start' for none.",
            default_text="the step before",
            refers_to=("step",),
        ),
        Column(
            "family",
            Kind.NAME,
            "For changeovers and batches.",
            default_text="the product",
            defines="family",
        ),
        Column("weight", Kind.NUMBER, "How much its end counts in step_completion.", default=0.0),
        Column(
            "transfer",
            Kind.DURATION,
            "Time after it before its output can be used or loaded.",
            default=0.0,
        ),
        Column("max_wait", Kind.DURATION, "Longest that its input may wait for it."),
        Column("skill", Kind.NAME, "The skill that its crew needs.", refers_to=("skill",)),
        Column(
            "crew", Kind.COUNT, "The crew for which its work is stated.", default=1, positive=True
        ),
        Column("crew_min", Kind.COUNT, "The smallest crew.", default_text="crew", positive=True),
        Column("crew_max", Kind.COUNT, "The largest crew.", default_text="crew", positive=True),
        Column("duration_low", Kind.DURATION, "Optimistic duration.", default_text="duration"),
        Column("duration_high", Kind.DURATION, "Pessimistic duration.", default_text="duration"),
        Column(
            "unit_duration_low",
            Kind.DURATION,
            "Optimistic work a piece.",
            default_text="unit_duration",
        ),
        Column(
            "unit_duration_high",
            Kind.DURATION,
            "Pessimistic work a piece.",
            default_text="unit_duration",
        ),
        Column("transfer_low", Kind.DURATION, "Optimistic transfer.", default_text="transfer"),
        Column("transfer_high", Kind.DURATION, "Pessimistic transfer.", default_text="transfer"),
        _NEEDS,
        Column("scrap", Kind.NUMBER, "The share of pieces lost here, below 1.", default=0.0),
        Column(
            "send_ahead", Kind.NUMBER, "Pieces after which the next step may start.", positive=True
        ),
    ),
    required=True,
)

_SETUPS = TableSpec(
    "setups",
    "Changeovers between families. '*' stands for any other family.",
    (
        Column(
            "machine",
            Kind.NAME,
            "A machine or a group.",
            required=True,
            refers_to=("machine", "group"),
        ),
        Column(
            "from_family",
            Kind.NAME,
            "The family before; empty for the first run.",
            refers_to=("family",),
        ),
        Column("to_family", Kind.NAME, "The family after.", required=True, refers_to=("family",)),
        Column("time", Kind.DURATION, "How long it takes.", default=0.0),
        Column("cost", Kind.NUMBER, "What it costs.", default=0.0),
        _NEEDS,
    ),
)

_POOLS = TableSpec(
    "pools",
    "Tools, fixtures, power, or people who are counted and not named. Rows of one pool add up.",
    (
        Column("pool", Kind.NAME, "Its name.", required=True, defines="pool"),
        Column("amount", Kind.NUMBER, "How much of it there is.", default=1.0),
        Column(
            "calendar",
            Kind.NAME,
            "When this row counts.",
            default_text="always",
            refers_to=("calendar",),
        ),
    ),
)

_MATERIALS = TableSpec(
    "materials",
    "Bills of material: what a step takes from stock for each of its pieces.",
    (
        Column("product", Kind.NAME, "The product.", required=True, refers_to=("product",)),
        Column(
            "step",
            Kind.NAME,
            "The step that takes it.",
            default_text="the first",
            refers_to=("step",),
        ),
        Column(
            "item",
            Kind.NAME,
            "What is taken: something bought, or a product.",
            required=True,
            refers_to=("item",),
        ),
        Column(
            "quantity",
            Kind.NUMBER,
            "How much for each piece. Below 0, it is a by-product.",
            default=1.0,
            signed=True,
        ),
    ),
)

_STOCK = TableSpec(
    "stock",
    "What is on hand, and deliveries to come. All sites share one store.",
    (
        Column("item", Kind.NAME, "The item.", required=True, refers_to=("item",)),
        Column("quantity", Kind.NUMBER, "How much.", required=True),
        Column("at", Kind.MOMENT, "When it arrives.", default=0.0, signed=True),
    ),
)

_SITES = TableSpec(
    "sites",
    "Works, suppliers and customers. A site exists once any table names it.",
    (
        Column("site", Kind.NAME, "Its name.", required=True, defines="site"),
        *_PLACE,
    ),
)

_LANES = TableSpec(
    "lanes",
    "One-way routes along which goods change site.",
    (
        Column("from_site", Kind.NAME, "Where it starts.", required=True, refers_to=("site",)),
        Column("to_site", Kind.NAME, "Where it ends.", required=True, refers_to=("site",)),
        Column("time", Kind.DURATION, "Time from start to end.", default=0.0),
        Column(
            "return_time",
            Kind.DURATION,
            "Time for an empty vehicle to drive it backwards.",
            default_text="time",
        ),
        Column(
            "fleet",
            Kind.NAME,
            "Whose vehicles carry the goods.",
            default_text="a plain delay",
            refers_to=("fleet",),
        ),
    ),
)

_VEHICLES = TableSpec(
    "vehicles",
    "What carries goods along lanes.",
    (
        Column("vehicle", Kind.NAME, "Its name.", required=True, defines="vehicle"),
        Column("fleet", Kind.NAME, "Its fleet.", required=True, defines="fleet"),
        Column("home", Kind.NAME, "Where it is at time 0.", required=True, refers_to=("site",)),
        Column(
            "capacity",
            Kind.NUMBER,
            "Most order size on one trip.",
            default=math.inf,
            default_text="no limit",
            positive=True,
        ),
        Column("trip_cost", Kind.NUMBER, "Cost of each loaded trip.", default=0.0),
        *_PLACE,
        Column(
            "calendar",
            Kind.NAME,
            "When a loaded trip may leave.",
            default_text="always open",
            refers_to=("calendar",),
        ),
    ),
)

_WORKERS = TableSpec(
    "workers",
    "The people of whom crews are made.",
    (
        Column("worker", Kind.NAME, "Their name.", required=True, defines="worker"),
        Column("skills", Kind.NAMES, "What they can do.", defines="skill"),
        Column("site", Kind.NAME, "Where they work.", default_text="any", refers_to=("site",)),
        Column(
            "calendar",
            Kind.NAME,
            "Their shifts.",
            default_text="always open",
            refers_to=("calendar",),
        ),
        *_PLACE,
    ),
)

_CALENDARS = TableSpec(
    "calendars",
    "Shifts, weekly or on given dates. A calendar may have several rows.",
    (
        Column("calendar", Kind.NAME, "Its name.", required=True, defines="calendar"),
        Column(
            "days",
            Kind.DAYS,
            "Such as Mon-Fri, Mon|Wed, 2027-01-09 or 2027-01-11..2027-01-15.",
            required=True,
        ),
        Column("from", Kind.TIME_OF_DAY, "When the shift starts.", required=True),
        Column(
            "to",
            Kind.TIME_OF_DAY,
            "When it ends; at or before 'from' means the next day.",
            required=True,
        ),
    ),
)

_DOWNTIME = TableSpec(
    "downtime",
    "Holidays, repairs and absences.",
    (
        Column(
            "resource",
            Kind.NAME,
            "A machine, group, worker, pool or vehicle.",
            default_text="all but vehicles",
            refers_to=("machine", "group", "worker", "pool", "vehicle"),
        ),
        Column("start", Kind.MOMENT, "When it closes.", required=True),
        Column("end", Kind.DEADLINE, "When it opens again.", required=True),
        Column("reason", Kind.TEXT, "Why."),
    ),
)

ORIGIN_STEP = "start"  # what a row of pins calls the place that an order's material comes from

_PINS = TableSpec(
    "pins",
    "Steps whose machine, start, earliest start or crew is fixed, and trips that are.",
    (
        Column("order", Kind.NAME, "The order.", required=True, refers_to=("order",)),
        Column(
            "step",
            Kind.NAME,
            f"Its step. For a trip, the step that the load comes from, or {ORIGIN_STEP} for the "
            "order's origin.",
            required=True,
            refers_to=("step",),
        ),
        Column(
            "machine", Kind.NAME, "Where it must run.", default_text="any", refers_to=("machine",)
        ),
        Column("start", Kind.MOMENT, "When it must start, or leave.", default_text="any"),
        Column("not_before", Kind.MOMENT, "It may not start before this.", signed=True),
        replace(_LOT, positive=True),
        Column("workers", Kind.NAMES, "Its whole crew.", default_text="any", refers_to=("worker",)),
        Column(
            "to_site",
            Kind.NAME,
            "With this, the row pins the trip that takes the step's output there.",
            refers_to=("site",),
        ),
        Column(
            "vehicle",
            Kind.NAME,
            "The vehicle that must make that trip.",
            default_text="any",
            refers_to=("vehicle",),
        ),
    ),
)

_ACTIVITY = (
    Column(
        "kind",
        Kind.CHOICE,
        "What happens.",
        default="step",
        choices=("step", "setup", "maintenance", "trip", "empty_trip"),
    ),
    Column("order", Kind.NAME, "The order.", refers_to=("order",)),
    Column(
        "step",
        Kind.NAME,
        "The step; for a trip, the step that the load comes from.",
        refers_to=("step",),
    ),
    Column("resource", Kind.NAME, "The machine or vehicle.", refers_to=("machine", "vehicle")),
    Column("batch", Kind.NAME, "A name shared by the rows of one batch or trip."),
    Column("start", Kind.MOMENT, "When it starts.", required=True),
    Column("end", Kind.MOMENT, "When it ends."),
    Column("workers", Kind.NAMES, "The crew.", refers_to=("worker",)),
    Column("from_site", Kind.NAME, "Where a trip starts.", refers_to=("site",)),
    Column("to_site", Kind.NAME, "Where a trip ends.", refers_to=("site",)),
)

_ACTUALS = TableSpec(
    "actuals",
    "Steps and trips that have started before now. A vehicle's last empty_trip says where it is.",
    (
        *_ACTIVITY,
        Column("remaining", Kind.DURATION, "Work left from now, for a row with no end."),
        _LOT,
    ),
)

SCHEDULE = with_aliases(TableSpec("schedule", "One row an activity.", (*_ACTIVITY, _LOT)))

PLANT_TABLES = {
    spec.name: with_headings(with_aliases(spec))
    for spec in (
        _SETTINGS,
        _OBJECTIVE,
        _MACHINES,
        _ORDERS,
        _ROUTINGS,
        _SETUPS,
        _SITES,
        _LANES,
        _VEHICLES,
        _WORKERS,
        _CALENDARS,
        _DOWNTIME,
        _PINS,
        _ACTUALS,
        _POOLS,
        _MATERIALS,
        _STOCK,
    )
}
