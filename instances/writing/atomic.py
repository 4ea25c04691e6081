"""Writing files so that each is either whole or untouched."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from instances.tables.faults import file_error
from instances.tables.patience import patiently

_CLOSE_IT = "Close it if Excel or another program has it open, or choose another name."


def write_atomically(path: Path, content: bytes) -> None:
    """Replace `path` in one step. An InputError says why that failed, and what to do."""
    write_together({path: content})


def write_together(contents: Mapping[Path, bytes]) -> None:
    """No file is replaced until all are found writable and are written in full beside it."""
    for path in contents:
        check_writable(path)
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            with reporting(path):
                if path.exists() and not path.is_file():
                    path.write_bytes(content)  # a pipe or a device must not be replaced
                    continue
                draft = _draft_of(path)
                with draft.open("xb") as file:
                    drafts[path] = draft
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
                if path.exists():
                    shutil.copymode(path, draft)
        for path, draft in drafts.items():
            with reporting(path):
                patiently(partial(draft.replace, path.resolve()))
    finally:
        for draft in drafts.values():
            _discard(draft)


def check_writable(path: str | Path) -> None:
    """Refuse, before a long computation, a place where its result could not be written."""
    path = Path(path)
    with reporting(path):
        if path.is_dir():
            raise file_error(path, "This is a folder. Give the name of a file.")
        if not path.parent.is_dir():
            raise file_error(path, "Its folder does not exist. Choose another.")
        if path.exists() and not path.is_file():
            return
        _try_folder(path)
        if not path.exists():
            return
        # This fails if it is read-only or, on Windows, open in Excel.
        patiently(partial(path.open, "r+b")).close()
        for lock in (f"~${path.name}", f".~lock.{path.name}#"):
            if os.path.lexists(path.with_name(lock)):
                message = "It is open in Excel or LibreOffice. Close it, or choose another name."
                raise file_error(path, f"{message} If it is closed, delete the file {lock}.")


def _draft_of(path: Path) -> Path:
    return path.resolve().with_name(f".{secrets.token_hex(6)}.part")


def _try_folder(path: Path) -> None:
    """Only making a file shows that it can be done: permissions mislead on shares and Windows."""
    draft = _draft_of(path)
    try:
        draft.touch(exist_ok=False)
    except PermissionError as error:
        raise file_error(path, "Its folder cannot be written to. Choose another.") from error
    _discard(draft)


def _discard(draft: Path) -> None:
    """A draft that is left behind does less harm than an error in place of the real one."""
    with suppress(OSError):
        patiently(partial(draft.unlink, missing_ok=True))


@contextmanager
def reporting(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` into an InputError."""
    try:
        yield
    except OSError as error:
        advice = _CLOSE_IT if isinstance(error, PermissionError) else "Choose another place."
        raise file_error(path, f"It cannot be written: {error.strerror}. {advice}") from error
