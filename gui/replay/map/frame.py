"""Painting the plant at one moment."""

from bisect import bisect_right
from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QTransform

from gui.canvas import shapes
from gui.replay.map.brush import Brush
from gui.replay.map.geometry import Geometry
from gui.replay.map.ground import pixels
from gui.replay.map.machines import paint_centre, paint_machine, paint_progress
from gui.replay.map.people import paint_team, paint_worker
from gui.replay.map.plots import Card, Plot
from gui.replay.map.shelves import paint_delays, paint_item, paint_pool
from gui.replay.map.vehicles import Vehicles
from instances import Activity

_PAINTERS = {
    "machines": paint_machine,
    "workers": paint_worker,
    "pools": paint_pool,
    "stock": paint_item,
    "delays": paint_delays,
}
_FOLDED_PAINTERS = {"machines": paint_centre, "workers": paint_team}
_MOST_FINISHED = 5  # the latest are shown as squares


def paint_frame(
    painter: QPainter, brush: Brush, geometry: Geometry, view: QTransform, is_folded: bool
) -> None:
    """All that changes. `view` leads from the geometry to the painter's pixels."""
    vehicles = Vehicles(brush, geometry.traffic, view)
    kept_free = []
    for plot, title in zip(geometry.plots, geometry.title_lines, strict=True):
        line = pixels(view, title)
        kept_free.append(line.united(pixels(view, plot.floor)) if plot.cards else line)
        for card in plot.cards:
            for shown in (card,) if is_folded or not card.members else card.members:
                _paint_card(brush, pixels(view, shown.box), shown)
        if plot.site is not None:
            _site_orders(brush, plot, QRectF(line), vehicles.at_docks[plot.site])
    painter.drawPixmap(0, 0, brush.move_to(painter))
    paint_progress(painter, brush)
    vehicles.paint(painter.clipBoundingRect(), kept_free)


def _paint_card(brush: Brush, area: QRectF, card: Card) -> None:
    if card.members:
        names = tuple(member.name for member in card.members)
        _FOLDED_PAINTERS[card.kind](brush, area, card.name, names)
    else:
        _PAINTERS[card.kind](brush, area, card.name)


def _site_orders(brush: Brush, plot: Plot, line: QRectF, to_load: Sequence[Activity]) -> None:
    """The orders that are finished here and those that wait for a vehicle, by the site's name."""
    if plot.cards:
        line.setLeft(line.left() + shapes.text_width(plot.title, 13, bold=True) + 6)
    else:
        line.translate(0, line.height() - 3)
    output = brush.recording.output_at.get(plot.site or "", [])
    count = bisect_right(output, brush.moment.time, key=lambda event: event.end)

    def paint() -> None:
        rest = QRectF(line)
        if count:
            share = rest.adjusted(rest.width() / 2 if to_load else 0, 0, 0, 0)
            brush.words_at_right(share, [f"{count:,} finished", f"✓ {count:,}"])
            if not to_load:
                brush.parts_at_right(share, output[max(count - _MOST_FINISHED, 0) : count][::-1])
            rest.setRight(share.right() - 6)
        brush.queue(rest, to_load, "to load")

    if line.width() > 0:
        brush.patch(line, plot.title, (count, to_load), paint)
