"""HiGHS, silent and on one thread."""

from typing import Any

import highspy

Highs = Any  # highspy has no types that mypy can follow.


def new_highs(**options: object) -> Highs:
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(option, value)
    return highs


def run(highs: Highs) -> object:
    """Solve, and return the model's status."""
    if highs.run() == highspy.HighsStatus.kError:
        # HiGHS keeps a pool for each calling thread, and refuses any other size than the one that the
        # thread first asked for. 0 accepts the caller's pool; its simplex uses one thread all the same.
        highs.setOptionValue("threads", 0)
        highs.run()
    return highs.getModelStatus()
