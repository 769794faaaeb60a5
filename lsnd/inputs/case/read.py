"""Reads a case, from whatever form it comes in, to validated tables in one normal form."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from lsnd.errors import Finding, InputError
from lsnd.inputs.case.checks import consistency
from lsnd.inputs.case.checks.feasibility import check_network
from lsnd.inputs.case.checks.plausibility import implausible_values
from lsnd.inputs.case.checks.transit import impossible_limits
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.keys import Files, Frames, keys_of
from lsnd.inputs.case.known import Known, known_from
from lsnd.inputs.case.names import without_spaces
from lsnd.inputs.case.normal_form import both_ways, normal_form
from lsnd.inputs.case.pairs.read import parse_pairs
from lsnd.inputs.case.parameters import parse_parameters
from lsnd.inputs.case.regulation.checks import SCOPE_RULE, check_fuels, unmet_needs
from lsnd.inputs.case.services import parse_services
from lsnd.inputs.case.sources import load_sheets, open_source
from lsnd.inputs.findings import Findings
from lsnd.inputs.limits import MAX_TITLE_ROWS
from lsnd.inputs.tables.cells import Sheet
from lsnd.inputs.tables.sheets import parse_table
from lsnd.inputs.tables.text import fold
from lsnd.schemas.case import CASE_TABLES, PORTS, PORTS_WITH_OPTIONAL_ECA, VESSELS
from lsnd.schemas.zones import ZONE_COLUMNS
from lsnd_core.model.constants import MAX_NETWORK_CLASSES


@dataclass(frozen=True, eq=False)
class CaseTables:
    """A case that has passed every check. Its tables are in long form; absent optional ones have no key."""

    name: str
    tables: dict[str, pd.DataFrame]
    warnings: tuple[Finding, ...] = ()


CaseSource = str | os.PathLike[str] | Mapping[str, pd.DataFrame] | CaseTables


@dataclass(frozen=True, eq=False)
class CaseSheets:
    """A case's cells by table name, before they are given any meaning."""

    name: str
    sheets: dict[str, Sheet]
    known: Known
    draft: bool = False
    errors: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()


@dataclass(frozen=True, eq=False)
class CheckedTable:
    """One table, typed and checked. Its frame is indexed by row, has NA for bad cells, and may be absent."""

    name: str
    frame: pd.DataFrame | None
    errors: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()


def read_case(source: CaseSource, *, draft: bool = False) -> CaseTables:
    """A folder, a workbook, a bundled case's name or DataFrames by table name, checked and normalised.

    Raises InputError with every problem. A `draft` needs only its ports, and may lack some distances.
    """
    read = read_tables(source, draft=draft)
    case = check_together(read, [validate_table(read, name) for name in read.sheets])
    return with_own_warnings(case, source)


def with_own_warnings(case: CaseTables, source: CaseSource) -> CaseTables:
    """A case's frames can have been edited since it was read. If not, its own warnings know the files."""
    if isinstance(source, CaseTables) and source.warnings and _equal(source.tables, case.tables):
        return replace(case, warnings=source.warnings)
    return case


def _equal(one: Frames, other: Frames) -> bool:
    return one.keys() == other.keys() and all(frame.equals(other[name]) for name, frame in one.items())


def read_tables(source: CaseSource, *, draft: bool = False) -> CaseSheets:
    """The first step of read_case. It raises InputError only if there is no case to open."""
    findings = Findings()
    opened = open_source(source.tables if isinstance(source, CaseTables) else source, draft)
    sheets = load_sheets(opened, draft, findings)
    name = source.name if isinstance(source, CaseTables) else opened.name
    return CaseSheets(
        name, sheets, known_from(sheets), draft, tuple(findings.errors), tuple(findings.warnings)
    )


def validate_table(read: CaseSheets, name: str) -> CheckedTable:
    """The second step, for each of `read.sheets` in any order. It returns its findings and never raises."""
    findings, frame = Findings(), None
    with findings.collecting():
        frame = _parse(read, name, findings)
    return CheckedTable(name, frame, tuple(findings.errors), tuple(findings.warnings))


def check_together(read: CaseSheets, checked: Iterable[CheckedTable]) -> CaseTables:
    """The last step. Raises InputError with the problems of all three."""
    checked = list(checked)
    errors = [*read.errors, *(error for table in checked for error in table.errors)]
    warnings = [*read.warnings, *(warning for table in checked for warning in table.warnings)]
    files = {name: sheet.file for name, sheet in read.sheets.items()}
    frames = {table.name: table.frame for table in checked if table.frame is not None}
    findings = Findings()
    findings.errors.extend(consistency.faults(frames, files, read.draft))
    faulty = {fault.file for fault in (*errors, *findings.errors)}
    sound = {name: frames[name] for name in frames if files[name] not in faulty}
    _check_error_free_tables(sound, files, findings)
    if errors or findings.errors:
        raise InputError([*errors, *findings.errors])
    if "distances" in frames:
        frames["distances"] = _without_one_way_zeros(frames["distances"], files["distances"], findings)
    findings.warnings.extend(implausible_values(frames, files))
    tables = {
        name: normal_form(frames[name], table)
        for name, table in CASE_TABLES.items()
        if name in frames and (table.required or len(frames[name]))
    }
    if not read.draft and len(tables["vessels"]) > MAX_NETWORK_CLASSES:
        for cause, remedy in consistency.too_many_classes(to_case(tables), {}):
            raise InputError(Finding(cause, remedy, files["vessels"]))
    if not read.draft:
        if unmet := list(unmet_needs(tables, frames, files)):
            raise InputError(unmet)
        findings.warnings.extend(impossible_limits(tables, frames["demand"], files))
    return CaseTables(read.name, tables, (*warnings, *findings.warnings))


def _parse(read: CaseSheets, name: str, findings: Findings) -> pd.DataFrame | None:
    """None for a table that names ports, while the ports table cannot be read."""
    sheet, (ports, vessels, rates, max_calls) = read.sheets[name], read.known
    if name == "ports":
        return _parse_ports(read, findings)
    if name == "vessels":
        return parse_table(
            sheet, VESSELS, findings, rules=consistency.VESSEL_RULES, rates=rates, warn_unread=True
        )
    if name == "parameters":
        return parse_parameters(sheet, rates, findings)
    if name in ("fuels", "regulation"):
        return parse_table(sheet, CASE_TABLES[name], findings, rates=rates, warn_unread=True)
    if ports is None:
        return None
    if name == "services":
        return parse_services(sheet, ports, vessels, max_calls, findings)
    return parse_pairs(sheet, CASE_TABLES[name], ports, rates, findings)


def _parse_ports(read: CaseSheets, findings: Findings) -> pd.DataFrame:
    """A draft needs no eca_nm, and nor does a case that has its ECA miles by zone."""
    top = read.sheets["distances"].rows[: MAX_TITLE_ROWS + 1] if "distances" in read.sheets else []
    by_zone = {fold(cell) for row in top for cell in row.cells} & set(map(fold, ZONE_COLUMNS))
    table = PORTS_WITH_OPTIONAL_ECA if read.draft or by_zone else PORTS
    ports = parse_table(
        read.sheets["ports"],
        table,
        findings,
        {"port": without_spaces, "ets": str.casefold},
        rules=[SCOPE_RULE],
        rates=read.known.rates,
        warn_unread=True,
    )
    return ports.fillna({"eca_nm": 0.0}) if by_zone and not read.draft else ports


def _check_error_free_tables(frames: dict[str, pd.DataFrame], files: Files, findings: Findings) -> None:
    """The checks that would take a bad cell for a blank one, and so get only the tables without errors."""
    if {"distances", "eca_distances"} <= frames.keys():
        both = frames | {"distances": both_ways(frames["distances"])}
        unknown = consistency.unknown_names(both, files, "eca_distances", "distances")
        findings.errors.extend(unknown, like="passage")
    if {"demand", "rates"} <= frames.keys():
        findings.warnings.extend(consistency.unknown_names(frames, files, "rates", "demand"), like="lot")
    check_network(frames, files, findings)
    check_fuels(frames, files, findings)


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
