"""A timetable's columns, for the terminal and the page. A row is a call and the leg after it."""

from collections.abc import Callable
from typing import NamedTuple

from lsnd.reports.measures import Row, miles, tonnes
from lsnd.reports.wording.text import number, share


class Column(NamedTuple):
    heading: str
    unit: str
    cell: Callable[[Row, Row], str]  # of the leg and its service; "" where there is nothing to say
    minor: bool = False  # may be left out on a narrow screen
    text: bool = False  # holds words, which align left


COLUMNS = (
    Column("Arrive", "day", lambda leg, _: number(leg["arrival_h"] / 24, 1)),
    Column("Leave", "day", lambda leg, _: number(leg["departure_h"] / 24, 1)),
    Column("Off", "TEU", lambda leg, _: number(leg["discharged_teu"]), minor=True),
    Column("On", "TEU", lambda leg, _: number(leg["loaded_teu"]), minor=True),
    Column("Aboard", "TEU", lambda leg, _: number(leg["aboard_teu"])),
    Column("Full", "", lambda leg, service: share(leg["aboard_teu"] / service["capacity_teu"])),
    Column("Next", "nm", lambda leg, _: number(miles(leg)), minor=True),
    Column("In ECA", "nm", lambda leg, _: number(leg["eca_nm"]), minor=True),
    Column("Fuel", "t", lambda leg, _: number(tonnes(leg, "fuel")), minor=True),
    Column("CO2", "t", lambda leg, _: number(tonnes(leg, "co2")), minor=True),
    Column("Canals", "", lambda leg, _: ", ".join((leg["canals"] or "").title().split()), text=True),
    Column("Toll", "USD", lambda leg, _: number(leg["canal_usd"]) if leg["canals"] else ""),
)


def timetable(service: Row) -> list[tuple[Column, list[str]]]:
    """Each column that says anything about this service, with its cell for each leg. The port is not one."""
    columns = ((column, [column.cell(leg, service) for leg in service["legs"]]) for column in COLUMNS)
    return [(column, cells) for column, cells in columns if any(cells)]
