"""The name and the place of each line of revenue or cost. A line not named here comes last."""

from lsnd.reports.measures import Row

LINE_NAMES = {
    "freight": "Freight",
    "loading": "Loading",
    "discharge": "Discharge",
    "transshipment": "Transshipment",
    "charter": "Charter",
    "owned_ships": "Owned ships",
    "idle_ships": "Idle ships",
    "call_fees": "Call fees",
    "canal_fees": "Canal fees",
    "open_sea_fuel": "Open-sea fuel",
    "eca_fuel": "ECA fuel",
    "aux_fuel": "Auxiliary fuel",
    "idle_fuel": "Idle fuel",
    "carbon": "Carbon",
    "ets": "EU ETS",
    "fueleu": "FuelEU",
    "rejection": "Rejected cargo",
    "lateness": "Lateness",
}


def line_place(line: str) -> int:
    return list(LINE_NAMES).index(line) if line in LINE_NAMES else len(LINE_NAMES)


def line_name(line: str) -> str:
    return LINE_NAMES.get(line) or line.replace("_", " ").capitalize()


def named_lines(result: Row) -> list[tuple[str, float]]:
    """The lines that are not zero, by the names that a reader sees."""
    lines = result["lines"]
    return [(line_name(line), lines[line]) for line in sorted(lines, key=line_place) if lines[line]]
