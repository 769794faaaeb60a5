"""A run as a formatted workbook: a summary, then a sheet for each table. Rows stream to the file."""

from collections.abc import Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from lsnd.reports import measures as network
from lsnd.reports.export.tables import Exported
from lsnd.reports.measures import Row
from lsnd.reports.wording.profit import LINE_NAMES, profit_lines
from lsnd.reports.wording.text import share
from lsnd.study.audit.diff.inputs import versions_of
from lsnd.study.plans.designs import describe as describe_network
from lsnd.study.results.run import Run
from lsnd.study.scenarios.expand import describe
from lsnd.text import printable

_NAVY = "1F3A5F"
_TITLE = {"font": Font(name="Calibri", size=14, bold=True, color=_NAVY)}
_HEADER = {
    "font": Font(name="Calibri", size=11, bold=True, color="FFFFFF"),
    "fill": PatternFill("solid", fgColor=_NAVY),
}
_WRAPPED = {"alignment": Alignment(horizontal="left", vertical="top", wrap_text=True)}
_WHOLE = "#,##0;[Red]-#,##0"
# By the unit that ends a column's name; the first that fits.
_NUMBER_FORMATS = {
    "so2_t": "#,##0.00",
    "usd": _WHOLE,
    "teu": _WHOLE,
    "_nm": _WHOLE,
    "_pct": '0.00"%";[Red]-0.00"%"',
    "_kn": "0.000",
    "_t": "#,##0.0",
    "_h": "#,##0.0",
    "_days": "0.0",
}
_ROWS_MEASURED, _WIDEST = 200, 60
_LINE_PT, _LINE_LENGTH = 15, 100


def write_workbook(path: Path, run: Run, tables: list[Exported], elsewhere: Mapping[str, str]) -> None:
    """`elsewhere` names the file of each table that gets no sheet."""
    book = Workbook(write_only=True)
    _fill_summary(book.create_sheet("summary"), run, tables, elsewhere)
    for table in tables:
        if table.name not in elsewhere:
            _fill_table(book.create_sheet(table.name), table)
    book.save(path)


def _fill_table(sheet: Any, table: Exported) -> None:
    types, rows = table.types, table.rows()
    first = list(islice(rows, _ROWS_MEASURED))
    for at, name in enumerate(types):
        lengths = (len(f"{row[at]:,.2f}" if isinstance(row[at], float) else str(row[at])) for row in first)
        width = max(len(name) + 5, 1.15 * max(lengths, default=0) + 4)
        sheet.column_dimensions[get_column_letter(at + 1)].width = min(width, _WIDEST)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(types))}{table.size + 1}"
    sheet.append([_cell(sheet, name, _HEADER | _aligned(kind)) for name, kind in types.items()])
    # A row is written as it is appended, so one styled cell serves a whole column.
    cells = [_cell(sheet, None, _column_style(name, kind)) for name, kind in types.items()]
    for row in chain(first, rows):
        sheet.append([None if v is None else _put(cell, v) for cell, v in zip(cells, row, strict=True)])


def _column_style(name: str, sql_type: str) -> dict[str, Any]:
    if sql_type == "VARCHAR":
        return _aligned(sql_type) | {"quotePrefix": True}  # It stays text after it is edited, too.
    forms = (form for unit, form in _NUMBER_FORMATS.items() if name.endswith(unit))
    return _aligned(sql_type) | {"number_format": next(forms, "General")}


def _aligned(sql_type: str) -> dict[str, Any]:
    """Numbers are indented to keep their headers clear of the filter's button."""
    side, indent = ("left", 0) if sql_type == "VARCHAR" else ("right", 2)
    return {"alignment": Alignment(horizontal=side, indent=indent)}


def _cell(sheet: Any, value: object, style: Mapping[str, Any]) -> Any:
    cell = WriteOnlyCell(sheet)
    for part, setting in style.items():
        setattr(cell, part, setting)
    return _put(cell, value)


def _put(cell: Any, value: object) -> Any:
    if isinstance(value, str):
        cell.value = value if value.isprintable() else printable(value)  # XML has no control characters.
        cell.data_type = "s"  # openpyxl would take =… for a formula, and #N/A for an error.
    else:
        cell.value = value
    return cell


def _fill_summary(sheet: Any, run: Run, tables: list[Exported], elsewhere: Mapping[str, str]) -> None:
    for column, width in zip("ABC", (28, 14, 100), strict=True):
        sheet.column_dimensions[column].width = width
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.fitToHeight, sheet.sheet_properties.pageSetUpPr.fitToPage = 0, True
    sheet.append(
        [
            _cell(
                sheet,
                f"{'Network' if network.has_networks(run) else 'Service'} design for {run.info['case_name']}",
                _TITLE,
            )
        ]
    )
    contents = [
        (
            t.name,
            t.meaning + (f" Too long for a sheet: see {elsewhere[t.name]}." if t.name in elsewhere else ""),
        )
        for t in tables
    ]
    warnings = list(enumerate(run.warnings, 1))
    sections: list[tuple[str, list[Any]]] = [
        *_decision(run),
        ("Tables", contents),
        ("Input warnings", warnings),
        ("Run", _provenance(run)),
    ]
    last = 1
    for heading, rows in (section for section in sections if section[1]):
        sheet.append([])
        sheet.append([_cell(sheet, text, _HEADER) for text in (heading, None, None)])
        for row, (name, value) in enumerate(rows, last + 3):
            _add_fact(sheet, row, name, value)
        last += 2 + len(rows)


def _add_fact(sheet: Any, row: int, name: object, value: object) -> None:
    """A number lines up in column B. Text runs on into C, and no spreadsheet fits such a row's height."""
    style: dict[str, Any] = {"number_format": _WHOLE}
    if isinstance(value, str):
        style = _WRAPPED | {"quotePrefix": True}
        sheet.merged_cells.add(f"B{row}:C{row}")
        sheet.row_dimensions[row].height = _LINE_PT * (len(value) // _LINE_LENGTH + value.count("\n") + 1)
    sheet.append([_cell(sheet, name, _WRAPPED), _cell(sheet, value, style)])


def _decision(run: Run) -> Iterator[tuple[str, list[tuple[Any, Any]]]]:
    if not (run.info["solved"] or run.info["reused"] or run.info["failed"]):
        return
    result = run.result()
    rows: list[tuple[Any, Any]] = [
        ("Scenario", result["name"]),
        ("Settings", describe(result["settings"]) or "none"),
        ("Status", result["status"]),
    ]
    if result["profit_usd"] is None:
        yield "What to sail", [*rows, ("Why there is no plan", result["error"])]
        return
    rows += _network(result) if result["is_network"] else _service(*result["services"])
    rows += [("Cargo, TEU a week", result["teu"]), ("CO2, t a week", result["co2_t"])]
    yield "What to sail", rows
    money = [(LINE_NAMES.get(line, line), usd) for line, usd in profit_lines(result).items()]
    money.append(("Profit", result["profit_usd"]))
    if result["today"]:
        sailed = "network" if result["is_network"] else "service"
        money.append((f"Gain over today's {sailed}", result["profit_usd"] - result["today"]["profit_usd"]))
    yield "USD a week", money
    if result["is_network"]:
        yield "Services", [(f"Service {at}", _in_a_line(one)) for at, one in enumerate(result["services"])]


def _service(service: Row) -> list[tuple[str, str]]:
    speeds = "{speed_eca_kn:.3f} kn in ECAs and {speed_open_kn:.3f} kn outside".format(**service)
    fleet = "{ships} × {vessel_class}".format(**service)
    return [("Rotation", " ".join(service["rotation"])), ("Fleet", fleet), ("Speeds", speeds)]


def _network(result: Row) -> list[tuple[str, str]]:
    trade, hubs = network.trade(result), network.hubs(result)
    fleet = [
        f"{one.ships}{'' if one.available is None else f' of {one.available}'} {one.vessel_class}"
        for one in network.fleet(result)
    ]
    return [
        ("Network", describe_network(result["services"])),
        ("Ships in use", ", ".join(fleet) or "none"),
        (
            "Demand carried",
            f"{trade.carried_share:.1%}, of which {trade.transshipped_share:.1%} changes ship",
        ),
        ("Main hubs", ", ".join(hub.port for hub in hubs[:5]) or "none"),
    ]


def _in_a_line(service: Row) -> str:
    rotation, fleet, speeds = (text for _, text in _service(service))
    full = share(network.utilisation(service))
    return f"{fleet} at {speeds}, {full} full{', locked' * service['locked']}\n{rotation}"


def _provenance(run: Run) -> list[tuple[Any, Any]]:
    keys = "run_id label note command status scenarios algorithm seed budget time_limit_s case_hash"
    facts = {key: run.info[key] for key in keys.split()}
    facts |= {"started_at": f"{run.info['started_at']:%Y-%m-%d %H:%M:%S} UTC"} | versions_of(run.info)
    return [(key, str(value)) for key, value in facts.items() if value is not None]
