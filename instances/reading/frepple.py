"""frePPLe's model, in which an item is made by a tree of operations, as a plant's sheets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from instances.reading.sheet import Cell, Sheet, cell_text
from instances.reading.steps import START
from instances.spelling.durations import read_seconds
from instances.spelling.numbers import POINT, read_number
from instances.spelling.words import read_flag, squeezed
from instances.tables.faults import InputError
from instances.tables.table import to_text

_TYPES = {"fixedtime", "timeper", "routing", "alternate", "split"}
_READ = (
    *("salesorder", "demand", "operation", "suboperation", "operationresource", "resource"),
    *("operationdependency", "operationmaterial", "itemsupplier", "buffer", "parameter"),
)
_DESCRIBING = ("customer", "description", "category", "subcategory")  # kept with the orders
_DEEPEST = 200  # operations that wait for each other, one behind the other


class _Record(NamedTuple):
    """A row, with its cells by their squeezed headers."""

    sheet: Sheet
    line: int
    cells: dict[str, Cell]

    def text(self, *names: str) -> str:
        return next((text for name in names if (text := cell_text(self.cells.get(name, "")))), "")

    def number(self, name: str, default: float) -> float:
        text = self.text(name)
        value = read_number(text, lambda _: POINT) if text else default
        if value is None:
            raise self.error(name, f"'{text}' is not a number. Write one such as 12 or 1.5.")
        return value

    def minutes(self, *names: str) -> float:
        """A plain number counts seconds."""
        name = next((name for name in names if self.text(name)), names[0])
        if isinstance(cell := self.cells.get(name), timedelta):
            return cell.total_seconds() / 60
        seconds = read_seconds(self.text(name).lower(), lambda _: POINT)
        return (self.number(name, 0) if seconds is None else seconds) / 60

    def error(self, column: str, message: str) -> InputError:
        return InputError([self.sheet.fault(message, self.line, column)])


def _records(sheets: Sequence[Sheet], *names: str) -> Iterator[_Record]:
    for sheet in sheets:
        if _kind(sheet) in names and sheet.rows:
            headers = [squeezed(cell_text(cell)) for cell in sheet.rows[0]]
            for line, row in enumerate(sheet.rows[1:], 2):
                if any(map(cell_text, row)):
                    yield _Record(sheet, line, dict(zip(headers, row, strict=False)))


def _kind(sheet: Sheet) -> str:
    return squeezed(sheet.name).removesuffix("s")


def is_frepple(sheets: Sequence[Sheet]) -> bool:
    """Whether there are sales orders, and operations of frePPLe's types."""
    if {"salesorder", "demand"}.isdisjoint(map(_kind, sheets)):
        return False
    types = {squeezed(record.text("type")) for record in _records(sheets, "operation")} - {""}
    return bool(types) and types <= _TYPES


class _Model:
    """The operations, with what each takes and waits for."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        def by(column: str, *kinds: str) -> dict[str, list[_Record]]:
            found = defaultdict(list)
            for record in sorted(
                _records(sheets, *kinds), key=lambda one: one.number("priority", 1)
            ):
                found[record.text(column)].append(record)
            return found

        self.operations = {name: found[0] for name, found in by("name", "operation").items()}
        self.children = by("owner", "operation")
        self.listed_children = by("operation", "suboperation")
        self.blockers = by("operation", "operationdependency")
        self.materials = by("operation", "operationmaterial")
        self.loads = by("operation", "operationresource")
        self.suppliers = by("item", "itemsupplier")
        self.stocked = {
            one.text("item") for one in _records(sheets, "buffer") if one.number("onhand", 0)
        }
        self.resources = {name: found[0] for name, found in by("name", "resource").items()}
        self.groups = {record.text("owner") for record in self.resources.values()} - {""}
        self.makers = {
            item: found[0].text("name") for item, found in by("item", "operation").items()
        }
        for name, materials in self.materials.items():
            for material in materials:
                if material.number("quantity", 0) > 0:
                    self.makers.setdefault(material.text("item"), self._top(name))
        self.pools = self._pools()

    def _top(self, name: str) -> str:
        return self.operations[name].text("owner") or name if name in self.operations else name

    def _pools(self) -> set[str]:
        """A step runs on one machine. What it takes besides, or several of, is a pool."""
        pools = {name for name, one in self.resources.items() if one.number("maximum", 1) != 1}
        pools -= self.groups
        for name in self.loads:
            single = [load for load in self.limiting(name) if load.text("resource") not in pools]
            pools.update(load.text("resource") for load in single[1:])
        return pools

    def limiting(self, operation: str) -> list[_Record]:
        """An operation's loads, but for those on resources with no limit at any one moment."""
        return [
            load for load in self.loads.get(operation, ()) if self.limits(load.text("resource"))
        ]

    def limits(self, resource: str) -> bool:
        record = self.resources.get(resource)
        if record is None:
            return True
        is_constrained = read_flag(record.text("constrained")) != "no"
        return is_constrained and record.text("type") in ("", "default")

    def parts_of(self, name: str) -> list[str]:
        listed = [record.text("suboperation") for record in self.listed_children.get(name, ())]
        return listed or [record.text("name") for record in self.children.get(name, ())]


class _Routing:
    """One product's steps: its operation, and all that this waits for."""

    def __init__(self, model: _Model, product: str) -> None:
        self.rows: list[tuple[int, list[Cell]]] = []
        self._model = model
        self._product = product
        self._ends: dict[str, list[str]] = {}
        self._open: list[str] = []

    def add(
        self, name: str, by: _Record, pieces: float = 1, before: Sequence[str] = ()
    ) -> list[str]:
        """Add an operation that `by` names. Gives the steps that end it."""
        model = self._model
        if name in self._ends:
            return self._ends[name]
        if name not in model.operations:
            raise by.error("", f"There is no operation '{name}'. Add it.")
        if name in self._open or len(self._open) > _DEEPEST:
            raise by.error("", f"'{name}' waits for itself. Remove one link.")
        self._open.append(name)
        record = model.operations[name]
        after = [*before, *self._inputs(name, pieces)]
        if not (parts := model.parts_of(name)):
            self._ends[name] = [name]
            self._add_step(record, pieces, after)
        elif record.text("type") == "routing":
            self._ends[name] = self._add_parts(parts, record, pieces, after)
        else:  # of alternates, the first choice
            self._ends[name] = self.add(parts[0], record, pieces, after)
        self._open.pop()
        return self._ends[name]

    def _add_parts(
        self, parts: list[str], routing: _Record, pieces: float, after: list[str]
    ) -> list[str]:
        """They follow each other, unless dependencies between them give their order."""
        blockers = (one for part in parts for one in self._model.blockers.get(part, ()))
        if any(_blocker(one) in parts for one in blockers):
            return [end for part in parts for end in self.add(part, routing, pieces, after)]
        for part in parts:
            after = self.add(part, routing, pieces, after)
        return after

    def _inputs(self, name: str, pieces: float) -> Iterator[str]:
        model = self._model
        for record in model.blockers.get(name, ()):
            yield from self.add(_blocker(record), record, pieces * record.number("quantity", 1))
        for record in model.materials.get(name, ()):
            item = record.text("item")
            if (taken := -record.number("quantity", 0)) <= 0 or item in model.stocked:
                continue
            if item in model.makers:
                yield from self.add(model.makers[item], record, pieces * taken)
            elif item in model.suppliers:
                yield self._add_purchase(model.suppliers[item][0])

    def _add_purchase(self, supply: _Record) -> str:
        step = f"Buy {supply.text('item')}"
        if step not in self._ends:
            self._ends[step] = [step]
            self.rows.append((1, [self._product, step, "", supply.minutes("leadtime"), "", START]))
        return step

    def _add_step(self, record: _Record, pieces: float, after: list[str]) -> None:
        name = record.text("name")
        loads = self._model.limiting(name) + self._model.limiting(record.text("owner"))
        amounts = {load.text("resource"): load.number("quantity", 1) for load in loads}
        pools = self._model.pools
        machine = next((resource for resource in amounts if resource not in pools), "")
        needs = [f"{pool}:{to_text(amount)}" for pool, amount in amounts.items() if pool in pools]
        per_piece = pieces * record.minutes("durationperunit", "durationper")
        times: list[Cell] = [record.minutes("duration"), per_piece or ""]
        follows = "|".join(dict.fromkeys(after)) or START
        row = [self._product, name, machine, *times, follows, "|".join(needs)]
        self.rows.append((record.line, row))


def _blocker(dependency: _Record) -> str:
    return dependency.text("blockedbyoperation", "blockedby")


def translate_frepple(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Sheets of orders, routings, machines, pools and settings, with the source's row numbers."""
    model = _Model(sheets)
    orders: list[tuple[int, list[Cell]]] = []
    routings: dict[str, _Routing] = {}
    demands = list(_records(sheets, "salesorder", "demand"))
    own = [name for name in _DESCRIBING if any(record.text(name) for record in demands)]
    for record in demands:
        item = record.text("item")
        top = record.text("deliveryoperation", "operation") or model.makers.get(item, "")
        product = item if model.makers.get(item, top) == top else top
        if top and product not in routings:
            routings[product] = _Routing(model, product)
            routings[product].add(top, record)
        cells = (record.cells.get(name, "") for name in ("quantity", "due", "status"))
        described = (record.text(name) for name in own)
        orders.append((record.line, [record.text("name"), product, *cells, *described]))
    machines: list[tuple[int, list[Cell]]] = []
    pools: list[tuple[int, list[Cell]]] = []
    for name, record in model.resources.items():
        if name in model.pools:
            pools.append((record.line, [name, record.number("maximum", 1)]))
        elif name not in model.groups and model.limits(name):
            machines.append((record.line, [name, record.text("owner")]))
    settings: list[tuple[int, list[Cell]]] = [
        (record.line, ["start", record.cells["value"]])
        for record in _records(sheets, "parameter")
        if record.text("name") == "currentdate" and record.text("value")[:1].isdigit()
    ]
    steps = [row for routing in routings.values() for row in routing.rows]

    def sheet(name: str, kinds: str, header: str, rows: list[tuple[int, list[Cell]]]) -> Sheet:
        source = next((one for one in sheets if _kind(one) in kinds.split()), sheets[0])
        lines = [1, *(line for line, _ in rows)]
        grid = [list[Cell](header.split()), *(row for _, row in rows)]
        return Sheet(name, source.source, grid, source.separator, is_alone=False, lines=lines)

    result = [
        sheet(
            "orders",
            "salesorder demand",
            " ".join(["order product quantity due status", *own]),
            orders,
        ),
        sheet(
            "routings",
            "operation",
            "product step machine duration unit_duration after needs",
            steps,
        ),
        sheet("machines", "resource", "machine group", machines),
        sheet("pools", "resource", "pool amount", pools),
        sheet("settings", "parameter", "key value", settings),
    ]
    message = (
        "This is read as a frePPLe model. Each order makes or buys its own components, unless "
        "any are on hand; of alternate operations, the first is used."
    )
    result[1].notes.append(result[1].fault(message))
    result[1].notes += [one.fault("This is not used.") for one in sheets if _kind(one) not in _READ]
    return [one for one in result if len(one.rows) > 1 or one.name not in ("pools", "settings")]
