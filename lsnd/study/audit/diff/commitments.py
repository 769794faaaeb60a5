"""How two plans differ in their changes to today's calls, their own ships and their contracts."""

from collections import Counter
from typing import Any

from lsnd.study.audit.diff.inputs import Change, changes
from lsnd.study.results.stored import StoredSolve


def commitment_changes(old: StoredSolve, new: StoredSolve) -> list[Change]:
    """Each is named for its column, and then its class or lot: "idle:Panamax"."""
    uses = [*old.table("fleet_use"), *new.table("fleet_use")]
    owned = list(dict.fromkeys(use["vessel_class"] for use in uses if use["owned"] or use["idle"]))
    before, after = _figures(old, owned), _figures(new, owned)
    if 1 in (old.format, new.format):  # It did not count them.
        del before["changes"], after["changes"]
    return changes(before, after)


def _figures(solve: StoredSolve, owned_classes: list[str]) -> dict[str, Any]:
    """Rounded, so that noise is no change."""
    ships, uses = Counter[str](), {use["vessel_class"]: use for use in solve.table("fleet_use")}
    for service in solve.table("services"):
        ships[service["vessel_class"]] += service["ships"]
    figures = {"changes": solve["changes"]}
    for name in owned_classes:
        use = uses.get(name, {"owned": 0, "chartered": ships[name], "idle": 0})
        figures |= {f"{key}:{name}": use[key] for key in ("owned", "chartered", "idle")}
    for lot in solve.table("contracts"):
        name = f"{lot['origin']}–{lot['destination']}" + f" ({lot['lot']})" * bool(lot["lot"])
        figures |= {
            f"{key}:{name}": lot[key] and round(lot[key]) for key in ("min_teu", "teu", "cost_usd_per_teu")
        }
    return figures
