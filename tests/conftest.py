import fcntl
import os
import signal

import pytest
from hypothesis import HealthCheck, settings

from project import BEYOND, SMALL, Project

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=20,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
# A shell's background job ignores Ctrl-C, and would pass that on to the runs that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
# The workers inherit this. They fill the cores already, and BLAS threads would spin against them.
os.environ["OPENBLAS_NUM_THREADS"] = "1"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"in CI a skip is a failure: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared(tmp_path_factory):
    """A folder that all of pytest's workers see."""
    own = tmp_path_factory.getbasetemp()
    return own.parent if "PYTEST_XDIST_WORKER" in os.environ else own


@pytest.fixture
def project(tmp_path):
    """An empty working folder with the small configuration."""
    return Project(tmp_path / "work").configured(SMALL)


def _run_once(shared, name, *arguments):
    done = Project(shared / f"{name} run")
    with (shared / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (shared / f"{name}.txt").exists():
            (shared / f"{name}.txt").write_text(done.configured(SMALL).run(*arguments))
    done.said = (shared / f"{name}.txt").read_text()
    return done


@pytest.fixture(scope="session")
def finished(shared):
    """The default target on the small configuration, run once. Tests must not change it."""
    return _run_once(shared, "finished")


@pytest.fixture(scope="session")
def beyond(shared):
    """Likewise, the studies beyond the paper."""
    return _run_once(shared, "beyond", *BEYOND)


@pytest.fixture
def copy(finished, tmp_path):
    """A copy of the finished run."""
    return finished.copied_to(tmp_path / "copy")
