"""What comes before any solving."""

import logging
from collections.abc import Iterable
from threading import Timer

from lsnd.study.solvers import compile_search
from lsnd.study.study import Study
from lsnd.warehouse.store import Warehouse

_SLOW_S = 3.0
_NOTICES = {
    False: "Compiling the solver. This takes about half a minute, once.",
    True: "Compiling the network search. This takes about a minute, once.",
}
_log = logging.getLogger("lsnd")


def get_ready(study: Study, warehouse: Warehouse) -> None:
    """Pass on the case's warnings, see that the warehouse can be used, and compile the solvers needed."""
    for warning in study.tables.warnings:
        _log.warning("%s", warning)
    warehouse.check()
    # Pricing a network needs no kernel.
    compile_aloud({kind for kind in study.is_network if study.network is None or not kind})


def compile_aloud(kinds: Iterable[bool]) -> None:
    """Compile the search for each value of is_network, and say so if it takes a while."""
    for is_network in sorted(kinds):
        notice = Timer(_SLOW_S, _log.info, [_NOTICES[is_network]])
        notice.start()
        try:
            compile_search(is_network)
        finally:
            notice.cancel()
