"""Latitudes and longitudes as charts and UN/LOCODE write them: 51°57'N, 51 57.5 N, 5157N 00409E."""

import re

from lsnd.inputs.findings import Unreadable
from lsnd.inputs.tables.cells import Cell
from lsnd.inputs.tables.text import quoted
from lsnd.schemas.table import Column

_SIDES = {"latitude": "NS", "longitude": "EW"}
_PACKED = {"latitude": r"(\d\d)(\d\d)(\d\d)?(\.\d+)?", "longitude": r"(\d{3})(\d\d)(\d\d)?(\.\d+)?"}
_ANGLE = re.compile(r"""([NSEW-]?) ?([0-9][0-9.,°º˚'′’´"″”: -]*)([NSEW]?)""")  # noqa: RUF001
_POSITIONS = (
    r"(.*[NS])[ ,;/]*(.*[EW])",
    r"([NS].*?)[ ,;/]*([EW].*)",
    r"(.+?) ?[;/] ?(.+)",
    r"(.+?),? (.+)",
    r"([^,]*\.[^,]*),([^,]*)",
)


def part_of_position(cell: Cell, column: Column) -> Cell:
    """The latitude or the longitude of a cell that holds both, in that order."""
    if cell is None:
        return None
    for form in _POSITIONS:
        if found := re.fullmatch(form, str(cell)[:100].strip("()[] "), re.IGNORECASE):
            return found[1 if column.name == "latitude" else 2].strip()
    return Unreadable(f"{quoted(cell)} is not a latitude and a longitude", "Write it as 51.95, 4.15")


def in_degrees(cell: Cell, column: Column) -> Cell:
    """The cell with any minutes worked in and its hemisphere checked. What is no angle stays as it is."""
    found = _ANGLE.fullmatch(cell.upper().replace("−", "-")) if isinstance(cell, str) else None
    if not found:
        return cell
    side, sides = found[1] + found[3], _SIDES[column.name]
    if side not in ("", "-", *sides):
        remedy = f"Give it {' or '.join(sides)} or else a sign, and check that the columns are not swapped"
        return Unreadable(f"{quoted(cell)} is not a {column.name}", remedy)
    parts = re.findall(r"[0-9.]+", found[2].replace(",", "."))
    if packed := side.isalpha() and re.fullmatch(_PACKED[column.name], " ".join(parts)):
        parts = [part for part in packed.groups()[:3] if part]
        parts[-1] += packed[4] or ""
    if len(parts) == 1:
        return f"{'-' * (side in ('-', 'S', 'W'))}{found[2].strip(' °º˚')}"
    if not re.fullmatch(r"\d+( [0-5]?\d){1,2}(\.\d+)?", " ".join(parts)):
        return Unreadable(
            f"{quoted(cell)} is not in degrees and minutes", "Keep minutes and seconds below 60"
        )
    from pygeodesy.dms import parseDMS

    return round(float(parseDMS("-" * (side in ("-", "S", "W")) + " ".join(parts))), 10)
