"""The import dialog takes the working hours, and says which columns it keeps."""

from gui.importing.attempt import Purpose
from gui.importing.dialog import ImportDialog
from instances import Tables, build
from instances.reading import IMPORT_SPECS, Choices, read_source


def test_hours_that_are_typed_become_the_calendar_of_all_machines(qtbot, tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("Job,Customer,Machine,Hours\nA,North,Saw,9\nB,South,Mill,2\n")
    dialog = ImportDialog(
        None, path, read_source(path, IMPORT_SPECS, Choices()), Tables(), Purpose.NEW
    )
    qtbot.addWidget(dialog)
    assert dialog.view.boxes["Customer"].currentText() == "(your own)"
    qtbot.keyClicks(dialog.hours, "Mon-Fri 8")
    dialog.accept()
    assert not dialog.import_button.isEnabled()
    qtbot.keyClicks(dialog.hours, "-16")
    dialog.accept()
    plant = build(dialog.outcome.tables)
    assert {machine.calendar for machine in plant.machines.values()} == {"Working hours"}
    assert plant.scale.date(0) is not None
