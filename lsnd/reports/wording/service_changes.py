"""What became of each service, as rows of text for a diff and for a refresh's decision."""

from collections.abc import Sequence

from lsnd.reports.wording.text import NOTHING
from lsnd.study.audit.diff.services import ServiceChange
from lsnd.study.plans.designs import Named


def change_rows(
    old: Sequence[Named], new: Sequence[Named], changes: Sequence[ServiceChange], speeds: bool
) -> list[list[str]]:
    """What became of it, its two numbers, its fleet and rotation as last sailed, and the details.

    New speeds are listed if asked for, or if nothing else has changed.
    """
    speeds = speeds or all(one.change == "kept" for one in changes)
    rows = []
    for one in changes:
        if one.change != "kept" or (speeds and one.speeds):
            service = old[one.before or 0] if one.after is None else new[one.after]
            rows.append(
                [
                    one.change,
                    *(NOTHING if at is None else str(at) for at in (one.before, one.after)),
                    f"{service['ships']} × {service['vessel_class']}",
                    " ".join(service["rotation"]),
                    "; ".join(one.details + one.speeds if speeds else one.details),
                ]
            )
    return rows
