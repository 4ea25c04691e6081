"""Finished and cancelled rows, and pieces done: only the rest is planned."""

from collections.abc import Collection

from instances.reading.body import listed_rows
from instances.reading.layouts import SheetLayout
from instances.reading.reported import ReportedRow, says_begun
from instances.reading.routes import Numbered, Routes, as_number, take_number
from instances.reading.steps import START
from instances.spelling.phrases import read_phrase
from instances.spelling.statuses import Status, read_status
from instances.spelling.words import BLANKS, read_flag
from instances.tables.cells import split_list
from instances.tables.faults import Fault, InputError
from instances.tables.table import Row, Table, to_text

PROGRESS_COLUMNS = ("status", "order_status", "done", "done_share", "remaining")
_MOST_WORDS_NAMED = 6


class _Tally:
    """Reads the progress of one sheet's rows, and sums it up in notes."""

    def __init__(self, layout: SheetLayout) -> None:
        self._layout = layout
        self._lines: dict[str, list[int]] = {}
        self._unknown: dict[str, dict[str, None]] = {}

    def status(self, row: Row) -> Status:
        found = {self._status(name, row.pop(name)) for name in PROGRESS_COLUMNS[:2] if name in row}
        closed = (status for status in (Status.CANCELLED, Status.FINISHED) if status in found)
        return next(closed, Status.OPEN)

    def _status(self, column: str, text: str) -> Status | None:
        label = self._layout.label_of(column)
        terms = read_phrase(label).terms
        if "actual" in terms:  # the date on which it ended
            return Status.OPEN if text.lower() in BLANKS else Status.FINISHED
        if "status" not in terms and (flag := read_flag(text)):
            is_cancelling = read_status(label) is Status.CANCELLED
            ticked = Status.CANCELLED if is_cancelling else Status.FINISHED
            return ticked if flag == "yes" else Status.OPEN
        status = read_status(text)
        if status is None and text.lower() not in BLANKS:
            self._unknown.setdefault(column, {})[text] = None
        return status

    def share_left(self, line: int, row: Row, quantity: float | None) -> float:
        done, share, remaining = (
            take_number(self._layout, line, row, name) for name in PROGRESS_COLUMNS[2:]
        )
        if quantity is None and (done or remaining):
            label = self._layout.label_of("done" if done else "remaining")
            message = "Pieces done or left need the order's quantity. Add a column for it."
            raise InputError([self._layout.sheet.fault(message, line, label)])
        if remaining is not None:
            return min(remaining / quantity, 1.0) if quantity else float(remaining > 0)
        return max(1 - (done / quantity if done and quantity else share or 0.0), 0.0)

    def count(self, what: str, line: int) -> None:
        self._lines.setdefault(what, []).append(line)

    def notes(self) -> list[Fault]:
        sheet = self._layout.sheet
        notes = [
            sheet.fault(f"{what}: {listed_rows(sorted(set(lines)))}.")
            for what, lines in self._lines.items()
        ]
        for column, words in self._unknown.items():
            listed = ", ".join(f"'{word}'" for word in list(words)[:_MOST_WORDS_NAMED])
            message = f"Rows with {listed} are planned as open."
            notes.append(sheet.fault(message, header=self._layout.label_of(column)))
        return notes


def settle_progress(routes: Routes) -> None:
    """Leave out the steps that need no more work, and shorten those under way."""
    if routes.layout.names.isdisjoint((*PROGRESS_COLUMNS, "remaining_time")):
        return
    tally = _Tally(routes.layout)
    is_master_data = "order" not in routes.layout.names  # a 'finished' routing is one to be used
    reported = None if is_master_data else routes.layout.reported
    of_steps = [name for name in PROGRESS_COLUMNS[:2] if not _is_of_order(routes.layout, name)]
    for job, rows in routes.by_job.items():
        quantity = next(iter(routes.quantities.get(job, ())), None)
        _share_order_status(routes.layout, rows)
        kept = []
        finished = set()
        under_way = set()
        for line, row in rows:
            is_begun = any(says_begun(row.get(name, "")) for name in of_steps)
            status = tally.status(row)
            left = tally.share_left(line, row, quantity)
            if (time := take_number(routes.layout, line, row, "remaining_time")) is not None:
                left = _share_of_work(time, row, quantity)
            if reported is not None:
                reported.append(ReportedRow(job, row.get("step", ""), status, left, is_begun))
            if status is Status.CANCELLED:
                tally.count("Left out as cancelled", line)
            elif reported is not None:
                kept.append((line, row))
            elif (status is Status.FINISHED and not is_master_data) or left == 0:
                tally.count("Left out as finished", line)
                finished.add(row.get("step"))
            else:
                kept.append((line, row))
                if left < 1:
                    tally.count("Under way, so only the rest is planned, with no setup", line)
                    _shorten(row, left)
                if (left < 1 or is_begun) and not is_master_data:
                    under_way.add(row.get("step"))
        passed = _steps_before(rows, finished) | (_steps_before(rows, under_way) - under_way)
        for line, row in kept:
            if row.get("step") in passed - finished:
                tally.count("Left out as finished, since a later step has begun", line)
        finished |= passed
        kept = [(line, row) for line, row in kept if row.get("step") not in finished]
        if len(kept) < len(rows) and any("after" in row for _, row in rows):
            _bridge(rows, {row.get("step", "") for _, row in kept})
        routes.by_job[job] = kept
    routes.notes += tally.notes()


def _is_of_order(layout: SheetLayout, name: str) -> bool:
    return bool(read_phrase(layout.label_of(name)).terms & {"order", "workorder", "job"})


def _share_order_status(layout: SheetLayout, rows: Numbered) -> None:
    """An order's status may stand on one of its rows alone."""
    for name in PROGRESS_COLUMNS[:2]:
        if _is_of_order(layout, name):
            said = {row[name] for _, row in rows if name in row}
            for _, row in rows if len(said) == 1 else ():
                row[name] = next(iter(said))


def _share_of_work(time: float, row: Row, quantity: float | None) -> float:
    """The share of a step's run that is left. More work than was planned replaces the plan."""
    per_piece = as_number(row.get("unit_duration", "0"))
    run = as_number(row.get("duration", "0")) + per_piece * (quantity or 1)
    if time > run + as_number(row.get("setup", "0")):
        row.pop("unit_duration", None)
        row.pop("setup", None)
        row["duration"] = to_text(time)
    return time / run if time < run else 1.0


def _shorten(row: Row, left: float) -> None:
    row.pop("setup", None)
    for name, text in row.items():
        if "duration" in name and as_number(text) >= 0:
            row[name] = to_text(float(text) * left)


def _follows(rows: Numbered) -> dict[str, tuple[str, ...]]:
    """The steps that each step follows, in the order of the rows."""
    steps = list(dict.fromkeys(row.get("step", "") for _, row in rows))
    follows: dict[str, tuple[str, ...]]
    follows = {step: (before,) for step, before in zip(steps, [START, *steps], strict=False)}
    given = {row.get("step", ""): split_list(row["after"]) for _, row in rows if "after" in row}
    return follows | given


def _steps_before(rows: Numbered, steps: Collection[str | None]) -> set[str | None]:
    """All that these steps follow, directly or not."""
    follows = _follows(rows) if steps else {}
    found: set[str | None] = set()
    waiting = [step or "" for step in steps]
    for step in waiting:
        waiting += [before for before in follows.get(step, ()) if before not in found]
        found.update(follows.get(step, ()))
    return found


def _bridge(rows: Numbered, kept: Collection[str]) -> None:
    """A step that followed one that is left out follows what that one followed."""
    follows = _follows(rows)
    place = {step: index for index, step in enumerate(follows)}
    for _, row in rows:
        waiting = [row.get("step", "")]
        found = []
        for step in waiting:
            for before in follows[step]:
                if before in follows and before not in kept:
                    waiting += [] if before in waiting else [before]
                elif before != START:
                    found.append(before)
        row["after"] = "|".join(sorted(set(found), key=lambda step: place.get(step, 0))) or START


def settle_orders(orders: Table, layout: SheetLayout, notes: list[Fault]) -> set[str]:
    """Do the same in a table of orders. Gives the names of those that are left out."""
    if layout.names.isdisjoint(PROGRESS_COLUMNS):
        return set()
    tally = _Tally(layout)
    closed = set()
    for line, row in zip(orders.lines, orders.rows, strict=True):
        quantity = as_number(row["quantity"]) if "quantity" in row else None
        if quantity is None and "remaining" in row:
            row["quantity"] = row["remaining"]
            quantity = as_number(row["quantity"])
        status = tally.status(row)
        left = tally.share_left(line, row, quantity)
        if layout.reported is not None:
            layout.reported.append(ReportedRow(row.get("order", ""), "", status, left, left < 1))
        if status is not Status.OPEN or left == 0:
            word = "cancelled" if status is Status.CANCELLED else "finished"
            tally.count(f"Left out as {word}", line)
            closed.add(row.get("order", ""))
        elif left < 1 and quantity and layout.reported is None:
            tally.count("Under way, so only the pieces left are planned", line)
            row["quantity"] = to_text(round(quantity * left, 9))
    orders.columns = [name for name in orders.columns if name not in PROGRESS_COLUMNS]
    if "quantity" not in orders.columns and "remaining" in layout.names:
        orders.columns.append("quantity")
    drop_orders(orders, closed)
    notes += tally.notes()
    return closed


def drop_orders(orders: Table, names: Collection[str]) -> None:
    """Remove these orders, and the links to them."""
    if not names:
        return
    kept = [index for index, row in enumerate(orders.rows) if row.get("order", "") not in names]
    orders.lines = [orders.lines[index] for index in kept if index < len(orders.lines)]
    orders.rows = [orders.rows[index] for index in kept]
    for row in orders.rows:
        if feeds := [name for name in split_list(row.pop("feeds", "")) if name not in names]:
            row["feeds"] = "|".join(feeds)
