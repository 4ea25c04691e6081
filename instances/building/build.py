"""Putting a plant together."""

from dataclasses import replace

from instances.building import resources
from instances.building.actuals import read_actuals
from instances.building.context import BuildContext
from instances.building.cycles import sort_topologically
from instances.building.materials import read_stock, with_materials
from instances.building.orders import expand, read_lots, read_orders
from instances.building.pins import apply_pins
from instances.building.pools import read_pools
from instances.building.routings import read_routings
from instances.building.trip_pins import apply_trip_pins
from instances.checks.diagnosis import diagnose, horizon_faults, shift_faults
from instances.model.collector import collector_paused
from instances.model.own_columns import unknown_column_note
from instances.model.parts import Order, Pool
from instances.model.plant import Plant
from instances.tables.faults import InputError, did_you_mean
from instances.tables.schema import PLANT_TABLES
from instances.tables.table import Tables

# Makespan only breaks ties, so that a plan with no late order is still a tight one.
_LATENESS_FIRST = {"tardiness": 1.0, "makespan": 0.001}


@collector_paused()
def build(tables: Tables, name: str = "Plant") -> Plant:
    """The plant that the tables describe, called `name` unless its settings name it.

    Raises an InputError that lists every fault found.
    """
    context = BuildContext(tables)
    _check_tables(context)
    plant = _assemble(context, name)
    apply_pins(context, plant)
    shifts_in_doubt = _faults_in(context, "settings", "calendars") or _faults_at(
        context, "calendar"
    )
    if shifts_in_doubt or context.lacks_table:
        plant = _without_calendars(plant)
    plant.actuals = read_actuals(context, plant)
    apply_trip_pins(context, plant)
    sites_are_known = not _faults_at(context, "site")
    context.faults += diagnose(
        plant,
        crews=sites_are_known and not _lacks_rows(context, "workers"),
        routes=sites_are_known and not _lacks_rows(context, "lanes", "vehicles"),
    )
    if context.faults:
        rank = {table: index for index, table in enumerate(PLANT_TABLES)}
        faults = dict.fromkeys(context.faults)
        raise InputError(sorted(faults, key=lambda fault: (rank[fault.table], fault.line or 0)))
    if impossible := horizon_faults(plant) or shift_faults(plant):
        raise InputError(impossible)
    plant.warnings = tuple(context.warnings)
    return plant


def _faults_in(context: BuildContext, *tables: str) -> bool:
    return any(fault.table in tables for fault in context.faults)


def _faults_at(context: BuildContext, column: str) -> bool:
    return any(fault.column == column for fault in context.faults)


def _lacks_rows(context: BuildContext, *tables: str) -> bool:
    """Whether rows of these tables could not be read at all."""
    return any(
        len(context.records[name]) < sum(map(bool, context.tables[name].rows)) for name in tables
    )


def _without_calendars(plant: Plant) -> Plant:
    """With its shifts in doubt, a plant is examined as if it never closed."""
    return replace(
        plant,
        machines={name: replace(machine, calendar="") for name, machine in plant.machines.items()},
        workers={name: replace(worker, calendar="") for name, worker in plant.workers.items()},
        vehicles={name: replace(vehicle, calendar="") for name, vehicle in plant.vehicles.items()},
        pools={
            name: Pool(name, tuple(replace(row, calendar="") for row in pool.rows))
            for name, pool in plant.pools.items()
        },
    )


def _assemble(context: BuildContext, name: str) -> Plant:
    sites = resources.read_sites(context)
    calendars = resources.read_calendars(context)
    machines = resources.read_machines(context, sites, calendars)
    vehicles = resources.read_vehicles(context, machines, calendars)
    workers = resources.read_workers(context, machines.keys() | vehicles.keys(), calendars)
    pools = read_pools(context, {*machines, *vehicles, *workers}, calendars)
    routings = with_materials(context, read_routings(context, machines, sites, pools))
    orders = read_orders(context, routings)
    lots = read_lots(context, orders, routings)
    tasks = expand(context, lots, routings, machines)
    closable = dict.fromkeys([*resources.machines_by_label(machines), *workers, *pools, *vehicles])
    weights = {row["term"]: row["weight"] for row in context.distinct("objective", "term")}
    return Plant(
        name=context.settings["name"] or name,
        tables=context.tables,
        scale=context.scale,
        now=max(context.settings["now"], 0.0),
        frozen=context.rounded(context.settings["frozen"]),
        understaffing=context.settings["understaffing"],
        overstaffing=context.settings["overstaffing"],
        spread=_spread(context),
        objective=weights or _default_objective(orders),
        objective_is_default=not weights,
        sites=sites,
        machines=machines,
        orders=orders,
        routings=routings,
        setups=resources.read_setups(context, machines),
        lanes=resources.read_lanes(context),
        vehicles=vehicles,
        workers=workers,
        calendars=calendars,
        downtime=resources.read_downtime(context, closable),
        tasks=tasks,
        flow_order=tuple(sort_topologically([task.inputs for task in tasks])[0]),
        lots={(lot.name, lot.lot): lot for lot in lots},
        pools=pools,
        setup_needs=resources.read_setup_needs(context, machines, pools),
        stock=read_stock(context),
    )


def _spread(context: BuildContext) -> float:
    spread: float = context.settings["spread"] or 0.0
    if spread > 1:
        context.setting_fault("spread", "This is a share from 0 to 1. For 20%, write 0.2.")
    return spread


def _default_objective(orders: dict[str, Order]) -> dict[str, float]:
    any_due = any(order.due is not None for order in orders.values())
    return dict(_LATENESS_FIRST) if any_due else {"makespan": 1.0}


def _check_tables(context: BuildContext) -> None:
    """Report tables that are missing, and tables, columns and settings that are not known."""
    tables = context.tables
    for name in context.absent:
        context.fault(name, None, "", f"The table '{name}' is missing. Add it.")
    if "orders" in tables and not any(tables["orders"].rows):
        context.fault("orders", None, "", "There are no orders. Add at least one.")
    for name, table in tables.items():
        if name not in PLANT_TABLES:
            context.warn(
                name, None, "", f"This table is not used.{did_you_mean(name, PLANT_TABLES)}"
            )
            continue
        known = PLANT_TABLES[name].by_name
        for column in table.columns:
            if column not in known and (note := unknown_column_note(table, column, known)):
                context.warn(name, None, column, note)
    for index, row in enumerate(tables["settings"].rows):
        if (key := row.get("key")) and key not in context.settings:
            hint = did_you_mean(key, context.settings)
            context.warn("settings", index, "key", f"The setting '{key}' is not used.{hint}")
