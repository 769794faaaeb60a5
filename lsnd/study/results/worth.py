"""What cargo, slots and ships are worth to a stored plan. A grid could not afford this for every solve."""

from functools import cached_property
from math import isfinite
from typing import TYPE_CHECKING, Any

import pandas as pd

from lsnd.schemas.table import Column, Table
from lsnd.study.plans.commitment_rows import locked_designs
from lsnd.study.plans.lots import carried_teu, lot_keys
from lsnd.study.plans.named import plan_in
from lsnd.study.plans.services import from_names
from lsnd_core.model.constants import SLACK_TEU
from lsnd_core.model.scenario import Case, apply

if TYPE_CHECKING:
    from lsnd_core.worth import MarginalValues

Row = dict[str, Any]

BREAK_EVEN = Table(
    "break_even",
    "The rate above which one more TEU pays on each lane",
    (
        Column("origin", "text", "Where the lot is loaded."),
        Column("destination", "text", "Where it is discharged."),
        Column("lot", "text", "Its name.", required=False),
        Column("offered_teu", "number", "A week."),
        Column("teu", "number", "Carried a week."),
        Column("rate_usd_per_teu", "number", "What it pays in this scenario."),
        Column("rejection_usd_per_teu", "number", "What leaving a TEU of it behind costs."),
        Column("break_even_usd_per_teu", "number", "Empty if no rate would do.", required=False),
    ),
)
SLOT_VALUES = Table(
    "slot_values",
    "What one more slot would earn on each full leg",
    (
        Column("service", "integer", "The service's place in its plan, from 0."),
        Column("call", "integer", "The call that the leg leaves."),
        Column("port", "text", "Where the leg starts."),
        Column("next_port", "text", "Where it ends."),
        Column("slot_usd", "number", "A week."),
    ),
)
SHIP_VALUES = Table(
    "ship_values",
    "What one more ship of each limited class would earn on the same rotations",
    (
        Column("vessel_class", "text", "The class."),
        Column("one_more_ship_usd", "number", "A week, after its charter."),
    ),
)


def as_frame(table: Table, rows: list[tuple[Any, ...]]) -> pd.DataFrame:
    """From rows that start with the scenario's name."""
    types = {"scenario": "str"} | {column.name: column.dtype for column in table.columns}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


class Worth:
    """Each table is worked out when first asked for."""

    def __init__(self, case: Case, result: Row, given: list[Row] | None) -> None:
        """`result` has a plan, and `given` is the services that the user gave, if it was not searched for."""
        self._problem = problem = apply(case, result["settings"])
        self._plan = plan_in(problem, result)
        self._locks = locked_designs(problem, self._plan)
        self._given = self._locks if given is None else from_names(problem, given)
        self._full_legs = [
            (number, leg["call"], leg["port"], leg["next_port"])
            for number, service in enumerate(result["services"])
            for leg in service["legs"]
            if leg["aboard_teu"] >= service["capacity_teu"] - SLACK_TEU
        ]

    def rows(self, table: Table) -> list[Row]:
        rows = (
            self._ships if table is SHIP_VALUES else self._lanes() if table is BREAK_EVEN else self._slots()
        )
        return [dict(zip(table.names, row, strict=True)) for row in rows]

    @cached_property
    def _values(self) -> "MarginalValues":
        from lsnd_core.worth import marginal_values  # HiGHS is imported when first used.

        return marginal_values(self._problem, self._plan, self._given)

    def _lanes(self) -> list[tuple[Any, ...]]:
        lots = self._problem.lots
        prices = lots.rate_usd_per_teu.tolist(), lots.rejection_usd_per_teu.tolist()
        figures = lots.teu.tolist(), carried_teu(self._problem, self._plan), *prices
        rates = (
            round(usd, 2) if isfinite(usd) else None for usd in self._values.break_even_usd_per_teu.tolist()
        )
        return [(*key, *own) for key, *own in zip(lot_keys(self._problem), *figures, rates, strict=True)]

    def _slots(self) -> list[tuple[Any, ...]]:
        return [(*leg, round(self._values.slot_usd[leg[0]][leg[1]], 2)) for leg in self._full_legs]

    @cached_property
    def _ships(self) -> list[tuple[Any, ...]]:
        if all(vessel.available is None for vessel in self._problem.vessels):
            return []
        from lsnd_core.worth import one_more_ship_usd

        # A passage that the user named may be a matter of safety, which a ship more does not change.
        held = tuple(
            lock if lock.locked else lock._replace(passages=given.passages)
            for lock, given in zip(self._locks, self._given, strict=True)
        )
        gains = zip(self._problem.vessels, one_more_ship_usd(self._problem, self._plan, held), strict=True)
        return [(vessel.name, round(usd, 2)) for vessel, usd in gains if usd is not None]
