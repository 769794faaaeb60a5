"""A scenario's axes and their values in words."""

from lsnd.schemas.axes import AXES
from lsnd.study.scenarios.expand import AS_GIVEN, label
from lsnd_core.model.cells.rows import EVERY, OF_LOTS, Cells, cells_named
from lsnd_core.model.problem import CANALS

_AXIS_NAMES = {
    "fuel_factor": "fuel prices",
    "demand_factor": "demand",
    "freight_factor": "freight rates",
    "transit_factor": "promised transit times",
    "canal_fee_factor": "canal fees",
    "closed_canals": "closed canals",
    "closed_ports": "closed ports",
    "passage_rule": "rule for passages",
    "eca_count": "ports with an ECA",
    "eca_ports": "ECA ports",
    "eca_zones": "ECA zones",
    "carbon_usd_per_t": "carbon price",
    "open_sea_fuel_usd_per_t": "open-sea fuel price",
    "eca_fuel_usd_per_t": "ECA fuel price",
    "handling_teu_per_h": "crane rate",
    "load_usd_per_teu": "loading cost",
    "discharge_usd_per_teu": "discharge cost",
    "pilotage_h": "pilotage time",
    "buffer_h": "buffer time",
    "max_ships": "ship limit",
    "max_services": "service limit",
    "max_changes": "limit on changes",
    "call_h": "time at a call",
    "rejection_usd_per_teu": "rejection charge",
    "max_transit_days": "transit limit",
    "late_usd_per_teu_day": "price of lateness",
    "min_connection_h": "least connection time",
    "fixed_transfer_h": "transfer time",
    "ets_usd_per_t": "allowance price",
    "fueleu": "FuelEU",
    "fueleu_surplus_usd_per_t": "value of a FuelEU surplus",
    "min_cii_rating": "least CII rating",
    "max_co2_t": "CO2 cap",
    "max_calls_per_port": "limit on calls at a port",
}

# A column in words, where _AXIS_NAMES has no parameter of its name.
_COLUMN_NAMES = {
    "eca_nm": "ECA miles",
    "draft_m": "draft",
    "transship_usd_per_teu": "transshipment cost",
    "call_fee_usd": "call fee",
    "call_fee_usd_per_teu": "call fee per TEU",
    "capacity_teu": "capacity",
    "main_fuel_t_per_day": "main burn",
    "aux_fuel_t_per_day": "auxiliary burn",
    "idle_fuel_t_per_day": "burn in port",
    "design_speed_kn": "design speed",
    "min_speed_kn": "least speed",
    "max_speed_kn": "top speed",
    "charter_usd_per_day": "charter rate",
    "available": "available ships",
    "owned": "owned ships",
    "owned_usd_per_day": "cost of an owned ship",
    "idle_usd_per_day": "cost of an idle ship",
    **{f"{canal}_fee_usd": f"{canal.title()} fee" for canal in CANALS},
    "target_transit_days": "target transit time",
    "min_teu": "contract volume",
    "speed_eca_kn": "ECA speed",
    "speed_open_kn": "open-sea speed",
    "start_h": "start hour",
    "usd_per_t": "price",
}
_VALUE_NAMES = {
    "demand": "demand",
    "rates": "freight rates",
    "distances": "distance",
    "eca_distances": "ECA miles",
}
# How a row is tied to its column, and what stands for all rows.
_ROW_WORDS = {
    "ports": ("at", "every port"),
    "vessels": ("of", "every class"),
    "services": ("of", "every service"),
    "fuels": ("of", "every fuel"),
    **dict.fromkeys(("demand", "rates"), ("for", "every lot")),
    **dict.fromkeys(("distances", "eca_distances"), ("for", "every leg")),
}


def axis_name(axis: str) -> str:
    cells = cells_named(axis)
    return _cells_name(cells) if cells else _AXIS_NAMES.get(axis, axis)


def _cells_name(cells: Cells) -> str:
    """Such as "call fee at DEHAM" or "demand from CNSHA"."""
    table, row, column, _ = cells
    if table not in _ROW_WORDS:
        return axis_name(row)
    word, every = _ROW_WORDS[table]
    name = _VALUE_NAMES[table] if column == "value" else _COLUMN_NAMES.get(column) or axis_name(column)
    if row.endswith(f"-{EVERY}"):
        return f"{name} {'from' if table in OF_LOTS else 'to and from'} {row[:-2]}"
    if row.startswith(f"{EVERY}-"):
        return f"{name} bound for {row[2:]}"
    return f"{name} {word} {every if row == EVERY else row}"


def axis_value(axis: str, text: str) -> str:
    """A factor as ×1.2, and any other number to four figures with its unit."""
    if AXES[axis].kind == "text" or axis == "year" or text in ("unset", AS_GIVEN):
        return text
    figure = f"{float(f'{float(text):.4g}'):,.10g}"
    unit = AXES[axis].unit.removesuffix("s" if figure == "1" else "")
    return f"×{figure}" if axis.endswith("_factor") else f"{figure} {unit}".strip()


def setting(axis: str, value: object, own: object) -> str:
    """Beside the case's `own` value, unless that goes without saying."""
    instead = "" if axis.endswith("_factor") or own == AS_GIVEN else f" (the case has {_or_none(axis, own)})"
    return f"{axis_name(axis)} to {_or_none(axis, value)}{instead}"


def _or_none(axis: str, value: object) -> str:
    return "none" if value is None else axis_value(axis, label(value))


def moved(axis: str, before: object, after: object) -> str:
    return f"{axis_name(axis)} from {axis_value(axis, label(before))} to {axis_value(axis, label(after))}"
