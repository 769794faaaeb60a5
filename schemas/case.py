"""The tables of a case, in the long form that they have once read."""

from dataclasses import replace
from math import inf, nan
from typing import Any

from lsnd.schemas.fuels import FUELS, REGULATION
from lsnd.schemas.table import Column, Table
from lsnd.schemas.zones import ZONES

_ORIGIN = Column("origin", "text", "The port left.", aliases=("from", "pol"))
_DESTINATION = Column("destination", "text", "The port reached.", aliases=("to", "pod"))
_DRAFTS = ("draft", "draught", "max_draft", "max_draught")
_POSITION = ("coordinates", "position", "lat_lon", "lat_long")  # One cell holds both.
_PAIR = ("origin", "destination")


def _amount(name: str, meaning: str, unit: str, at_least: float | None = 0, blank: float = nan) -> Column:
    return Column(name, "number", meaning, unit, required=False, at_least=at_least, blank=blank, network=True)


def _draft(meaning: str) -> Column:
    return replace(_amount("draft_m", meaning, "m", at_least=None, blank=inf), above=0, aliases=_DRAFTS)


def _degrees(name: str, meaning: str, most: int, *aliases: str) -> Column:
    return Column(name, "number", meaning, "degrees", False, at_least=-most, at_most=most, aliases=aliases)


def _quantity(name: str, meaning: str, unit: str, *aliases: str) -> Column:
    return Column(name, "number", meaning, unit, at_least=0, aliases=aliases)


def _word(name: str, meaning: str) -> Column:
    return Column(name, "text", meaning, required=False, network=True)


def _later(column: Column, **changes: Any) -> Column:
    return replace(column, since=2, **changes)


def _canal_fee(canal: str) -> Column:
    return _amount(f"{canal}_fee_usd", f"One transit of the {canal.title()} Canal; blank bars it.", "USD")


PORTS = Table(
    "ports",
    "The ports that a service may call.",
    (
        Column("port", "text", "The port's code, without spaces.", aliases=("port_code",)),
        _quantity(
            "eca_nm", "Miles sailed in an ECA to enter, or to leave, the port, beside any by zone.", "nm"
        ),
        Column(
            "name",
            "text",
            "The name shown in reports. Other tables may use it for the code.",
            required=False,
            aliases=("port_name",),
        ),
        _degrees("latitude", "North is positive.", 90, "lat", *_POSITION),
        _degrees("longitude", "East is positive.", 180, "lon", "lng", "long", *_POSITION),
        Column("must_call", "boolean", "Whether every plan has to call here.", required=False),
        _draft("The deepest ship that may call; blank for no limit."),
        _amount("load_usd_per_teu", "Replaces the parameter for cargo that starts here.", "USD/TEU"),
        _amount("discharge_usd_per_teu", "Replaces the parameter for cargo that ends here.", "USD/TEU"),
        _amount(
            "transship_usd_per_teu",
            "The whole cost of a change of ship; blank bars it.",
            "USD/TEU",
            blank=inf,
        ),
        _amount("call_fee_usd", "Added to the class's own fee for each call.", "USD", None, blank=0),
        _amount(
            "call_fee_usd_per_teu",
            "Added too, for each TEU of the ship's capacity.",
            "USD/TEU",
            None,
            blank=0,
        ),
        _later(
            _word("ets", "What it is to the EU ETS and FuelEU; if blank, that follows from its UN/LOCODE."),
            choices=("eea", "outside", "skipped"),
        ),
        _later(_amount("handling_teu_per_h", "Replaces the parameter at this port.", "TEU/h", None), above=0),
        _later(_amount("pilotage_h", "Replaces the parameter at this port.", "h")),
    ),
    key=("port",),
)

# As read from a draft, or from a case that has its ECA miles by zone.
PORTS_WITH_OPTIONAL_ECA = replace(
    PORTS, columns=tuple(replace(c, required=False) if c.name == "eca_nm" else c for c in PORTS.columns)
)

VESSELS = Table(
    "vessels",
    "The classes of ship to choose from.",
    (
        Column("vessel_class", "text", "The class's name.", aliases=("class",)),
        Column("capacity_teu", "number", "The most cargo aboard on any leg.", "TEU", above=0),
        _quantity("main_fuel_t_per_day", "Main engine burn at design speed.", "t/day"),
        _quantity("aux_fuel_t_per_day", "Auxiliary burn of ECA fuel, every day.", "t/day"),
        Column("design_speed_kn", "number", "The speed at which main burn is quoted.", "kn", above=0),
        Column("min_speed_kn", "number", "The slowest that the ship sails.", "kn", above=0),
        Column("max_speed_kn", "number", "The fastest that the ship sails.", "kn", above=0),
        _quantity("charter_usd_per_day", "The cost of having one ship, unless it is owned.", "USD/day"),
        _quantity("call_fee_usd", "The cost of one port call.", "USD"),
        Column(
            "available",
            "integer",
            "Ships for all services; blank for no limit.",
            "ships",
            False,
            at_least=0,
            aliases=("quantity", "ships"),
        ),
        _draft("The depth of water that the ship needs; blank fits everywhere."),
        _amount("idle_fuel_t_per_day", "Further burn of ECA fuel while not sailing.", "t/day"),
        *map(_canal_fee, ("panama", "suez", "kiel")),
        _later(_word("open_sea_fuel", "A name in the fuels table; blank for the parameters' open-sea fuel.")),
        _later(
            _word(
                "eca_fuel", "Likewise in ECAs and for auxiliaries; with a scrubber, blank for open_sea_fuel."
            )
        ),
        _later(_word("scrubber", "Whether it may burn a fuel above the sulphur limits."), kind="boolean"),
        _later(
            _amount(
                "quoted_lcv_mj_per_kg",
                "The energy of the fuel its burn is quoted in; blank for HFO's.",
                "MJ/kg",
                None,
            ),
            above=0,
            at_most=150,
        ),
        _later(
            _amount("dwt", "Deadweight, which the CII needs.", "t", None), above=0, aliases=("deadweight",)
        ),
        _later(
            _amount("owned", "How many of those available are the carrier's own; they sail first.", "ships"),
            kind="integer",
        ),
        _later(
            _amount("owned_usd_per_day", "An owned ship that sails; blank for the charter rate.", "USD/day")
        ),
        _later(
            _amount(
                "idle_usd_per_day", "An owned ship that does not; negative if chartered out.", "USD/day", None
            )
        ),
    ),
    key=("vessel_class",),
)

DISTANCES = Table(
    "distances",
    "Sea miles between every two ports. A leg may have several passages, which lsnd chooses among.",
    (
        _ORIGIN,
        _DESTINATION,
        _quantity("value", "The length of the leg.", "nm", "distance", "distance_nm", "nm"),
        Column("estimated", "boolean", "Whether the length is only an estimate.", required=False),
        _word("passage", "A name for this way to sail the leg, where it has several."),
        _word("canals", "Those on the way, separated by spaces: panama, suez, kiel."),
        _draft("The deepest ship that may take the passage; blank for no limit."),
        *(
            Column(column, "number", f"Miles in the {name} ECA.", "nm", False, at_least=0, since=2)
            for name, _, column in ZONES.values()
        ),
    ),
    key=(*_PAIR, "passage"),
)

ECA_DISTANCES = Table(
    "eca_distances",
    "The part of each leg inside ECAs. A leg not listed gets its miles by zone and its ports' eca_nm.",
    (
        _ORIGIN,
        _DESTINATION,
        _quantity("value", "Miles of the leg inside ECAs.", "nm", "eca_nm", "nm"),
        _word("passage", "As in distances; blank for all the leg's passages that have no row."),
    ),
    key=(*_PAIR, "passage"),
    required=False,
)

DEMAND = Table(
    "demand",
    "The cargo on offer each week.",
    (
        _ORIGIN,
        _DESTINATION,
        _quantity("value", "The most that can be carried.", "TEU/week", "demand", "teu", "volume"),
        Column("target_transit_days", "number", "Slower cargo is flagged as late.", "days", False, above=0),
        _word("lot", "A name for this cargo, where two ports have several lots."),
        Column(
            "max_transit_days", "number", "No slower path may carry the lot.", "days", False, above=0, since=2
        ),
        Column(
            "late_usd_per_teu_day",
            "number",
            "Charged for the time over target_transit_days, or with no target for all of it.",
            "USD/TEU/day",
            False,
            at_least=0,
            since=2,
        ),
        _later(
            _amount("min_teu", "Under contract: every plan carries at least this much.", "TEU/week", blank=0),
            aliases=("contract_teu",),
        ),
        _later(_amount("rejection_usd_per_teu", "Replaces the parameter for this lot.", "USD/TEU")),
        _later(_word("trade", "A name that lots share, such as westbound, for scenarios to refer to.")),
    ),
    key=(*_PAIR, "lot"),
)

RATES = Table(
    "rates",
    "What the cargo pays.",
    (
        _ORIGIN,
        _DESTINATION,
        _quantity("value", "The freight rate.", "USD/TEU", "rate", "rate_usd_per_teu", "usd_per_teu"),
        _word("lot", "As in demand; blank for all the pair's lots that have no row."),
    ),
    key=(*_PAIR, "lot"),
)

PARAMETERS = Table(
    "parameters",
    "Prices and other single values.",
    (
        Column("name", "text", "The parameter's name.", aliases=("parameter",)),
        Column("value", "number", "Its value, if that is a number.", required=False, optional_since=2),
        Column("text", "text", "Its value, if that is a word.", required=False, since=2),
    ),
    key=("name",),
)

SERVICES = Table(
    "services",
    "What the carrier sails today. What is given stays fixed when it is priced; the rest is chosen.",
    (
        Column("service", "text", "The service's name."),
        Column("rotation", "text", "Port codes in the order called, separated by spaces."),
        Column("vessel_class", "text", "The class that sails it.", required=False, aliases=("class",)),
        Column("ships", "integer", "Ships on the service.", "ships", False, at_least=1, aliases=("vessels",)),
        Column("speed_eca_kn", "number", "Speed inside ECAs.", "kn", False, above=0, aliases=("speed",)),
        Column("speed_open_kn", "number", "Speed on the open sea.", "kn", False, above=0, aliases=("speed",)),
        Column("locked", "boolean", "Whether every plan keeps it, as given.", required=False, network=True),
        Column(
            "start_h",
            "number",
            "When it reaches its first call, in hours from Monday 00:00 UTC.",
            "h",
            False,
            at_least=0,
            below=168,
            network=True,
            since=2,
        ),
        Column(
            "passages",
            "text",
            "Its legs' passages by name, such as cape, or suez cape for out and home.",
            required=False,
            network=True,
            since=2,
        ),
    ),
    key=("service",),
    required=False,
)

CASE_TABLES = {
    table.name: table
    for table in (
        PORTS,
        VESSELS,
        DISTANCES,
        ECA_DISTANCES,
        DEMAND,
        RATES,
        PARAMETERS,
        SERVICES,
        FUELS,
        REGULATION,
    )
}
