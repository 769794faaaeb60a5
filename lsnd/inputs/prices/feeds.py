"""A feed's cells, from a file, a DataFrame or every page of a URL, whether it is a table or JSON."""

import json
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from lsnd.errors import Finding, InputError
from lsnd.inputs.findings import Findings
from lsnd.inputs.limits import MAX_ROWS
from lsnd.inputs.prices import socrata
from lsnd.inputs.prices.http import Get, opened
from lsnd.inputs.prices.replies import in_its_words
from lsnd.inputs.prices.urls import is_url, source_name
from lsnd.inputs.tables.cells import Cell, Sheet, frame_sheet, gather, too_large
from lsnd.inputs.tables.sheets import sheet_from_bytes
from lsnd.inputs.tables.text import decode, fold, read_bytes
from lsnd.inputs.tables.workbooks import is_workbook
from lsnd.schemas.prices import USDA_GRADES
from lsnd.schemas.table import Table

FeedSource = str | pd.DataFrame  # a path or a URL, if it is text

_USDA_HEADERS = frozenset(map(fold, USDA_GRADES.values()))


def feed_name(source: FeedSource) -> str:
    """As it may be stored and shown."""
    return source_name(source) if isinstance(source, str) else "DataFrame"


def load_feed(source: FeedSource, expected: Table, timeout_s: float, findings: Findings) -> Sheet:
    """`expected` has the headers to look for, which tell the delimiter and the sheet."""
    if not isinstance(source, str):
        return _frame_sheet(source)
    if not is_url(source):
        path = Path(source).expanduser()
        return _sheet(read_bytes(path), path.name, expected, source)
    with opened(source, timeout_s) as (url, get):
        sheet = _sheet(data := get({}), source_name(source), expected, source)
        if not sheet.rows:
            return sheet
        header, is_json = sheet.rows[0].cells, sheet.delimiter is None and not is_workbook(data)
        looks_cut = is_usda(header) or len(sheet.rows) == socrata.PAGE_ROWS + 1
        if not (socrata.PATH.search(url.path) or (is_json and looks_cut)):
            return sheet
        if not (request := socrata.Request.of(url.params)).is_answered_by(len(sheet.rows) - 1):
            sheet = _all_pages(get, request, sheet, expected, source)
    if len(sheet.rows) - 1 == request.limit and "DESC" not in str(url.params).upper():
        cause = f"only the {request.limit:,} rows of the URL's limit were read; there may be newer ones"
        findings.warn(cause, "Remove the limit, or order the rows by date, the newest first", sheet.file)
    return sheet


def _frame_sheet(frame: pd.DataFrame) -> Sheet:
    """Columns of several levels are as many rows of headers."""
    if isinstance(frame, pd.DataFrame) and frame.columns.nlevels > 1:
        days_in_index = not pd.api.types.is_integer_dtype(frame.index)
        frame = frame.reset_index(names="date", allow_duplicates=True) if days_in_index else frame
        levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
        cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        return Sheet("prices", gather("prices", [*map(list, levels), *cells]), points=True)
    return frame_sheet(frame, "prices")


def is_usda(header: Iterable[Cell]) -> bool:
    return not _USDA_HEADERS.isdisjoint(map(fold, header))


def _all_pages(get: Get, request: socrata.Request, first: Sheet, expected: Table, source: str) -> Sheet:
    """A short page is not taken for the last, as a server may have a limit of its own below ours."""
    header = first.rows[0].cells
    key = "day" if is_usda(header) and "day" in header else ":id"  # Every table numbers its rows as :id.
    records: list[dict[Cell, Cell]] = []
    before: list[dict[Cell, Cell]] = []
    while len(records) != request.limit:
        rows = _sheet(get(request.page(len(records), header, key)), first.file, expected, source).rows
        page = [dict(zip(rows[0].cells, row.cells, strict=False)) for row in rows[1:]]
        if not page or page == before:  # A plain file on a server is the same at any offset.
            break
        records += (before := page)
        if len(records) > MAX_ROWS:
            raise too_large(first.file, f"{MAX_ROWS:,} rows")
    return _tabled(records, first.file)


def _sheet(data: bytes, file: str, expected: Table, source: str) -> Sheet:
    if is_workbook(data):
        return sheet_from_bytes(data, file, expected)
    text = decode(data, file)
    if not (start := text.lstrip()[:1]):
        raise InputError(Finding("the feed is empty", "Check it, or try again later", file))
    if start == "<":
        cause = "this is an HTML or XML page, not a table of prices; it may be an error or a log-in page"
        cause += in_its_words(text, source)
        raise InputError(Finding(cause, "Give the address of the CSV or JSON itself", file))
    if start in "[{":
        return _json_sheet(text.strip(), file, source)
    return sheet_from_bytes(text.encode(), file, expected)


def _json_sheet(text: str, file: str, source: str) -> Sheet:
    remedy = 'Give a list of objects, such as [{"date": "2026-01-31", …}]'
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(Finding("this is not valid JSON; it may be cut short", remedy, file)) from None
    if not isinstance(content, list) or not all(isinstance(record, dict) for record in content):
        cause = f"this JSON is not a list of prices; it may be an error{in_its_words(text, source)}"
        raise InputError(Finding(cause, remedy, file))
    return _tabled(content, file)


def _tabled(records: list[dict[Cell, Cell]], file: str) -> Sheet:
    """Socrata leaves an empty cell's key out, so the header is every key of any record."""
    header = list(dict.fromkeys(key for record in records for key in record))
    rows = ([record.get(key) for key in header] for record in [{key: key for key in header}, *records])
    return Sheet(file, gather(file, rows), points=True)
