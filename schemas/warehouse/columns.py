"""Columns that several of the warehouse's tables have, and short ways to declare others."""

from lsnd.schemas.table import Column, Kind


def column(name: str, kind: Kind, meaning: str, since: int = 1) -> Column:
    return Column(name, kind, meaning, since=since)


def optional(name: str, kind: Kind, meaning: str, since: int = 1) -> Column:
    return Column(name, kind, meaning, required=False, since=since)


WRITTEN_IN = optional("format", "integer", "The warehouse format that wrote it; empty for 1.", since=2)
RUN = column("run_id", "text", "The run.")
SOLVE = column("solve_id", "text", "The solve.")
