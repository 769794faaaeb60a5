"""Prices and refreshes into the warehouse, and back out."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from lsnd.inputs.prices.read import Feed, Prices, Quote
from lsnd.schemas.prices import NAMES
from lsnd.schemas.table import Table
from lsnd.schemas.warehouse.refreshes import DECISIONS, REFRESHES
from lsnd.study.ids import as_json
from lsnd.study.refresh.decision import Decision
from lsnd.study.results.provenance import new_id, now
from lsnd.warehouse.connection import PATIENCE_S
from lsnd.warehouse.records import make_record
from lsnd.warehouse.store import Warehouse

_JSON_COLUMNS = (
    *("fingerprint", "best_services", "advised_plan", "last_services", "adapted_services"),
    *("fuel_prices", "fuel_columns", "today_services"),
)


@dataclass(frozen=True)
class StoredRefresh:
    """A refresh as the warehouse has it."""

    row: dict[str, Any]
    decisions: list[Decision]

    @property
    def prices_used(self) -> Quote:
        return Quote(self.row["price_date"], prices_in(self.row))


def price_cells(quote: Quote) -> dict[str, Any]:
    """Of a refresh or a decision. The prices of the case's own fuels share one cell."""
    fuels = {name: usd for name, usd in quote.prices.items() if name not in NAMES}
    cells = {name: quote.prices.get(name) for name in NAMES}
    return {"price_date": quote.day, **cells, "fuel_prices": fuels or None}


def prices_in(row: Mapping[str, Any]) -> Prices:
    """Those that the feed gave, from a row of refreshes or decisions."""
    fuels = json.loads(cell) if isinstance(cell := row["fuel_prices"], str) else cell
    return {name: row[name] for name in NAMES if row[name] is not None} | (fuels or {})


def store_prices(warehouse: Warehouse, feed: Feed, until: date) -> list[tuple[str, date, float, float]]:
    """Append the sound prices that are new or revised. Gives each revision: series, day, old and new."""
    stored = warehouse.rows("SELECT * FROM latest_prices WHERE source = ?", [feed.source])
    known = {(row["series"], row["price_date"]): row for row in stored}
    sound = (quote for quote in feed.quotes if not quote.faults and quote.day <= until)
    read = {(feed.headers[name], quote.day): usd for quote in sound for name, usd in quote.prices.items()}
    rows, revised, moment = [], [], now()
    for key, usd in read.items():
        if (old := known.get(key)) and old["usd_per_t"] == usd:
            continue
        rows.append((*key, usd, old["revision"] + 1 if old else 0, feed.source, moment))
        revised += [(*key, old["usd_per_t"], usd)] if old else []
    if rows:
        warehouse.append([make_record("prices", new_id(), {"prices": rows})])
    return revised


def store_refresh(warehouse: Warehouse, refresh: StoredRefresh) -> None:
    rows = {
        "refreshes": [_cells(REFRESHES, refresh.row)],
        "decisions": [_cells(DECISIONS, decision) for decision in refresh.decisions],
    }
    if busy := warehouse.append_or_keep(
        [make_record("refresh", refresh.row["refresh_id"], rows)], PATIENCE_S
    ):
        raise busy


def last_solved(warehouse: Warehouse, track_id: str, day: date) -> StoredRefresh | None:
    """The refresh of this case and grid that was current on `day`."""
    found = warehouse.rows(
        """SELECT refresh_id FROM refresh_history WHERE track_id = ? AND outcome = 'solved' AND as_of <= ?
           ORDER BY as_of DESC, position DESC LIMIT 1""",
        [track_id, day],
    )
    return read_refresh(warehouse, found[0]["refresh_id"]) if found else None


def newest_day_since(warehouse: Warehouse, current: StoredRefresh, source: str) -> date:
    """The day of a refresh's prices, or of any later ones from this source that left it unchanged."""
    (found,) = warehouse.rows(
        """SELECT max(price_date) AS day FROM refreshes
           WHERE previous_id = ? AND outcome = 'unchanged' AND source = ?""",
        [current.row["refresh_id"], source],
    )
    return max(current.prices_used.day, found["day"] or date.min)


def read_refresh(warehouse: Warehouse, refresh_id: str) -> StoredRefresh:
    query = "SELECT * FROM {} WHERE refresh_id = ? ORDER BY price_date"
    tables = warehouse.several([(query.format(name), [refresh_id]) for name in ("refreshes", "decisions")])
    (row,), decisions = ([_parsed(row) for row in rows] for rows in tables)
    return StoredRefresh(row, decisions)


def _cells(table: Table, row: Mapping[str, Any]) -> Sequence[Any]:
    values = ((name, row.get(name)) for name in table.names[1:])
    return [
        as_json(value) if name in _JSON_COLUMNS and value is not None else value for name, value in values
    ]


def _parsed(row: dict[str, Any]) -> dict[str, Any]:
    return {name: json.loads(v) if name in _JSON_COLUMNS and v else v for name, v in row.items()}
