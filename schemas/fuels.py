"""A case's own fuels, and its own legal figures."""

from lsnd.schemas.table import Column, Table


def _figure(
    name: str, meaning: str, unit: str = "t/t", at_most: float | None = None, *aliases: str
) -> Column:
    return Column(name, "number", meaning, unit, False, at_least=0, at_most=at_most, aliases=aliases)


FUEL_PRICE = _figure(
    "usd_per_t", "Its price; a blend without one costs what its parts do.", "USD/t", None, "price"
)
BLEND_SHARE = _figure("blend_share", "The share of a blend's mass that is blend_fuel; 0.3 is 30%.", at_most=1)

FUELS = Table(
    "fuels",
    "The fuels that classes name. One that data/regulation/fuels.csv knows needs only its price.",
    (
        Column("fuel", "text", "The fuel's name, such as VLSFO, HSFO, MGO, LNG or B30.", aliases=("name",)),
        FUEL_PRICE,
        Column(
            "lcv_mj_per_kg", "number", "Its energy.", "MJ/kg", False, above=0, at_most=150, aliases=("lcv",)
        ),
        Column("wtt_g_per_mj", "number", "CO2e from well to tank.", "g/MJ", False, aliases=("wtt",)),
        _figure("co2_t_per_t", "CO2 from a tonne burnt.", at_most=4),
        _figure("ch4_t_per_t", "Methane from a tonne burnt; a new fuel takes the oils'.", at_most=1),
        _figure("n2o_t_per_t", "Nitrous oxide from a tonne burnt; a new fuel takes the oils'.", at_most=1),
        _figure(
            "slip_share", "What leaves the engine unburnt, as methane; 0.031 is 3.1%.", "t/t", 0.1, "slip"
        ),
        _figure(
            "sulphur_share", "Its sulphur; 0.005 is 0.5%.", "t/t", 0.05, "sulphur", "sulfur", "sulfur_share"
        ),
        _figure("zero_rated_share", "The share of its CO2 that the ETS does not count.", at_most=1),
        Column("base_fuel", "text", "For a blend, the fuel that is blended into.", required=False),
        Column("blend_fuel", "text", "For a blend, the fuel that is added.", required=False),
        BLEND_SHARE,
    ),
    key=("fuel",),
    required=False,
    since=2,
)

REGULATION = Table(
    "regulation",
    "Figures that replace the law's, which are in data/regulation/figures.csv.",
    (
        Column("figure", "text", "The figure's name in that file.", aliases=("name",)),
        Column(
            "from_year",
            "integer",
            "It replaces the law's from this year on; blank for all years.",
            required=False,
            at_least=2000,
            at_most=2100,
            aliases=("year",),
        ),
        Column("value", "number", "Its value.", at_least=0),
    ),
    key=("figure", "from_year"),
    required=False,
    since=2,
)
