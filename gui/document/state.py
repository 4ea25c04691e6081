"""What a document holds, and what follows from its tables."""

from pathlib import Path
from typing import NamedTuple

from instances import Fault, InputError, Plant, Tables, build, edits
from instances.checks import no_effect_notes, plausibility_warnings, shortage_faults, summarize
from instances.files import Scenario
from instances.studies import SolvedStudy, Study, build_study
from instances.tables import fingerprint


class DocumentState(NamedTuple):
    """All that can be undone. A plant has `scenarios`, and a study may be `solved`.

    `tables` are those shown: the `base` plant's, with the current scenario's changes if it has any.
    """

    base: Tables
    tables: Tables
    scenarios: dict[str, Scenario]
    current: str
    solved: SolvedStudy | None = None

    @property
    def scenario(self) -> Scenario | None:
        return self.scenarios.get(self.current)

    @property
    def in_what_if(self) -> bool:
        return self.scenario is not None and self.scenario.is_what_if

    def tables_of(self, name: str) -> Tables:
        """Those of any scenario."""
        if name == self.current:
            return self.tables
        return self.scenarios[name].applied_to(self.base).tables


class Checked(NamedTuple):
    """What tables give: a plant, a study, or else their faults.

    A plant with `shortages` has no plan, but can be looked at and exploded.
    `warnings` stop nothing: they name what looks misread, and cells that change no plan.
    """

    fingerprint: str
    plant: Plant | None = None
    study: Study | None = None
    faults: tuple[Fault, ...] = ()
    shortages: tuple[Fault, ...] = ()
    warnings: tuple[Fault, ...] = ()


def check_tables(tables: Tables, path: Path | None, study_kind: str = "") -> Checked:
    """It touches no Qt, so a large plant can be checked on another thread before it is opened."""
    digest = fingerprint(tables)
    try:
        if study_kind:
            study = build_study(study_kind, tables)
            return Checked(digest, study=study, warnings=study.warnings)
        plant = build(tables, name_of(tables, path))
        implausible = plausibility_warnings(plant, summarize(plant))
        warnings = (*implausible, *plant.warnings, *no_effect_notes(plant))
        return Checked(digest, plant, shortages=tuple(shortage_faults(plant)), warnings=warnings)
    except InputError as error:
        return Checked(digest, faults=error.faults)


def name_of(tables: Tables, path: Path | None, fallback: str = "Plant") -> str:
    return edits.setting(tables, "name") or (path.stem if path else fallback)
