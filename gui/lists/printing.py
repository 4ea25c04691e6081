"""Sending lists to a printer or into a PDF file."""

from collections.abc import Collection
from pathlib import Path

from PySide6.QtCore import QLocale, QMarginsF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPdfWriter
from PySide6.QtWidgets import QWidget

from gui.export.devices import picture_file
from gui.lists.contents import (
    Printout,
    columns_of_orders,
    dispatch_printout,
    orders_printout,
    work_to_come,
)
from gui.lists.paper import paint_pages
from gui.toolkit import StoppedError, messages, progress_shown
from instances import Plant, Schedule, evaluate

_MARGINS = QMarginsF(12, 12, 12, 12)  # millimetres, which any printer can keep
_ON_LETTER = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


def print_dispatch_lists(
    parent: QWidget, plant: Plant, schedule: Schedule, machines: Collection[str]
) -> bool:
    """Offer the print dialog for these machines' lists from `now` on. Says whether they went."""
    return send_to_printer(
        parent, dispatch_printout(plant, work_to_come(plant, schedule, machines))
    )


def save_dispatch_lists(
    plant: Plant, schedule: Schedule, machines: Collection[str], path: Path
) -> None:
    """Write these machines' lists from `now` on as a PDF file, each beginning on a new page."""
    write_pdf(dispatch_printout(plant, work_to_come(plant, schedule, machines)), path)


def save_orders_list(plant: Plant, schedule: Schedule, path: Path) -> None:
    """Write the list of all orders as a PDF file."""
    columns = columns_of_orders(plant, evaluate(plant, schedule).completions, {})
    write_pdf(orders_printout(plant, columns, list(plant.orders.values())), path)


def send_to_printer(parent: QWidget, printout: Printout) -> bool:
    """Ask for a printer and its settings, and print. Says whether that was done."""
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # looking for printers takes time

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(f"{printout.plant.name} {printout.name}")
    _set_up(printer)
    dialog = QPrintDialog(printer, parent)
    is_agreed = dialog.exec()
    dialog.deleteLater()
    if not is_agreed:
        return False
    ranges = printer.pageRanges()
    try:
        with progress_shown(f"Printing the {printout.name}…") as advance:
            is_wanted = bool if ranges.isEmpty() else ranges.contains
            if paint_pages(printout, printer, advance, is_wanted):
                return True
    except StoppedError:
        return False
    messages.warn(parent, "The lists could not be printed. Choose another printer or file.")
    return False


def write_pdf(printout: Printout, path: Path) -> None:
    """On A4 paper, or on Letter where that is used."""
    with picture_file(path) as buffer, progress_shown(f"Writing the {printout.name}…") as advance:
        writer = QPdfWriter(buffer)
        writer.setTitle(f"{printout.plant.name}: {printout.name}")
        is_letter = QLocale.system().territory() in _ON_LETTER
        sizes = QPageSize.PageSizeId
        writer.setPageSize(QPageSize(sizes.Letter if is_letter else sizes.A4))
        _set_up(writer)
        paint_pages(printout, writer, advance)


def _set_up(device: QPagedPaintDevice) -> None:
    device.setPageOrientation(QPageLayout.Orientation.Landscape)
    device.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
