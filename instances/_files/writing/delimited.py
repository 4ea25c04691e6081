"""A page as CSV."""

import re
from datetime import date

from instances._files.reading.sheet import cell_text
from instances._files.spelling.formulas import defused
from instances._files.writing.pages import Page, Value

_NEEDS_QUOTES = re.compile(r'[,;\t"\r\n]|^# ')


def csv_bytes(page: Page, european: bool = False, tabs: bool = False) -> bytes:
    """`european` gives semicolons, decimal commas and the mark by which Excel knows UTF-8."""
    separator = "\t" if tabs else ";" if european else ","
    texts: dict[Value, str] = {None: ""}

    def field(value: Value) -> str:
        if value not in texts:
            texts[value] = _field(value, european)
        return texts[value]

    ending = "\r\n" if european else "\n"
    lines = (separator.join(map(field, row)) + ending for row in (page.header, *page.rows))
    return "".join(lines).encode("utf-8-sig" if european else "utf-8", "replace")


def _field(value: Value, european: bool) -> str:
    if isinstance(value, str):
        text = defused(value)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    if isinstance(value, date):
        return cell_text(value)
    text = cell_text(float(value or 0))
    return text.replace(".", ",") if european else text
