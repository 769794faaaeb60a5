"""The emission control areas whose miles a case may list, from data/eca/zones.csv."""

import csv
from datetime import date
from typing import NamedTuple

from lsnd.data import FOLDER


class LegalZone(NamedTuple):
    name: str
    limit_from: date  # the day from which its sulphur limit applies
    column: str  # of the distances table


ZONES = {
    row["zone"]: LegalZone(row["name"], date.fromisoformat(row["limit_from"]), f"{row['zone']}_nm")
    for row in csv.DictReader((FOLDER / "eca" / "zones.csv").read_text(encoding="utf-8").splitlines())
}
ZONE_COLUMNS = [zone.column for zone in ZONES.values()]
