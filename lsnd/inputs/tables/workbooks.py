"""The cells of an Excel workbook's sheets."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from itertools import repeat
from typing import Any, cast

from lsnd.errors import Finding, InputError
from lsnd.inputs.limits import MAX_CELLS, MAX_COLUMNS, MAX_UNPACKED_BYTES, MB
from lsnd.inputs.tables.cells import Cell, Formatted, Percentage, Row, Sheet, gather, too_large
from lsnd.inputs.tables.units import SCALE, Unit, mentioned_units, read_unit

UNSAVED_FORMULA = "#UNSAVED!"  # stands in a cell as Excel's own error values do

_ZIP, _OLD_OR_LOCKED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "Save it from your spreadsheet as .xlsx, without a password"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OR_LOCKED))


class Workbook:
    """A workbook in memory. Only the sheets asked for are parsed."""

    def __init__(self, data: bytes, file: str) -> None:
        self._data, self.file = data, file
        if data.startswith(_OLD_OR_LOCKED):
            raise InputError(Finding("this is an old .xls workbook, or has a password", _SAVE_AGAIN, file))
        with self._reading():
            self._has_formulas = self._inspect()
            self._values = self._load(data_only=True)
            self.names: list[str] = [sheet.title for sheet in self._values.worksheets]

    def sheet(self, name: str) -> Sheet:
        file = f"{self.file}, sheet {name.strip()}"
        with self._reading():
            return Sheet(file, _unmerged(gather(file, self._records(name, file)), self._merged(name), file))

    def is_empty(self, name: str) -> bool:
        with self._reading():
            return not any(self._records(name, self.file))

    def _merged(self, name: str) -> list[tuple[int, int, int, int]]:
        """Each merged range's first column and row, and its last. A read-only sheet does not list them."""
        from openpyxl.utils import range_boundaries

        with self._values[name]._get_source() as part:
            ranges = re.findall(rb"""[<:]mergeCell\s[^>]*?ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""", part.read())
        return [cast(Any, range_boundaries(cells.decode())) for cells in ranges]

    def _inspect(self) -> bool:
        """Refuses what would unpack to too much, and tells whether any cell has a formula."""
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            # zipfile stops at a part's declared size, so a false one gains nothing.
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                cause = f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // MB} MB"
                raise InputError(Finding(cause, "Copy the tables to a new workbook", self.file))
            formulas, elements = False, 0
            for part, block in _xml_blocks(archive):
                # openpyxl builds a whole row, and all the shared text, before either can be measured.
                elements += block.count(b"<") - block.count(b"</")
                if elements > 2 * MAX_CELLS:  # A cell is an element, and its value another.
                    raise too_large(self.file, f"{MAX_CELLS:,} cells")
                if "worksheets/" in part and _widest_row(block) > MAX_COLUMNS:
                    raise too_large(self.file, f"{MAX_COLUMNS:,} columns")
                if b"<!ENTITY" in block:  # No spreadsheet writes these, and they can expand without end.
                    raise ValueError("XML entities")
                formulas = formulas or bool(re.search(rb"[<:]f[ >/]", block))
            return formulas

    def _load(self, *, data_only: bool) -> Any:
        import openpyxl

        source = io.BytesIO(self._data)
        return openpyxl.load_workbook(source, read_only=True, data_only=data_only, keep_links=False)

    @cached_property
    def _formulas(self) -> Any:
        return self._load(data_only=False)

    def _records(self, name: str, file: str) -> Iterator[list[Cell]]:
        formulas = _rows(self._formulas[name]) if self._has_formulas else repeat(())
        size = 0
        for saved, typed in zip(_rows(self._values[name]), formulas, strict=False):
            size += len(saved)
            if size > 10 * MAX_CELLS:  # Cells that are only formatted get more room, but not without end.
                raise too_large(file, f"{MAX_CELLS:,} cells")
            record = list(map(_value, saved))
            for at, cell in enumerate(typed):
                # A formula that gave empty text has the type "str"; one never calculated has none.
                if cell.data_type == "f" and record[at] is None and saved[at].data_type != "str":
                    record[at] = UNSAVED_FORMULA
            while record and record[-1] is None:
                record.pop()
            yield record

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which go unread
                yield
        except InputError:
            raise
        except Exception as error:  # openpyxl meets damage with whatever its parsers happen to raise.
            cause = "the file is damaged, or is not an .xlsx workbook"
            raise InputError(Finding(cause, _SAVE_AGAIN, self.file)) from error


def _value(cell: Any) -> Cell:
    if type(cell.value) in (int, float) and "%" in cell.number_format:
        share, sign = Percentage(cell.value), "+" if "+" in cell.number_format else ""
        share.shown = f"{100 * share:{sign}.12g}%"
        return share
    if type(cell.value) not in (int, float) or not (unit := _format_unit(cell.number_format)):
        return cell.value
    number = Formatted(cell.value)
    number.unit = unit
    return number


@lru_cache(maxsize=256)
def _format_unit(code: str) -> Unit:
    """What a number format prints beside a positive number: text in quotes, \\€, [$€-407] or a bare sign."""
    section = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', code)[0]
    pieces = re.findall(
        r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|([^0#?.,%])', section
    )
    shown = "".join(map("".join, pieces))
    # A "k" stands beside a number that the format itself has divided.
    return tuple(word for word in read_unit(shown) or mentioned_units(shown) if word.dimension != SCALE)


def _unmerged(rows: list[Row], ranges: list[tuple[int, int, int, int]], file: str) -> list[Row]:
    """With a merged cell's value in all its cells. A title or note that is merged across stays one cell."""
    numbers, width = [row.number for row in rows], max((len(row.cells) for row in rows), default=0)
    filled = 0
    for left, top, right, bottom in ranges:
        first, end = bisect_left(numbers, top), bisect_right(numbers, bottom)
        value = rows[first].at(left - 1) if first < end and numbers[first] == top else None
        if value is None or (end - first == 1 and sum(cell is not None for cell in rows[first].cells) == 1):
            continue
        for at in range(first, end):
            cells = [rows[at].at(column) for column in range(max(len(rows[at].cells), min(right, width)))]
            cells[left - 1 : right] = [value] * len(cells[left - 1 : right])
            rows[at] = Row(numbers[at], cells)
            if (filled := filled + len(cells)) > 10 * MAX_CELLS:
                raise too_large(file, f"{MAX_CELLS:,} cells")
    return rows


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # Some programs declare a wrong size, which would cut the table short.
    return sheet.iter_rows()


def _widest_row(xml: bytes) -> int:
    return max(row.count(b"<c ") + row.count(b"<c>") + row.count(b"<c/") for row in xml.split(b"<row"))


def _xml_blocks(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    """The XML parts by name, in blocks that overlap enough to hold any tag looked for."""
    for part in archive.infolist():
        if part.filename.endswith((".xml", ".rels")):
            with archive.open(part) as stream:
                block = b""
                while more := stream.read(MB):
                    block = block[-16:] + more
                    yield part.filename, block
