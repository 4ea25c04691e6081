"""Pinning steps where the plan has them."""

from collections.abc import Collection

from gui._document import edits
from gui._document.document import Document
from instances import Activity, Table


def pin(document: Document, steps: Collection[Activity]) -> None:
    rows = (
        {"order": row.order, "step": row.step, "machine": row.resource, "start": row.start}
        for row in steps
    )
    _replace(document, "Pin", steps, Table.of("pins", rows))


def unpin(document: Document, steps: Collection[Activity]) -> None:
    _replace(document, "Unpin", steps, Table("pins"))


def _replace(document: Document, text: str, steps: Collection[Activity], added: Table) -> None:
    keys, old = {(row.order, row.step) for row in steps}, document.tables["pins"].rows
    rows = [row for row in old if (row.get("order"), row.get("step")) not in keys] + added.rows
    if rows != old:
        document.edit(text, edits.with_rows(document.tables, "pins", rows), keeps_plan=True)
