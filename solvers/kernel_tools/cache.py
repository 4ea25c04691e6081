"""Compiled kernels on disk, one file each. What cannot be read or written is compiled again.

numba's own cache numbers its files in an index, which two processes can muddle, and it runs
whatever machine code a damaged file holds. This one stands in for it, through its internals.
"""

import hashlib
import pickle
import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from numba.core import event, serialize
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_LONGEST_WAIT = 90  # seconds; by then the other process is starved or stuck


class KernelCache:
    """Keeps a numba function's compiled code in a folder, from the moment that it is made."""

    def __init__(self, compiled: Any, folder: Path) -> None:
        self.cache_path = folder
        self._compiled = compiled
        self._compile = compiled.compile
        compiled._cache = self
        compiled.compile = self._compile_in_turn

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba calls this before it compiles. None is a miss."""
        context.refresh()
        content = _read_whole(self._file(signature))
        if content is None:
            return None
        try:
            return CompileResult._rebuild(context, *pickle.loads(content))
        except Exception:  # unpickling can raise anything, and compiling mends it all
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """numba calls this once it has compiled."""
        if result.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        content = serialize.dumps(result._reduce())
        file = self._file(signature)
        draft = file.with_suffix(f".{secrets.token_hex(4)}.part")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(file)
        except OSError:
            with suppress(OSError):
                draft.unlink()

    def _file(self, signature: Any) -> Path:
        """A home folder may be shared by computers with different processors."""
        processor = self._compiled.targetctx.codegen().magic_tuple()
        key = hashlib.sha256(f"{signature} {processor}".encode()).hexdigest()[:16]
        return self.cache_path / f"{self._compiled.py_func.__name__}-{key}.kernel"

    def _compile_in_turn(self, signature: Any) -> Any:
        file = self._file(signature)
        # numba's lock comes first, or two threads could each hold one and wait for the other.
        with global_compiler_lock, ExitStack() as held:
            if _read_whole(file) is None:
                held.enter_context(_turn_to_compile(file))
            return self._compile(signature)


def _read_whole(file: Path) -> bytes | None:
    """What was stored, if it is all there and unchanged."""
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    content = stored[_CHECKSUM_BYTES:]
    return content if stored[:_CHECKSUM_BYTES] == hashlib.sha256(content).digest() else None


@contextmanager
def _turn_to_compile(file: Path) -> Iterator[None]:
    """Wait for a process that is compiling the same kernel: it began first, so it ends first.

    The system frees the lock of a process that dies. Without a lock the work is only done twice.
    """
    lock = FileLock(file.with_suffix(".lock"), is_singleton=True)  # so as not to wait for itself
    with suppress(OSError, NotImplementedError):
        file.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            # Whoever watches for compiling tells the user, and stops the search's clock.
            with event.trigger_event("numba:compile"):
                lock.acquire(timeout=_LONGEST_WAIT)
    try:
        yield
    finally:
        lock.release()
