"""What the warehouse holds of a plan under regulation. All of it is empty where a case leaves a rule off."""

from lsnd.schemas.table import Column, Kind, Table
from lsnd.schemas.warehouse.columns import SOLVE


def _added(name: str, kind: Kind, meaning: str) -> Column:
    return Column(name, kind, meaning, required=False, since=2)


OF_SOLVES = (
    _added("year", "integer", "The year whose rules apply, if the scenario is under any."),
    _added("ets_usd_per_t", "number", "The price of an EU ETS allowance."),
    _added("ets_t", "number", "Allowances owed a week."),
    _added("today_ets_t", "number", "What today's services owe."),
    _added("fueleu_energy_mj", "number", "The energy that FuelEU counts a week."),
    _added("fueleu_intensity_g_per_mj", "number", "The fleet's pooled CO2e from well to wake."),
    _added("fueleu_target_g_per_mj", "number", "The year's limit on that."),
    _added("fueleu_balance_t", "number", "Tonnes of CO2e a week; a deficit is negative."),
    _added("max_co2_t", "number", "The cap on a week's CO2."),
    _added("last_tonne_usd", "number", "The profit that the cap's last tonne costs, with the design held."),
)

OF_SERVICES = (
    _added("open_sea_fuel", "text", "What it burns outside ECAs, if the case names its fuels."),
    _added("eca_fuel", "text", "What it burns inside them."),
    _added("ets_t", "number", "Allowances owed a week. They are in cost_usd; FuelEU, being pooled, is not."),
    _added("cii_attained", "number", "Grams of CO2 for a mile and a tonne of deadweight."),
    _added("cii_required", "number", "The year's required figure."),
    _added("cii_rating", "text", "A to E."),
)

OF_LEGS = (
    _added("ets_port_share", "number", "How much of the call the EU ETS and FuelEU count."),
    _added("ets_share", "number", "How much of the passage and its wait they count."),
    _added("ets_t", "number", "Allowances owed for the call and the passage."),
)

SURCHARGES = Table(
    "surcharges",
    "What each lane's cargo would pay to recover the EU ETS bill.",
    (
        SOLVE,
        Column("origin", "text", "Where the cargo is loaded."),
        Column("destination", "text", "Where it is discharged."),
        Column("teu", "number", "Carried a week."),
        Column("ets_usd_per_teu", "number", "The surcharge, as a mean over the lane's lots and paths."),
        Column("ets_usd", "number", "The lane's part of a week's bill."),
    ),
    since=2,
)

FUEL_USE = Table(
    "fuel_use",
    "What each plan burns, if the case names its fuels.",
    (
        SOLVE,
        Column("fuel", "text", "Its name."),
        Column("fuel_t", "number", "Tonnes a week."),
        Column("usd_per_t", "number", "Its price in this scenario."),
    ),
    since=2,
)

CII_RATINGS = Table(
    "cii_ratings",
    "The CII rating that each service would get in each year, if it sailed on unchanged.",
    (
        SOLVE,
        Column("service", "integer", "The service's place in its plan, from 0."),
        Column("year", "integer", "From the scenario's own to the last for which a reduction is set."),
        Column("rating", "text", "A to E."),
    ),
    since=2,
)

PLAN_WARNINGS = Table(
    "plan_warnings",
    "Where the law may count a plan otherwise, as for a call without cargo.",
    (SOLVE, Column("number", "integer", "Counts from 0."), Column("message", "text", "The warning.")),
    since=2,
)

TABLES = (SURCHARGES, FUEL_USE, CII_RATINGS, PLAN_WARNINGS)
