"""A feed's cells, from a file or from every page of a URL, whether it is a table or JSON."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from lsnd.errors import Finding, InputError
from lsnd.inputs.limits import MAX_ROWS
from lsnd.inputs.prices.http import Get, opened
from lsnd.inputs.prices.urls import is_url, source_name
from lsnd.inputs.tables.cells import Cell, Sheet, gather, too_large
from lsnd.inputs.tables.sheets import sheet_from_bytes
from lsnd.inputs.tables.text import decode, fold, read_bytes
from lsnd.inputs.tables.workbooks import is_workbook
from lsnd.schemas.prices import USDA_GRADES
from lsnd.schemas.table import Table

PAGE_ROWS = 1000  # what a Socrata endpoint answers unless it is asked for more

_SOCRATA_PATH = re.compile(r"/resource/\w{4}-\w{4}\.(json|csv)$")
_USDA_HEADERS = frozenset(map(fold, USDA_GRADES.values()))


def load_feed(source: str, expected: Table, timeout_s: float) -> Sheet:
    """`expected` has the headers to look for, which tell the delimiter and the sheet."""
    if not is_url(source):
        path = Path(source).expanduser()
        return _sheet(read_bytes(path), path.name, expected)
    with opened(source, timeout_s) as (url, get):
        first = _sheet(data := get({}), source_name(source), expected)
        if not first.rows:
            return first
        header, is_json = first.rows[0].cells, first.delimiter is None and not is_workbook(data)
        looks_cut = is_usda(header) or len(first.rows) == PAGE_ROWS + 1
        if not (_SOCRATA_PATH.search(url.path) or (is_json and looks_cut)):
            return first
        # Pages hold still only under an order, and :id is the row number that every Socrata table has.
        order = url.params.get("$order") or ("day" if "day" in header else ":id")
        return _all_pages(get, order, first.file, expected)


def is_usda(header: Iterable[Cell]) -> bool:
    return not _USDA_HEADERS.isdisjoint(map(fold, header))


def _all_pages(get: Get, order: str, file: str, expected: Table) -> Sheet:
    """A short page is not taken for the last, as a server may have a limit of its own below ours."""
    records: list[dict[Cell, Cell]] = []
    before: list[dict[Cell, Cell]] = []
    while len(records) <= MAX_ROWS:
        data = get({"$order": order, "$limit": str(PAGE_ROWS), "$offset": str(len(records))})
        rows = _sheet(data, file, expected).rows
        page = [dict(zip(rows[0].cells, row.cells, strict=False)) for row in rows[1:]]
        if not page or page == before:  # A plain file on a server is the same at any offset.
            return _tabled(records, file)
        records += (before := page)
    raise too_large(file, f"{MAX_ROWS:,} rows")


def _sheet(data: bytes, file: str, expected: Table) -> Sheet:
    if is_workbook(data):
        return sheet_from_bytes(data, file, expected)
    text = decode(data, file)
    if not (start := text.lstrip()[:1]):
        raise InputError(Finding("the feed is empty", "Check it, or try again later", file))
    if start == "<":
        cause = "this is an HTML or XML page, not a table of prices; it may be an error or a log-in page"
        raise InputError(Finding(cause, "Give the address of the CSV or JSON itself", file))
    if start in "[{":
        return _json_sheet(text.strip(), file)
    return sheet_from_bytes(text.encode(), file, expected)


def _json_sheet(text: str, file: str) -> Sheet:
    remedy = 'Give a list of objects, such as [{"date": "2026-01-31", …}]'
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(Finding("this is not valid JSON; it may be cut short", remedy, file)) from None
    if not isinstance(content, list) or not all(isinstance(record, dict) for record in content):
        raise InputError(Finding("this JSON is not a list of prices; it may be an error", remedy, file))
    return _tabled(content, file)


def _tabled(records: list[dict[Cell, Cell]], file: str) -> Sheet:
    """Socrata leaves an empty cell's key out, so the header is every key of any record."""
    header = list(dict.fromkeys(key for record in records for key in record))
    rows = ([record.get(key) for key in header] for record in [{key: key for key in header}, *records])
    return Sheet(file, gather(file, rows), points=True)
