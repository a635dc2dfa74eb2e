"""What the host harnesses share. `<target>/checks.py` has `validate(coefficients, quick=)`."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from horbc.validation.unprivileged import NOBODY, reachable_python


class HostError(RuntimeError):
    """A host's compiler or solver failed. The message ends with its output."""


@dataclass(frozen=True)
class Check:
    """One measured figure and the requirement that it was held to."""

    name: str
    measured: float
    requirement: str
    passed: bool


def at_most(name: str, values: ArrayLike, limit: float) -> Check:
    """A check on the largest of `values`, which a NaN among them fails."""
    largest = float(np.max(values))
    return Check(name, largest, f"<= {limit:.2g}", bool(largest <= limit))


def at_least(name: str, value: float, limit: float) -> Check:
    return Check(name, float(value), f">= {limit:.3g}", bool(value >= limit))


@dataclass(frozen=True)
class HostValidation:
    """The checks run inside a host, and the Floquet slopes by order where it measures them."""

    target: str
    checks: tuple[Check, ...]
    slopes: Mapping[int, float] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder that an unprivileged child can enter."""
    with tempfile.TemporaryDirectory(prefix="horbc-") as name:
        os.chmod(name, 0o755)
        yield Path(name)


def run(
    command: Sequence[str | Path],
    folder: Path,
    *,
    environment: Mapping[str, str] | None = None,
    unprivileged: bool = False,
    timeout: float = 3600,
) -> str:
    """Run a host program in `folder` and return its output.

    MPI launchers refuse root, so with `unprivileged` root hands the folder to nobody first, and
    `sys.executable` in the command becomes a Python that this user can reach.
    """
    variables = {**os.environ, **(environment or {})}
    user = NOBODY if unprivileged and os.geteuid() == 0 else None
    if user is not None:
        for path in (folder, *folder.rglob("*")):
            os.chown(path, user, user, follow_symlinks=False)
        variables["HOME"] = str(folder)
        if sys.executable in command:
            python, search_paths = reachable_python()
            command = [python if word == sys.executable else word for word in command]
            variables |= search_paths
    try:
        result = subprocess.run(
            command,
            cwd=folder,
            env=variables,
            user=user,
            group=user,
            extra_groups=None if user is None else [],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=timeout,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise HostError(f"{command[0]} did not run to its end: {error}") from error
    if result.returncode:
        raise HostError(f"{command[0]} exited with {result.returncode}:\n{result.stdout[-4000:]}")
    return result.stdout
