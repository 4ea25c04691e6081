"""The charts of the studies, which paint alike on the screen and into files."""

from gui._studies.charts import decoupling, disassembly
from gui._studies.charts.bookings import Bookings
from gui._studies.charts.drawing import Drawing
from instances._studies import Study
from instances._studies.answer import Answer
from instances._studies.decoupling import Decoupling
from instances._studies.disassembly import Disassembly


def charts_of(study: Study, answer: Answer | None) -> dict[str, Drawing]:
    """By title. Without an answer, only those that the tables alone give."""
    if isinstance(study, Disassembly):
        return disassembly.charts(study, answer)
    if answer is None:
        return {}
    if isinstance(study, Decoupling):
        return decoupling.charts(study, answer)
    return {"Bookings": Bookings(study, answer)}
