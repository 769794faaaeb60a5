"""The warehouse's tables.

Rows are written in records: a record is all the rows, in the tables of its kind, whose first column holds
its id. Within a record, the columns that follow sort its rows.

A column or a table that the last release lacks is marked with the next format's number, such as `since=2`.
Its migration follows from that, and older records are checked without it.
"""

from lsnd.schemas import analysis, ingests, refreshes, regulation_results
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.table import Column, Kind, Table

FORMAT = 2  # Raise it with the first change to a table, a view or the profit lines after a release.

# The profit lines of each released format. Its plans are not held to lines that came later.
RELEASED_LINES = {
    1: {"freight", "loading", "discharge", "charter", "call_fees", "open_sea_fuel", "eca_fuel", "aux_fuel"}
    | {"carbon", "transshipment", "canal_fees", "idle_fuel", "rejection"},
}


def _column(name: str, kind: Kind, meaning: str, since: int = 1) -> Column:
    return Column(name, kind, meaning, since=since)


def _optional(name: str, kind: Kind, meaning: str, since: int = 1) -> Column:
    return Column(name, kind, meaning, required=False, since=since)


_FORMAT = _optional("format", "integer", "The warehouse format that wrote it; empty for 1.", since=2)
_RUN = _column("run_id", "text", "The run.")
_SOLVE = _column("solve_id", "text", "The solve.")
_PART = _column("part_id", "text", "The record that holds the row.")
_POSITION = _column("position", "integer", "The scenario's place in its grid, from 0.")
_SERVICE = _column("service", "integer", "The service's place in its plan, from 0.")
_ORIGIN = _column("origin", "text", "Where the lot is loaded.")
_DESTINATION = _column("destination", "text", "Where the lot is discharged.")
_LOT = _optional("lot", "text", "The lot's name, where the demand table gives it one.")
_LOT_TIMES = (
    _optional("target_transit_days", "number", "The lot's target in this scenario.", since=2),
    _optional("max_transit_days", "number", "The lot's limit in this scenario.", since=2),
    _optional("today_transit_days", "number", "The lot's mean on today's services, if carried.", since=2),
)

LEDGER = Table(
    "ledger",
    "Every record, in the order committed.",
    (
        _column("position", "integer", "Counts from 1."),
        _column("kind", "text", "The kind of record."),
        _column("record_id", "text", "The value in the first column of its rows."),
        _column("digest", "text", "SHA-256 of its rows."),
        _column("chain", "text", "SHA-256 of this entry and the chain before it."),
    ),
)

RUNS = Table(
    "runs",
    "What each run was asked, and where it ran.",
    (
        _RUN,
        _column("command", "text", "What started it, such as run, solve or evaluate."),
        _column("case_name", "text", "The case's folder, workbook or bundled name."),
        _column("case_hash", "text", "A hash of all its input tables."),
        _column("grid", "text", "The grid, as JSON."),
        _column("scenarios", "integer", "How many scenarios the grid has."),
        _column("algorithm", "text", "annealing or paper."),
        _column("seed", "integer", "The seed of every search."),
        _optional("budget", "integer", "The most moves of a search from nothing; empty for a network's own."),
        _optional("time_limit_s", "number", "Wall seconds allowed for a scenario."),
        _column("prove", "boolean", "Whether bounds were asked for."),
        _column("started_at", "time", "In UTC."),
        _column("lsnd_version", "text", "The release, with a hash of its source."),
        _column("solver_version", "text", "A hash of the solver's source."),
        _column("dependencies", "text", "Versions of Python and the libraries, as JSON."),
        _optional("prefect_run_id", "text", "Prefect's id for the flow run."),
        _column("host", "text", "The machine."),
        _column("pid", "integer", "The process."),
        _column("pid_started", "number", "When the process began, in Unix seconds."),
        _FORMAT,
    ),
)

RUN_INPUTS = Table(
    "run_inputs",
    "The input tables of each run. Table T's rows are in input_T.",
    (
        _RUN,
        _column("table_name", "text", "ports, demand and so on."),
        _column("table_hash", "text", "Its content's hash."),
    ),
)

RUN_WARNINGS = Table(
    "run_warnings",
    "What looked suspicious in a run's input.",
    (_RUN, _column("number", "integer", "Counts from 0."), _column("message", "text", "The warning.")),
)

EVENTS = Table(
    "events",
    "What happened to a run after it started. The latest of each kind counts.",
    (
        _column("event_id", "text", "The event."),
        _RUN,
        _column("happened_at", "time", "In UTC."),
        _column("kind", "text", "status, label or note."),
        _column("value", "text", "For a status: completed, failed or interrupted."),
        _optional("detail", "text", "Why a run failed."),
    ),
)

SCENARIOS = Table(
    "scenarios",
    "Each run's grid, expanded.",
    (
        _PART,
        _POSITION,
        _RUN,
        _column("scenario_id", "text", "A hash of its name and settings, so the same in every run."),
        _column("name", "text", "What it is called."),
        _column("settings", "text", "What it sets, as JSON."),
        _column("is_base", "boolean", "Whether others are compared with it: it is the base, or the nearest."),
    ),
)

SCENARIO_AXES = Table(
    "scenario_axes",
    "Where each scenario lies on each axis that its grid varies; the case's own value if it sets none.",
    (
        _PART,
        _POSITION,
        _column("axis", "text", "The axis."),
        _RUN,
        _column("label", "text", "The value as text."),
        _optional("value", "number", "The value, if it is a number."),
    ),
)

CHOICES = Table(
    "choices",
    "Which solve answers each scenario.",
    (
        _PART,
        _POSITION,
        _RUN,
        _SOLVE,
        _column("closing", "boolean", "Whether the closing pass made this choice, in place of the first."),
        _optional("reused_from", "text", "The earlier run that made the solve."),
    ),
)

SOLVES = Table(
    "solves",
    "Each piece of solving, with all that is needed to do it again.",
    (
        _SOLVE,
        _column(
            "solve_key", "text", "A hash of the inputs, settings, options and solver; equal keys are reused."
        ),
        _column("run_id", "text", "The run that made it."),
        _column("stage", "text", "cold (from nothing), warm (from a neighbour), closing or evaluate."),
        _column("settings", "text", "As JSON, less any that change nothing."),
        _column("method", "text", "lsnd, eca-lsnd, des-lsnd or mpnw-lro."),
        _column("seed", "integer", "The search's seed."),
        _optional("budget", "integer", "The most moves that it could try; empty if only time limited it."),
        _optional("start", "text", "The services that it started from, or priced, as JSON."),
        _column("status", "text", "optimal, feasible, infeasible or failed."),
        _column("stop_reason", "text", "Why it ended. A solve that says interrupted is never reused."),
        _optional("error", "text", "Why there is no plan."),
        _column("moves", "integer", "Moves tried."),
        _column("pricings", "integer", "Rotations or networks priced exactly."),
        _column("solve_seconds", "number", "Wall time."),
        _optional("bound_usd", "number", "No plan earns more."),
        _optional("profit_usd", "number", "A week's profit."),
        _optional("teu", "number", "Cargo carried a week."),
        _optional("co2_t", "number", "Tonnes a week."),
        _optional("so2_t", "number", "Tonnes a week."),
        _optional("today_profit_usd", "number", "What today's services earn in this scenario."),
        _optional("today_co2_t", "number", "What today's services emit."),
        _optional("today_services", "text", "Today's services with all that was chosen for them, as JSON."),
        _column("is_network", "boolean", "Whether the scenario needs the network model."),
        _optional("transshipped_teu", "number", "Cargo changing ship a week; each transfer counts."),
        _optional("unserved_teu", "number", "Cargo left behind a week."),
        _optional("trail", "text", "How a network's search spent its moves, as JSON. Replay follows it."),
        _FORMAT,
        _optional("teu_days", "number", "Each TEU carried, times its days in transit.", since=2),
        _optional("late_teu_days", "number", "Each TEU carried, times its days late.", since=2),
        _optional("on_time_share", "number", "Of the TEU carried with a target, those within it.", since=2),
        *regulation_results.OF_SOLVES,
        _optional("changes", "integer", "Calls added plus calls dropped, against today's services.", since=2),
    ),
)

SERVICES = Table(
    "services",
    "The services of each plan. An empty network has a profit_usd and no row here.",
    (
        _SOLVE,
        _SERVICE,
        _column("rotation", "text", "Port codes in the order called."),
        _column("canonical_rotation", "text", "The same cycle from a fixed start, for comparing."),
        _column("vessel_class", "text", "The class."),
        _column("capacity_teu", "number", "What one ship holds."),
        _column("ships", "integer", "Ships, and so weeks in a round trip."),
        _column("speed_eca_kn", "number", "Its miles inside ECAs over its hours there."),
        _column("speed_open_kn", "number", "Its miles on the open sea over its hours there."),
        _column("eca_nm", "number", "A round trip's miles inside ECAs."),
        _column("open_nm", "number", "A round trip's miles outside ECAs."),
        _column("cost_usd", "number", "A week's ships, calls, canals, fuel and carbon."),
        _column("locked", "boolean", "Whether it is one that the case locks."),
        _column("start_h", "number", "Its arrival at call 0, in hours from Monday 00:00 UTC.", since=2),
        *regulation_results.OF_SERVICES,
    ),
)

LEGS = Table(
    "legs",
    "Each call and the passage after it. Hours count from the arrival at call 0; tonnes are a week's.",
    (
        _SOLVE,
        _SERVICE,
        _column("call", "integer", "The call's place in the rotation, from 0."),
        _column("port", "text", "The port called."),
        _column("next_port", "text", "Where the passage ends."),
        _column("arrival_h", "number", "Start of pilotage in."),
        _column("departure_h", "number", "End of pilotage out."),
        _column("loaded_teu", "number", "At this call."),
        _column("discharged_teu", "number", "At this call."),
        _column("aboard_teu", "number", "During the passage."),
        _column("open_nm", "number", "Miles outside ECAs."),
        _column("eca_nm", "number", "Miles inside ECAs."),
        _column("sailing_h", "number", "Hours under way."),
        _column("waiting_h", "number", "Buffer and spare hours, spent before the next arrival."),
        *(
            _column(f"{zone}_{what}_t", "number", f"{name} {where}.")
            for what, name in (("fuel", "Fuel"), ("co2", "CO2"), ("so2", "SO2"))
            for zone, where in (
                ("open", "outside ECAs"),
                ("eca", "inside ECAs"),
                ("aux", "of auxiliary engines"),
                ("idle", "while not sailing"),
            )
        ),
        _column("call_usd", "number", "The fee for this call."),
        _column("canal_usd", "number", "The fees for this passage's canals."),
        _optional("passage", "text", "The passage's name, where the distances table gives it one."),
        _optional("canals", "text", "The canals that it goes through, separated by spaces."),
        _column("speed_eca_kn", "number", "Speed inside ECAs.", since=2),
        _column("speed_open_kn", "number", "Speed on the open sea.", since=2),
        *regulation_results.OF_LEGS,
    ),
)

CARGO = Table(
    "cargo",
    "The cargo carried. A lot that is split has a row for each path.",
    (
        _SOLVE,
        _column("shipment", "integer", "Counts from 0."),
        _ORIGIN,
        _DESTINATION,
        _column("teu", "number", "A week."),
        _column("transit_days", "number", "From departure at the origin to arrival at the destination."),
        _column("late", "boolean", "Whether that is over the lot's target_transit_days."),
        _column("path", "text", "Its rides as JSON: service, load_call and discharge_call."),
        _column("transfers", "integer", "How often it changes ship."),
        _LOT,
        *_LOT_TIMES,
    ),
)

UNSERVED = Table(
    "unserved",
    "The cargo left behind.",
    (
        _SOLVE,
        _ORIGIN,
        _DESTINATION,
        _column("teu", "number", "A week."),
        _column("reason", "text", "port not called, no path, too slow, leg full or does not pay."),
        _LOT,
        _optional("fastest_transit_days", "number", "If too slow, the best that the plan offers.", since=2),
        *_LOT_TIMES,
    ),
)

LINES = Table(
    "lines",
    "Revenue, positive, and costs, negative. They sum to the profit.",
    (
        _SOLVE,
        _column("number", "integer", "The order in which to show them."),
        _column("line", "text", "freight, charter, carbon and so on."),
        _column("usd", "number", "A week."),
    ),
)

FLEET_USE = Table(
    "fleet_use",
    "The ships of each class that is owned or limited. The view fleet has every class.",
    (
        _SOLVE,
        _column("vessel_class", "text", "The class."),
        _optional("available", "integer", "Its limit in this scenario."),
        _column("owned", "integer", "Owned ships that sail."),
        _column("chartered", "integer", "Chartered ships."),
        _column("idle", "integer", "Owned ships that do not sail."),
    ),
    since=2,
)

CONTRACTS = Table(
    "contracts",
    "The lots that have a min_teu.",
    (
        _SOLVE,
        _ORIGIN,
        _DESTINATION,
        _column("min_teu", "number", "What must be carried a week in this scenario."),
        _column("teu", "number", "What is carried."),
        _LOT,
        _optional(
            "cost_usd_per_teu", "number", "What a TEU less of the contract would earn; 0 unless it binds."
        ),
    ),
    since=2,
)

PLAN_TABLES = [SERVICES, LEGS, CARGO, UNSERVED, *regulation_results.TABLES, FLEET_USE, CONTRACTS]

INPUTS = {
    name: Table(
        f"input_{name}",
        f"Every {name} table that a run has used, stored once.",
        (
            _column("table_hash", "text", "Its content's hash."),
            _column("row_number", "integer", "Counts from 0."),
            *table.columns,
        ),
        since=table.since,
    )
    for name, table in CASE_TABLES.items()
}

RECORD_KINDS: dict[str, tuple[Table, ...]] = {
    **{table.name: (table,) for table in INPUTS.values()},
    "run": (RUNS, RUN_INPUTS, RUN_WARNINGS),
    "event": (EVENTS,),
    "scenarios": (SCENARIOS, SCENARIO_AXES),
    "choices": (CHOICES,),
    "solve": (SOLVES, *PLAN_TABLES, LINES),
    **analysis.KINDS,
    **refreshes.KINDS,
    **ingests.KINDS,
}
