import pytest
import xlsxwriter

import instances


@pytest.fixture
def text_file(tmp_path):
    def make(text, name="export.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return make


@pytest.fixture
def folder(text_file):
    """A plant of one order on a saw, in which the given tables are replaced or added."""

    def make(**tables):
        plain = {
            "machines": "machine\nSaw\n",
            "orders": "order\nA\n",
            "routings": "product,step,machine,duration\nA,10,Saw,5\n",
        }
        paths = [text_file(text, f"plant/{name}.csv") for name, text in (plain | tables).items()]
        return paths[0].parent

    return make


@pytest.fixture
def workbook(tmp_path):
    """An XLSX file from rows by sheet. A cell may be a value with its number format."""

    def make(sheets, finish=lambda book: None):
        path = tmp_path / "book.xlsx"
        with xlsxwriter.Workbook(path) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    for place, cell in enumerate(row):
                        value, form = cell if isinstance(cell, tuple) else (cell, "General")
                        sheet.write(number, place, value, book.add_format({"num_format": form}))
            finish(book)
        return path

    return make


@pytest.fixture
def refusal():
    """The message with which a file is refused."""

    def read(path, **choices):
        with pytest.raises(instances.InputError) as caught:
            instances.load(path, **choices)
        return str(caught.value)

    return read
