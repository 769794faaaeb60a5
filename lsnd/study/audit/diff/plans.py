"""How one plan differs from another, in a planner's words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lsnd.study.audit.diff.services import ServiceChange, in_brief
from lsnd.study.results.stored import StoredSolve

_LEAST_TEU, _LEAST_DAYS = 0.5, 0.05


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
    yield from _transit_changes(old, new)


def _transit_changes(old: StoredSolve, new: StoredSolve) -> Iterator[str]:
    """Over the lots that both plans carry, weighed as the new one carries them."""
    before, after, teu = _mean_days(old), _mean_days(new), _by_lot(new)
    shared = [lot for lot in after if lot in before]
    lot = max(shared, key=lambda lot: abs(after[lot] - before[lot]), default=None)
    if lot and abs(after[lot] - before[lot]) >= _LEAST_DAYS:
        total = sum(teu[one] for one in shared)
        was, now = (sum(teu[one] * days[one] for one in shared) / total for days in (before, after))
        most = f"{lot[0]} to {lot[1]} moves most, {before[lot]:.1f} to {after[lot]:.1f}"
        yield f"mean transit {was:.1f} to {now:.1f} days" + f" ({most})" * (len(shared) > 1)
    was, now = (sum(row["teu"] for row in solve.table("cargo") if row["late"]) for solve in (old, new))
    if abs(now - was) >= _LEAST_TEU:
        yield f"late cargo {was:,.0f} to {now:,.0f} TEU"


def _mean_days(solve: StoredSolve) -> dict[tuple[str, str, str], float]:
    teu = _by_lot(solve)
    days: dict[tuple[str, str, str], float] = defaultdict(float)
    for row in solve.table("cargo"):
        if teu[lot := (row["origin"], row["destination"], row["lot"])] >= _LEAST_TEU:
            days[lot] += row["transit_days"] * row["teu"] / teu[lot]
    return days


def _by_lot(solve: StoredSolve) -> dict[tuple[str, str, str], float]:
    teu: dict[tuple[str, str, str], float] = defaultdict(float)
    for row in solve.table("cargo"):
        teu[row["origin"], row["destination"], row["lot"]] += row["teu"]
    return teu
