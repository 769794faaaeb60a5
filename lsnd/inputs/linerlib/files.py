"""Finds and reads the files of one LINERLIB instance, in their own columns and units."""

import os
from collections.abc import Collection
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.headers import find_header
from lsnd.inputs.tables.sheets import load_sheet, parse_table
from lsnd.inputs.tables.text import quoted
from lsnd.schemas.table import Column, Table

SOURCE = "github.com/blof/LINERLIB"
_FETCH = f"Mend it, or take a fresh copy from {SOURCE}"
_LIMITS = "_tt"  # ends the name of an instance with transit limits
_REVISIONS = "transittime_revision"


def _code(name: str) -> Column:
    return Column(name, "text", "")


def _amount(name: str, required: bool = True) -> Column:
    return Column(name, "number", "", required=required, at_least=0)


def _size(name: str, required: bool = True) -> Column:
    return Column(name, "number", "", required=required, above=0)


_DEMAND = Table(
    "demand",
    "Weekly FFE, and USD for each. A pair of ports may come twice.",
    (_code("Origin"), _code("Destination"), *map(_amount, ("FFEPerWeek", "Revenue_1")), _size("TransitTime")),
)
_FLEET = Table(
    "fleet",
    "The instance's ships at base capacity.",
    (_code("Vessel class"), Column("Quantity", "integer", "", at_least=0)),
    key=("Vessel class",),
)
_CLASSES = Table(
    "fleet_data",
    "The classes of all instances.",
    (
        _code("Vessel class"),
        *map(_size, ("Capacity FFE", "draft", "minSpeed", "maxSpeed", "designSpeed")),
        _amount("TC rate daily (fixed Cost)"),
        _amount("Bunker ton per day at designSpeed"),
        _amount("Idle Consumption ton/day"),
        _amount("panamaFee", required=False),
        _amount("suezFee", required=False),
    ),
    key=("Vessel class",),
)
_PORTS = Table(
    "ports",
    "The ports of all instances, and others whose cells may be empty.",
    (
        _code("UNLocode"),
        Column("name", "text", "", required=False),
        Column("Longitude", "number", "", required=False, at_least=-180, at_most=180),
        Column("Latitude", "number", "", required=False, at_least=-90, at_most=90),
        _size("Draft"),
        *map(_amount, ("CostPerFULL", "CostPerFULLTrnsf")),
        *(Column(name, "number", "") for name in ("PortCallCostFixed", "PortCallCostPerFFE")),
    ),
    key=("UNLocode",),
)
_DISTANCES = Table(
    "dist_dense",
    "Each passage of each leg.",
    (
        *map(_code, ("fromUNLOCODe", "ToUNLOCODE")),
        _amount("Distance"),
        _size("Draft", required=False),
        *(Column(name, "boolean", "") for name in ("IsPanama", "IsSuez")),
    ),
)


class Instance(NamedTuple):
    """Frames are indexed by row, and hold only what the instance uses."""

    name: str
    demand: pd.DataFrame
    fleet: pd.DataFrame  # with each class's data
    ports: pd.DataFrame
    distances: pd.DataFrame
    transit_limits: bool  # whether the demand's TransitTime is a limit
    warnings: tuple[Finding, ...]


def read_instance(folder: Path, instance: str, transit_limits: bool = False) -> Instance:
    """`folder` holds LINERLIB's files, or is a copy of its repository. Raises InputError."""
    folder, name = _locate(folder, instance)
    transit_limits |= instance.casefold().endswith(_LIMITS)
    fleet_file = f"fleet_{name}.csv"
    if not (folder / fleet_file).exists():  # WorldSmall_Fixed_Sep sails WorldSmall's fleet.
        fleet_file = f"fleet_{name.partition('_')[0]}.csv"
    findings = Findings()
    demand = _read(folder / f"Demand_{name}.csv", _DEMAND, findings)
    fleet = _read(folder / fleet_file, _FLEET, findings)
    codes = {*demand["Origin"].dropna(), *demand["Destination"].dropna()}
    classes = _read(folder / "fleet_data.csv", _CLASSES, findings, set(fleet["Vessel class"]))
    ports = _read(folder / "ports.csv", _PORTS, findings, codes)
    distances = _read(folder / "dist_dense.csv", _DISTANCES, findings, codes)
    findings.raise_errors()
    _check_listed(fleet, ["Vessel class"], classes, findings)
    _check_listed(demand, ["Origin", "Destination"], ports, findings)
    _check_legs(distances, ports["UNLocode"].tolist(), findings)
    if transit_limits:
        demand["TransitTime"] = _revised_days(demand, folder / _REVISIONS, name, findings)
        name = name.removesuffix(_LIMITS) + _LIMITS
    findings.raise_errors()
    fleet = fleet.merge(classes, on="Vessel class")
    return Instance(name, demand, fleet, ports, distances, transit_limits, tuple(findings.warnings))


def _revised_days(demand: pd.DataFrame, folder: Path, name: str, findings: Findings) -> list[float]:
    """The benchmark's corrected transit times, or the demand's own where the instance has no correction."""
    if not folder.is_dir():
        cause = "this folder is missing, so the limits are the transit times as first published"
        findings.warn(cause, f"For the corrected ones, copy it from {SOURCE}", _REVISIONS)
    paths = (folder / f"Demand_{stem}{_LIMITS}.csv" for stem in (name, name.partition("_")[0]))
    if (path := next(filter(Path.exists, paths), None)) is None:
        return demand["TransitTime"].tolist()
    revised = _read(path, _DEMAND, findings)
    findings.raise_errors()
    days = dict(zip(_lot_keys(revised), revised["TransitTime"], strict=True))
    for origin, destination, _ in sorted(set(_lot_keys(demand)) - days.keys()):
        findings.error(f"a lot from {origin} to {destination} is missing", _FETCH, path.name)
    findings.raise_errors()
    return [days[key] for key in _lot_keys(demand)]


def _lot_keys(demand: pd.DataFrame) -> list[tuple[str, str, int]]:
    """A pair that comes twice is told apart by its order."""
    repeats = demand.groupby(["Origin", "Destination"]).cumcount()
    return list(zip(demand["Origin"], demand["Destination"], repeats, strict=True))


def _locate(folder: Path, instance: str) -> tuple[Path, str]:
    remedy = f"Name the folder that holds ports.csv, dist_dense.csv and the Demand files of {SOURCE}"
    for place in (folder, folder / "data"):
        try:
            names = [file.stem.removeprefix("Demand_") for file in sorted(place.glob("Demand_*.csv"))]
        except OSError:
            names = []
        for wanted in (instance.casefold(), instance.casefold().removesuffix(_LIMITS)):
            for name in names:
                if name.casefold() == wanted:
                    return place, name
        if names:
            cause = f"{quoted(instance)} is not among its instances ({', '.join(names)})"
            raise InputError(Finding(cause, did_you_mean(instance, names), str(place)))
    cause = "this folder holds no LINERLIB instance" if os.path.isdir(folder) else "there is no such folder"  # noqa: PTH112
    raise InputError(Finding(cause, remedy, str(folder)))


def _read(
    path: Path, table: Table, findings: Findings, wanted: Collection[str] | None = None
) -> pd.DataFrame:
    """Only the rows whose codes are all `wanted`, so that faults elsewhere do no harm."""
    with findings.collecting():
        sheet = load_sheet(path, table)
        if (
            path.stem.removesuffix(_LIMITS) == "Demand_WorldSmall"
        ):  # The published result took its 1.605 for a decimal.
            sheet = replace(sheet, points=True)
        if wanted is not None:
            header = find_header(sheet, table, Findings())
            codes = [header.positions[c.name] for c in table.columns if c.kind == "text" and c.required]
            rows = [row for row in sheet.rows if all(row.at(at) in wanted for at in codes)]
            sheet = replace(sheet, rows=[header.row, *rows])
        frame = parse_table(sheet, table, findings)
        if frame.empty and wanted is None:
            raise InputError(Finding("the file has no rows", _FETCH, sheet.file))
        for name in table.names:
            if name not in frame.attrs["given"]:
                findings.error(f"there is no column {name}", _FETCH, sheet.file)
        return frame
    return pd.DataFrame(columns=table.names)


def _check_listed(frame: pd.DataFrame, columns: list[str], listing: pd.DataFrame, findings: Findings) -> None:
    told = set(listing.iloc[:, 0])
    for column in columns:
        for row, code in zip(frame.index, frame[column], strict=True):
            if code not in told:
                told.add(code)
                cause = f"{quoted(code)} is not in {listing.attrs['file']}"
                findings.error(cause, _FETCH, frame.attrs["file"], row, column)


def _check_legs(distances: pd.DataFrame, codes: list[str], findings: Findings) -> None:
    file, ends = distances.attrs["file"], ["fromUNLOCODe", "ToUNLOCODE"]
    for row, a, b in distances[distances.duplicated([*ends, "IsPanama", "IsSuez"])][ends].itertuples():
        cause = f"{a} to {b} comes twice through the same canals"
        findings.error(cause, "Keep one of the two", file, row)
    given = set(zip(*(distances[end].tolist() for end in ends), strict=True))
    for a, b in combinations(codes, 2):
        if (a, b) not in given and (b, a) not in given:
            findings.error(f"the distance between {a} and {b} is missing", _FETCH, file)
