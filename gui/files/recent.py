"""The files that were opened or saved last."""

import os
import threading
import time
from pathlib import Path

from gui.toolkit import preferences

_MOST_RECENT = 8
_SECONDS_TO_ANSWER = 0.3  # a share that is away can take half a minute


def recent_files() -> list[Path]:
    """Those that can be reached now, the latest first."""
    paths = _stored()
    reached = set()

    def look_for(path: Path) -> None:
        # Unlike Path.exists, it says False where access is denied.
        if os.path.exists(path):  # noqa: PTH110
            reached.add(path)

    threads = [threading.Thread(target=look_for, args=(path,), daemon=True) for path in paths]
    for thread in threads:
        thread.start()
    deadline = time.monotonic() + _SECONDS_TO_ANSWER
    for thread in threads:
        thread.join(max(0.0, deadline - time.monotonic()))
    return [path for path in paths if path in reached]


def add_recent(path: Path) -> None:
    """Those out of reach stay on the list, as their share may come back."""
    paths = dict.fromkeys([path.resolve(), *_stored()])
    preferences().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))


def last_folder() -> str:
    """Where a file dialog begins."""
    recent = recent_files()
    return str(recent[0].parent if recent else Path.cwd())


def _stored() -> list[Path]:
    return list(map(Path, str(preferences().value("recent", "")).splitlines()))
