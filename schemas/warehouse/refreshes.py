"""The warehouse's tables for price series and refreshes."""

from lsnd.schemas.table import Column, Table

_REFRESH = Column("refresh_id", "text", "The refresh.")
_PRICES = (
    Column("open_sea_fuel_usd_per_t", "number", "The feed's price of open-sea fuel.", required=False),
    Column("eca_fuel_usd_per_t", "number", "The feed's price of ECA fuel.", required=False),
    Column("carbon_usd_per_t", "number", "The feed's price of CO2, if it has one.", required=False),
    Column("ets_usd_per_t", "number", "The feed's price of an allowance.", required=False, since=2),
    Column("fuel_prices", "text", "Its prices of the case's own fuels, as JSON.", required=False, since=2),
)
_TODAY = (
    Column("today_usd", "number", "A week's profit of today's services.", required=False, since=2),
    Column("today_behind_usd", "number", "What the best plan known earns more.", required=False, since=2),
    Column("today_services", "text", "Today's services as priced, as JSON.", required=False, since=2),
    Column(
        "today_fault", "text", "Why they cannot sail, or what they fail to meet.", required=False, since=2
    ),
)

PRICES = Table(
    "prices",
    "Every price read from a feed. A revised price is a further row, with a higher revision.",
    (
        Column("reading_id", "text", "The reading of the feed that first had this value."),
        Column("series", "text", "The feed's header for the column."),
        Column("price_date", "date", "The day that the price is for."),
        Column("usd_per_t", "number", "The price."),
        Column("revision", "integer", "0 for the first value of this source, series and day."),
        Column("source", "text", "The file, or the URL without its credentials."),
        Column("read_at", "time", "In UTC."),
    ),
)

REFRESHES = Table(
    "refreshes",
    "Every refresh, whether or not it solved anything.",
    (
        _REFRESH,
        Column("refreshed_at", "time", "In UTC."),
        Column("track_id", "text", "The same for all refreshes of one case and grid."),
        Column("case_name", "text", "The case's folder, workbook or bundled name."),
        Column("as_of", "date", "The day that it was made for."),
        Column("outcome", "text", "solved, unchanged, history (from --since), refused or failed."),
        Column("reason", "text", "Why it solved, or did not."),
        Column("source", "text", "The file, or the URL without its credentials."),
        Column("threshold_pct", "number", "The least move of a price that is worth solving for."),
        Column("switching_cost_usd", "number", "What a change of services or ships must gain a week."),
        Column("fingerprint", "text", "Hashes of all that matters but the prices, as JSON."),
        Column("run_id", "text", "The run that it made.", required=False),
        Column("previous_id", "text", "The solved refresh that it was compared with.", required=False),
        Column("price_date", "date", "The day of the prices.", required=False),
        *_PRICES,
        Column("move_pct", "number", "The largest change of a price since then.", required=False),
        Column("open_sea_column", "text", "The series taken for open-sea fuel.", required=False),
        Column("eca_column", "text", "The series taken for ECA fuel.", required=False),
        Column("carbon_column", "text", "The series taken for CO2.", required=False),
        Column("ets_column", "text", "The series taken for allowances.", required=False, since=2),
        Column(
            "fuel_columns", "text", "Those taken for the case's own fuels, as JSON.", required=False, since=2
        ),
        Column("prefect_run_id", "text", "Prefect's id for the flow run.", required=False),
        Column("against", "text", "The baseline of its advice: advice or today.", required=False, since=2),
        *_TODAY,
    ),
)

DECISIONS = Table(
    "decisions",
    "What a refresh advised for its base scenario; a replay of history has a row for each day solved. "
    "In a refresh against today, the last plan is today's services.",
    (
        _REFRESH,
        Column("price_date", "date", "The day of the prices."),
        Column("advice", "text", "first, keep or switch."),
        Column("best_usd", "number", "A week's profit of the best plan."),
        Column("best_services", "text", "Its services, as JSON."),
        Column("advised_usd", "number", "A week's profit of the plan advised."),
        Column("advised_plan", "text", "Its services and cargo, as JSON: the next decision's last plan."),
        *_PRICES,
        Column("last_usd", "number", "What the last plan earned when it was advised.", required=False),
        Column("last_services", "text", "Its services then, as JSON.", required=False),
        Column("as_is_usd", "number", "What it earns now, with nothing changed.", required=False),
        Column("adapted_usd", "number", "What it earns now, with speed and cargo adapted.", required=False),
        Column("adapted_services", "text", "Its services so adapted, as JSON.", required=False),
        Column("gain_usd", "number", "best_usd less adapted_usd.", required=False),
        Column("fault", "text", "Why the last plan cannot be sailed as it is.", required=False),
        Column("search_gain_usd", "number", "The part of gain_usd not owed to any change.", required=False),
        *_TODAY,
    ),
)

KINDS: dict[str, tuple[Table, ...]] = {"prices": (PRICES,), "refresh": (REFRESHES, DECISIONS)}
