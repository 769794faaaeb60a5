"""Which of a feed's rows are its headers, which its days, and which titles and footers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.findings import Findings, Unreadable
from lsnd.inputs.limits import MAX_TITLE_ROWS
from lsnd.inputs.prices.days import is_day, is_unsettled, read_days
from lsnd.inputs.prices.feeds import is_usda
from lsnd.inputs.tables.body import rows_below
from lsnd.inputs.tables.cells import Cell, Row, Sheet
from lsnd.inputs.tables.text import fold, quoted
from lsnd.inputs.tables.units import split_unit
from lsnd.schemas.prices import DATE

_MOST_STACKED = 4  # rows of headers on either side of the main one
_MOST_QUOTED = 3


@dataclass(frozen=True)
class Layout:
    header: Row  # the one that names most columns
    labels: dict[int, tuple[str, ...]]  # each column's headers from the top down, but for the date's
    rows: list[Row]  # those of a day
    days: list[date]
    notes: list[str]  # titles, footers and remarks


def is_figure(cell: Cell) -> bool:
    """Whether a cell is meant as a number. A holiday's mark, such as "." or "closed", has no digit."""
    return cell is not None and not isinstance(cell, bool) and any(map(str.isdigit, str(cell)))


def find_layout(
    sheet: Sheet, known: Collection[str], date_column: str | None, order: str | None, findings: Findings
) -> Layout:
    """`known` are the folded headers to expect. Raises InputError if there are no dates."""
    top = sheet.rows[: MAX_TITLE_ROWS + 1]
    if len(top) < 2:
        raise InputError(Finding("the feed is empty of prices", "Check it, or try again later", sheet.file))
    main = max(range(len(top)), key=lambda at: _known_in(top[at], known))
    dated, last = _date_column(sheet, main, date_column)
    while last < min(main + _MOST_STACKED, len(sheet.rows) - 2) and _goes_on(sheet.rows[last + 1], dated):
        last += 1
    first = main
    while first > max(main - _MOST_STACKED, 0) and _is_above(sheet.rows[first - 1], sheet.rows[first], dated):
        first -= 1
    stack, header = sheet.rows[first : last + 1], sheet.rows[main]
    rows, days, others = _days(sheet, stack, dated, order, findings)
    if not rows:
        raise InputError(
            findings.errors or Finding("the feed is empty of prices", "Check its dates", sheet.file)
        )
    widest = max(stack, key=lambda row: len(row.cells))
    list(rows_below(replace(sheet, rows=rows), widest, findings, last_optional=True))  # notes any too long
    notes = [_text(row.cells) for row in (*sheet.rows[:first], *others)]
    notes += [str(row.at(dated)) for row in stack if row.at(dated) is not None]
    return Layout(header, _labels(stack, header, dated), rows, days, notes)


def _known_in(row: Row, known: Collection[str]) -> int:
    texts = [str(cell) for cell in row.cells[:200] if cell is not None]
    if any(map(is_day, row.cells[:200])):  # In a row for each grade, a day's row names a grade too.
        return -1
    return len({name for text in texts for name in (fold(text), split_unit(text)[0]) if name in known})


def _date_column(sheet: Sheet, main: int, chosen: str | None) -> tuple[int, int]:
    """Its position, and the last row so far known to be a header. It may be the only column of dates."""
    near = [at for at in range(main - _MOST_STACKED, main + _MOST_STACKED + 1) if 0 <= at < len(sheet.rows)]
    below = sheet.rows[main + 1 : main + 2 * _MOST_STACKED + 2]
    of_dates = {at for row in below for at, cell in enumerate(row.cells[:200]) if is_day(cell)}
    found = [
        (position, max(at, main))
        for name in ([chosen] if chosen else (DATE.name, *DATE.aliases))
        for at in sorted(near, key=lambda at: abs(at - main))
        for position, cell in enumerate(sheet.rows[at].cells)
        if cell is not None and fold(cell) == fold(name) and (at == main or position in of_dates)
    ]
    if found:
        return found[0]
    if len(of_dates) == 1 and not chosen:
        return of_dates.pop(), main
    offered = [str(cell) for cell in sheet.rows[main].cells if cell is not None]
    if chosen:
        fault = f"--date-column names {quoted(chosen)}, which is no column", did_you_mean(chosen, offered)
    else:
        choice = ", ".join(map(quoted, offered[:20]))
        fault = f"there is no column {DATE.name}", f"Add it, or give --date-column one of {choice}"
    raise InputError(Finding(*fault, sheet.file, sheet.rows[main].number))


def _goes_on(row: Row, dated: int) -> bool:
    """Whether a row under the headers is one more of them."""
    numbers = (is_figure(cell) and not any(map(str.isalpha, str(cell))) for cell in row.cells)
    return not (is_figure(row.at(dated)) or any(numbers))


def _is_above(row: Row, under: Row, dated: int) -> bool:
    """Whether a row over the headers is one more of them, and not a title."""
    heads = any(cell is not None for at, cell in enumerate(row.cells) if at not in (0, dated))
    return heads and row.number == under.number - 1 and not any(map(is_day, row.cells))


def _labels(stack: list[Row], header: Row, dated: int) -> dict[int, tuple[str, ...]]:
    """A header above the main one also stands for the blank cells to its right."""
    labels: dict[int, list[str]] = {
        at: [] for at in range(max(len(row.cells) for row in stack)) if at != dated
    }
    for row in stack:
        label = None
        for at, own in labels.items():
            spreads = row.at(at) is None and row.number < header.number and header.at(at) is not None
            if (label := label if spreads else row.at(at)) is not None:
                own.append(str(label))
    return {at: tuple(dict.fromkeys(own)) for at, own in labels.items()}


def _days(
    sheet: Sheet, stack: list[Row], dated: int, order: str | None, findings: Findings
) -> tuple[list[Row], list[date], list[Row]]:
    """The rows of a day, their days, and the other rows. A row that has prices must have a date."""
    headers = [row.cells for row in stack]
    under = [row for row in sheet.rows if row.number > stack[-1].number and row.cells not in headers]
    usual = "month-first" if any(map(is_usda, headers)) else None
    read = read_days([row.at(dated) for row in under], order, usual)
    any_day, name = any(isinstance(day, date) for day in read), _text([row.at(dated) for row in stack])
    rows, days, others = [], [], []
    for row, day in zip(under, read, strict=True):
        has_prices = any(is_figure(cell) for at, cell in enumerate(row.cells) if at != dated)
        meant_as_date = day is None or not any_day or str(row.at(dated))[0].isdigit()
        if isinstance(day, date):
            rows.append(row)
            days.append(day)
        elif (has_prices and meant_as_date) or is_unsettled(day):
            fault = day or Unreadable("the value is missing", "Fill it in")
            findings.error(*fault, sheet.file, row.number, name)
        else:
            others.append(row)
    if others:
        shown = ", ".join(quoted(_text(row.cells)) for row in others[:_MOST_QUOTED])
        more = f" and {len(others) - _MOST_QUOTED:,} more" if others[_MOST_QUOTED:] else ""
        cause = f"rows without a date are taken for notes: {shown}{more}"
        findings.warn(cause, "If one has a day's prices, give it its date", sheet.file, others[0].number)
    return rows, days, others


def _text(cells: Sequence[Cell]) -> str:
    return " ".join(str(cell) for cell in cells if cell is not None)
