import errno
import logging
import os
import signal

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def false_bounds():
    """Fail any test in which a checked plan beats a bound. One that plants it clears the list."""
    dropped = []
    handler = logging.Handler()
    handler.emit = lambda record: dropped.append(record.getMessage())
    log = logging.getLogger("solvers.proofs")
    log.addHandler(handler)
    yield dropped
    log.removeHandler(handler)
    assert not dropped


@pytest.fixture
def denied_share(tmp_path, monkeypatch):
    """A folder in which nothing may be looked at. Permissions would not stop an administrator."""
    share = tmp_path / "share"
    stat = os.stat

    def guarded(path, **options):
        if str(path).startswith(str(share)):
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return stat(path, **options)

    monkeypatch.setattr(os, "stat", guarded)
    return share


@pytest.fixture(autouse=True)
def ctrl_c_interrupts():
    """A shell starts background jobs with it ignored, and its tests would then never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
