"""A pro forma timetable, for the terminal, page and workbook. A row is a call and the leg after it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from lsnd.reports.measures import Row, miles, tonnes
from lsnd.reports.wording.text import number, share
from lsnd.text import weekday_and_time

_tenths = partial(number, decimals=1)


class Column(NamedTuple):
    heading: str
    unit: str
    value: Callable[[Row, Row], Any]  # of the leg and its service; None where there is nothing to say
    shown: Callable[[Any], str] = str
    minor: bool = False  # may be left out on a narrow screen
    text: bool = False  # holds words, which align left


def _time(key: str) -> Callable[[Row, Row], str]:
    return lambda leg, service: weekday_and_time(service["start_h"] + leg[key])


def _passage(leg: Row) -> str | None:
    """Its name, unless that says no more than its canals do."""
    name = leg["passage"] or ""
    return None if name.casefold() in ("", "direct", leg["canals"]) else name


def _speed(zone: str) -> Callable[[Row, Row], float | None]:
    """Only where the leg has miles in the zone. A leg of format 1 has its service's speeds."""
    key = f"speed_{zone}_kn"
    return lambda leg, service: (leg[key] or service[key]) if leg[f"{zone}_nm"] else None


COLUMNS = (
    Column("Day", "", lambda leg, _: leg["arrival_h"] / 24, _tenths),
    Column("Arrive", "UTC", _time("arrival_h")),
    Column("Leave", "UTC", _time("departure_h")),
    Column("Off", "TEU", lambda leg, _: leg["discharged_teu"], number, minor=True),
    Column("On", "TEU", lambda leg, _: leg["loaded_teu"], number, minor=True),
    Column("Aboard", "TEU", lambda leg, _: leg["aboard_teu"], number),
    Column("Full", "", lambda leg, service: leg["aboard_teu"] / service["capacity_teu"], share),
    Column("Next", "nm", lambda leg, _: miles(leg), number, minor=True),
    Column("In ECA", "nm", lambda leg, _: leg["eca_nm"], number, minor=True),
    Column("ECA", "kn", _speed("eca"), _tenths),
    Column("Open", "kn", _speed("open"), _tenths),
    Column("Wait", "h", lambda leg, _: leg["waiting_h"] if leg["waiting_h"] >= 0.05 else None, _tenths),
    Column("Fuel", "t", lambda leg, _: tonnes(leg, "fuel"), number, minor=True),
    Column("CO2", "t", lambda leg, _: tonnes(leg, "co2"), number, minor=True),
    Column("ETS", "share", lambda leg, _: None if leg["ets_t"] is None else leg["ets_share"], share),
    Column("ETS", "t", lambda leg, _: leg["ets_t"], number),
    Column("Passage", "", lambda leg, _: _passage(leg), text=True),
    Column(
        "Canals", "", lambda leg, _: leg["canals"] and ", ".join(leg["canals"].title().split()), text=True
    ),
    Column("Toll", "USD", lambda leg, _: leg["canal_usd"] if leg["canals"] else None, number),
)


def timetable(service: Row) -> list[tuple[Column, list[str]]]:
    """Each column that says anything about this service, with its cell for each leg. The port is not one."""
    columns = ((column, [_cell(column, leg, service) for leg in service["legs"]]) for column in COLUMNS)
    return [(column, cells) for column, cells in columns if any(cells)]


def _cell(column: Column, leg: Row, service: Row) -> str:
    value = column.value(leg, service)
    return "" if value is None else column.shown(value)
