"""What comes before any solving."""

import logging

from lsnd.study.scenarios.study import Study
from lsnd.warehouse.store import Warehouse

_log = logging.getLogger("lsnd")


def preflight(study: Study, warehouse: Warehouse) -> None:
    """Pass on the case's warnings, see that the warehouse can be used, and compile the solvers needed."""
    for warning in study.tables.warnings:
        _log.warning("%s", warning)
    warehouse.check()
    for solver in dict.fromkeys(study.solvers):
        solver.warm_up(searches=study.network is None)
