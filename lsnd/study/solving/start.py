"""What comes before any solving."""

import logging
from collections.abc import Iterable

from lsnd.study.scenarios.study import Study
from lsnd.warehouse.store import Warehouse
from lsnd_core.solvers import compile_search

_log = logging.getLogger("lsnd")


def get_ready(study: Study, warehouse: Warehouse) -> None:
    """Pass on the case's warnings, see that the warehouse can be used, and compile the solvers needed."""
    for warning in study.tables.warnings:
        _log.warning("%s", warning)
    warehouse.check()
    # Pricing a network needs no kernel.
    compile_aloud({kind for kind in study.is_network if study.network is None or not kind})


def compile_aloud(kinds: Iterable[bool]) -> None:
    """Compile the search for each value of is_network."""
    for is_network in sorted(kinds):
        compile_search(is_network)
