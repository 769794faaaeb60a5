"""Reads a case, from whatever form it comes in, to validated tables in one normal form."""

import os
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from lsnd.errors import Finding, InputError
from lsnd.inputs.case.checks import consistency
from lsnd.inputs.case.checks.feasibility import check_network
from lsnd.inputs.case.checks.plausibility import implausible_values
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.keys import Files, keys_of
from lsnd.inputs.case.names import Names, without_spaces
from lsnd.inputs.case.normal_form import both_ways, normal_form
from lsnd.inputs.case.pairs import parse_pairs
from lsnd.inputs.case.parameters import parse_parameters
from lsnd.inputs.case.services import parse_services
from lsnd.inputs.case.sources import load_sheets, open_source
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.cells import Sheet
from lsnd.inputs.tables.sheets import parse_table
from lsnd.schemas.case import CASE_TABLES, PORTS, VESSELS
from lsnd_core.model.constants import MAX_NETWORK_CLASSES, MAX_NETWORK_PORTS
from lsnd_core.model.problem import Parameters

_PAIR_TABLES = ("distances", "eca_distances", "demand", "rates")


@dataclass(frozen=True, eq=False)
class CaseTables:
    """A case that has passed every check. Its tables are in long form; absent optional ones have no key."""

    name: str
    tables: dict[str, pd.DataFrame]
    warnings: tuple[Finding, ...] = ()


CaseSource = str | os.PathLike[str] | Mapping[str, pd.DataFrame] | CaseTables


def read_case(source: CaseSource, *, draft: bool = False) -> CaseTables:
    """A folder, a workbook, a bundled case's name or DataFrames by table name, checked and normalised.

    Raises InputError with every problem. A `draft` needs only its ports, and may lack some distances.
    """
    if isinstance(source, CaseTables):
        # Its frames can have been edited since. If they were not, its own warnings know the files.
        again = read_case(source.tables, draft=draft)
        same = source.tables.keys() == again.tables.keys() and all(
            frame.equals(again.tables[name]) for name, frame in source.tables.items()
        )
        return CaseTables(source.name, again.tables, (same and source.warnings) or again.warnings)
    findings = Findings()
    opened = open_source(source, draft)
    sheets = load_sheets(opened, draft, findings)
    files = {name: sheet.file for name, sheet in sheets.items()}
    frames = _parse(sheets, findings)
    findings.errors.extend(consistency.faults(frames, files, draft))
    faulty = {fault.file for fault in findings.errors}
    sound = {name: frames[name] for name in frames if files[name] not in faulty}
    _check_error_free_tables(sound, files, findings)
    findings.raise_errors()
    if "distances" in frames:
        frames["distances"] = _without_one_way_zeros(frames["distances"], files["distances"], findings)
    findings.warnings.extend(implausible_values(frames, files))
    tables = {
        name: normal_form(frames[name], table)
        for name, table in CASE_TABLES.items()
        if name in frames and (table.required or len(frames[name]))
    }
    if not draft and len(tables["vessels"]) > MAX_NETWORK_CLASSES:
        for cause, remedy in consistency.too_many_classes(to_case(tables), {}):
            raise InputError(Finding(cause, remedy, files["vessels"]))
    return CaseTables(opened.name, tables, tuple(findings.warnings))


def _parse(sheets: dict[str, Sheet], findings: Findings) -> dict[str, pd.DataFrame]:
    """Each table that has a header. Those that name ports wait for a ports table that can be read."""
    frames: dict[str, pd.DataFrame] = {}
    ports = vessels = None
    for name, sheet in sheets.items():
        with findings.collecting():
            if name == "ports":
                frames[name] = parse_table(sheet, PORTS, findings, {"port": without_spaces})
                ports = _port_names(frames[name])
            elif name == "vessels":
                frames[name] = parse_table(sheet, VESSELS, findings)
                vessels = Names("vessel class", frames[name]["vessel_class"].dropna())
            elif name == "parameters":
                frames[name] = parse_parameters(sheet, findings)
            elif ports and name in _PAIR_TABLES:
                frames[name] = parse_pairs(sheet, CASE_TABLES[name], ports, findings)
            elif ports:
                frames[name] = parse_services(sheet, ports, vessels, _max_calls(frames), findings)
    return frames


def _max_calls(frames: dict[str, pd.DataFrame]) -> float:
    given = dict(frames["parameters"][["name", "value"]].to_numpy()) if "parameters" in frames else {}
    return float(given.get("max_calls_per_port", Parameters.max_calls_per_port))


def _port_names(ports: pd.DataFrame) -> Names | None:
    named = ports.dropna(subset=["port", "name"])
    names = Names("port", ports["port"].dropna(), dict(zip(named["name"], named["port"], strict=True)))
    return names if 2 <= len(names.names) <= MAX_NETWORK_PORTS else None


def _check_error_free_tables(frames: dict[str, pd.DataFrame], files: Files, findings: Findings) -> None:
    """The checks that would take a bad cell for a blank one, and so get only the tables without errors."""
    if {"distances", "eca_distances"} <= frames.keys():
        both = frames | {"distances": both_ways(frames["distances"])}
        unknown = consistency.unknown_names(both, files, "eca_distances", "distances")
        findings.errors.extend(unknown, like="passage")
    if {"demand", "rates"} <= frames.keys():
        findings.warnings.extend(consistency.unknown_names(frames, files, "rates", "demand"), like="lot")
    check_network(frames, files, findings)


def _without_one_way_zeros(distances: pd.DataFrame, file: str, findings: Findings) -> pd.DataFrame:
    """A one-way matrix often has zeros for its other half, and a leg of 0 nm would be a free crossing."""
    real = set(keys_of(distances[distances["value"] > 0]))
    is_one_way_zero = [(a, b, way) not in real and (b, a, way) in real for a, b, way in keys_of(distances)]
    if not any(is_one_way_zero):
        return distances
    zeros = distances.loc[is_one_way_zero]
    cause = f"where a leg is 0 nm one way only ({len(zeros):,} in all), the other way's distance is used"
    place = int(zeros.index[0]), zeros["label"].iloc[0]
    findings.warn(cause, "Clear the zeros, or fill in the distances", file, *place)
    return distances.loc[[not zero for zero in is_one_way_zero]]
