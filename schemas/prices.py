"""A price feed's columns. The prices are named as the parameters that they replace."""

from collections.abc import Sequence
from typing import NamedTuple

from lsnd.schemas.table import Column, Table

OPEN_SEA, ECA, CARBON = "open_sea_fuel_usd_per_t", "eca_fuel_usd_per_t", "carbon_usd_per_t"
ETS = "ets_usd_per_t"


class Price(NamedTuple):
    """A price that a feed may give."""

    name: str  # of the parameter that it replaces
    key: str  # names its option, its parameter and its entry in the JSON's `columns`
    label: str
    is_oil: bool  # one of the two fuels that the parameters price, which a feed gives both or neither of
    grade: str = ""  # the one that is taken unless the user names another
    hints: tuple[str, ...] = ()  # words that suggest a column for it; they never choose one
    since: int = 1  # the warehouse format that added it

    @property
    def option(self) -> str:
        return f"--{self.key.replace('_', '-')}-column"

    def naming(self, header: str) -> str:
        """The option as it would be typed to choose this column."""
        return f"{self.option} {header if self in PRICES else f'{self.label}={header}'!r}"

    @property
    def parameter(self) -> str:
        return f"{self.key}_column"


# Without a scrubber, a ship meets 0.50% sulphur at sea with VLSFO, and 0.10% in ECAs with gas oil.
PRICES = (
    Price(OPEN_SEA, "open_sea", "open-sea fuel", True, "vlsfo", ("hfo", "hsfo", "ifo380", "lsfo", "heavy")),
    Price(ECA, "eca", "ECA fuel", True, "mgo", ("lsmgo", "ulsfo", "mdo", "gasoil")),
    Price(CARBON, "carbon", "CO2", False, hints=("carbon", "co2", "tco2")),
    Price(ETS, "ets", "EU ETS allowances", False, hints=("eua", "ets", "allowance"), since=2),
)
NAMES = tuple(price.name for price in PRICES)
FUELS = tuple(price.name for price in PRICES if price.is_oil)


def fuel_price(fuel: str, setting: str) -> Price:
    """Of a row of the case's fuels table. A column with the fuel's name is taken for it."""
    return Price(setting, "fuel", fuel, False, grade=fuel, since=2)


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


def feed_table(prices: Sequence[Price]) -> Table:
    """No cell is required and none has limits, as one bad day of long ago must not stop today's refresh."""
    columns = (
        Column(price.name, "number", f"The price of {price.label}.", "USD/t", False) for price in prices
    )
    return Table("prices", "Prices by day.", (DATE, *columns))


# The USDA's "Daily Bunker Fuel Prices", by a short name for each grade. The spelling is the publisher's.
USDA_GRADES = {
    "vlsfo": "VLSFO Fuel Oil, IMO 2020 Grade, 0.5%",
    "mgo": "Marine Gas Oil",
    "ifo180": "Intermdiate Fuel Oil, 180cSt",
    "ifo380": "Intermdiate Fuel Oil, 380cSt",
}
