import os

import pytest

# Small dense blocks gain nothing from threads, and parallel test workers would fight over them.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def require():
    """`require(found, "what")` skips a test whose host is missing. In CI that is a failure."""

    def check(found, what):
        if not found:
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop(f"{what} is not installed")

    return check
