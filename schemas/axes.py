"""What a scenario may set: these, and any row of the parameters table."""

import re
from dataclasses import replace

from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.schemas.table import Column, Table


def _factor(name: str, meaning: str) -> Column:
    return Column(name, "number", meaning, required=False, at_least=0, at_most=1000)


FACTORS = (
    _factor("fuel_factor", "Multiplies both fuel prices."),
    _factor("demand_factor", "Multiplies all demand."),
    _factor("freight_factor", "Multiplies all rates."),
    _factor("canal_fee_factor", "Multiplies all canal fees."),
    replace(_factor("transit_factor", "Multiplies all transit limits and targets."), at_least=None, above=0),
)

AXES = {
    axis.name: axis
    for axis in (
        *FACTORS,
        Column("eca_count", "integer", "How many ports have an ECA.", "ports", False, at_least=0),
        Column("eca_ports", "text", "Which ports have an ECA.", required=False),
        Column("eca_zones", "text", "Which zones are in force, whatever the year.", required=False),
        Column("closed_canals", "text", "The canals that no ship may pass.", required=False),
        Column("method", "text", "What the solver may decide.", required=False),
        *PARAMETER_ROWS.values(),
    )
}

_BY_LETTERS = {name.replace("_", ""): axis for name, axis in AXES.items()}


def axis_named(name: object) -> Column | None:
    """In any spelling: fuel_factor, Fuel-Factor or fuelFactor."""
    return _BY_LETTERS.get(re.sub(r"[\s_-]+", "", str(name)).casefold())


def is_ratio(axis: Column) -> bool:
    return axis in FACTORS or axis.unit == "t/t"


SCENARIO_LIST = Table(
    "scenarios",
    "Scenarios, one to a row. A blank cell keeps the base's value.",
    (
        Column("name", "text", "What the scenario is called.", required=False, aliases=("scenario",)),
        *(
            # eca_count may be "all".
            Column(name, "text" if name == "eca_count" else axis.kind, axis.meaning, axis.unit, False)
            for name, axis in AXES.items()
        ),
    ),
)
