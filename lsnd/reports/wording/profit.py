"""The name and the place of each line of revenue or cost. A line not named here comes last."""

from lsnd.reports.measures import Row
from lsnd.study.audit.diff.profit import Line

LINE_NAMES = {
    "freight": "Freight",
    "loading": "Loading",
    "discharge": "Discharge",
    "transshipment": "Transshipment",
    "charter": "Charter",
    "call_fees": "Call fees",
    "canal_fees": "Canal fees",
    "open_sea_fuel": "Open-sea fuel",
    "eca_fuel": "ECA fuel",
    "aux_fuel": "Auxiliary fuel",
    "idle_fuel": "Idle fuel",
    "carbon": "Carbon",
    "rejection": "Rejected cargo",
}


def profit_lines(result: Row) -> dict[str, float]:
    """In the order of LINE_NAMES."""
    places = {line: at for at, line in enumerate(LINE_NAMES)}
    return dict(sorted(result["lines"].items(), key=lambda line: places.get(line[0], len(places))))


def line_name(line: str) -> str:
    return LINE_NAMES.get(line) or line.replace("_", " ").capitalize()


def named_lines(result: Row) -> list[tuple[str, float]]:
    """The lines that are not zero, by the names that a reader sees."""
    return [(line_name(line), usd) for line, usd in profit_lines(result).items() if usd]


def in_reading_order(lines: list[Line]) -> list[Line]:
    places = {name: at for at, name in enumerate(LINE_NAMES)}
    return sorted(lines, key=lambda line: places.get(line.line, len(places)))
