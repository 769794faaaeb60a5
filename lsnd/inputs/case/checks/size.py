"""Whether a scenario fits the memory that its solver lays out."""

from collections.abc import Iterator

from lsnd.inputs.tables.numbers import Unreadable
from lsnd_core.model.constants import MAX_NETWORK_CLASSES
from lsnd_core.model.scenario import Case, Settings, apply


def too_many_classes(case: Case, settings: Settings) -> Iterator[Unreadable]:
    if len(case.vessels) <= MAX_NETWORK_CLASSES:
        return
    from lsnd_core.solvers import fits_fast_path  # It loads numba, which reading a case should not wait for.

    if not fits_fast_path(apply(case, settings)):
        cause = (
            f"there are {len(case.vessels):,} vessel classes, and a network's limit is {MAX_NETWORK_CLASSES}"
        )
        yield Unreadable(cause, "Merge the classes that are alike")
