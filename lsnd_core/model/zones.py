"""Emission control areas that a scenario switches on and off."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from lsnd_core.model.constants import Floats

DEFAULT_YEAR = 2026  # of a case that names none, whatever today's date


class Zone(NamedTuple):
    key: str
    limit_from: date
    nm: Floats | None  # inside it, as [choice, from, to] like Passages; None where no passage enters it


def first_year(limit_from: date) -> int:
    """The first year on whose 1 January a limit applies."""
    return limit_from.year + (limit_from > date(limit_from.year, 1, 1))


def in_force(zones: Sequence[Zone], year: int, listed: Collection[str] | None = None) -> list[Zone]:
    """Those that are `listed` outright, or else those of the year."""
    if listed is None:
        return [zone for zone in zones if first_year(zone.limit_from) <= year]
    return [zone for zone in zones if zone.key in listed]
