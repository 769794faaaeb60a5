"""Store a case. Nothing heavy is imported until the temporary server has been set going."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from lsnd.home import Home, find_home
from lsnd.server.parameters import as_parameter
from lsnd.server.session import prefect_session

if TYPE_CHECKING:
    from lsnd.inputs.case.read import CaseSource

_log = logging.getLogger("lsnd")


def ingest(case: "CaseSource", *, home: Home = None) -> str:
    """Validate a case and store it, as a Prefect flow. Any function takes the id returned as its case.

    Raises InputError, before anything is stored, for bad input.
    """
    with prefect_session() as connect:
        from lsnd.study.results.cases import open_case

        with checking_ahead():
            for warning in open_case(case, home).warnings:
                _log.warning("%s", warning)
        connect()
        from lsnd.flows.ingest import ingest_flow

        return ingest_flow(as_parameter(case), str(find_home(home)))


@contextmanager
def checking_ahead() -> Iterator[None]:
    """Checks that a flow will make again, so that bad input is answered without the wait for a server.

    A busy warehouse is left to the flow, whose tasks retry.
    """
    from lsnd.warehouse.connection import WarehouseBusyError

    try:
        yield
    except WarehouseBusyError as busy:
        _log.warning("%s Trying again.", busy)
