"""A table's cells before they are given any meaning, from CSV text or a DataFrame."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from lsnd.errors import Finding, InputError
from lsnd.inputs.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS
from lsnd.inputs.tables.text import decode, fold, tidy
from lsnd.inputs.tables.units import Unit

Cell = object  # None where empty, tidy text, or the number, truth value or date of a workbook or DataFrame

_DELIMITERS = "\t;,|"  # On a tie the first wins, as commas also turn up inside numbers and names.
_SEQUENCES = (list, tuple, np.ndarray)
_FORMULA = re.compile(r"'*[=+\-@]")


class Formatted(float):
    """A workbook's number whose format shows a unit, as #,##0 "€" does."""

    unit: Unit = ()


class Percentage(float):
    """A workbook's number that is formatted as a percentage."""

    shown: str = ""  # with its sign, if the format prints one


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: Sequence[Cell]

    def at(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else None


@dataclass(frozen=True)
class Sheet:
    file: str  # how messages name it
    rows: list[Row]  # without the empty ones
    delimiter: str | None = None  # None unless it was text
    points: bool = False  # whether this kind of source writes decimal points unless it shows otherwise
    unit: Unit = ()  # what its name states, as distances_km does


def gather(file: str, records: Iterable[Sequence[Cell]]) -> list[Row]:
    """The records that hold anything, tidied and numbered from 1, within the limits."""
    rows: list[Row] = []
    size = 0
    for number, record in enumerate(records, start=1):
        size += len(record) or 1
        if size > MAX_CELLS:
            raise too_large(file, f"{MAX_CELLS:,} cells")
        cells = [None if cell is None else _tidy_cell(cell) for cell in record]
        if any(cell is not None for cell in cells):
            rows.append(Row(number, cells))
        if len(rows) > MAX_ROWS:
            raise too_large(file, f"{MAX_ROWS:,} rows")
    return rows


def _tidy_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return tidy(cell) or None
    if isinstance(cell, _SEQUENCES):  # a rotation, from a DataFrame or JSON
        return _tidy_cell(" ".join(map(str, cell)))
    return cell


def too_large(file: str, limit: str) -> InputError:
    cause = f"the table is larger than the limit of {limit}"
    return InputError(Finding(cause, "Delete the rows and columns that lsnd does not need", file))


def frame_sheet(frame: pd.DataFrame, file: str) -> Sheet:
    """A DataFrame as it would be saved: the header is row 1, and an index of labels is a column."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(Finding(f"this is a {type(frame).__name__}", "Give a pandas DataFrame", file))
    if frame.size > MAX_CELLS:
        raise too_large(file, f"{MAX_CELLS:,} cells")
    unnamed = frame.index.names == [None]
    labelled = not pd.api.types.is_integer_dtype(frame.index) or set(frame.index) == set(frame.columns)
    if (unnamed and labelled) or not (unnamed or set(frame.index.names) <= set(frame.columns)):
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    body = frame.to_numpy(dtype=object, copy=True)
    body[frame.isna().to_numpy(dtype=bool)] = None
    return Sheet(file, gather(file, [list(frame.columns), *body.tolist()]), points=True)


def csv_sheet(data: bytes, file: str, headers: Collection[str] = ()) -> Sheet:
    """Delimited text. `headers`, the folded names to expect, help to tell its delimiter."""
    text = _without_empty_end(decode(data, file))
    _check_width(text, file)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)', text, re.IGNORECASE):  # Excel hides this line.
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:200_000], candidate, headers))
    records = ([_unguard(cell) if cell else None for cell in row] for row in _records(text, delimiter, file))
    return Sheet(file, gather(file, records), delimiter, points=delimiter == ",")


def guard(text: str) -> str:
    """Text for a CSV cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def _unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _without_empty_end(text: str) -> str:
    """Excel may save a million rows of bare delimiters, which should not count towards the limits."""
    filled = len(text.rstrip(_DELIMITERS + " \r\n"))
    line_end = re.compile(r"[\r\n]").search(text, filled)
    return text[: line_end.end()] if line_end else text


def _check_width(text: str, file: str) -> None:
    """The csv module builds a whole row before it can be measured, so wide ones are caught here."""
    for line in re.finditer(rf"(?<![^\r\n])[^\r\n]{{{MAX_COLUMNS},}}", text):
        if max(map(line[0].count, _DELIMITERS)) >= MAX_COLUMNS:
            raise too_large(file, f"{MAX_COLUMNS:,} columns")


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def _fit(text: str, delimiter: str, headers: Collection[str]) -> tuple[int, int]:
    """The most known headers that a delimiter finds in one row, then the most rows of one width."""
    try:
        records = list(islice(filter(any, _reader(text, delimiter)), 2 * MAX_TITLE_ROWS))
    except csv.Error:
        return 0, 0
    known = (len({fold(cell) for cell in record[:50]}.intersection(headers)) for record in records)
    widths = Counter(len(record) for record in records if len(record) > 1)
    return max(known, default=0), max(widths.values(), default=0)


def _records(text: str, delimiter: str, file: str) -> Iterator[list[str]]:
    # A quote left open swallows the rest of the file, and with it this last line.
    end = "\0"
    number = 1
    try:
        for record in _reader(f"{text}\n{end}", delimiter):
            if record == [end]:
                return
            if record and record[-1].endswith(end):
                break
            yield record
            number += 1
    except (csv.Error, ValueError):
        pass
    cause = "a quotation mark is never closed, or a cell is far too long"
    raise InputError(Finding(cause, "Close or remove the quotation mark, or shorten the cell", file, number))
