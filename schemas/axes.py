"""What a scenario may set: these, any parameter, a fuel's price or blend, and any cell of a table."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.fuels import BLEND_SHARE, FUEL_PRICE
from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.schemas.table import Column, Table

_LONGEST_ROW = 200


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


def _letters(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name.casefold())


def table_named(name: str) -> Table | None:
    return next((table for table in CASE_TABLES.values() if _letters(table.name) == _letters(name)), None)


def cell_columns(table: Table) -> list[Column]:
    """Those that a scenario may change: the numbers that say what a row holds, not which or where it is."""
    numbers = (column for column in table.columns if column.kind in ("number", "integer"))
    return [column for column in numbers if column.name not in table.key and column.unit != "degrees"]


@lru_cache(maxsize=4096)
def cell_axis(name: str) -> Column | None:
    """The axis TABLE.ROW.COLUMN or TABLE.ROW.COLUMN_factor. Its row stays as typed, for a case to judge."""
    typed_table, _, rest = name.partition(".")
    row, _, typed = rest.rpartition(".")
    row, typed, table = row.strip(), _letters(typed), table_named(typed_table)
    if not table or not row or not row.isprintable() or len(row) > _LONGEST_ROW:
        return None
    stem = typed.removesuffix("factor")
    columns = [c for c in cell_columns(table) if stem in map(_letters, (c.name, *c.aliases))]
    if len(columns) != 1:
        return None
    column, own = columns[0], f"{table.name}.{row}.{columns[0].name}"
    if table.name == "parameters":
        parameter = next((one for one in PARAMETER_ROWS if _letters(one) == _letters(row)), None)
        if parameter and stem == typed:
            return AXES[parameter]
        if not parameter or (column := AXES[parameter]).kind != "number":
            return None
        own = f"parameters.{parameter}.value"
    if stem == typed:
        is_needed = column.required or table.name == "fuels"  # There, a blank stands for the law's figure.
        return replace(column, name=own, aliases=(), required=is_needed)
    factor = _factor(f"{own}_factor", f"Multiplies this: {column.meaning}")
    return factor if column.above is None else replace(factor, at_least=None, above=0)


class _Axes(dict[str, Column]):
    """It lists the axes of every case, and also looks up those of a case's own fuels and cells."""

    def __missing__(self, name: str) -> Column:
        if axis := fuel_axis(name) or cell_axis(name):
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
        Column("closed_ports", "text", "The ports that no ship may call at.", required=False),
        Column("method", "text", "What the solver may decide.", required=False),
        *PARAMETER_ROWS.values(),
    )
)

_BY_LETTERS = {name.replace("_", ""): axis for name, axis in AXES.items()}


def axis_named(name: object) -> Column | None:
    """In any spelling: fuel_factor, Fuel-Factor or fuelFactor."""
    if "." in str(name):
        return cell_axis(str(name).strip())
    words = re.split(r"[\s_-]+", str(name).strip().casefold())
    return _BY_LETTERS.get("".join(words)) or fuel_axis("_".join(words))


def in_order(names: Iterable[str]) -> list[str]:
    """Axes in the order in which they are shown, with those of fuels and cells last."""
    given = set(names)
    return [name for name in AXES if name in given] + sorted(given - AXES.keys())


def is_factor(axis: Column) -> bool:
    return axis.name.endswith("_factor")


def is_ratio(axis: Column) -> bool:
    return is_factor(axis) or axis.unit == "t/t"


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
