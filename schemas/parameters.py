"""The rows that a parameters table may have. Those left out take the defaults of the core's Parameters."""

import re
from dataclasses import replace

from lsnd.schemas.table import Column


def _optional(name: str, meaning: str, unit: str, at_most: float | None = None, since: int = 1) -> Column:
    return Column(name, "number", meaning, unit, required=False, at_least=0, at_most=at_most, since=since)


PARAMETER_ROWS = {
    row.name: row
    for row in (
        Column(
            "open_sea_fuel_usd_per_t", "number", "Price of the fuel burnt outside ECAs.", "USD/t", at_least=0
        ),
        Column("eca_fuel_usd_per_t", "number", "Price of ECA and auxiliary fuel.", "USD/t", at_least=0),
        _optional("carbon_usd_per_t", "Price of a tonne of CO2.", "USD/t"),
        _optional("co2_t_per_t_fuel", "CO2 from a tonne of either fuel.", "t/t"),
        _optional("open_sea_co2_t_per_t_fuel", "Replaces co2_t_per_t_fuel for open-sea fuel.", "t/t"),
        _optional("eca_co2_t_per_t_fuel", "Replaces co2_t_per_t_fuel for ECA fuel.", "t/t"),
        _optional("open_sea_sulphur_share", "Sulphur in open-sea fuel; 0.005 is 0.5%.", "t/t", at_most=0.05),
        _optional("eca_sulphur_share", "Sulphur in ECA fuel; 0.001 is 0.1%.", "t/t", at_most=0.05),
        Column(
            "handling_teu_per_h",
            "number",
            "Crane rate; without it cargo takes no time.",
            "TEU/h",
            False,
            above=0,
        ),
        _optional("load_usd_per_teu", "Cost of loading.", "USD/TEU"),
        _optional("discharge_usd_per_teu", "Cost of discharging.", "USD/TEU"),
        _optional("pilotage_h", "Time to enter, and again to leave, a port.", "h"),
        _optional("buffer_h", "Slack that a round trip must keep.", "h"),
        _optional("new_eca_nm", "The eca_nm of a port that a scenario gives an ECA.", "nm"),
        Column(
            "year",
            "integer",
            "The rules of its 1 January apply, such as the ECA zones in force.",
            required=False,
            at_least=2000,
            at_most=2100,
            since=2,
        ),
        Column("max_ships", "integer", "The most ships on a service.", "ships", False, at_least=1),
        Column(
            "max_services",
            "integer",
            "The most services in a plan; above 1, lsnd designs a network.",
            "services",
            False,
            at_least=1,
            at_most=250,
        ),
        _optional("call_h", "Fixed time for each call, beside pilotage and handling.", "h"),
        _optional("rejection_usd_per_teu", "Charged on demand that is not carried.", "USD/TEU"),
        Column(
            "max_transit_days", "number", "The limit of lots that give none.", "days", False, above=0, since=2
        ),
        _optional(
            "late_usd_per_teu_day", "The price of lateness of lots that give none.", "USD/TEU/day", since=2
        ),
        _optional(
            "min_connection_h",
            "The least time from one ship's arrival to the next's departure.",
            "h",
            since=2,
        ),
        _optional(
            "fixed_transfer_h",
            "If given, every transfer takes this long, whatever the timetables.",
            "h",
            since=2,
        ),
        Column(
            "max_calls_per_port",
            "integer",
            "The most calls of a service at one port.",
            "calls",
            False,
            at_least=1,
            since=2,
        ),
        Column(
            "passage_rule",
            "text",
            "Whether a leg takes the passage that earns most (best), or the shortest open to its class.",
            required=False,
            choices=("best", "shortest"),
            since=2,
            formerly="shortest",
        ),
        _optional(
            "ets_usd_per_t", "Price of an EU ETS allowance; if blank, there is no ETS.", "USD/t", since=2
        ),
        Column(
            "fueleu",
            "boolean",
            "Whether FuelEU Maritime applies; it needs usd_per_eur.",
            required=False,
            since=2,
        ),
        _optional(
            "fueleu_surplus_usd_per_t", "What a tonne of CO2e of FuelEU surplus is worth.", "USD/t", since=2
        ),
        Column(
            "fueleu_penalty_years",
            "integer",
            "The years in a row, with this one, in which a FuelEU penalty is paid.",
            required=False,
            at_least=1,
            since=2,
        ),
        Column(
            "min_cii_rating",
            "text",
            "The worst CII rating that a service may have; it needs each class's dwt.",
            required=False,
            choices=("A", "B", "C", "D", "E"),
            since=2,
        ),
        _optional("max_co2_t", "The most CO2 that a plan may emit in a week.", "t/week", since=2),
        Column(
            "max_changes",
            "integer",
            "The most calls added plus calls dropped, against the services table.",
            "calls",
            False,
            at_least=0,
            since=2,
        ),
    )
}

EXCHANGE_RATE = Column(
    "usd_per_eur",
    "number",
    "US dollars for 1 EUR, which converts values in euros. Any other currency code works the same way.",
    required=False,
    above=0,
    since=2,
)


def rate_currency(name: str) -> str | None:
    """EUR for usd_per_eur, and None for a name that is not an exchange rate's."""
    found = re.fullmatch("usd_per_(?!usd|teu|feu|day)([a-z]{3})", name)
    return found[1].upper() if found else None


def parameter_named(name: str) -> Column | None:
    if code := rate_currency(name):
        return replace(EXCHANGE_RATE, name=name, meaning=f"US dollars for 1 {code}.")
    return PARAMETER_ROWS.get(name)


# Only the order of magnitude matters: a value hundreds of times off one of these gets a warning.
USUAL_VALUES = {
    "open_sea_fuel_usd_per_t": 500,
    "eca_fuel_usd_per_t": 700,
    "carbon_usd_per_t": 70,
    "ets_usd_per_t": 80,
    "co2_t_per_t_fuel": 3,
    "open_sea_co2_t_per_t_fuel": 3,
    "eca_co2_t_per_t_fuel": 3,
    "handling_teu_per_h": 150,
    "load_usd_per_teu": 100,
    "discharge_usd_per_teu": 100,
    "pilotage_h": 2,
    "new_eca_nm": 50,
    "call_h": 12,
    "rejection_usd_per_teu": 200,
    "max_transit_days": 30,
    "min_connection_h": 24,
    "fixed_transfer_h": 48,
}
