"""Which of a feed's columns holds the date, and which each price."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.limits import MAX_TITLE_ROWS
from lsnd.inputs.tables.cells import Row, Sheet
from lsnd.inputs.tables.text import fold, quoted
from lsnd.schemas.prices import CARBON, DATE, DEFAULT_GRADES, ECA, FEED, OPEN_SEA, USDA_GRADES
from lsnd.schemas.table import Table

Chosen = Mapping[str, str | None]  # the header that the user named, by our name for the column

OPTIONS = {
    DATE.name: "--date-column",
    OPEN_SEA: "--open-sea-column",
    ECA: "--eca-column",
    CARBON: "--carbon-column",
}


def expected_table(chosen: Chosen) -> Table:
    """The feed's table, with each header that would do for a column as an alias, the best first."""
    columns = (replace(c, aliases=tuple(_headers(c.name, chosen.get(c.name)))) for c in FEED.columns)
    return replace(FEED, columns=tuple(columns))


def _headers(name: str, chosen: str | None) -> Iterator[str]:
    yield chosen or name
    if grade := USDA_GRADES.get(fold(chosen or DEFAULT_GRADES.get(name, ""))):
        yield from (chosen or DEFAULT_GRADES[name], grade)
    if name == DATE.name and not chosen:
        yield from DATE.aliases


def find_columns(sheet: Sheet, chosen: Chosen) -> tuple[Row, dict[str, str]]:
    """The header's row, and its text for each of our columns that it has. Raises InputError."""
    if len(sheet.rows) < 2:
        raise InputError(Finding("the feed is empty of prices", "Check it, or try again later", sheet.file))
    columns = expected_table(chosen).columns

    def matches(row: Row) -> dict[str, str]:
        cells = {fold(cell): str(cell) for cell in row.cells if cell is not None}
        return {c.name: cells[fold(a)] for c in columns for a in reversed(c.aliases) if fold(a) in cells}

    header = max(sheet.rows[: MAX_TITLE_ROWS + 1], key=lambda row: len(matches(row)))
    found, offered = matches(header), [str(cell) for cell in header.cells if cell is not None]
    problems = []
    for name, option in OPTIONS.items():
        if name in found or (name == CARBON and not chosen.get(name)):
            continue
        if asked := chosen.get(name):
            cause = f"{option} names {quoted(asked)}, which is no column"
            remedy = did_you_mean(asked, offered)
        else:
            cause = f"there is no column {name}"
            remedy = f"Add it, or give {option} one of {', '.join(map(quoted, offered[:20]))}"
        problems.append(Finding(cause, remedy, sheet.file, header.number))
    if problems:
        raise InputError(problems)
    return header, found
