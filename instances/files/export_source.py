"""Where a project's export of the orders comes from and how it is read, kept in its settings."""

import hashlib
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from instances.reading.choices import Choices
from instances.tables.faults import file_error

_KEY = "export"


@dataclass(frozen=True)
class ExportSource:
    """With `keep_others`, orders that it lacks stay.

    `digest` is that of its content when it was last taken in, which was at the plant's `read_at`.
    """

    path: Path
    choices: Choices = field(default_factory=Choices)
    keep_others: bool = False
    digest: str = ""
    read_at: float = 0.0

    @classmethod
    def of(cls, settings: dict[str, Any], project: Path | None) -> "ExportSource | None":
        """The one that a project at this path remembers, if any.

        It is looked for from the project's folder first, as both may have been moved or copied.
        """
        try:
            stored = settings[_KEY]
            places = [Path(stored["path"])]
            if project and stored["beside"]:
                places.insert(0, (project.parent / stored["beside"]).resolve())
            told = stored["choices"]
            mappings = {name: dict(told[name]) for name in ("tables", "columns")}
            return cls(
                next(filter(os.path.exists, places), places[0]),
                Choices(**(told | mappings)),
                bool(stored["keep_others"]),
                str(stored["digest"]),
                float(stored["read_at"]),
            )
        except (KeyError, TypeError, ValueError):  # the planner is then asked for the file
            return None

    def as_settings(self, project: Path | None) -> dict[str, Any]:
        """What to add to the settings of a project that is stored at this path."""
        path = self.path.resolve()
        beside = ""
        with suppress(ValueError):  # on another drive
            beside = (
                Path(os.path.relpath(path, project.parent.resolve())).as_posix() if project else ""
            )
        stored = asdict(self) | {"path": str(path), "beside": beside}
        return {_KEY: stored}

    def present_digest(self) -> str:
        """That of what it holds now. Raises InputError if it is not there."""
        digest = hashlib.sha256()
        try:
            files = sorted(self.path.iterdir()) if self.path.is_dir() else [self.path]
            for file in (file for file in files if not file.is_dir()):
                with file.open("rb") as stream:
                    digest.update(hashlib.file_digest(stream, "sha256").digest())
        except FileNotFoundError:
            message = "The export is not there any more. Put it back, or choose the file anew."
            raise file_error(self.path, message) from None
        except OSError as error:
            raise file_error(self.path, f"The export cannot be read: {error.strerror}.") from None
        return digest.hexdigest()

    def is_stale(self, now: float) -> bool:
        """Whether a plant at this `now` has taken in the very same content already."""
        return self.present_digest() == self.digest and now >= self.read_at


def moved_settings(settings: dict[str, Any], old: Path | None, new: Path) -> dict[str, Any]:
    """The settings for a project that is stored at another path."""
    source = ExportSource.of(settings, old)
    return settings | source.as_settings(new) if source else settings
