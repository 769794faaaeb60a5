"""The audit as a flow, so that a schedule notices a warehouse that has been altered."""

from typing import Any

from prefect import get_run_logger

from lsnd.errors import WarehouseError
from lsnd.server.flows import lsnd_flow
from lsnd.tasks.auditing import verify_warehouse
from lsnd.text import printable
from lsnd.warehouse.store import Warehouse

_NAMED_FAULTS = 20


@lsnd_flow("lsnd-verify")
def verify_flow(home: str | None = None, since: str | None = None) -> dict[str, Any]:
    """Check every record and reprice every plan, and fail if anything is wrong. Logs the chain's head.

    With `since`, an earlier head, only the plans stored after it are priced again.
    """
    warehouse = Warehouse(home)
    found = verify_warehouse(warehouse, since=since)
    if not found.ok:
        named = "\n".join(printable(fault) for fault in found.faults[:_NAMED_FAULTS])
        raise WarehouseError(
            f"{warehouse.path} fails verification; `lsnd verify` lists every fault.\n{named}"
        )
    get_run_logger().info("%s records in %s are intact. Head: %s", found.records, warehouse.path, found.head)
    return found.as_dict()
