"""Making standard output and error behave alike on every system."""

import errno
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast


@contextmanager
def tamed_streams() -> Iterator[None]:
    """In this block both exist, take any text, and raise BrokenPipeError once nobody reads."""
    with redirect_stdout(_tamed(sys.stdout)), redirect_stderr(_tamed(sys.stderr)):
        yield


def _tamed(stream: TextIO | None) -> TextIO:
    if stream is None:  # a program without a console, as under pythonw
        return io.StringIO()
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return cast(TextIO, _Pipe(stream))


class _Pipe:
    """A stream that may be a pipe. Windows says EINVAL where others say that it is broken."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with _invalid_as_broken():
            return self._stream.write(text)

    def flush(self) -> None:
        with _invalid_as_broken():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def _invalid_as_broken() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno == errno.EINVAL:
            raise BrokenPipeError(errno.EPIPE, error.strerror) from error
        raise
