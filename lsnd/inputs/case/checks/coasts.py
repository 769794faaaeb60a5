"""Ports whose coordinates lie far from any coast, as swapped ones and those that lost a digit often do."""

import json
import math
from collections.abc import Iterator
from functools import cache

import pandas as pd

from lsnd.data import FOLDER
from lsnd.errors import Finding


@cache
def coastal_squares() -> list[int]:
    """For each degree of latitude from 90°S, a bit for each degree east of 180°W that has some coast."""
    return [int(row, 16) for row in json.loads((FOLDER / "maps" / "coastal-squares.json").read_bytes())]


def is_near_a_coast(latitude: float, longitude: float) -> bool:
    """True within 60 nm of one, and false beyond about 170."""
    row, column = math.floor(latitude + 90), math.floor(longitude + 180)
    reach = math.ceil(1 / max(math.cos(math.radians(latitude)), 0.1) - 0.01)
    around = sum(1 << (column + step) % 360 for step in range(-reach, reach + 1))
    return any(squares & around for squares in coastal_squares()[max(row - 1, 0) : row + 2])


def far_from_the_coast(ports: pd.DataFrame, file: str) -> Iterator[Finding]:
    for row, port, north, east in ports[["port", "latitude", "longitude"]].itertuples(name=None):
        if not math.isnan(north + east) and not is_near_a_coast(north, east):
            cause = f"{port}, at latitude {north:g} and longitude {east:g}, is far from any sea coast"
            remedy = "Check its coordinates, unless it is a river or lake port"
            if abs(east) <= 90 and is_near_a_coast(east, north):
                remedy = "Check whether the two are swapped"
            yield Finding(cause, remedy, file, row, "latitude")
