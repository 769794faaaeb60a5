"""Finds a case's tables in a folder, a workbook or a mapping of DataFrames."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lsnd.data import bundled_cases
from lsnd.errors import Finding, InputError
from lsnd.inputs.findings import Findings, likeliest, unread
from lsnd.inputs.tables.cells import Sheet, frame_sheet
from lsnd.inputs.tables.sheets import load_sheet
from lsnd.inputs.tables.text import fold, quoted, read_bytes
from lsnd.inputs.tables.units import Unit, signs_in, split_unit
from lsnd.inputs.tables.workbooks import Workbook, is_workbook
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.table import Table

_TEXT = (".csv", ".tsv", ".txt")
_BOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_TABLES = frozenset(map(fold, CASE_TABLES))
_GUIDES = ("guide", "readme")  # the sheets that init writes beside the tables


class Offer(NamedTuple):
    """A file, sheet or DataFrame that may be one of the tables. It is read only if it is."""

    stem: str  # its folded name
    label: str
    load: Callable[[Table], Sheet]
    is_blank: Callable[[], bool] = lambda: False
    unit: Unit = ()  # what its name states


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
    files = table_files(path)
    books = [file for file in files if file.suffix.lower() in _BOOKS]
    if len(books) == 1 and not holds_tables(path):
        return _workbook(books[0])
    offers = [Offer(_stem(file.stem), file.name, partial(load_sheet, file)) for file in files]
    return Source(path.resolve().name, str(path), "a file {}.csv", offers)


def holds_tables(folder: Path) -> bool:
    return any(_stem(file.stem) in _TABLES for file in table_files(folder))


def table_files(folder: Path) -> list[Path]:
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
    offered = {name: _offers_of(name, source.offers) for name in CASE_TABLES}
    taken = {offer.label for offers in offered.values() for offer in offers}
    spare = [offer for offer in source.offers if offer.label not in taken and not offer.is_blank()]
    sheets = {}
    for name, table in CASE_TABLES.items():
        offers = offered[name]
        needed = name == "ports" or (name == "rates" and offered["demand"]) or (table.required and not draft)
        if len(offers) > 1:
            cause = f"{' and '.join(quoted(offer.label) for offer in offers)} are each the {name} table"
            findings.error(cause, "Keep one", source.place)
        elif offers:
            with findings.collecting():
                sheet = offers[0].load(table)
                if sheet.rows or needed:
                    sheets[name] = replace(sheet, unit=offers[0].unit)
                else:
                    findings.warn("the table is empty", "Fill it in, or remove it", sheet.file)
        elif needed:
            near = likeliest(fold(name), {offer.stem: offer.label for offer in spare}, cutoff=0.7)
            remedy = f"If {quoted(near)} is it, rename that" if near else f"Add {source.form.format(name)}"
            findings.error(f"there is no {name} table", remedy, source.place)
    _note_unread(source, spare, [name for name, offers in offered.items() if not offers], findings)
    return sheets


def _offers_of(name: str, offers: list[Offer]) -> list[Offer]:
    """Those named for a table, or else for it and a unit, as distances_km is."""
    if named := [offer._replace(unit=signs_in(offer.label)) for offer in offers if offer.stem == fold(name)]:
        return named
    for offer in offers:
        if offer.stem.startswith(fold(name)):
            stem, unit = split_unit(
                re.sub(r"(\.(csv|tsv|txt|xls.?))+$", "", offer.label, flags=re.IGNORECASE)
            )
            named += [offer._replace(unit=unit)] * (stem == fold(name))
    return named


def _note_unread(source: Source, spare: list[Offer], absent: list[str], findings: Findings) -> None:
    names = {fold(name): name for name in absent}
    matches = {quoted(one.label): likeliest(one.stem, names) for one in spare if one.stem not in _GUIDES}
    if matches:
        otherwise = f"The tables of a case are {', '.join(CASE_TABLES)}"
        findings.warn(*unread(source.form.split()[1], matches, otherwise), source.place)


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

    offers = [
        Offer(_stem(name), name, partial(load, name), partial(book.is_empty, name)) for name in book.names
    ]
    return Source(path.stem, path.name, "a sheet named {}", offers)
