"""Finding the scenarios that an earlier run has already solved."""

from lsnd.study.plans.services import from_names, services_sql, with_open_ships
from lsnd.study.scenarios.study import Study
from lsnd.study.solving.batches import Answer
from lsnd.study.solving.request import INTERRUPTED
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.constants import TIE_USD

# A closing pass counts only once its run has completed: a resumed run must meet the same winners, at the
# start of its own closing pass, as an unbroken one.
_BEST_SOLVES = f"""
WITH best AS (
    SELECT solve_key, solve_id, solves.status, profit_usd, bound_usd, run_id
    FROM solves JOIN runs USING (run_id)
    WHERE case_hash = ? AND solves.status <> 'failed' AND stop_reason <> '{INTERRUPTED}' AND (
        stage <> 'closing'
        OR run_id IN (SELECT run_id FROM events WHERE kind = 'status' AND value = 'completed')
    ) AND solve_key IN (SELECT unnest(string_split(?, ' ')))
    QUALIFY row_number() OVER (
        PARTITION BY solve_key ORDER BY profit_usd + if(stage = 'closing', {TIE_USD}, 0) DESC, started_at DESC
    ) = 1
)
SELECT *, {services_sql("best")} AS services FROM best
"""


def reusable(warehouse: Warehouse, study: Study) -> dict[str, Answer]:
    """The best stored answer for each of the study's keys that has one."""
    case = study.case
    return {
        row["solve_key"]: Answer(
            row["solve_id"],
            row["status"],
            None if row["profit_usd"] is None else with_open_ships(case, from_names(case, row["services"])),
            row["profit_usd"],
            row["bound_usd"],
            row["run_id"],
        )
        for row in warehouse.rows(_BEST_SOLVES, [study.case_hash, " ".join(study.keys)])
    }
