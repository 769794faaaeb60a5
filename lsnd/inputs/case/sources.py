"""Finds a case's tables in a folder, a workbook or a mapping of DataFrames."""

import os
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lsnd.data import bundled_cases
from lsnd.errors import Finding, InputError
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.cells import Sheet, frame_sheet
from lsnd.inputs.tables.sheets import load_sheet
from lsnd.inputs.tables.text import fold, quoted, read_bytes
from lsnd.inputs.tables.workbooks import Workbook, is_workbook
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.table import Table

_TEXT = (".csv", ".tsv", ".txt")
_BOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_TABLES = frozenset(map(fold, CASE_TABLES))


class Offer(NamedTuple):
    """A file, sheet or DataFrame that may be one of the tables. It is read only if it is."""

    stem: str  # its folded name
    label: str
    load: Callable[[Table], Sheet]


class Source(NamedTuple):
    name: str
    place: str | None  # for messages
    form: str  # how it would hold a table, such as "a file {}.csv"
    offers: list[Offer]


def open_source(source: str | os.PathLike[str] | Mapping[str, pd.DataFrame], draft: bool) -> Source:
    """What the source offers. A `draft` may be a lone CSV file, of ports."""
    if isinstance(source, Mapping):
        offers = [Offer(_stem(key), str(key), partial(_frame, frame)) for key, frame in source.items()]
        return Source("case", None, "a DataFrame named {}", offers)
    path = _locate(source)
    if draft and path.suffix.lower() in _TEXT:
        ports = Offer("ports", path.name, partial(load_sheet, path))
        return Source(path.stem, str(path), "a file {}.csv", [ports])
    if not path.is_dir():
        return _workbook(path)
    files = _table_files(path)
    books = [file for file in files if file.suffix.lower() in _BOOKS]
    if len(books) == 1 and not holds_tables(path):
        return _workbook(books[0])
    offers = [Offer(_stem(file.stem), file.name, partial(load_sheet, file)) for file in files]
    return Source(path.resolve().name, str(path), "a file {}.csv", offers)


def holds_tables(folder: Path) -> bool:
    return any(_stem(file.stem) in _TABLES for file in _table_files(folder))


def _table_files(folder: Path) -> list[Path]:
    try:
        files = sorted(file for file in folder.iterdir() if file.suffix.lower().strip() in _TEXT + _BOOKS)
    except OSError as error:
        cause = f"the folder cannot be read ({error.strerror})"
        raise InputError(Finding(cause, "Check its permissions", str(folder))) from None
    return [file for file in files if not file.name.startswith((".", "~$"))]  # ~$ is Excel's lock file


def _stem(name: object) -> str:
    """Windows hides extensions, and so makes ports.csv.csv; a sheet may keep its file's name."""
    return fold(str(name).lower().removesuffix(".csv"))


def load_sheets(source: Source, draft: bool, findings: Findings) -> dict[str, Sheet]:
    """The cells of each table that is there and can be read. A `draft` needs only its ports."""
    stems = {offer.stem for offer in source.offers}
    spare = {offer.stem: offer.label for offer in source.offers if offer.stem not in _TABLES}
    sheets = {}
    for name, table in CASE_TABLES.items():
        offers = [offer for offer in source.offers if offer.stem == fold(name)]
        needed = name == "ports" or (name == "rates" and "demand" in stems) or (table.required and not draft)
        if len(offers) > 1:
            cause = f"{' and '.join(quoted(offer.label) for offer in offers)} are each the {name} table"
            findings.error(cause, "Keep one", source.place)
        elif offers:
            with findings.collecting():
                sheet = offers[0].load(table)
                if sheet.rows or needed:
                    sheets[name] = sheet
                else:
                    findings.warn("the table is empty", "Fill it in, or remove it", sheet.file)
        else:
            near = [spare[stem] for stem in get_close_matches(fold(name), spare, n=1, cutoff=0.7)]
            remedy = f"If {quoted(near[0])} is it, rename that" if near else f"Add {source.form.format(name)}"
            if needed or near:
                note = findings.error if needed else findings.warn
                note(f"there is no {name} table", remedy, source.place)
    return sheets


def _locate(source: str | os.PathLike[str]) -> Path:
    name = os.fspath(source)
    if name and os.path.exists(name):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        return Path(name)
    bundled = bundled_cases()
    if name.casefold() in bundled:
        return bundled[name.casefold()]
    remedy = f"Name a folder of CSV files, a workbook, or a bundled case: {', '.join(bundled)}"
    raise InputError(Finding("there is no such case", remedy, name))


def _frame(frame: pd.DataFrame, table: Table) -> Sheet:
    return frame_sheet(frame, table.name)


def _workbook(path: Path) -> Source:
    data = read_bytes(path)
    if not is_workbook(data):
        remedy = "Name the folder that holds the case's CSV files, or an .xlsx workbook"
        raise InputError(Finding("this file is not a workbook", remedy, str(path)))
    book = Workbook(data, path.name)

    def load(name: str, _: Table) -> Sheet:
        return book.sheet(name)

    offers = [Offer(_stem(name), name, partial(load, name)) for name in book.names]
    return Source(path.stem, path.name, "a sheet named {}", offers)
