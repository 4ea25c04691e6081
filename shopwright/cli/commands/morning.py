"""shopwright morning PLANT [SCHEDULE]"""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import shopwright
from instances.examples import locate
from instances.files import (
    ExportSource,
    OrderExport,
    Project,
    Scenario,
    base_plan_name,
    check_distinct,
    check_spares,
    is_project,
    is_same_file,
    moved_settings,
    read_order_export,
    read_project,
    write_project,
)
from instances.reading import IMPORT_SPECS, Choices, plant_layouts, read_source
from instances.tables import fingerprint
from instances.writing import check_writable
from shopwright import InputError, NoScheduleError, Plant
from shopwright.cli import common, output
from simulation.replanning import Morning, StepReport, likely_now, next_morning, read_now
from solvers.solving import default_time_limit

_STATES = ("done", "begun", "not begun")
_SEARCH_FLAGS = ("time_limit", "iterations", "seed", "threads")


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = (
        "STEP is ORDER:STEP, or ORDER:STEP:LOT for one lot. With no --out, nothing is written."
    )
    common.add_plant(parser)
    add = parser.add_argument
    add("schedule", nargs="?", metavar="SCHEDULE", help="yesterday's plan (default: the project's)")
    add("--now", metavar="WHEN", help="a date or number (default: the clock, or the next morning)")
    for state in _STATES:
        flag = f"--{state.replace(' ', '-')}"
        add(
            flag,
            action="append",
            default=[],
            metavar="STEP",
            help=f"it is {state}; may be repeated",
        )
    add("--made", action="append", default=[], metavar="STEP=PIECES", help="so many are made")
    add("--export", metavar="FILE", help="orders and progress (default: the project's last export)")
    add("--no-export", action="store_true", help="do not read the project's last export")
    add("--keep-orders", action="store_true", help="also keep orders that the export lacks")
    add("--drop-done", action="store_true", help="remove orders complete before the old now")
    add("--frozen", type=float, metavar="T", help="leave this long from now alone, from here on")
    add("--time-limit", type=float, metavar="S", help="seconds of search (default: up to 10)")
    add("--iterations", type=int, metavar="N", help="search by count, for the same plan each time")
    add("--seed", type=int, default=0, metavar="N")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add(
        "--out",
        dest="out_plant",
        metavar="PLANT",
        help="write the plant here; a project has its plan",
    )
    add("--out-plan", metavar="FILE", help="write the new schedule here")
    common.add_set_aside(parser)
    common.add_json(parser)


def run(options: Namespace) -> int:
    path = locate(options.plant)
    project = read_project(path) if is_project(path) else None
    if not (project or options.schedule):
        raise InputError("Give yesterday's SCHEDULE after the plant.")
    # --table and --column describe the export, not the plant or its schedule.
    plain = Namespace(**vars(options) | {"table": [], "column": []})
    plant = common.read_plant(plain)
    plan = common.load_schedule(plant, options.schedule or str(path), plain)
    now = read_now(plant, options.now) if options.now else likely_now(plant, plan, datetime.now())
    source = _source(options, plant, project, path)
    _check_outputs(options, plant, path, source)
    export = _read(plant, source) if source else None
    if export and export.doubts and not options.export:  # nobody may be watching
        raise InputError("Nothing is changed. Name the file with --export to take it all the same.")
    reports = _reports(options, export.plant if export else plant)
    search = {name: getattr(options, name) for name in _SEARCH_FLAGS}
    expected = options.time_limit or (None if options.iterations else default_time_limit(plant))
    try:
        with output.solve_progress(expected) as report:
            morning = next_morning(
                *(plant, plan, now, reports, export, options.frozen, options.drop_done),
                on_progress=report,
                **search,
            )
    except NoScheduleError as error:
        output.say(error)
        return common.BROKEN
    output.say_all(morning.notes, "Note: ")
    moved = shopwright.build(morning.tables, plant.name)
    with output.printing_afterwards(lambda: _print(moved, morning, options.json)):
        if options.out_plan:
            to_plan = Namespace(**vars(options) | {"out": options.out_plan})
            common.save_schedule(moved, morning.result.schedule, to_plan)
        if options.out_plant and is_project(options.out_plant):
            read = source and replace(source, read_at=now)
            _write_project(project or Project(plant.tables), path, morning, read, options)
        elif options.out_plant:
            common.save_plant(morning.tables, Path(options.out_plant), options)
    return common.DONE


def _source(
    options: Namespace, plant: Plant, project: Project | None, path: Path
) -> ExportSource | None:
    """The export that is named, or else the project's. It is read as last time, unless told."""
    known = ExportSource.of(project.settings, path) if project else None
    source = None if options.no_export else known
    if options.export and not (known and is_same_file(known.path, options.export)):
        source = _other_source(known, Path(options.export))
    elif options.export:
        source = known
    elif source and source.is_stale(plant.now):
        raise InputError(
            f"{source.path} has not changed since it was last taken in. Export it anew, "
            "name it with --export to read it all the same, or give --no-export."
        )
    if source is None:
        return None
    return replace(
        source,
        choices=common.choices(options).over(source.choices),
        keep_others=source.keep_others or options.keep_orders,
        digest=source.present_digest(),
    )


def _other_source(known: ExportSource | None, path: Path) -> ExportSource:
    """Many systems put the date into the file's name, so it may well be read as the last one."""
    if known is None or known.choices == Choices():
        return ExportSource(path)
    try:
        sheets = read_source(path, IMPORT_SPECS, known.choices).sheets
        plant_layouts(sheets, known.choices, orders_only=True)
    except InputError:  # it does not have the headers that were chosen
        return ExportSource(path)
    return ExportSource(path, known.choices)


def _check_outputs(
    options: Namespace, plant: Plant, path: Path, source: ExportSource | None
) -> None:
    """The plant and its schedule may each be replaced by their like, and the export by nothing."""
    plans = [options.out_plan] if options.out_plan else []
    out = Path(options.out_plant) if options.out_plant else None
    plants = common.plant_files(plant.tables, out) if out else []
    check_distinct([*plans, *plants[:1]])
    check_spares(plans, path, "the plant", plant.tables)
    if out and not is_same_file(out, path):
        check_spares(plants, path, "the plant", plant.tables)
    if options.schedule and not is_same_file(options.schedule, path):
        spared = [*plants, *plans] if is_project(options.schedule) else plants
        check_spares(spared, options.schedule, "the old plan")
    if source:
        check_spares([*plans, *plants], source.path, "the export")
    for file in plans:
        check_writable(file)
    if out and not (plans or is_project(out)):
        raise InputError("Only a project holds its plan. Give --out-plan FILE as well.")


def _read(plant: Plant, source: ExportSource) -> OrderExport:
    export = read_order_export(plant, source.path, source.choices, source.keep_others)
    output.say_all((note for note in export.notes if str(note) not in export.doubts), "Note: ")
    output.say_all(export.doubts, "Warning: ")
    output.say(f"Read {source.path}.", *(f"  {line}" for line in export.lines))
    return export


def _reports(options: Namespace, plant: Plant) -> list[StepReport]:
    reports = [
        _step(plant, text)._replace(state=state)
        for state in _STATES
        for text in getattr(options, state.replace(" ", "_"))
    ]
    for text in options.made:
        name, _, pieces = text.rpartition("=")
        try:
            count = float(pieces)
        except ValueError:
            raise InputError(f"'{text}' has no number of pieces. Write ORDER:STEP=12.") from None
        reports.append(_step(plant, name)._replace(state="begun", pieces=count))
    return reports


def _step(plant: Plant, text: str) -> StepReport:
    """An order's name may have a colon in it too."""
    order, colon, step = text.rpartition(":")
    if not colon:
        raise InputError(f"'{text}' names no step. Write ORDER:STEP.")
    if order not in plant.orders and ":" in order and step.isdecimal():
        name, _, of_lot = order.rpartition(":")
        return StepReport(name, of_lot, lot=int(step))
    return StepReport(order, step)


def _write_project(
    old: Project, path: Path, morning: Morning, source: ExportSource | None, options: Namespace
) -> None:
    out = Path(options.out_plant)
    result = morning.result
    name = base_plan_name(old.scenarios, old.current) or "Plan"
    plan = Scenario(result.schedule, fingerprint(morning.tables), result.bound, result.method)
    settings = moved_settings(old.settings, path, out) | (source.as_settings(out) if source else {})
    write_project(Project(morning.tables, old.scenarios | {name: plan}, name, settings), out)


def _print(plant: Plant, morning: Morning, as_json: bool) -> None:
    outlook = morning.outlook
    if as_json:
        figures = {"now": plant.now, "objective": morning.result.objective}
        orders = [entry._asdict() for entry in outlook.orders]
        rest = {"orders": orders, "reprint": outlook.reprint, "notes": morning.notes}
        print(json.dumps(figures | {"terms": morning.result.terms} | rest))
        return
    print(f"{plant.name} is now at {plant.scale.describe(plant.now)}.")
    print(*outlook.describe(plant), sep="\n")
    output.print_terms(plant, morning.result.terms)
