"""Paging through a Socrata endpoint, within whatever the user's own query asks for."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lsnd.inputs.limits import MAX_ROWS
from lsnd.inputs.tables.cells import Cell

PAGE_ROWS = 1000  # what an endpoint answers unless it is asked for more
PATH = re.compile(r"/resource/\w{4}-\w{4}\.(json|csv)$")

_WINDOW = re.compile(r"(\s+(LIMIT|OFFSET)\s+[0-9]+)*\s*$", re.IGNORECASE)
_SUMMARISED = re.compile(r"\bGROUP\s+BY\b|\bDISTINCT\b|\|>", re.IGNORECASE)
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")


class Request(NamedTuple):
    """The rows that a URL asks for, by separate parameters or by one $query."""

    query: str | None  # without its LIMIT and OFFSET
    order: str | None  # as $order gives it; "" where the query has an ORDER BY
    limit: int | None
    offset: int
    summarised: bool  # Such rows have no :id.

    @classmethod
    def of(cls, parameters: Mapping[str, str]) -> "Request":
        if (query := parameters.get("$query")) is None:
            limit, offset = (_whole(parameters.get(name)) for name in ("$limit", "$offset"))
            summarised = "$group" in parameters or bool(_SUMMARISED.search(parameters.get("$select", "")))
            return cls(None, parameters.get("$order") or None, limit, offset or 0, summarised)
        body = _WINDOW.sub("", query)
        window = dict(re.findall(r"(\w+)\s+([0-9]+)", query[len(body) :].upper()))
        clauses = _QUOTED.sub("", body)
        ordered = re.search(r"\bORDER\s+BY\b", clauses.rpartition("|>")[2], re.IGNORECASE)
        limit, offset = (_whole(window.get(name)) for name in ("LIMIT", "OFFSET"))
        return cls(body, "" if ordered else None, limit, offset or 0, bool(_SUMMARISED.search(clauses)))

    def is_answered_by(self, rows: int) -> bool:
        """Whether a first reply of so many rows is all that there is to read."""
        return rows == self.limit or (self.query is not None and rows != PAGE_ROWS)

    def page(self, done: int, header: Sequence[Cell], key: str) -> dict[str, str]:
        """The parameters for the rows after `done`. Pages hold still only under an order, such as `key`."""
        order = ",".join(map(str, header)) if self.summarised else key
        order = order if self.order is None else self.order
        size, offset = min(PAGE_ROWS, (self.limit or 2 * MAX_ROWS) - done), self.offset + done
        if self.query is None:
            return {"$order": order, "$limit": str(size), "$offset": str(offset)}
        # All the clauses go in the one parameter.
        return {"$query": f"{self.query}{order and f' ORDER BY {order}'} LIMIT {size} OFFSET {offset}"}


def _whole(text: str | None) -> int | None:
    return int(text) if text and text.strip().isdecimal() else None
