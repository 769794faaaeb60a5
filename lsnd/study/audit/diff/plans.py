"""How one plan differs from another, in a planner's words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lsnd.study.audit.diff.services import ServiceChange, in_brief
from lsnd.study.plans.stored import StoredSolve

_LEAST_TEU = 0.5


def plan_changes(old: StoredSolve, new: StoredSolve, services: Sequence[ServiceChange]) -> Iterator[str]:
    if not (old.has_plan and new.has_plan):
        if old["status"] != new["status"]:
            yield f"{old['status']} before, {new['status']} after"
        return
    yield from in_brief(old.table("services"), new.table("services"), services)
    carried, carries = _by_lot(old), _by_lot(new)
    if moved := sum(abs(carried[lot] - carries[lot]) >= _LEAST_TEU for lot in carried | carries):
        lots = "1 lot differs" if moved == 1 else f"{moved:,} lots differ"
        yield f"cargo {old['teu']:,.0f} to {new['teu']:,.0f} TEU ({lots})"
    was, now = (solve["transshipped_teu"] or 0.0 for solve in (old, new))
    if abs(now - was) >= _LEAST_TEU:
        yield f"transshipment {was:,.0f} to {now:,.0f} TEU"


def _by_lot(solve: StoredSolve) -> dict[tuple[str, str, str], float]:
    teu: dict[tuple[str, str, str], float] = defaultdict(float)
    for row in solve.table("cargo"):
        teu[row["origin"], row["destination"], row["lot"]] += row["teu"]
    return teu
