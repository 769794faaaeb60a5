"""A price feed's columns. The prices are named as the parameters that they replace."""

from dataclasses import replace
from typing import NamedTuple

from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.schemas.table import Column, Table

OPEN_SEA, ECA, CARBON = "open_sea_fuel_usd_per_t", "eca_fuel_usd_per_t", "carbon_usd_per_t"


class Price(NamedTuple):
    """A price that a feed may give."""

    name: str  # of the parameter that it replaces
    key: str  # names its option, its parameter and its entry in the JSON's `columns`
    label: str
    is_fuel: bool
    grade: str = ""  # the one that is taken unless the user names another
    hints: tuple[str, ...] = ()  # words that suggest a column for it; they never choose one

    @property
    def option(self) -> str:
        return f"--{self.key.replace('_', '-')}-column"

    @property
    def parameter(self) -> str:
        return f"{self.key}_column"


# Without a scrubber, a ship meets 0.50% sulphur at sea with VLSFO, and 0.10% in ECAs with gas oil.
PRICES = (
    Price(OPEN_SEA, "open_sea", "open-sea fuel", True, "vlsfo", ("hfo", "hsfo", "ifo380", "lsfo", "heavy")),
    Price(ECA, "eca", "ECA fuel", True, "mgo", ("lsmgo", "ulsfo", "mdo", "gasoil")),
    Price(CARBON, "carbon", "CO2", False, hints=("carbon", "co2", "tco2", "eua", "ets", "allowance")),
)
NAMES = tuple(price.name for price in PRICES)
FUELS = tuple(price.name for price in PRICES if price.is_fuel)

DATE = Column(
    "date",
    "date",
    "The day that the prices are for.",
    aliases=("price_date", "day", "datum", "timestamp", "time", "week", "period"),
)

PARTS_OF_A_DATE = ("year", "quarter", "month", "weekday", "time")  # Beside the date, they add nothing.

# The headers, as they are compared, of a feed that has a row for each port and grade.
KEY_HEADERS = ("port", "location", "hub", "market", "grade", "fuelgrade", "fueltype", "product", "series")
PRICE_HEADERS = ("price", "value", "close", "settle", "settlement")
UNIT_HEADERS = ("unit", "units", "uom", "currency", "ccy")

# No cell is required and none has limits, as one bad day of long ago must not stop today's refresh.
FEED = Table(
    "prices",
    "Prices by day.",
    (DATE, *(replace(PARAMETER_ROWS[name], required=False, at_least=None) for name in NAMES)),
)

# The USDA's "Daily Bunker Fuel Prices", by a short name for each grade. The spelling is the publisher's.
USDA_GRADES = {
    "vlsfo": "VLSFO Fuel Oil, IMO 2020 Grade, 0.5%",
    "mgo": "Marine Gas Oil",
    "ifo180": "Intermdiate Fuel Oil, 180cSt",
    "ifo380": "Intermdiate Fuel Oil, 380cSt",
}
