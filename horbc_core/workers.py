"""How many jobs run side by side."""

import os
from concurrent.futures import Executor

from horbc_core.errors import InputError


def job_count(jobs: int | None, executor: Executor | None) -> int:
    """`jobs`, or else one a core."""
    if jobs is not None and (jobs < 1 or executor is not None):
        raise InputError("jobs must be 1 or more, and cannot go with an executor")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return jobs or cores or 1
