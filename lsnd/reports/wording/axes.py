"""A scenario's axes and their values in words."""

from lsnd.schemas.axes import AXES
from lsnd.study.scenarios.expand import label

_AXIS_NAMES = {
    "fuel_factor": "fuel prices",
    "demand_factor": "demand",
    "freight_factor": "freight rates",
    "transit_factor": "promised transit times",
    "canal_fee_factor": "canal fees",
    "closed_canals": "closed canals",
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


def axis_name(axis: str) -> str:
    return _AXIS_NAMES.get(axis, axis)


def axis_value(axis: str, text: str) -> str:
    """A factor as ×1.2, and any other number to four figures with its unit."""
    if AXES[axis].kind == "text" or axis == "year" or text == "unset":
        return text
    figure = f"{float(f'{float(text):.4g}'):,.10g}"
    unit = AXES[axis].unit.removesuffix("s" if figure == "1" else "")
    return f"×{figure}" if axis.endswith("_factor") else f"{figure} {unit}"


def setting(axis: str, value: object, own: object) -> str:
    """Beside the case's `own` value, unless that goes without saying."""
    had = "none" if own is None else axis_value(axis, label(own))
    instead = "" if axis.endswith("_factor") else f" (the case has {had})"
    return f"{axis_name(axis)} to {axis_value(axis, label(value))}{instead}"


def moved(axis: str, before: object, after: object) -> str:
    return f"{axis_name(axis)} from {axis_value(axis, label(before))} to {axis_value(axis, label(after))}"
