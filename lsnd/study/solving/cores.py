"""How much of this machine a run may use."""

import os

from lsnd.errors import Finding, InputError


def check_workers(workers: int | None) -> None:
    if workers is not None and workers < 1:
        raise InputError(Finding(f"{workers} workers cannot solve anything", "Ask for 1 or more"))


def all_cores() -> int:
    """The cores that this process is allowed on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def share_cores(cores: int, tasks: int) -> list[int]:
    """Threads for each of a queue of tasks: one, but those of the last round share the cores left idle."""
    last = tasks % cores
    return [1] * (tasks - last) + [(cores + at) // last for at in range(last)]
