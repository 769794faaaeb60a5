"""The best single changes to today's services."""

from rich.console import Console

from lsnd.reports.measures import Row
from lsnd.reports.tables import Table
from lsnd.reports.terminal.blocks import print_blocks
from lsnd.reports.terminal.console import plain
from lsnd.reports.wording.suggestions import nothing_to_suggest
from lsnd.reports.wording.text import number
from lsnd.text import count

_CARGO, _SLOWED = "Cargo\nTEU/week", "Slowed most\ndays"
_HEADERS = ("", "Change", "Gain\nUSD/week", "CO2\nt/week", _CARGO, "Transit\ndays", _SLOWED)


def print_suggestions(out: Console, found: Row) -> None:
    rows = [_cells(rank, row) for rank, row in enumerate(found["suggestions"], 1)]
    note = (
        "Each change is priced on its own, with the best speeds and cargo, so gains do not add up. "
        "A call is listed only at its best place. "
        "Transit is the mean change for cargo that is carried both before and after. "
        f"lsnd estimated {count(found['changes_estimated'], 'change')}, and priced the leaders exactly."
    )
    table = Table(_HEADERS, rows, (1, 6), note=note, spare=(_CARGO, _SLOWED))
    title = plain(f"Single changes to {found['case_name']}", "bold")
    print_blocks(out, [[title, " ".join(found["notes"])], table if rows else nothing_to_suggest(found)])


def _cells(rank: int, row: Row) -> list[object]:
    return [
        rank,
        row["change"],
        *(number(row[key], sign="+") for key in ("gain_usd", "co2_change_t", "teu_change")),
        number(row["transit_change_days"], 1, "+"),
        f"{row['slowed_lane']} {row['slowed_days']:+.1f}" if row["slowed_lane"] else "",
    ]
