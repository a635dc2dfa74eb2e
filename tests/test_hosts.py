"""Running a host's program as an ordinary user."""

import subprocess
import sys

import numpy

from horbc.validation.hosts import scratch_folder

_PARENT = """
import sys
from horbc.validation.hosts import run, scratch_folder

child = "import os, numpy, private; print(os.getuid() > 0, private.ANSWER, numpy.__version__)"
with scratch_folder() as folder:
    print(run([sys.executable, "-c", child], folder, unprivileged=True))
"""


def test_an_unprivileged_python_has_the_packages_of_a_private_folder(monkeypatch):
    with scratch_folder() as home:
        home.chmod(0o700)
        packages = home / "site-packages"
        packages.mkdir()
        (packages / "private.py").write_text("ANSWER = 42")
        (packages / "private.py").chmod(0o600)
        before = [(path.stat().st_mode, path.stat().st_uid) for path in (home, *home.rglob("*.py"))]
        monkeypatch.setenv("PYTHONPATH", str(packages))
        output = subprocess.check_output([sys.executable, "-c", _PARENT], text=True)
        after = [(path.stat().st_mode, path.stat().st_uid) for path in (home, *home.rglob("*.py"))]
    assert output.split() == ["True", "42", numpy.__version__]
    assert after == before
