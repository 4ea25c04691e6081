"""Writing a file so that it is either whole or untouched."""

import os
import secrets
import shutil
from pathlib import Path

from instances._tables.faults import Fault, InputError


def write_atomically(path: Path, content: bytes) -> None:
    """Replace `path` in one step. An InputError says why that failed, and what to do."""
    draft = path.parent / f".{secrets.token_hex(6)}.part"
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.is_file():
                shutil.copymode(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        advice = "Choose another place."
        if isinstance(error, PermissionError):
            advice = "Close it if another program has it open, or choose another place."
        message = f"It cannot be written: {error.strerror}. {advice}"
        raise InputError([Fault(message, source=str(path))]) from error


def check_writable(path: str | Path) -> None:
    """Refuse, before a long computation, a place where its result could not be written."""
    if Path(path).is_dir():
        raise InputError([Fault("This is a folder. Give the name of a file.", source=str(path))])
    if not Path(path).parent.is_dir():
        raise InputError([Fault("Its folder does not exist. Choose another.", source=str(path))])
