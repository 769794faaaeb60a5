"""What a scenario may set: these, any row of the parameters table, and a fuel's price or blend."""

import re
from collections.abc import Iterable
from dataclasses import replace

from lsnd.schemas.fuels import BLEND_SHARE, FUEL_PRICE
from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.schemas.table import Column, Table


def _factor(name: str, meaning: str) -> Column:
    return Column(name, "number", meaning, required=False, at_least=0, at_most=1000)


FACTORS = (
    _factor("fuel_factor", "Multiplies all fuel prices."),
    _factor("demand_factor", "Multiplies all demand."),
    _factor("freight_factor", "Multiplies all rates."),
    _factor("canal_fee_factor", "Multiplies all canal fees."),
    replace(_factor("transit_factor", "Multiplies all transit limits and targets."), at_least=None, above=0),
)


def fuel_axis(name: str) -> Column | None:
    """The axis of a fuel's price, as lng_usd_per_t is, or of a blend's share, as b30_blend_share is."""
    for column, meaning in ((FUEL_PRICE, "The price of {}."), (BLEND_SHARE, "The added share of {}.")):
        if found := re.fullmatch(rf"(\w+)_{column.name}", name):
            return replace(column, name=name, meaning=meaning.format(found[1]), aliases=())
    return None


class _Axes(dict[str, Column]):
    """It lists the axes of every case, and also looks up those that only a case's own fuels give."""

    def __missing__(self, name: str) -> Column:
        if axis := fuel_axis(name):
            return axis
        raise KeyError(name)


YES_OR_NO = ("yes", "no")  # Such an axis has no scale to draw, so it is text; its settings are booleans.

AXES = _Axes(
    (axis.name, replace(axis, kind="text", choices=YES_OR_NO) if axis.kind == "boolean" else axis)
    for axis in (
        *FACTORS,
        Column("eca_count", "integer", "How many ports have an ECA.", "ports", False, at_least=0),
        Column("eca_ports", "text", "Which ports have an ECA.", required=False),
        Column("eca_zones", "text", "Which zones are in force, whatever the year.", required=False),
        Column("closed_canals", "text", "The canals that no ship may pass.", required=False),
        Column("method", "text", "What the solver may decide.", required=False),
        *PARAMETER_ROWS.values(),
    )
)

_BY_LETTERS = {name.replace("_", ""): axis for name, axis in AXES.items()}


def axis_named(name: object) -> Column | None:
    """In any spelling: fuel_factor, Fuel-Factor or fuelFactor."""
    words = re.split(r"[\s_-]+", str(name).strip().casefold())
    return _BY_LETTERS.get("".join(words)) or fuel_axis("_".join(words))


def in_order(names: Iterable[str]) -> list[str]:
    """Axes in the order in which they are shown, with those of fuels last."""
    given = set(names)
    return [name for name in AXES if name in given] + sorted(given - AXES.keys())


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
