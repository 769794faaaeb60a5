"""An instance of the LINERLIB benchmark as an ordinary case. docs/linerlib.md gives the rules."""

from pathlib import Path

import pandas as pd

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.case.parameter_values import parameter_table
from lsnd.inputs.case.read import CaseTables, read_case
from lsnd.inputs.linerlib.files import SOURCE, read_instance
from lsnd.inputs.tables.text import quoted
from lsnd.text import count
from lsnd_core.model.constants import MAX_SERVICES

TEU_PER_FFE = 2
FUEL_USD_PER_T = 600
CALL_H = 24
TRANSFER_H = 48
REJECTION_USD_PER_FFE = 1000
CAPACITIES = {"low": (1.4, 0.8), "base": (1.0, 1.0), "high": (0.8, 1.2)}  # factors on charter and on ships


def linerlib_case(folder: Path, instance: str, capacity: str, *, transit_limits: bool = False) -> CaseTables:
    """Its name is the instance's, and its warnings are about LINERLIB's files. Raises InputError."""
    if capacity not in CAPACITIES:
        raise InputError(Finding(f"{quoted(capacity)} is not a capacity", did_you_mean(capacity, CAPACITIES)))
    given = read_instance(folder, instance, transit_limits)
    vessels, lots = _vessels(given.fleet, capacity), _lots(given.demand)
    tables = {
        "ports": _ports(given.ports),
        "vessels": vessels,
        "distances": _distances(given.distances),
        "demand": lots.assign(
            value=given.demand["FFEPerWeek"] * TEU_PER_FFE,
            target_transit_days=given.demand["TransitTime"],
            max_transit_days=given.demand["TransitTime"] if given.transit_limits else None,
        ),
        "rates": lots.assign(value=given.demand["Revenue_1"] / TEU_PER_FFE),
        "parameters": _parameters(int(vessels["available"].sum()), given.transit_limits),
    }
    return CaseTables(
        given.name, read_case(tables).tables, given.warnings + _fractions(given.demand, given.name)
    )


def readme(case: CaseTables, capacity: str) -> str:
    lines = [
        f"# LINERLIB's {case.name}, at {capacity} capacity",
        "",
        f"Converted by `lsnd import linerlib` from {SOURCE}. One FFE became {TEU_PER_FFE} TEU.",
        "LINERLIB states no licence, so ask its authors before you pass these tables on.",
        "",
        'Brouer, Alvarez, Plum, Pisinger and Sigurd, "A base integer programming model and benchmark suite',
        'for liner-shipping network design", Transportation Science 48(2), 2014.',
        *(f"\nWarning: {warning}" for warning in case.warnings),
    ]
    return "\n".join(lines) + "\n"


def _ports(ports: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "port": ports["UNLocode"],
        "eca_nm": 0,
        "name": ports["name"],
        "latitude": ports["Latitude"],
        "longitude": ports["Longitude"],
        "draft_m": ports["Draft"],
        "load_usd_per_teu": ports["CostPerFULL"] / TEU_PER_FFE,
        "discharge_usd_per_teu": ports["CostPerFULL"] / TEU_PER_FFE,
        "transship_usd_per_teu": ports["CostPerFULLTrnsf"] / TEU_PER_FFE,
        "call_fee_usd": ports["PortCallCostFixed"],
        "call_fee_usd_per_teu": ports["PortCallCostPerFFE"] / TEU_PER_FFE,
    }
    return pd.DataFrame(columns).sort_values("port")


def _vessels(fleet: pd.DataFrame, capacity: str) -> pd.DataFrame:
    charter_factor, ships_factor = CAPACITIES[capacity]
    charter = fleet["TC rate daily (fixed Cost)"]
    columns = {
        "vessel_class": fleet["Vessel class"],
        "capacity_teu": fleet["Capacity FFE"] * TEU_PER_FFE,
        "main_fuel_t_per_day": fleet["Bunker ton per day at designSpeed"],
        "aux_fuel_t_per_day": 0,
        "design_speed_kn": fleet["designSpeed"],
        "min_speed_kn": fleet["minSpeed"],
        "max_speed_kn": fleet["maxSpeed"],
        "charter_usd_per_day": charter if capacity == "base" else (charter * charter_factor).round(-3),
        "call_fee_usd": 0,
        "available": (fleet["Quantity"] * ships_factor).round(),
        "draft_m": fleet["draft"],
        "idle_fuel_t_per_day": fleet["Idle Consumption ton/day"],
        "panama_fee_usd": fleet["panamaFee"],
        "suez_fee_usd": fleet["suezFee"],
    }
    return pd.DataFrame(columns)


def _distances(legs: pd.DataFrame) -> pd.DataFrame:
    """A passage is named for its canals."""
    names = {(True, False): "panama", (False, True): "suez", (True, True): "panama suez"}
    canals = [names.get(flags) for flags in zip(legs["IsPanama"], legs["IsSuez"], strict=True)]
    columns = {
        "origin": legs["fromUNLOCODe"],
        "destination": legs["ToUNLOCODE"],
        "passage": canals,
        "value": legs["Distance"],
        "canals": canals,
        "draft_m": legs["Draft"],
    }
    return pd.DataFrame(columns)


def _lots(demand: pd.DataFrame) -> pd.DataFrame:
    """The lots of a pair that comes more than once are numbered from 1, in the file's order."""
    lots = pd.DataFrame({"origin": demand["Origin"], "destination": demand["Destination"]})
    numbers = lots.groupby(["origin", "destination"]).cumcount() + 1
    return lots.assign(lot=numbers.astype("str").where(lots.duplicated(keep=False)))


def _parameters(ships: int, transit_limits: bool) -> pd.DataFrame:
    values: dict[str, float | str] = {
        "open_sea_fuel_usd_per_t": FUEL_USD_PER_T,
        "eca_fuel_usd_per_t": FUEL_USD_PER_T,
        "call_h": CALL_H,
        "rejection_usd_per_teu": REJECTION_USD_PER_FFE / TEU_PER_FFE,
        "max_services": min(max(ships, 2), MAX_SERVICES),  # A limit of 1 would force a service to sail.
        "passage_rule": "shortest",  # as in the published results
    }
    if transit_limits:
        values["fixed_transfer_h"] = TRANSFER_H
    return parameter_table(values)


def _fractions(demand: pd.DataFrame, name: str) -> tuple[Finding, ...]:
    odd = demand["FFEPerWeek"][demand["FFEPerWeek"] % 1 > 0]
    if odd.empty:
        return ()
    cause = (
        f"demand such as {odd.iloc[0]:g} FFE ({count(len(odd), 'lot')}) looks like thousands written as "
        "decimals, and is read as it stands"
    )
    remedy = "If thousands are meant, mend the file"
    if name in ("WorldSmall", "WorldSmall_tt"):
        remedy = "Keep it to compare with the published result, or import the mended WorldSmall_Fixed_Sep"
    return (Finding(cause, remedy, demand.attrs["file"], int(odd.index[0]), "FFEPerWeek"),)
