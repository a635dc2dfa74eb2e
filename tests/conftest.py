import json
import os
from pathlib import Path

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


@pytest.fixture(scope="session")
def reference():
    """Published and independently computed figures, by preset. The file names its sources."""
    return json.loads((Path(__file__).parent / "data" / "reference.json").read_text())


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder, and gives (status, output, errors)."""
    from horbc._cli import main

    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run
