"""Where a refresh's searches for networks begin, so that they do not lose what the last one found."""

from contextlib import suppress

from lsnd.study.plans.designs import identity, named_identity
from lsnd.study.plans.fixed_design import under_locks
from lsnd.study.plans.services import GoneError, from_names, services_sql
from lsnd.study.refresh.log import StoredRefresh
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.design import Network
from lsnd_core.model.scenario import Case

_MOST_WINNERS = 32
_WINNERS = f"""
    WITH winners AS (
        SELECT arg_min(solve_id, position) AS solve_id, bool_or(is_base) AS is_base, count(*) AS wins
        FROM comparison WHERE run_id = ? AND services > 0 GROUP BY design
        ORDER BY is_base DESC, wins DESC, min(position) LIMIT {_MOST_WINNERS})
    SELECT {services_sql("winners")} AS services FROM winners"""


def starts_after(warehouse: Warehouse, case: Case, last: StoredRefresh) -> tuple[Network, ...]:
    """The network in use and then the winners of the last refresh's run, less any that the case rules out."""
    decision = last.decisions[-1]
    winners = [row["services"] for row in warehouse.rows(_WINNERS, [last.row["run_id"]])]
    winners.sort(key=named_identity)
    starts = []
    for services in (decision["advised_plan"]["services"], decision["best_services"], *winners):
        with suppress(GoneError):
            starts.append(under_locks(case, identity(from_names(case, services))))
    return tuple(dict.fromkeys(filter(None, starts)))
